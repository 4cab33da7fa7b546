"""The rules of a leg, for the models.

The solvers have these rules and a Dijkstra too. These are separate on purpose: a fault in theirs must not reach the
methods that check them.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from typing import TypeVar

from ddt.core.numbered import Numbered

Node = TypeVar("Node", int, tuple[int, int])
Graph = dict[int, list[tuple[int, int]]]


def earliest(
    origin: Node, onward: Callable[[Node, int], Iterable[tuple[Node, int]]]
) -> tuple[dict[Node, int], dict[Node, Node]]:
    """The earliest arrival at each node and the node before it. `onward(node, time)` gives the next arrivals."""
    times: dict[Node, int] = {}
    before: dict[Node, Node] = {}
    waiting = [(0, origin, origin)]
    while waiting:
        time, node, last = heappop(waiting)
        if node not in times:
            times[node], before[node] = time, last
            for following, arrival in onward(node, time):
                if following not in times:
                    heappush(waiting, (arrival, following, node))
    return times, before


def trace(node: Node, before: dict[Node, Node]) -> list[Node]:
    path = [node]
    while before[path[-1]] != path[-1]:
        path.append(before[path[-1]])
    return path[::-1]


def _lengths(graph: Graph, origin: int) -> tuple[dict[int, int], dict[int, int]]:
    return earliest(origin, lambda vertex, so_far: [(to, so_far + length) for to, length in graph[vertex]])


def potentials(arcs: Iterable[tuple[int, int, int]], source: int, target: int) -> dict[int, int]:
    """For every vertex, the lesser of its distance from the source and the target's. Arcs are (tail, head, time).

    No arc's time is below the rise in potential along it, and the rises add up to the same on every way to the target.
    """
    graph: Graph = defaultdict(list)
    for tail, head, time in arcs:
        graph[tail].append((head, time))
    distances = _lengths(graph, source)[0]
    most = distances.get(target, 0)
    return defaultdict(lambda: most, {vertex: min(distance, most) for vertex, distance in distances.items()})


class Travel:
    """The rules of one agent's leg. Times are in ticks, and `graph` has only the directions that it may take."""

    def __init__(self, numbered: Numbered, agent: int) -> None:
        self.graph = numbered.area_graph(agent)
        self.pace, self.loading, self.range = numbered.paces[agent], numbered.loadings[agent], numbered.ranges[agent]
        self.approach = self.way_home = dict.fromkeys(self.graph, 0)
        """The lengths that it travels empty, before a pickup and after a drop-off at each vertex."""
        if (start := numbered.starts[agent]) is not None:
            self.approach = _lengths(self.graph, start)[0]
            if numbered.returns[agent]:
                self.way_home = _lengths(numbered.area_graph(agent, backward=True), start)[0]
        self.ready = {v: numbered.ready_times[agent] + length * self.pace for v, length in self.approach.items()}
        """When it can be at each vertex, to begin loading."""

    def in_range(self, pickup: int, length: int, dropoff: int) -> bool:
        return self.range is None or self.approach[pickup] + length + self.way_home[dropoff] <= self.range

    def stops(self) -> list[int]:
        """The vertices at which it can be without breaking its range."""
        return [vertex for vertex in self.graph if self.in_range(vertex, 0, vertex)]

    def rides(self) -> dict[tuple[int, int], int]:
        """The time on each arc that it can cross without breaking its range."""
        return {
            (u, v): length * self.pace
            for u, arcs in self.graph.items()
            for v, length in arcs
            if self.in_range(u, length, v)
        }

    def times_from(self, pickup: int) -> dict[int, int]:
        """The time of the ride to each drop-off that is in range."""
        lengths = _lengths(self.graph, pickup)[0]
        return {v: length * self.pace for v, length in lengths.items() if self.in_range(pickup, length, v)}

    def route(self, pickup: int, dropoff: int) -> list[int]:
        return trace(dropoff, _lengths(self.graph, pickup)[1])

    def length(self, route: Sequence[int]) -> int:
        return sum(dict(self.graph[u])[v] for u, v in pairwise(route))
