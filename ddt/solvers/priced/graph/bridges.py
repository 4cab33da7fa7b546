"""The bridges between the source and the target: the edges that every route must cross.

A route that crossed such an edge back toward the source would have to cross it again, and so visit a vertex twice.
Some optimal route visits no vertex twice, since the later carrier could take the package over at the first visit. So
the layered graph can leave those crossings out. That fails where handovers are allowed only at certain places, and the
caller must then not use this file.
"""

from collections.abc import Sequence
from itertools import pairwise

from ddt.core.numbered import Numbered


def backward_crossings(numbered: Numbered, walk: Sequence[int]) -> dict[int, int]:
    """Map each bridge between the source and the target to its end on the target's side, where a crossing back begins.

    `walk` is any walk from the source to the target, as every such bridge lies on it. We follow it, and flood the graph
    from each of its vertices in turn. The flood may take any edge but those of the route in their forward direction. If
    it gets round the edge from u to v, it can follow the route back to v. So that edge is a bridge just if v stays dry.
    """
    route = _without_loops(walk)
    next_on_route = dict(pairwise(route))
    reached: set[int] = set()
    far_ends = {}
    for u, v in pairwise(route):
        reached.add(u)
        stack = [u]
        while stack:
            vertex = stack.pop()
            for neighbour in numbered.incident[vertex]:
                if neighbour not in reached and neighbour != next_on_route.get(vertex):
                    reached.add(neighbour)
                    stack.append(neighbour)
        if v not in reached:
            edge = numbered.incident[u][v]
            far_ends[edge] = v
    return far_ends


def _without_loops(walk: Sequence[int]) -> list[int]:
    """A route with the walk's ends that visits no vertex twice. It leaves each vertex as the walk last did."""
    if not walk:
        return []
    last_successor = dict(pairwise(walk))
    route = [walk[0]]
    while route[-1] != walk[-1]:
        route.append(last_successor[route[-1]])
    return route
