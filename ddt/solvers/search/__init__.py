"""Search with growing memory: exact for any instance, with free or fixed starts.

Each round is an A* search that bans a second boarding only of the agents that it remembers, so its best path is a
lower bound. If that path boards an agent twice, the agent is remembered from then on, and the search runs again.
"""

from heapq import heappop, heappush
from typing import Any

from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Result, Status
from ddt.structure.coverage import UNREACHED, Coverage
from ddt.structure.relay import Relay, duration, from_steps, optimum, to_schedule, without_reuse


def solve_search(instance: Instance, limits: Limits) -> Result:
    numbered = instance.numbered
    coverage = Coverage(numbered)
    potential, toward = coverage.potential(numbered.target)
    if potential[numbered.source] == UNREACHED:
        return Result(Status.INFEASIBLE)
    memory = [0] * len(numbered.names)
    relay = coverage.relaxed_relay(toward)
    bound, best_time, best = potential[numbered.source], -1, relay
    try:
        while True:
            repaired = without_reuse(coverage.areas, relay)
            time = duration(coverage.areas, repaired)
            if best_time < 0 or time < best_time:
                best_time, best = time, repaired
            if bound >= best_time:
                return optimum(numbered, best, best_time)
            _remember_reuse(coverage, memory, relay)
            bound, relay = _best_path(coverage, memory, potential, limits)
    except LimitReached as stop:
        schedule = to_schedule(numbered, best)
        return Result(Status.FEASIBLE, schedule, lower_bound=bound * numbered.tick, detail=str(stop))


def _remember_reuse(coverage: Coverage, memory: list[int], relay: Relay) -> None:
    previous: dict[int, int] = {}
    for index, (agent, _) in enumerate(relay):
        if agent in previous:
            detour = [vertex for _, route in relay[previous[agent] + 1 : index] for vertex in route]
            for vertex in (*coverage.numbered.areas[agent], *detour):
                memory[vertex] |= coverage.bit_of[agent]
        previous[agent] = index


def _best_path(coverage: Coverage, memory: list[int], potential: list[int], limits: Limits) -> tuple[int, Relay]:
    numbered = coverage.numbered
    settled: dict[int, list[tuple[int, int]]] = {}
    queue: list[tuple[int, int, int, int, int, int, Any]] = [(0, 0, 0, numbered.source, 0, 0, None)]
    pushed = 0
    while True:
        limits.check_time()
        _, _, time, u, carrier, used, trail = heappop(queue)
        if u == numbered.target:
            steps = []
            while trail:
                step, trail = trail
                steps.append(step)
            return time, from_steps(reversed(steps))
        here = settled.setdefault(u, [])
        if any(not other & ~used and (holder == carrier or not other & carrier) for holder, other in here):
            continue
        here.append((carrier, used))
        for v, edge in numbered.incident[u].items():
            options = coverage.on_edge[edge] & ~(used ^ carrier)
            while options:
                rank = options.bit_length()
                bit, agent = coverage.bits[rank], coverage.agents[rank]
                options ^= bit
                leave = max(time, coverage.areas.ready(agent, u))
                later = leave + numbered.lengths[edge] * coverage.paces[rank]
                pushed += 1
                label = (later, v, bit & memory[v], (used | bit) & memory[v], ((agent, u, v), trail))
                heappush(queue, (later + potential[v], pushed, *label))
                if leave == time and (bit == carrier or not bit & memory[v]):
                    options &= carrier  # a slower agent would arrive later and free nobody
