"""One round of the labelling algorithm: A* over labels of a vertex, a time, a carrier and the used agents.

A label holds only the agents that are remembered at its vertex, so the round solves a relaxation. A label is dominated
by one that is no later, has used no more, and can go on with the same carrier: because it has that carrier with no less
range left, or because it may still load it there in time. Sets of agents are bits of the `Memory`.
"""

from collections.abc import Callable
from heapq import heappop, heappush
from math import inf

from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.routing.bits import lowest_bit
from ddt.solvers.routing.clock import Clock
from ddt.solvers.routing.relay import Trail, from_steps, reversed_relay, unwind
from ddt.solvers.routing.schedules import Relay
from ddt.solvers.search.memory import Memory

State = tuple[int, int, int, int]
"""A vertex; the carrier, or 0 if it does not matter who that is; the used agents; and the length that a carrier with a
range has travelled. These are plain tuples, as named ones would double the time of the search."""
Settled = tuple[int, int, int, int]
"""A label at a known vertex: its time, and the rest of its state."""
Queued = tuple[int, int, State, Trail]
"""The time plus the estimate, a tie-breaker, the state, and how it was reached."""
Estimate = Callable[[int, int, int], int | None]
"""A completion bound: from a state to a lower bound on its time to go, or None at a dead end."""

BYTES_PER_LABEL = 2500  # with its offers, its share of the queue, and its trail


class Round:
    """The labels of one round. A backward round runs from the target, and knows no waiting."""

    def __init__(
        self,
        shared: SharedState,
        memory: Memory,
        estimate: Estimate,
        clock: Clock,
        *,
        backward: bool,
        twins_in_order: bool = True,
    ) -> None:
        self.shared, self.memory, self.estimate, self.clock = shared, memory, estimate, clock
        self.is_backward, numbered = backward, shared.numbered
        start, self._goal = (numbered.target, numbered.source) if backward else (numbered.source, numbered.target)
        self._may_be_late = [not backward and numbered.may_be_late(agent) for agent in range(len(numbered.areas))]
        self._ready_times = [ticks >> clock.dropped_bits for ticks in numbered.ready_times]
        self._twin_before = memory.twin_before if twins_in_order else [0] * len(memory.twin_before)
        self._loading_of = {memory.bit_of[agent]: time for agent, time in enumerate(numbered.loadings) if time}
        self.settled: dict[int, list[Settled]] = {}
        self.settled_order: list[int] = []
        """The vertex of each settled label, from the first to the last."""
        self.queue: list[Queued] = [(0, 0, (start, 0, 0, 0), None)]
        self.path: Relay | None = None
        """That of the first label to reach the goal."""
        self.bound = 0
        """No schedule is faster. It is raised only until there is a path."""
        self.count = self._tie_breaker = 0
        self._refused_moves = 0
        """In this slice, by the terms. Where many agents share an area, finding these is most of the work."""
        self._soonest: dict[State, int] = {(start, 0, 0, 0): 0}

    def advance(self, most: int) -> float:
        """Settle some labels, stop early at the first to reach the goal and offer its path, and return the work.

        The queue is left empty when no label is left that could beat the incumbent.
        """
        queue, limits, best = self.queue, self.shared.limits, self.shared.best
        cutoff = inf if best.relay is None else self.clock.cutoff(best.ticks)
        self.shared.memory.hold(self.count * BYTES_PER_LABEL, "too many agents compete: the labels")
        first, queued, comparisons = self.count, self._tie_breaker, 0
        self._refused_moves = 0
        while queue and queue[0][0] < cutoff and self.count < first + most:
            limits.check_time()
            key, _, state, trail = heappop(queue)
            vertex, carrier, used, travelled = state
            time, rivals = self._soonest[state], self.settled.setdefault(vertex, [])
            comparisons += len(rivals)
            if self._is_dominated(rivals, state, time):
                continue
            rivals.append((time, carrier, used, travelled))
            self.settled_order.append(vertex)
            self.count += 1
            if self.path is None:
                self.bound = max(self.bound, key)
            if vertex != self._goal:
                self._extend(state, time, trail, cutoff)
            elif self.path is None:
                path = from_steps(unwind(trail))
                self.path = reversed_relay(path) if self.is_backward else path
                best.offer(self.path)
                break
        if not queue or queue[0][0] >= cutoff:
            queue.clear()
            self.bound = self.clock.cutoff(best.ticks) if self.path is None else self.bound
        return 1 + 8 * (self.count - first) + 4 * (queued - self._tie_breaker) + comparisons / 10 + self._refused_moves

    def _extend(self, state: State, time: int, trail: Trail, cutoff: float) -> None:
        """Queue each move over one edge that may still beat the cutoff."""
        u, carrier, used, _ = state
        numbered, on_edge, paces = self.shared.numbered, self.shared.relaxation.on_edge, self.clock.paces
        memory_at, bit_of, twin_before = self.memory.at, self.memory.bit_of, self._twin_before
        soonest, may_be_late, has_terms = self._soonest, self._may_be_late, self.shared.relaxation.has_terms
        banned, unused, travelled = used & ~carrier, ~used, 0
        next_leg = 0
        is_free_to_change = not self.shared.relaxation.limits_handovers
        for v, edge in numbered.incident[u].items():
            remembered, length = memory_at[v], numbered.lengths[edge]
            named, only_the_carrier = remembered | self.memory.with_terms, False
            for agent in on_edge[edge]:
                bit = bit_of[agent]
                if only_the_carrier and bit != carrier:
                    continue
                if bit and (bit & banned or (bit != carrier and twin_before[agent] & unused)):
                    continue
                if not has_terms:
                    leave = max(time, self._ready(agent, u)) if may_be_late[agent] else time
                elif move := self._within_terms(state, time, agent, v, length):
                    leave, travelled, next_leg = move
                else:
                    self._refused_moves += 1
                    continue
                later, new_carrier = leave + length * paces[agent], bit & named
                new_used = (used | bit | next_leg) & remembered
                following = v, new_carrier, new_used, travelled
                if later < soonest.get(following, cutoff):
                    ahead = self.estimate(v, new_carrier, new_used)
                    if ahead is not None and later + ahead < cutoff:
                        soonest[following] = later
                        self._tie_breaker -= 1  # of equals, the newest goes first
                        heappush(self.queue, (later + ahead, self._tie_breaker, following, ((agent, u, v), trail)))
                # After a move that neither waits nor uses anyone up, a slower agent arrives later and frees nobody.
                if leave == time and is_free_to_change and (bit == carrier or not bit & remembered):
                    if bit == carrier or not carrier:
                        break
                    only_the_carrier = True

    def _ready(self, agent: int, vertex: int) -> int:
        """By this round's clock."""
        return self._ready_times[agent] + self.shared.areas.approach(agent, vertex) * self.clock.paces[agent]

    def _within_terms(self, state: State, time: int, agent: int, v: int, length: int) -> tuple[int, int, int] | None:
        """When the agent leaves for `v`, what it has travelled there, and the bit of its leg if that is new and counts.

        None if it cannot make the move. A carrier rides on while it can. One that is not remembered may then board
        anew, for a fresh range.
        """
        (u, carrier, used, travelled), areas, bit = state, self.shared.areas, self.memory.bit_of[agent]
        if not areas.may_cross(agent, u, v):
            return None
        rides_on, most = bit and bit == carrier, self.shared.relaxation.ranges[agent]
        if rides_on and most is None:
            return time, 0, 0
        if rides_on and most is not None and travelled + length + areas.way_home(agent, v) <= most:
            return time, travelled + length, 0
        next_leg = 0
        if self.shared.relaxation.limits_handovers:
            next_leg = lowest_bit(self.memory.leg_bits & ~used)
            if not self.shared.numbered.may_pick_up(u) or (self.memory.leg_bits and not next_leg):
                return None
        if most is None:
            return areas.departure(agent, u, time), 0, next_leg
        if bit & used or not areas.is_in_range(agent, u, length, v):
            return None
        return areas.departure(agent, u, time), areas.approach(agent, u) + length, next_leg

    def _is_dominated(self, rivals: list[Settled], state: State, time: int) -> bool:
        vertex, carrier, used, travelled = state
        for its_time, its_carrier, its_used, its_travel in rivals:
            if (its_used | used) == used and its_time <= time:
                if its_carrier == carrier and its_travel <= travelled:
                    return True
                is_in_time = not its_used & carrier and its_time + self._loading_of.get(carrier, 0) <= time
                if is_in_time and self._may_change_to(vertex, its_used, used):
                    return True
        return False

    def _may_change_to(self, vertex: int, its_used: int, used: int) -> bool:
        """Whether a label may board another agent there, and still have had no more legs than the label with `used`."""
        leg_bits = self.memory.leg_bits
        return self.shared.numbered.may_pick_up(vertex) and (not leg_bits or bool(used & ~its_used & leg_bits))
