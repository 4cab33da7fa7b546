"""Bounds and a heuristic that know about fixed starts, which prices do not."""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import Any

from ddt.core.limits import Limits
from ddt.routing.coverage import Coverage
from ddt.routing.relay import Relay, from_trail, without_loops

_TRIES = 3


def _crossings(coverage: Coverage, vertex: int) -> Iterator[tuple[int, int, int]]:
    """Each neighbour, with each agent on the edge to it and the time that it takes."""
    numbered = coverage.numbered
    for neighbour, edge in numbered.incident[vertex].items():
        for agent in coverage.on_edge[edge]:
            yield neighbour, agent, numbered.lengths[edge] * numbered.paces[agent]


def soonest(coverage: Coverage, limits: Limits) -> dict[int, int]:
    """The package is at no vertex before this, even if agents may be boarded again."""
    times: dict[int, int] = {}
    queue = [(0, coverage.numbered.source)]
    while queue:
        time, u = heappop(queue)
        if u not in times:
            limits.check_time()
            times[u] = time
            for v, agent, ride in _crossings(coverage, u):
                if v not in times:
                    heappush(queue, (max(time, coverage.areas.ready(agent, u)) + ride, v))
    return times


def least_time_to_go(coverage: Coverage, deadline: int, limits: Limits) -> dict[int, int]:
    """How long before the deadline the package must be at each vertex. One that is missing is never in time."""
    ahead: dict[int, int] = {}
    queue = [(0, coverage.numbered.target)]
    while queue:
        time, v = heappop(queue)
        if v not in ahead:
            limits.check_time()
            ahead[v] = time
            for u, agent, ride in _crossings(coverage, v):
                if u not in ahead and coverage.areas.ready(agent, u) + ride + time <= deadline:
                    heappush(queue, (time + ride, u))
    return ahead


def greedy_relay(coverage: Coverage, to_beat: int, limits: Limits, seconds: float) -> Relay | None:
    """A* that lets only the first few arrivals of each agent at each vertex go on. It may miss the optimum."""
    deadline = limits.elapsed() + seconds
    ahead = least_time_to_go(coverage, to_beat - 1, limits)
    arrivals: dict[tuple[int, int], list[int]] = {}
    queue: list[tuple[int, int, int, int, int, int, Any]] = [(0, 0, 0, coverage.numbered.source, -1, 0, None)]
    pushed = 0
    while queue and limits.elapsed() < deadline:
        _, _, time, u, carrier, used, trail = heappop(queue)
        if u == coverage.numbered.target:
            return without_loops(from_trail(trail))
        earlier = arrivals.setdefault((u, carrier), [])
        if len(earlier) == _TRIES or any(not other & ~used for other in earlier):
            continue
        earlier.append(used)
        for v, agent, ride in _crossings(coverage, u):
            if v in ahead and (agent == carrier or not used & (1 << agent)):
                later = max(time, coverage.areas.ready(agent, u)) + ride
                if later + ahead[v] < to_beat and len(arrivals.get((v, agent), ())) < _TRIES:
                    pushed += 1
                    label = later, v, agent, used | (1 << agent), ((agent, u, v), trail)
                    heappush(queue, (later + ahead[v], pushed, *label))
    return None
