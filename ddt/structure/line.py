"""An instance whose graph is a path, seen as intervals between the source and the target. `path` solves this view.

On a path, the package only ever moves toward the target, so the rest of the graph matters only for the agents' starts.
The vertices from the source to the target are the *stops*, numbered from 0, and each area is an interval of them.

Lengths are whole numbers, as in `Numbered`. Times are whole too, and counted in *ticks*. An agent's *pace* is its ticks
for one unit of length.
"""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from ddt.core.numbered import Numbered


@dataclass(frozen=True, eq=False)
class Stretch:
    """An interval of stops, with all the agents that cover just that interval and are alike in all else."""

    low: int
    """The first stop."""
    high: int
    """The last stop."""
    pace: int
    agents: tuple[int, ...]
    start: int | None
    """A fixed start, as its distance from the source toward the target. It is negative behind the source."""
    loading: int
    """The ticks that a pickup takes."""
    ready: int
    """The tick from which the agents may move or load."""


class _Traits(NamedTuple):
    """The fields of a `Stretch` in which its agents agree."""

    low: int
    high: int
    pace: int
    start: int | None
    loading: int
    ready: int


@dataclass(frozen=True)
class Line:
    """The part of a path between the source and the target, and the agents on it."""

    stops: list[int]
    """The vertices from the source to the target."""
    distances: list[int]
    """From the source to each stop."""
    stretches: list[Stretch]
    """Agents that cover no edge between the source and the target are left out."""
    may_pick_up: list[bool]
    """For each stop, whether a leg may begin there. It is true at the target, where the last leg ends."""

    @property
    def handovers_slide(self) -> bool:
        """Whether a handover can move toward the slower agent at no loss: nobody is late, and any stop will do."""
        may_be_late = any(stretch.start is not None or stretch.ready for stretch in self.stretches)
        return all(self.may_pick_up) and not may_be_late

    @property
    def longest(self) -> int:
        """An upper bound on the ticks of a schedule, without its waits: the slowest pace, and every agent loads."""
        loading = sum(stretch.loading * len(stretch.agents) for stretch in self.stretches)
        return self.distances[-1] * max(stretch.pace for stretch in self.stretches) + loading

    def ready(self, stretch: Stretch, stop: int) -> int:
        """The earliest tick at which an agent of the stretch can be at the stop."""
        approach = 0 if stretch.start is None else abs(self.distances[stop] - stretch.start)
        return stretch.ready + approach * stretch.pace

    def riding(self, stretch: Stretch, first: int, last: int) -> int:
        """The ticks that an agent of the stretch needs from one stop to a later one."""
        return (self.distances[last] - self.distances[first]) * stretch.pace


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
    stops = order[first : last + 1]

    # Both of these count from the source, and go on past the two ends.
    stop_of = {vertex: index - first for index, vertex in enumerate(order)}
    edge_lengths = (numbered.lengths[numbered.incident[u][v]] for u, v in pairwise(order))
    positions = list(accumulate(edge_lengths, initial=0))
    distance_of = {vertex: position - positions[first] for vertex, position in zip(order, positions, strict=True)}

    return Line(
        stops=stops,
        distances=[distance_of[vertex] for vertex in stops],
        stretches=_stretches(numbered, stop_of, distance_of),
        may_pick_up=[numbered.may_drop_off(vertex) for vertex in stops],
    )


def _stretches(numbered: Numbered, stop_of: dict[int, int], distance_of: dict[int, int]) -> list[Stretch]:
    """Cut each area down to the stops, and put the agents together that are then alike."""
    last_stop = stop_of[numbered.target]
    agents_with: dict[_Traits, list[int]] = {}
    for agent, (area, start) in enumerate(zip(numbered.areas, numbered.starts, strict=True)):
        covered = [stop_of[vertex] for vertex in area]
        low = max(0, min(covered))
        high = min(last_stop, max(covered))
        if low < high:
            start_distance = None if start is None else distance_of[start]
            traits = _Traits(
                low, high, numbered.paces[agent], start_distance, numbered.loadings[agent], numbered.ready_times[agent]
            )
            agents_with.setdefault(traits, []).append(agent)
    return [
        Stretch(low, high, pace, tuple(agents), start, loading, ready)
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
