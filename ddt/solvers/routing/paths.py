"""Shortest paths, by Dijkstra's algorithm, in graphs whose vertices and lengths are integers."""

from collections.abc import Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import Protocol

from ddt.core.numbered import Numbered


class Graph(Protocol):
    """A graph as adjacency lists. A list or a dictionary will do, and so will an object that makes them on demand."""

    def __getitem__(self, vertex: int, /) -> Sequence[tuple[int, int]]:
        """The vertex's neighbours, each with the length of the edge to it."""


def whole_graph(numbered: Numbered) -> list[list[tuple[int, int]]]:
    """The graph of every edge of the instance, whoever covers it."""
    return [[(v, numbered.lengths[edge]) for v, edge in around.items()] for around in numbered.incident]


def dijkstra(
    graph: Graph, seeds: Mapping[int, int], pace: int = 1, goal: int | None = None
) -> tuple[dict[int, int], dict[int, int]]:
    """Find the earliest arrival at each vertex that can be reached, and the vertex before it on that path, its parent.

    `seeds` has the vertices to start from, each with its own start time. An edge takes its length times `pace`. With a
    `goal`, the search stops once it gets there, and arrivals that are later than the goal's may not be final.
    """
    arrival = dict(seeds)
    parent: dict[int, int] = {}
    queue = [(time, vertex) for vertex, time in seeds.items()]
    heapify(queue)
    while queue:
        time, u = heappop(queue)
        if u == goal:
            break
        if time != arrival[u]:  # the vertex has been reached sooner since this entry was queued
            continue
        for v, length in graph[u]:
            later = time + length * pace
            if v not in arrival or later < arrival[v]:
                arrival[v] = later
                parent[v] = u
                heappush(queue, (later, v))
    return arrival, parent


def route_to(vertex: int, parent: Mapping[int, int]) -> list[int]:
    """The vertices of the path from a seed to this vertex, given the parents that `dijkstra` has found."""
    route = [vertex]
    while route[-1] in parent:
        route.append(parent[route[-1]])
    return route[::-1]
