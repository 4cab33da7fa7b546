"""The network on which a flow model is stated.

Each agent has a *layer*: its own copy of the area in which it can move. The package *boards* a layer at a vertex,
*rides* along the layer's arcs, and *alights* at another vertex, where it can board the next layer. So a schedule is a
path from the source to the target that boards no agent twice.

`network.py` builds the network of an instance as given, and `ddt.methods.tuned` builds a reduced one. All times are in
ticks, a unit in which every ride and every loading time is a whole number.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Layer:
    """The moves that one agent, or each of several identical agents, can make with the package."""

    agents: Sequence[int]
    """The agents that share the layer. The package may board it once for each of them."""
    rides: Mapping[tuple[int, int], int]
    """For each arc, given by its tail and its head, the time to ride it."""
    boardings: Mapping[int, int]
    """For each vertex at which the package can board, the first moment at which loading can begin there."""
    alightings: Sequence[int]
    """The vertices at which the package can alight."""
    loading: int
    """The time that each boarding takes."""
    has_whole_legs: bool = False
    """Whether each ride stands for a whole leg, from a boarding to an alighting by a shortest route.

    Otherwise a ride crosses one edge of the graph, and a leg is a path of rides.
    """

    def vertices(self) -> list[int]:
        """Each vertex at which the package can board, alight or ride, once."""
        ends_of_rides = [vertex for arc in self.rides for vertex in arc]
        return list(dict.fromkeys([*self.boardings, *self.alightings, *ends_of_rides]))


@dataclass(frozen=True)
class FlowNetwork:
    """The layers, and what a model needs to know of them as a whole."""

    layers: Sequence[Layer]
    timed: bool
    """Whether the package may have to wait for an agent, so that the model needs variables for points in time."""
    time_to_go: Mapping[int, int] = field(default_factory=dict)
    """A lower bound on the time from a vertex to the target, where one is known."""
    twins: Sequence[int] = ()
    """The index of each layer that equals the one before it. Such a layer need be used only if that one is."""
    needs_range_rows: bool = True
    """Whether the model has to state the ranges, as the network may hold legs that are too long for their agents.

    If so, layer number `a` must belong to agent number `a` alone.
    """
