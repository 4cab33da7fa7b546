"""Rounds of the labelling algorithm that have no target. They settle labels in the order of their times."""

from collections.abc import Iterator, Mapping
from heapq import heappop, heappush

from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.routing.clock import Clock
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.relay import Trail
from ddt.solvers.search.labelling import BYTES_PER_LABEL, Round, Settled, State
from ddt.solvers.search.memory import Memory


class OutwardRound(Round):
    """The first label at a vertex is a lower bound for every schedule to it that keeps to the deadlines.

    `deadlines` has, for each vertex, the time from which a package there can no longer improve any place. A vertex
    that it lacks leads to none. The round runs by the exact clock, as nothing could guide a second, exact round.
    """

    def __init__(self, shared: SharedState, memory: Memory, deadlines: Mapping[int, int]) -> None:
        super().__init__(shared, memory, _no_estimate, Clock(shared.numbered.paces), backward=False)
        self._deadlines = deadlines
        self._cutoff = max(deadlines.values(), default=0)
        self._agent_of = {bit: agent for agent, bit in enumerate(memory.bit_of)}
        self._comparisons = 0
        self.now = 0
        """No vertex that is still without a label gets one earlier than this."""

    @property
    def work(self) -> float:
        """So far, in rough microseconds."""
        queued = -self._tie_breaker
        return 8 * self.count + 4 * queued + self._comparisons / 10 + self._refused_moves

    def labels(self) -> Iterator[tuple[int, Trail, bool]]:
        """Settle all labels. For each, give its vertex, its trail, and whether it is the first one there."""
        limits = self.shared.limits
        while self.queue:
            limits.check_time()
            _, _, state, trail = heappop(self.queue)
            vertex, carrier, used, travelled = state
            time = self._soonest[state]
            rivals = self.settled.setdefault(vertex, [])
            self._comparisons += len(rivals)
            if time >= self._deadlines.get(vertex, 0) or self._is_dominated(rivals, state, time):
                continue
            has_new_choices = self._has_new_choices(rivals, state)
            rivals.append((time, carrier, used, travelled))
            self.count += 1
            self.now = time
            limits.check_memory(self.count * BYTES_PER_LABEL, "too many agents compete: the labels")
            yield vertex, trail, len(rivals) == 1
            if has_new_choices:
                self._extend(state, time, trail, self._cutoff)
            else:
                self._ride_on(state, time, trail)

    def _has_new_choices(self, rivals: list[Settled], state: State) -> bool:
        """Whether the label may gain by another carrier. An earlier label that has used no more could board any too."""
        vertex, carrier, used, _ = state
        if not carrier or not self.shared.relaxation.has_terms:
            return True
        return self.shared.numbered.may_pick_up(vertex) and not any(rival[2] | used == used for rival in rivals)

    def _ride_on(self, state: State, time: int, trail: Trail) -> None:
        """Queue the moves of the label's own carrier. Where many areas overlap, that saves most of the work."""
        u, carrier, used, _ = state
        numbered = self.shared.numbered
        on_edge = self.shared.relaxation.on_edge
        agent = self._agent_of[carrier]
        for v, edge in numbered.incident[u].items():
            length = numbered.lengths[edge]
            if agent not in on_edge[edge] or not (move := self._within_terms(state, time, agent, v, length)):
                self._refused_moves += 1
                continue
            leave, travelled, next_leg = move
            later = leave + length * numbered.paces[agent]
            remembered = self.memory.at[v]
            named = remembered | self.memory.with_terms
            following = v, carrier & named, (used | carrier | next_leg) & remembered, travelled
            if later < self._soonest.get(following, self._deadlines[v]):
                self._soonest[following] = later
                self._tie_breaker -= 1
                heappush(self.queue, (later, self._tie_breaker, following, ((agent, u, v), trail)))


class GreedyRound(OutwardRound):
    """A heuristic that boards nobody twice, and keeps only the first few labels at a vertex. No bound is taken from it.

    It keeps one for each number of legs, if those are limited. The widest agent without a range keeps its own too, so
    that the package still gets on where the faster agents are used up.
    """

    def __init__(self, shared: SharedState, deadlines: Mapping[int, int]) -> None:
        super().__init__(shared, _FullMemory(shared.relaxation), deadlines)
        tireless = [agent for agent, most in enumerate(shared.relaxation.ranges) if most is None]
        widest = max(tireless, key=lambda agent: len(shared.numbered.areas[agent]), default=None)
        self._widest_bit = 0 if widest is None else self.memory.bit_of[widest]

    def _is_dominated(self, rivals: list[Settled], state: State, time: int) -> bool:
        _, carrier, used, _ = state
        for _, its_carrier, its_used, _ in rivals:
            has_more_legs = its_used & ~used & self.memory.leg_bits
            if not has_more_legs and (carrier != self._widest_bit or its_carrier == carrier):
                return True
        return False


class _FullMemory(Memory):
    """Every agent is remembered everywhere."""

    def __init__(self, relaxation: Relaxation) -> None:
        super().__init__(relaxation)
        everyone = sum(self._bit(agent) for agent in range(len(self.bit_of)))
        self.at = [self.leg_bits | everyone] * len(self.at)


def _no_estimate(_vertex: int, _carrier: int, _used: int) -> int:
    return 0
