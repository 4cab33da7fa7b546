"""An instance whose graph is a path, seen as intervals between the source and the target. `path` solves this view.

On a path, the package only ever moves toward the target, so the rest of the graph matters only for the agents' starts.
The vertices from the source to the target get *positions*, numbered from 0, and each area is an interval of those.

Lengths are whole numbers, as in `Numbered`. Times are whole too, and counted in *ticks*. An agent's *pace* is its ticks
for one unit of length.
"""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from ddt.core.numbered import Numbered


@dataclass(frozen=True, eq=False)
class LineGroup:
    """An interval of positions, with all the agents that cover just that interval and are alike in all else."""

    low: int
    """The first position."""
    high: int
    """The last position."""
    pace: int
    agents: tuple[int, ...]
    start: int | None
    """A fixed start, as its distance from the source toward the target. It is negative behind the source."""
    loading: int
    """The ticks that a pickup takes."""
    ready: int
    """The tick from which the agents may move or load."""


class _Traits(NamedTuple):
    """The fields of a `LineGroup` in which its agents agree."""

    low: int
    high: int
    pace: int
    start: int | None
    loading: int
    ready: int


@dataclass(frozen=True)
class Line:
    """The part of a path between the source and the target, and the agents on it."""

    vertices: list[int]
    """The vertices from the source to the target."""
    distances: list[int]
    """From the source to each position."""
    groups: list[LineGroup]
    """Agents that cover no edge between the source and the target are left out."""
    may_pick_up: list[bool]
    """For each position, whether a leg may begin there. It is true at the target, where the last leg ends."""

    @property
    def handovers_slide(self) -> bool:
        """Whether a handover can move toward the slower agent at no loss: nobody is late, and any position will do."""
        may_be_late = any(group.start is not None or group.ready for group in self.groups)
        return all(self.may_pick_up) and not may_be_late

    @property
    def longest(self) -> int:
        """An upper bound on the ticks of a schedule, without its waits: the slowest pace, and every agent loads."""
        loading = sum(group.loading * len(group.agents) for group in self.groups)
        return self.distances[-1] * max(group.pace for group in self.groups) + loading

    def ready(self, group: LineGroup, position: int) -> int:
        """The earliest tick at which an agent of the group can be at the position."""
        approach = 0 if group.start is None else abs(self.distances[position] - group.start)
        return group.ready + approach * group.pace

    def riding(self, group: LineGroup, first: int, last: int) -> int:
        """The ticks that an agent of the group needs from one position to a later one."""
        return (self.distances[last] - self.distances[first]) * group.pace


def is_path(numbered: Numbered) -> bool:
    """Whether the graph is a path, be it given as a line or by its edges."""
    return len(path_order(numbered)) == len(numbered.names)


def as_line(numbered: Numbered) -> Line:
    """The view of an instance as intervals. Its graph must be a path."""
    order = path_order(numbered)
    if order.index(numbered.source) > order.index(numbered.target):
        order.reverse()
    first = order.index(numbered.source)
    last = order.index(numbered.target)
    vertices = order[first : last + 1]

    # Both of these count from the source, and go on past the two ends.
    position_of = {vertex: index - first for index, vertex in enumerate(order)}
    edge_lengths = (numbered.lengths[numbered.incident[u][v]] for u, v in pairwise(order))
    from_left = list(accumulate(edge_lengths, initial=0))
    distance_of = {vertex: length - from_left[first] for vertex, length in zip(order, from_left, strict=True)}

    return Line(
        vertices=vertices,
        distances=[distance_of[vertex] for vertex in vertices],
        groups=_groups(numbered, position_of, distance_of),
        may_pick_up=[numbered.may_drop_off(vertex) for vertex in vertices],
    )


def _groups(numbered: Numbered, position_of: dict[int, int], distance_of: dict[int, int]) -> list[LineGroup]:
    """Cut each area down to the positions, and put the agents together that are then alike."""
    last_position = position_of[numbered.target]
    agents_with: dict[_Traits, list[int]] = {}
    for agent, (area, start) in enumerate(zip(numbered.areas, numbered.starts, strict=True)):
        covered = [position_of[vertex] for vertex in area]
        low = max(0, min(covered))
        high = min(last_position, max(covered))
        if low < high:
            start_distance = None if start is None else distance_of[start]
            traits = _Traits(
                low, high, numbered.paces[agent], start_distance, numbered.loadings[agent], numbered.ready_times[agent]
            )
            agents_with.setdefault(traits, []).append(agent)
    return [
        LineGroup(low, high, pace, tuple(agents), start, loading, ready)
        for (low, high, pace, start, loading, ready), agents in agents_with.items()
    ]


def path_order(numbered: Numbered) -> list[int]:
    """The vertices from one end of a path to the other; fewer than all when the graph is no path."""
    incident = numbered.incident
    if any(len(around) > 2 for around in incident):
        return []
    ends = [vertex for vertex, around in enumerate(incident) if len(around) < 2]
    if not ends:
        return []
    order = [ends[0]]
    while onward := incident[order[-1]].keys() - order[-2:]:  # the neighbour that we have not just come from
        order.append(onward.pop())
    return order
