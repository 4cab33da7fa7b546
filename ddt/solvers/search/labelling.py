"""One round of the label search: A* from the source to the target, over partial schedules.

The problem is a shortest path on which no agent is boarded twice. A *label* is a partial schedule, of which it keeps
only what matters for going on: the vertex, the time, the *carrier* (the agent that has the package), and the agents
that are used. A round takes labels from a queue, least time plus *completion bound* first; that is a lower bound on the
time that the label still needs. A label is dropped if an earlier one at its vertex *dominates* it, by being at least as
good in every respect. Otherwise it is *settled*, and extended over each edge by each agent there.

A label holds only the used agents that the `Memory` *remembers* at its vertex. Any other agent may be boarded again, so
a round solves a relaxation: the first label to reach the goal gives a lower bound, and its path may or may not be a
schedule. `decremental.py` runs one round after another, and remembers more agents each time.

A set of agents is an integer, in which each agent has the bit that the `Memory` gave it. An agent that has been given
none has 0 in its place. Under a limit on handovers, the set of used agents also has a bit for each leg so far.

An instance has *terms* if it has loading times, ranges, one-way arcs, handover places or a limit on handovers. *Twins*
are identical agents. Times are in the round's `Timebase`: exact ticks, or shorter numbers that never overstate them.
"""

from collections.abc import Callable
from heapq import heappop, heappush
from math import inf

from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.routing.bits import lowest_bit
from ddt.solvers.routing.relay import Trail, from_steps, reversed_relay, unwind
from ddt.solvers.routing.schedules import Relay
from ddt.solvers.routing.timebase import Timebase
from ddt.solvers.search.memory import Memory

# These are plain tuples, because named ones would double the time of the search.
State = tuple[int, int, int, int]
"""A label without its time: `(vertex, carrier, used, travelled)`.

`carrier` is the carrier's bit, or 0 if it does not matter who that is. `used` is the set of used agents, which includes
a carrier that is remembered. `travelled` is the length that a carrier with a range has travelled, and otherwise 0.
"""
Settled = tuple[int, int, int, int]
"""A settled label, in the list of its vertex: `(time, carrier, used, travelled)`."""
Queued = tuple[int, int, State, Trail]
"""A label in the queue: `(time plus completion bound, tie-breaker, state, the steps that led to it)`."""
Move = tuple[int, int, int]
"""How an agent crosses an edge: `(when it leaves, its travel at the far end, the bit of a new leg or else 0)`."""

Estimate = Callable[[int, int, int], int | None]
"""A completion bound: from `(vertex, carrier, used)` to a lower bound on the time to go, or to None at a dead end."""

BYTES_PER_LABEL = 2500
"""The memory for one settled label, with the labels that it queues and its *trail*, the linked list of its steps."""
WHAT_LABELS_HOLD = "too many agents compete: the labels"
"""How a message about the memory limit names the labels."""

# The estimate of work, in rough microseconds.
_WORK_PER_SLICE = 1
_WORK_PER_SETTLED_LABEL = 8
_WORK_PER_QUEUED_LABEL = 4
_COMPARISONS_PER_WORK = 10


def estimated_work(settled: int, queued: int, comparisons: int, refused_moves: int, slices: int = 0) -> float:
    """The work of a round, from its counts of labels, of tests for dominance, and of moves that the terms refused."""
    handling = _WORK_PER_SLICE * slices + _WORK_PER_SETTLED_LABEL * settled + _WORK_PER_QUEUED_LABEL * queued
    return handling + comparisons / _COMPARISONS_PER_WORK + refused_moves


class Round:
    """The labels of one round, which `advance` settles a slice at a time.

    A backward round runs from the target to the source. It cannot know when the package will be anywhere, so it ignores
    waiting for agents, which only lowers its bound. It may be used only on an instance without terms.

    With `twins_in_order`, only the first unused agent of a group of twins is tried, since twins can be swapped.
    """

    def __init__(
        self,
        shared: SharedState,
        memory: Memory,
        estimate: Estimate,
        timebase: Timebase,
        *,
        backward: bool,
        twins_in_order: bool = True,
    ) -> None:
        self.shared = shared
        self.memory = memory
        self.estimate = estimate
        self.timebase = timebase
        self.is_backward = backward

        numbered = shared.numbered
        agents = range(len(numbered.areas))
        start = numbered.target if backward else numbered.source
        self._goal = numbered.source if backward else numbered.target
        self._may_be_late = [not backward and numbered.may_be_late(agent) for agent in agents]
        self._ready_times = [ticks >> timebase.dropped_bits for ticks in numbered.ready_times]
        self._twin_before = memory.twin_before if twins_in_order else [0] * len(agents)
        self._loading_of = {memory.bit_of[agent]: time for agent, time in enumerate(numbered.loadings) if time}
        """The loading time of each carrier that has one, by its bit."""

        first_state = (start, 0, 0, 0)
        self.queue: list[Queued] = [(0, 0, first_state, None)]
        self._soonest: dict[State, int] = {first_state: 0}
        """The earliest time at which each state has been queued."""
        self.settled: dict[int, list[Settled]] = {}
        """The settled labels of each vertex."""
        self.settled_order: list[int] = []
        """The vertex of each settled label, from the first to the last."""
        self.path: Relay | None = None
        """The path of the first label to reach the goal, written from the source to the target."""
        self.bound = 0
        """No schedule that beats the *incumbent*, the best one known, is faster. It is final once there is a path."""

        self.settled_count = 0
        self._queued_count = 0
        self._refused_moves = 0
        """The moves that the terms refused in this slice. Where many agents share an area, they cost the most."""

    def advance(self, most_labels: int) -> float:
        """Settle up to `most_labels` labels, and return the work.

        The slice ends early when the first label reaches the goal, whose path is then offered to the incumbent. The
        round can be advanced beyond that. Its queue is left empty when no label is left that could beat the incumbent.
        """
        queue = self.queue
        limits = self.shared.limits
        best = self.shared.best
        cutoff = inf if best.relay is None else self.timebase.cutoff(best.ticks)
        self.shared.memory_budget.hold(self.settled_count * BYTES_PER_LABEL, WHAT_LABELS_HOLD)
        settled_before = self.settled_count
        queued_before = self._queued_count
        comparisons = 0
        self._refused_moves = 0

        while queue and queue[0][0] < cutoff and self.settled_count < settled_before + most_labels:
            limits.check_time()
            key, _, state, trail = heappop(queue)
            vertex, carrier, used, travelled = state
            # A state that was queued twice has its best time here both times, so the second copy is dominated.
            time = self._soonest[state]
            rivals = self.settled.setdefault(vertex, [])
            comparisons += len(rivals)
            if self._is_dominated(rivals, state, time):
                continue

            rivals.append((time, carrier, used, travelled))
            self.settled_order.append(vertex)
            self.settled_count += 1
            if self.path is None:
                self.bound = max(self.bound, key)
            if vertex != self._goal:
                self._extend(state, time, trail, cutoff)
            elif self.path is None:
                self._arrive(trail)
                break

        if not queue or queue[0][0] >= cutoff:
            self._finish()
        settled = self.settled_count - settled_before
        queued = self._queued_count - queued_before
        return estimated_work(settled, queued, comparisons, self._refused_moves, slices=1)

    def _arrive(self, trail: Trail) -> None:
        """Keep the path of the first label at the goal, and offer it to the incumbent, which repairs it."""
        path = from_steps(unwind(trail))
        self.path = reversed_relay(path) if self.is_backward else path
        self.shared.best.offer(self.path)

    def _finish(self) -> None:
        """End a round that has no useful label left. If none has arrived, nothing beats the incumbent."""
        self.queue.clear()
        if self.path is None:
            self.bound = self.timebase.cutoff(self.shared.best.ticks)

    def _extend(self, state: State, time: int, trail: Trail, cutoff: float) -> None:
        """Queue each move of a label over one edge, by any agent, that may still arrive before the cutoff.

        This is the hot loop of the search, so its steps are written out in place, on local names.
        """
        u, carrier, used, _ = state
        numbered = self.shared.numbered
        relaxation = self.shared.relaxation
        agents_on_edge = relaxation.on_edge
        has_terms = relaxation.has_binding_terms
        is_free_to_change = not relaxation.limits_handovers
        paces = self.timebase.paces
        remembered_at = self.memory.at
        bit_of = self.memory.bit_of
        twin_before = self._twin_before
        may_be_late = self._may_be_late
        soonest = self._soonest

        banned = used & ~carrier
        unused = ~used
        travelled = 0  # without terms, this and `new_leg` stay 0
        new_leg = 0
        for v, edge in numbered.incident[u].items():
            length = numbered.lengths[edge]
            remembered = remembered_at[v]
            # A label records its carrier only if that is remembered, or if boarding it differs from riding on.
            named_carriers = remembered | self.memory.named_carriers
            only_the_carrier = False
            for agent in agents_on_edge[edge]:  # fastest first
                # Skip an agent that is not worth trying, that has had its leg, or that has an unused twin before it.
                bit = bit_of[agent]
                if only_the_carrier and bit != carrier:
                    continue
                if bit and (bit & banned or (bit != carrier and twin_before[agent] & unused)):
                    continue

                # Find when the agent can leave with the package.
                if has_terms:
                    move = self._move_within_terms(state, time, agent, v, length)
                    if move is None:
                        self._refused_moves += 1
                        continue
                    departure, travelled, new_leg = move
                elif may_be_late[agent]:
                    departure = max(time, self._ready(agent, u))
                else:
                    departure = time

                # Make the label at `v`, which forgets the agents that are not remembered there.
                arrival = departure + length * paces[agent]
                new_carrier = bit & named_carriers
                new_used = (used | bit | new_leg) & remembered
                new_state = (v, new_carrier, new_used, travelled)

                # Queue the label if it is the earliest in its state, and could still beat the cutoff.
                if arrival < soonest.get(new_state, cutoff):
                    to_go = self.estimate(v, new_carrier, new_used)
                    if to_go is not None and arrival + to_go < cutoff:
                        soonest[new_state] = arrival
                        self._queued_count += 1
                        newest_first = -self._queued_count
                        heappush(self.queue, (arrival + to_go, newest_first, new_state, ((agent, u, v), trail)))

                # After a move that neither waits nor uses anyone up, a slower agent would arrive later and free nobody.
                # Only a slower carrier is still worth trying, since to leave it would end its one leg.
                if departure == time and is_free_to_change and (bit == carrier or not bit & remembered):
                    if bit == carrier or not carrier:
                        break
                    only_the_carrier = True

    def _ready(self, agent: int, vertex: int) -> int:
        """When the agent can be at the vertex, in this round's timebase."""
        return self._ready_times[agent] + self.shared.areas.approach(agent, vertex) * self.timebase.paces[agent]

    def _move_within_terms(self, state: State, time: int, agent: int, v: int, length: int) -> Move | None:
        """How the agent takes a label over the edge of this length to `v`, or None if the terms do not allow it.

        An instance with terms always has the exact timebase, so these times are in ticks.
        """
        u, carrier, used, travelled = state
        areas = self.shared.areas
        if not areas.may_cross(agent, u, v):
            return None
        bit = self.memory.bit_of[agent]
        its_range = self.shared.relaxation.ranges[agent]

        # The carrier rides on without loading again, for as long as its range lasts.
        if bit and bit == carrier:
            if its_range is None:
                return time, 0, 0
            if travelled + length + areas.way_home(agent, v) <= its_range:
                return time, travelled + length, 0

        # Any other move begins a leg, which may need a handover place and a leg to spare.
        new_leg = 0
        if self.shared.relaxation.limits_handovers:
            new_leg = lowest_bit(self.memory.leg_bits & ~used)
            is_out_of_legs = self.memory.leg_bits and not new_leg
            if is_out_of_legs or not self.shared.numbered.may_pick_up(u):
                return None
        if its_range is None:
            return areas.departure(agent, u, time), 0, new_leg

        # A new leg has a fresh range. A carrier whose range has ended gets one too, unless it is remembered as used.
        if bit & used or not areas.is_in_range(agent, u, length, v):
            return None
        return areas.departure(agent, u, time), areas.approach(agent, u) + length, new_leg

    def _is_dominated(self, rivals: list[Settled], state: State, time: int) -> bool:
        """Whether one of the labels that are settled at the same vertex can do all that this label can, and as soon.

        Such a rival is no later, and has used only agents that this label has used too. It must also be able to go on
        with this label's carrier: either it has that carrier with no less range left, or it can still load it in time.
        """
        vertex, carrier, used, travelled = state
        for rival_time, rival_carrier, rival_used, rival_travelled in rivals:
            if (rival_used | used) == used and rival_time <= time:
                if rival_carrier == carrier and rival_travelled <= travelled:
                    return True
                if (
                    not rival_used & carrier
                    and rival_time + self._loading_of.get(carrier, 0) <= time
                    and self._may_hand_over(vertex, rival_used, used)
                ):
                    return True
        return False

    def _may_hand_over(self, vertex: int, rival_used: int, used: int) -> bool:
        """Whether a rival may begin a new leg at the vertex, and then still have no more legs than the label has."""
        if not self.shared.numbered.may_pick_up(vertex):
            return False
        leg_bits = self.memory.leg_bits
        if not leg_bits:
            return True
        legs_to_spare = used & ~rival_used & leg_bits
        return legs_to_spare != 0
