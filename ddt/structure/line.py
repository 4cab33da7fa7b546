"""An instance whose graph is a path, seen as intervals between the source and the target."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

from ddt.core.numbered import Numbered


@dataclass(frozen=True, eq=False)
class Stretch:
    """Agents that are identical between the source and the target. `low` and `high` are stops."""

    low: int
    high: int
    pace: int
    agents: tuple[int, ...]
    start: int | None
    """A fixed start, as its distance from the source toward the target."""
    loading: int
    ready: int
    """Both are in ticks."""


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
    """For each stop."""

    @property
    def handovers_slide(self) -> bool:
        """Whether a handover can move toward the slower agent at no loss: nobody is late, and any stop will do."""
        return all(self.may_pick_up) and not any(each.start is not None or each.ready for each in self.stretches)

    @property
    def longest(self) -> int:
        """No schedule takes more ticks, apart from its waits."""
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
    return len(path_order(numbered)) == len(numbered.names)


def as_line(numbered: Numbered) -> Line:
    order = path_order(numbered)
    if order.index(numbered.source) > order.index(numbered.target):
        order.reverse()
    first, last = order.index(numbered.source), order.index(numbered.target)
    stops = order[first : last + 1]
    stop_of = {vertex: index - first for index, vertex in enumerate(order)}
    along = list(accumulate((numbered.lengths[numbered.incident[u][v]] for u, v in pairwise(order)), initial=0))
    distance = {vertex: position - along[first] for vertex, position in zip(order, along, strict=True)}
    groups: dict[tuple[int, int, int, int | None, int, int], list[int]] = {}
    for agent, (area, start) in enumerate(zip(numbered.areas, numbered.starts, strict=True)):
        covered = [stop_of[vertex] for vertex in area]
        low, high = max(0, min(covered)), min(last - first, max(covered))
        if low < high:
            origin = None if start is None else distance[start]
            key = low, high, numbered.paces[agent], origin, numbered.loadings[agent], numbered.ready_times[agent]
            groups.setdefault(key, []).append(agent)
    stretches = [
        Stretch(low, high, pace, tuple(agents), start, loading, ready)
        for (low, high, pace, start, loading, ready), agents in groups.items()
    ]
    return Line(stops, [distance[vertex] for vertex in stops], stretches, list(map(numbered.may_drop_off, stops)))


def path_order(numbered: Numbered) -> list[int]:
    """The vertices from one end of a path to the other; fewer than all when the graph is no path."""
    incident = numbered.incident
    if any(len(around) > 2 for around in incident):
        return []
    order = [vertex for vertex, around in enumerate(incident) if len(around) < 2][:1]
    while order and (onward := incident[order[-1]].keys() - order[-2:]):
        order.append(onward.pop())
    return order
