"""Rounds of the label search that have no target, for `reach`, which asks how soon the package can be at many places.

A *label* is a partial schedule: a vertex, a time, the carrier, and the used agents that the `Memory` remembers there.
An agent that is not remembered may be boarded again, so a label's path need not be a valid schedule.

A plain `Round` steers its labels toward one target. These rounds spread outward from the source instead, like
Dijkstra's algorithm, and settle labels in the order of their times. They inherit the moves and the dominance of
`Round`.

Sets of agents are bits of the `Memory`. In a label's state, `carrier` is 0 if it does not matter who that is, and
`travelled` is how much of its range the carrier has spent. Under a limit on handovers, `used` also has one of the
`leg_bits` for each leg so far. An instance has *terms* if it has loading times, ranges, one-way arcs, handover places
or a limit on handovers. Times are in exact ticks.
"""

from collections.abc import Iterator, Mapping
from heapq import heappop, heappush

from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.relay import Trail
from ddt.solvers.routing.timebase import Timebase
from ddt.solvers.search.labelling import BYTES_PER_LABEL, WHAT_LABELS_HOLD, Round, Settled, State, estimated_work
from ddt.solvers.search.memory import Memory


class OutwardRound(Round):
    """A round whose first label at each vertex is a lower bound for every schedule to it that keeps to the deadlines.

    `deadlines` has, for each vertex, the time from which a package there can no longer improve on any place's schedule.
    Only a vertex that the agents' edges join to no place, in either direction, may be without a deadline.

    The round never rounds its times, as a search for one target may, because nothing could guide a second, exact round.
    """

    def __init__(self, shared: SharedState, memory: Memory, deadlines: Mapping[int, int]) -> None:
        super().__init__(shared, memory, _no_estimate, Timebase(shared.numbered.paces), backward=False)
        self._deadlines = deadlines
        self._last_deadline = max(deadlines.values(), default=0)
        self._agent_of = {bit: agent for agent, bit in enumerate(memory.bit_of)}
        self._comparisons = 0
        self.now = 0
        """The time of the last label that was settled. No vertex that is still without a label gets an earlier one."""

    @property
    def work(self) -> float:
        """The work of the round so far, in rough microseconds."""
        return estimated_work(self.settled_count, self._queued_count, self._comparisons, self._refused_moves)

    def labels(self) -> Iterator[tuple[int, Trail, bool]]:
        """Settle all labels. For each, give its vertex, the steps that led to it, and whether it is the first there."""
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

            may_gain_by_handover = self._may_gain_by_handover(rivals, state)
            rivals.append((time, carrier, used, travelled))
            self.settled_count += 1
            self.now = time
            limits.check_memory(self.settled_count * BYTES_PER_LABEL, WHAT_LABELS_HOLD)
            yield vertex, trail, len(rivals) == 1

            if may_gain_by_handover:
                self._extend(state, time, trail, self._last_deadline)
            else:
                self._ride_on(state, time, trail)

    def _may_gain_by_handover(self, rivals: list[Settled], state: State) -> bool:
        """Whether a label has to try other agents than its carrier. `rivals` are the earlier labels at its vertex.

        It need not where no leg may begin. Nor need it if a rival has used only agents that the label has used too, for
        that rival could board any of the same agents, and no later. The test is made only with terms.
        """
        vertex, carrier, used, _ = state
        if not carrier or not self.shared.relaxation.has_binding_terms:
            return True
        if not self.shared.numbered.may_pick_up(vertex):
            return False
        return not any((rival_used | used) == used for _, _, rival_used, _ in rivals)

    def _ride_on(self, state: State, time: int, trail: Trail) -> None:
        """Queue only the moves of the label's own carrier. Where many areas overlap, that saves most of the work."""
        u, carrier, used, _ = state
        numbered = self.shared.numbered
        agents_on_edge = self.shared.relaxation.on_edge
        agent = self._agent_of[carrier]
        for v, edge in numbered.incident[u].items():
            length = numbered.lengths[edge]
            move = self._move_within_terms(state, time, agent, v, length) if agent in agents_on_edge[edge] else None
            if move is None:
                self._refused_moves += 1
                continue
            departure, travelled, new_leg = move
            arrival = departure + length * numbered.paces[agent]
            remembered = self.memory.at[v]
            new_carrier = carrier & (remembered | self.memory.named_carriers)
            new_used = (used | carrier | new_leg) & remembered
            new_state = (v, new_carrier, new_used, travelled)
            if arrival < self._soonest.get(new_state, self._deadlines[v]):
                self._soonest[new_state] = arrival
                self._queued_count += 1
                newest_first = -self._queued_count
                heappush(self.queue, (arrival, newest_first, new_state, ((agent, u, v), trail)))


class GreedyRound(OutwardRound):
    """A heuristic that boards nobody twice, and keeps only the first few labels at a vertex. No bound is taken from it.

    A vertex keeps its first label, and under a limit on handovers, each later one that has had fewer legs. The widest
    agent without a range keeps its own labels too, so that the package still gets on where faster agents are used up.
    """

    def __init__(self, shared: SharedState, deadlines: Mapping[int, int]) -> None:
        super().__init__(shared, _FullMemory(shared.relaxation), deadlines)
        without_range = [agent for agent, its_range in enumerate(shared.relaxation.ranges) if its_range is None]
        widest = max(without_range, key=lambda agent: len(shared.numbered.areas[agent]), default=None)
        self._widest_bit = 0 if widest is None else self.memory.bit_of[widest]

    def _is_dominated(self, rivals: list[Settled], state: State, time: int) -> bool:
        """Whether an earlier label has had no more legs. The widest agent's label yields only to one of its own."""
        _, carrier, used, _ = state
        for _, rival_carrier, rival_used, _ in rivals:
            rival_has_more_legs = rival_used & ~used & self.memory.leg_bits
            if not rival_has_more_legs and (carrier != self._widest_bit or rival_carrier == carrier):
                return True
        return False


class _FullMemory(Memory):
    """A memory in which every agent is remembered everywhere, so that no label boards an agent twice."""

    def __init__(self, relaxation: Relaxation) -> None:
        super().__init__(relaxation)
        everyone = 0
        for agent in range(len(self.bit_of)):
            everyone |= self._give_bit(agent)
        self.at = [self.leg_bits | everyone] * len(self.at)


def _no_estimate(_vertex: int, _carrier: int, _used: int) -> int:
    """The completion bound of a round with no target, which leaves the labels in the order of their times."""
    return 0
