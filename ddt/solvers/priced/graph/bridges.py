"""Edges that every route must cross. One that visits no vertex twice never crosses them the other way."""

from collections.abc import Sequence
from itertools import pairwise

from ddt.core.numbered import Numbered


def backward_crossings(numbered: Numbered, walk: Sequence[int]) -> dict[int, int]:
    """From any walk from the source to the target: each such edge, and its end on the target's side."""
    route = _without_loops(walk)
    onward = dict(pairwise(route))
    reached: set[int] = set()
    found = {}
    for u, v in pairwise(route):
        waiting = [u]
        reached.add(u)
        while waiting:  # all that can be reached without the route's own steps from here on
            here = waiting.pop()
            new = [there for there in numbered.incident[here] if there not in reached and there != onward.get(here)]
            reached.update(new)
            waiting += new
        if v not in reached:
            found[numbered.incident[u][v]] = v
    return found


def _without_loops(walk: Sequence[int]) -> list[int]:
    last_step_from = dict(pairwise(walk))
    route = list(walk[:1])
    while route and route[-1] != walk[-1]:
        route.append(last_step_from[route[-1]])
    return route
