"""The network on which a flow model is stated: a layer for each agent, joined by boardings and alightings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Layer:
    """A copy of one area. Times are in ticks."""

    agents: Sequence[int]
    """More than one when identical agents are counted."""
    rides: Mapping[tuple[int, int], int]
    """The time to ride each arc."""
    boardings: Mapping[int, int]
    """Where the package can board, and the first moment at which loading can begin there."""
    alightings: Sequence[int]
    loading: int
    """The time that each boarding takes."""
    has_whole_legs: bool = False
    """Whether each ride is a whole leg by a shortest route, from a boarding to an alighting, in place of one arc."""

    def vertices(self) -> list[int]:
        return list(dict.fromkeys([*self.boardings, *self.alightings, *(v for arc in self.rides for v in arc)]))


@dataclass(frozen=True)
class FlowNetwork:
    layers: Sequence[Layer]
    timed: bool
    """Whether the package may have to wait, so that the model needs a clock."""
    time_to_go: Mapping[int, int] = field(default_factory=dict)
    """A lower bound on the time from a vertex to the target, where one is known."""
    twins: Sequence[int] = ()
    """Layers that are the same as the one before them, and so need be used only if that one is."""
    needs_range_rows: bool = True
    """Whether a leg by a shortest route may be out of range. If so, each layer is the agent with its number."""
