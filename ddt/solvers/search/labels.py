"""One round: A* over labels of a vertex, a time, a carrier and the used agents.

A label holds only the agents that are remembered at its vertex, so the round solves a relaxation. A label falls to one
that is no later, has used no more, and can go on with the same carrier.
"""

from collections.abc import Callable
from heapq import heappop, heappush
from typing import Any

from ddt.core.limits import Limits
from ddt.routing.coverage import Coverage

Label = tuple[int, int, int]
"""A time, the carrier's bit if it is remembered, and the bits of the used agents, the carrier among them."""
Estimate = Callable[[int, int, int], int]
"""From a vertex, a carrier and the used agents to a lower bound on the time to go; negative at a dead end."""


class Round:
    def __init__(self, coverage: Coverage, memory: list[int], estimate: Estimate, backward: bool, twins: int) -> None:
        """A backward round runs from the target and knows no waiting. `twins` are agents to leave for last."""
        self.coverage, self.memory, self.estimate, self.twins = coverage, memory, estimate, twins
        ends = coverage.numbered.source, coverage.numbered.target
        start, self.goal = ends[::-1] if backward else ends
        self.waits = 0 if backward else coverage.with_start
        self.settled: dict[int, list[Label]] = {}
        self.queue: list[tuple[int, int, int, int, int, int, Any]] = [(0, 0, 0, start, 0, 0, None)]
        self.bound = 0
        """No schedule is faster. It is raised only until the goal is first reached."""
        self.count = self.comparisons = self._pushed = 0
        self._has_arrived = False
        self._offered: dict[tuple[int, int, int], int] = {}

    def advance(self, cutoff: int, most: int, limits: Limits) -> Any:
        """Settle labels until one reaches the goal, and return its trail.

        Return None after `most` labels, or with an empty queue when none is left that could beat the cutoff.
        """
        coverage, memory, estimate, settled, queue = self.coverage, self.memory, self.estimate, self.settled, self.queue
        incident, lengths, on_edge = coverage.numbered.incident, coverage.numbered.lengths, coverage.on_edge
        agents, bits, paces, ready = coverage.agents, coverage.bits, coverage.paces, coverage.areas.ready
        offered, twins, waits, last = self._offered, self.twins, self.waits, self.count + most
        while queue and queue[0][0] < cutoff:
            if self.count == last:
                return None
            limits.check_time()
            key, _, time, u, carrier, used, trail = heappop(queue)
            self.comparisons += len(here := settled.setdefault(u, []))
            if _is_beaten(here, time, carrier, used):
                continue
            here.append((time, carrier, used))
            self.count += 1
            if key > self.bound and not self._has_arrived:
                self.bound = key
            if u == self.goal:
                self._has_arrived = True
                return trail
            banned = used ^ carrier
            for v, edge in incident[u].items():
                options = on_edge[edge] & ~banned if banned else on_edge[edge]
                if twins:
                    options &= ~((options & ~carrier) >> 1 & twins) | carrier
                remembered = memory[v]
                while options:
                    rank = options.bit_length()
                    bit = bits[rank]
                    leave = max(time, ready(agents[rank], u)) if waits & bit else time
                    later = leave + lengths[edge] * paces[rank]
                    state = v, (holder := bit & remembered), (spent := (used | bit) & remembered)
                    if later < offered.get(state, cutoff):
                        offered[state] = later
                        if (ahead := estimate(v, holder, spent)) >= 0 and later + ahead < cutoff:
                            self._pushed -= 1  # of equals, the newest goes first
                            heappush(queue, (later + ahead, self._pushed, later, *state, ((agents[rank], u, v), trail)))
                    options ^= bit
                    if leave == time and (bit == carrier or not holder):
                        options &= carrier  # a slower agent would arrive later, and free nobody
        queue.clear()
        if not self._has_arrived:
            self.bound = cutoff
        return None


def _is_beaten(labels: list[Label], time: int, carrier: int, used: int) -> bool:
    for other_time, holder, spent in labels:
        if spent | used == used and other_time <= time and (holder == carrier or not spent & carrier):
            return True
    return False
