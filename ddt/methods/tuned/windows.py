"""Time windows: how soon the package can be at each vertex, and how long before a deadline it must be there.

Where the package may have to wait for agents, `reductions.py` drops each arc that does not fit between the windows of
its ends. Both bounds come from Dijkstra's algorithm on the *relaxation*, the problem in which an agent may be boarded
any number of times. Times are in ticks, a unit in which every ride and every loading time is a whole number.

An agent cannot leave a vertex with the package before it has come there and loaded. That is its `departure`. The
loading is not added to the package's own time, since the agent may have brought the package, and then loads no more.
"""

from collections.abc import Iterator
from heapq import heappop, heappush

from ddt.core.limits import Limits
from ddt.solvers.routing.relaxation import Relaxation


def soonest(relaxation: Relaxation, limits: Limits) -> dict[int, int]:
    """A lower bound on the package's arrival at each vertex. It cannot reach a vertex that is missing."""
    arrivals: dict[int, int] = {}
    queue = [(0, relaxation.numbered.source)]
    while queue:
        time, u = heappop(queue)
        if u in arrivals:
            continue
        limits.check_time()
        arrivals[u] = time
        for v, agent, ride in _crossings(relaxation, u):
            if v not in arrivals:
                departure = max(time, relaxation.areas.departure(agent, u))
                heappush(queue, (departure + ride, v))
    return arrivals


def least_time_to_go(relaxation: Relaxation, deadline: int, limits: Limits) -> dict[int, int]:
    """A lower bound on the time from each vertex to the target, in the schedules that meet the deadline.

    The search runs backward from the target, and uses an agent on an arc only if it can be there early enough. No
    schedule that meets the deadline passes a vertex that is missing.
    """
    to_go: dict[int, int] = {}
    queue = [(0, relaxation.numbered.target)]
    while queue:
        time, v = heappop(queue)
        if v in to_go:
            continue
        limits.check_time()
        to_go[v] = time
        for u, agent, ride in _crossings(relaxation, v, inward=True):
            if u not in to_go and relaxation.areas.departure(agent, u) + ride + time <= deadline:
                heappush(queue, (time + ride, u))
    return to_go


def _crossings(relaxation: Relaxation, vertex: int, inward: bool = False) -> Iterator[tuple[int, int, int]]:
    """A neighbour, an agent and its time, for each ride from the vertex or, if `inward`, to the vertex."""
    numbered = relaxation.numbered
    for neighbour, edge in numbered.incident[vertex].items():
        arc = (neighbour, vertex) if inward else (vertex, neighbour)
        for agent in relaxation.on_edge[edge]:
            if relaxation.areas.may_cross(agent, *arc):
                yield neighbour, agent, numbered.lengths[edge] * numbered.paces[agent]
