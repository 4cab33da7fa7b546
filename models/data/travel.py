"""Shortest paths and the rules of a leg, for the models.

A *leg* is one agent's part of a schedule: it comes empty to a pickup, loads, and carries the package to a drop-off. Its
range, if it has one, limits the length that it travels in all. Lengths are whole numbers. Times are in ticks, a unit in
which every ride and every loading time is a whole number, and an agent's *pace* is its ticks for one unit of length.

The solvers have these rules and a Dijkstra too. The two are separate on purpose: a fault in the solvers' code must not
reach the models, which check them.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from typing import TypeVar

from ddt.core.numbered import Numbered

Node = TypeVar("Node", int, tuple[int, int])
"""A vertex, or a pair of a layer and a vertex in a flow network."""
Graph = dict[int, list[tuple[int, int]]]
"""For each vertex, the head and the weight of each arc that leaves it."""


def earliest(
    origin: Node, onward: Callable[[Node, int], Iterable[tuple[Node, int]]]
) -> tuple[dict[Node, int], dict[Node, Node]]:
    """Dijkstra's algorithm: the earliest arrival at each node that can be reached, and the node's predecessor.

    The search leaves the origin at time 0, and the origin is its own predecessor. `onward(node, time)` gives each next
    node with the arrival there. An arrival may include a wait, provided that leaving later never means arriving sooner.
    """
    times: dict[Node, int] = {}
    predecessors: dict[Node, Node] = {}
    queue = [(0, origin, origin)]
    while queue:
        time, node, predecessor = heappop(queue)
        if node in times:
            continue
        times[node] = time
        predecessors[node] = predecessor
        for following, arrival in onward(node, time):
            if following not in times:
                heappush(queue, (arrival, following, node))
    return times, predecessors


def path_to(node: Node, predecessors: dict[Node, Node]) -> list[Node]:
    """The nodes from the origin to this node, by the predecessors that `earliest` found."""
    path = [node]
    while predecessors[node] != node:
        node = predecessors[node]
        path.append(node)
    return path[::-1]


def distances_from(origin: int, graph: Graph) -> dict[int, int]:
    """The least weight of a path from the origin to each vertex that it can reach."""
    distances, _ = _shortest_paths(origin, graph)
    return distances


def _shortest_paths(origin: int, graph: Graph) -> tuple[dict[int, int], dict[int, int]]:
    return earliest(origin, lambda tail, so_far: [(head, so_far + weight) for head, weight in graph[tail]])


def distance_shifts(arcs: Iterable[tuple[int, int, int]], source: int, target: int) -> dict[int, int]:
    """For every vertex, its distance from the source, but at most the target's distance. Arcs are (tail, head, time).

    The shift never rises along an arc by more than the arc's time, and the rises add up to the same on every path
    from the source to the target. So a model may take the rise off each arc's time: no time becomes negative, and the
    fastest schedule stays the fastest. If the target cannot be reached, all shifts are 0.
    """
    graph: Graph = defaultdict(list)
    for tail, head, time in arcs:
        graph[tail].append((head, time))
    distances = distances_from(source, graph)
    highest = distances.get(target, 0)
    capped = {vertex: min(distance, highest) for vertex, distance in distances.items()}
    return defaultdict(lambda: highest, capped)


class Travel:
    """The legs that one agent can make: where it can go within its range, and how long that takes."""

    def __init__(self, numbered: Numbered, agent: int) -> None:
        self.graph = numbered.area_graph(agent)
        """The agent's area, with the lengths of its edges, in the directions that the agent may take."""
        self.pace = numbered.paces[agent]
        self.loading = numbered.loadings[agent]
        self.range = numbered.ranges[agent]
        self.approach = dict.fromkeys(self.graph, 0)
        """The length that the agent travels empty before a pickup at each vertex. It is 0 without a fixed start."""
        self.way_home = dict.fromkeys(self.graph, 0)
        """The length that the agent travels empty after a drop-off at each vertex. It is 0 unless it must return."""
        start = numbered.starts[agent]
        if start is not None:
            self.approach = distances_from(start, self.graph)
            if numbered.returns[agent]:
                self.way_home = distances_from(start, numbered.area_graph(agent, backward=True))
        self.ready = {v: numbered.ready_times[agent] + length * self.pace for v, length in self.approach.items()}
        """The first moment at which the agent can be at each vertex, to begin loading."""

    def in_range(self, pickup: int, length: int, dropoff: int) -> bool:
        """Whether the range suffices to come to the pickup, carry for this length, and go home from the drop-off."""
        return self.range is None or self.approach[pickup] + length + self.way_home[dropoff] <= self.range

    def stops(self) -> list[int]:
        """The vertices that the agent can visit without breaking its range."""
        return [vertex for vertex in self.graph if self.in_range(vertex, 0, vertex)]

    def rides(self) -> dict[tuple[int, int], int]:
        """The time on each arc that the agent can cross without breaking its range."""
        return {
            (u, v): length * self.pace
            for u, arcs in self.graph.items()
            for v, length in arcs
            if self.in_range(u, length, v)
        }

    def times_from(self, pickup: int) -> dict[int, int]:
        """The time of the shortest ride from the pickup to each drop-off that is in range. Loading is not included."""
        lengths = distances_from(pickup, self.graph)
        return {v: length * self.pace for v, length in lengths.items() if self.in_range(pickup, length, v)}

    def route(self, pickup: int, dropoff: int) -> list[int]:
        """The vertices of a shortest route from the pickup to the drop-off, whether or not it is in range."""
        _, predecessors = _shortest_paths(pickup, self.graph)
        return path_to(dropoff, predecessors)

    def length(self, route: Sequence[int]) -> int:
        """The sum of the lengths of the route's edges."""
        return sum(dict(self.graph[u])[v] for u, v in pairwise(route))
