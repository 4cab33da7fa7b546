"""Time windows: how soon the package can be at each vertex, and how long before a deadline it must be."""

from collections.abc import Iterator
from heapq import heappop, heappush

from ddt.core.limits import Limits
from ddt.solvers.routing.relaxation import Relaxation


def _crossings(relaxation: Relaxation, vertex: int, inward: bool = False) -> Iterator[tuple[int, int, int]]:
    """Each neighbour, with each agent that may go to it, or come from it, and the time that it takes."""
    numbered = relaxation.numbered
    for neighbour, edge in numbered.incident[vertex].items():
        arc = (neighbour, vertex) if inward else (vertex, neighbour)
        for agent in relaxation.on_edge[edge]:
            if relaxation.areas.may_cross(agent, *arc):
                yield neighbour, agent, numbered.lengths[edge] * numbered.paces[agent]


def soonest(relaxation: Relaxation, limits: Limits) -> dict[int, int]:
    """The package is at no vertex before this, even if agents may be boarded again."""
    times: dict[int, int] = {}
    queue = [(0, relaxation.numbered.source)]
    while queue:
        time, u = heappop(queue)
        if u not in times:
            limits.check_time()
            times[u] = time
            for v, agent, ride in _crossings(relaxation, u):
                if v not in times:
                    # The agent may have brought the package here, and then does not load again.
                    heappush(queue, (max(time, relaxation.areas.departure(agent, u)) + ride, v))
    return times


def least_time_to_go(relaxation: Relaxation, deadline: int, limits: Limits) -> dict[int, int]:
    """How long before the deadline the package must be at each vertex. One that is missing is never in time."""
    ahead: dict[int, int] = {}
    queue = [(0, relaxation.numbered.target)]
    while queue:
        time, v = heappop(queue)
        if v not in ahead:
            limits.check_time()
            ahead[v] = time
            for u, agent, ride in _crossings(relaxation, v, inward=True):
                if u not in ahead and relaxation.areas.departure(agent, u) + ride + time <= deadline:
                    heappush(queue, (time + ride, u))
    return ahead
