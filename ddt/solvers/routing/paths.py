"""Shortest paths."""

from collections.abc import Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import Protocol

from ddt.core.numbered import Numbered


class Graph(Protocol):
    def __getitem__(self, vertex: int, /) -> Sequence[tuple[int, int]]:
        """Its neighbours, and the length to each."""


def whole_graph(numbered: Numbered) -> list[list[tuple[int, int]]]:
    """Every edge of the instance, whoever covers it."""
    return [[(v, numbered.lengths[edge]) for v, edge in around.items()] for around in numbered.incident]


def dijkstra(
    graph: Graph, seeds: Mapping[int, int], pace: int = 1, goal: int | None = None
) -> tuple[dict[int, int], dict[int, int]]:
    """From several vertices, each with its own start time: the arrival at each vertex, and its parent."""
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
