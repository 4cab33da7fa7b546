"""Shortest paths inside one agent's area."""

from collections.abc import Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import Protocol

from ddt.core.numbered import Numbered


class AreaGraph(Protocol):
    def __getitem__(self, vertex: int, /) -> Sequence[tuple[int, int]]:
        """Its neighbours, and the length to each."""


def spread(
    graph: AreaGraph, seeds: Mapping[int, int], pace: int = 1, goal: int | None = None
) -> tuple[dict[int, int], dict[int, int]]:
    """Dijkstra from several vertices, each with its own start time: the arrival at each vertex, and its parent."""
    arrival = dict(seeds)
    parent: dict[int, int] = {}
    queue = [(time, vertex) for vertex, time in seeds.items()]
    heapify(queue)
    while queue:
        time, u = heappop(queue)
        if u == goal:
            break
        if time == arrival[u]:
            for v, length in graph[u]:
                later = time + length * pace
                if v not in arrival or later < arrival[v]:
                    arrival[v], parent[v] = later, u
                    heappush(queue, (later, v))
    return arrival, parent


def route_to(vertex: int, parent: Mapping[int, int]) -> list[int]:
    route = [vertex]
    while route[-1] in parent:
        route.append(parent[route[-1]])
    return route[::-1]


class _AreaView:
    """An area as a graph that is never built: one route seldom needs all of a large area."""

    def __init__(self, numbered: Numbered, agent: int) -> None:
        self.incident, self.lengths = numbered.incident, numbered.lengths
        listed = numbered.listed_edges[agent]
        self.by_edges = listed is not None
        self.inside = set(numbered.areas[agent] if listed is None else listed)

    def __getitem__(self, vertex: int) -> list[tuple[int, int]]:
        inside, lengths, by_edges = self.inside, self.lengths, self.by_edges
        return [(v, lengths[edge]) for v, edge in self.incident[vertex].items() if (edge if by_edges else v) in inside]


class Areas:
    """Each agent's area as a graph, and the time that it needs from its start. Both are built on first use."""

    def __init__(self, numbered: Numbered) -> None:
        self.numbered = numbered
        self._graphs: dict[int, dict[int, list[tuple[int, int]]]] = {}
        self._from_start: dict[int, dict[int, int]] = {}

    def graph(self, agent: int) -> dict[int, list[tuple[int, int]]]:
        if agent not in self._graphs:
            self._graphs[agent] = self.numbered.area_graph(agent)
        return self._graphs[agent]

    def route(self, agent: int, start: int, goal: int) -> list[int]:
        return route_to(
            goal, spread(self._graphs.get(agent) or _AreaView(self.numbered, agent), {start: 0}, goal=goal)[1]
        )

    def from_start(self, agent: int) -> dict[int, int] | None:
        """The length from the agent's start to each vertex of its area. None for a free start."""
        start = self.numbered.starts[agent]
        if start is not None and agent not in self._from_start:
            self._from_start[agent] = spread(self.graph(agent), {start: 0})[0]
        return self._from_start.get(agent)

    def approach(self, agent: int, vertex: int) -> int:
        """The length that the agent must travel to be at a vertex of its area."""
        lengths = self._from_start.get(agent) or self.from_start(agent)
        return 0 if lengths is None else lengths[vertex]

    def ready(self, agent: int, vertex: int) -> int:
        """The first tick at which it can be there."""
        return self.approach(agent, vertex) * self.numbered.paces[agent]
