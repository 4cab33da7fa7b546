"""The table of the subset program: how soon the package can be at each node, with each set of agents still free.

A schedule is a path in the *layered graph*. That has a layer of nodes for each *group* of identical agents, and the
*ground*, where the package lies between two carriers. A node on the ground has the number of its vertex. The arcs that
board an agent, from the ground into a layer, have the lowest numbers. The package waits at an arc until its agent is
`ready` there.

A *seat* is a bit that stands for one agent that may still be boarded, or for one leg that a limit on handovers still
allows. Only the *tracked* groups have seats. The others may be boarded again and again, so a path in the table need not
be a schedule, but every schedule is such a path. A *state* is a node and a set of free seats.

Lagrangian *prices* bound what is left of a schedule. Each boarding is charged its group's price, and the `fronts` give
the least *priced arrival* from a state: the time at the target plus the charges on the way there. The rest of a true
schedule is charged at most the prices of the free seats, their *worth*. So it arrives no sooner than the difference.

The states of a node are kept in arrays, so NumPy extends hundreds at once, and millions in seconds. The table is used
in two passes. Each yields its work now and then, so that other techniques can have a turn:

1. `fill` goes forward from the source, and finds the earliest time of each state. It drops a state whose lower bound
   shows that the target cannot be reached in time. It counts in *steps*, the unit to which the layered graph
   rounds all times down. So no state is later in the table than it truly is, but it may be earlier.
2. `trace_back` goes back from the target through those states in *ticks*, which are exact. It finds a path that is
   truly in time, or shows that there is none.
"""

from collections.abc import Generator
from heapq import heappop, heappush
from itertools import count

import numpy as np
from numpy.typing import NDArray

from ddt.certificates.steps import LabelsAt, SeatLabel, Step
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.graph.arrays import Flags, Floats, Integers
from ddt.solvers.priced.graph.layered_graph import GROUND
from ddt.solvers.priced.graph.seats import Seats
from ddt.solvers.priced.labels.pareto_fronts import ParetoFronts
from ddt.solvers.priced.prices.proofs import ProofWriter
from ddt.solvers.routing.relay import Trail, unwind

MOST_SEATS = 62
"""The most seats of a table, as a set of them is one signed integer of 64 bits. Callers check it."""

_BYTES_PER_STATE = 100  # this includes the states that are still to be merged into a node
_BITS_PER_BYTE = 8
_BYTE_MASK = 0xFF

# Estimates of work, in rough microseconds.
_WORK_PER_NODE = 40
_WORK_PER_ARC_FORWARD = 8
_WORK_PER_STATE = 0.15
_WORK_PER_ARC_BACK = 15
_WORK_PER_SLICE = 30_000

_Sets = NDArray[np.int64]
"""Sets of free seats, each as the bits of one integer."""
_Batch = tuple[_Sets, Floats]
"""Some states of one node: their sets, and their times in steps."""
_Traced = tuple[float, int, int, int, int, Trail]
"""A state in the queue of `trace_back`: (minus its steps to spare, tie-breaker, node, free seats, deadline, trail).
The trail is a linked list of the nodes from the target back to this one."""


class SubsetTable:
    """The states of each node, with their earliest times. A table is filled once, and may be traced back often."""

    def __init__(self, shared: SharedState, fronts: ParetoFronts, tracked: list[int]) -> None:
        self._shared = shared
        self._fronts = fronts
        self._graph = fronts.paths.graph
        self._seats = Seats(self._graph, tracked, [int(price) for price in fronts.paths.prices.of_groups])
        node_count = len(self._graph.node_vertex)
        self._sets: list[_Sets] = [np.zeros(0, np.int64)] * node_count
        """For each node, its sets of free seats in ascending order."""
        self._times: list[Floats] = [np.zeros(0)] * node_count
        """For each node, the earliest time of each of those sets, in steps."""
        self._deadlines: dict[tuple[int, int], int] = {}
        """For a node and a set, the last tick from which the latest `trace_back` has found a path to the target."""
        self._worth_of_byte = _worth_by_bytes(self._seats)

    @property
    def state_count(self) -> int:
        return sum(len(sets) for sets in self._sets)

    def fill(self, latest: int, most_states: int) -> Generator[float, None, bool]:
        """Enter the states of all schedules that take at most `latest` ticks, and say whether there was room for them.

        It sweeps over the nodes, roughly from the source to the target. States that an arc sends against that order
        wait for the next sweep.
        """
        graph = self._graph
        source = graph.numbered.source
        cutoff = graph.steps(latest)
        order = self._sweep_order()
        first_batch = (np.array([self._seats.in_reach[source]], np.int64), np.zeros(1))
        pending: dict[int, list[_Batch]] = {source: [first_batch]}  # for each node, the states that were sent to it
        state_count = 0
        work = 0.0
        while pending:
            for node in order:
                if node not in pending:
                    continue
                sets, times = map(np.concatenate, zip(*pending.pop(node), strict=True))
                known_before = len(self._sets[node])
                new_sets, new_times = self._merge(node, sets, times, cutoff)
                state_count += len(self._sets[node]) - known_before
                work += _WORK_PER_NODE

                if len(new_sets):
                    arcs = range(graph.first_arc[node], graph.first_arc[node + 1])
                    for arc in arcs:
                        sets_after, may_pass = self._seats_after(arc, new_sets)
                        times_after = np.maximum(new_times[may_pass], graph.ready[arc]) + graph.costs[arc]
                        pending.setdefault(graph.heads.item(arc), []).append((sets_after[may_pass], times_after))
                    work += _WORK_PER_ARC_FORWARD * len(arcs)

                work += _WORK_PER_STATE * len(sets)
                if work > _WORK_PER_SLICE:
                    held_bytes = state_count * _BYTES_PER_STATE
                    self._shared.memory_budget.hold(held_bytes, "too many agents compete: the states")
                    if state_count > most_states:
                        return False
                    yield work
                    work = 0.0
        return True

    def _sweep_order(self) -> list[int]:
        """The nodes in the order of a sweep, in which the vertices furthest from the target come first.

        At each vertex, the package rides in, alights to the ground (where nobody carries it), and boards again. So the
        nodes of the agents' layers come twice: before the node on the ground, and after it.
        """
        graph = self._graph
        time_to_go = self._shared.relaxation.potential
        furthest_first = sorted(range(len(time_to_go)), key=lambda vertex: -(time_to_go[vertex] or 0))
        rank_of_vertex = np.argsort(furthest_first)
        in_layers = np.flatnonzero(graph.node_group != GROUND)
        on_ground = np.flatnonzero(graph.node_group == GROUND)
        nodes = np.concatenate([in_layers, on_ground, in_layers])
        order: list[int] = nodes[np.argsort(rank_of_vertex[graph.node_vertex[nodes]], kind="stable")].tolist()
        return order

    def _merge(self, node: int, sets: _Sets, times: Floats, cutoff: float) -> _Batch:
        """Enter the states that may lead to a schedule within the cutoff. Return those that are new or earlier."""
        # A state's lower bound is its least priced arrival, less the worth of its free seats.
        bounds = self._fronts.at(node, times)
        for shift, worth in self._worth_of_byte:
            bounds -= worth[(sets >> shift) & _BYTE_MASK]
        is_hopeful = bounds <= cutoff
        if not is_hopeful.any():
            return sets[:0], times[:0]

        # Sort by set and then by time, and keep the first of each set. The sort is stable, so a known state wins a tie.
        known_count = len(self._sets[node])
        all_sets = np.concatenate([self._sets[node], sets[is_hopeful]])
        all_times = np.concatenate([self._times[node], times[is_hopeful]])
        order = np.lexsort((all_times, all_sets))
        sorted_sets = all_sets[order]
        is_first_of_its_set = np.concatenate([[True], sorted_sets[1:] != sorted_sets[:-1]])
        kept = order[is_first_of_its_set]
        self._sets[node] = all_sets[kept]
        self._times[node] = all_times[kept]
        new = kept[kept >= known_count]
        return all_sets[new], all_times[new]

    def _seats_after(self, arc: int, sets: _Sets) -> tuple[_Sets, Flags | slice]:
        """What each of the sets becomes after an arc, and an index that picks the sets which may pass that arc.

        A boarding takes one of its group's seats if the group has any, and the seat of a leg if legs are limited. Seats
        that no path from the arc's head can take are given up, which makes more states equal.
        """
        graph = self._graph
        may_pass: Flags | None = None
        is_boarding = arc < len(graph.boarded)
        if is_boarding:
            for needed in (self._seats.of_group[graph.boarded.item(arc)], self._seats.of_legs):
                if not needed:
                    continue
                vacant = sets & needed
                lowest_vacant = vacant & -vacant
                sets = sets ^ lowest_vacant
                has_seat = vacant != 0
                may_pass = has_seat if may_pass is None else may_pass & has_seat
        sets = sets & self._seats.in_reach[graph.heads.item(arc)]
        if may_pass is None:
            return sets, slice(None)  # all may pass, and a slice copies nothing
        return sets, may_pass

    def trace_back(self, latest: int) -> Generator[float, None, list[tuple[int, list[int]]]]:
        """The legs of a path that takes at most `latest` ticks exactly, each a group and its route; or an empty list.

        The *deadline* of a state is the last tick at which the package can leave it and still be in time. A state is
        followed only if its time in the table meets its deadline. Reaching the source then proves the whole path.
        """
        graph = self._graph
        source = graph.numbered.source
        target = graph.numbered.target
        arcs_by_head, first_into = graph.by_head()
        queue: list[_Traced] = []
        deadlines: dict[tuple[int, int], int] = {}
        self._deadlines = deadlines
        serial_numbers = count()

        def enqueue(node: int, positions: Integers, deadline: int, trail: Trail) -> None:
            """Give the node's states at these positions that deadline, if they can meet it and have no later one.

            The state with the most time to spare leaves the queue first, and among equals the newest does.
            """
            for position in positions.tolist():
                free = self._sets[node].item(position)
                to_spare = graph.steps(deadline) - self._times[node].item(position)
                if to_spare >= 0 and deadline > deadlines.get((node, free), -1):
                    deadlines[node, free] = deadline
                    heappush(queue, (-to_spare, -next(serial_numbers), node, free, deadline, (node, trail)))

        enqueue(target, np.arange(len(self._sets[target])), latest, None)
        while queue:
            _, _, node, free, deadline, trail = heappop(queue)
            if node == source:
                return graph.legs_along(unwind(trail)[::-1])
            arcs = arcs_by_head[first_into[node] : first_into[node + 1]].tolist()
            for arc in arcs:
                ready, duration = graph.exact_times(arc)
                if ready + duration > deadline:
                    continue
                # The states before this one are those of the tail that may pass the arc, and then have just this set.
                tail = graph.tails.item(arc)
                sets_after, may_pass = self._seats_after(arc, self._sets[tail])
                passing = np.arange(len(sets_after))[may_pass]
                enqueue(tail, passing[sets_after[passing] == free], deadline - duration, trail)
            yield _WORK_PER_ARC_BACK * len(arcs)
        return []

    def as_proof_step(self, proofs: ProofWriter) -> Step:
        """The states as the labels of a certificate. They prove a bound once `trace_back` has found no path.

        The verifier checks that the labels cover all that could be in time. Each move from a label must lead to a node
        that has a label as good, or be too late by the prices. For that it needs the prices of the seats, and has to
        count the waits ahead, as the fronts do. The table knows nothing of ranges, so no label has any `travel`.
        """
        graph = self._graph
        places = []
        for node, sets in enumerate(self._sets):
            if not len(sets) or node == graph.numbered.target:
                continue
            group = graph.node_group.item(node)
            # A *listed* group has one arc for each of its whole legs. The verifier has no node inside such a leg.
            if group in graph.listed:
                continue
            carrier = None if group == GROUND else proofs.agents[group]
            places.append(LabelsAt(proofs.vertices[graph.node_vertex[node]], carrier, self._labels_at(node)))
        return Step("labels", proofs.tariff_of_seats(self._seats, graph.units.step), places=tuple(places), waits=True)

    def _labels_at(self, node: int) -> tuple[SeatLabel, ...]:
        """The states of a node as labels, with their times in ticks.

        A rounded time may be early enough to reach the target, though the true one is not. But `trace_back` has shown
        that no state is truly reached by its deadline, so a label is never put earlier than one tick past that.

        The delayed labels still cover each other. Take an arc of duration d from state A to state B, by which B's
        deadline could be met. Then deadline(A) >= deadline(B) - d. So leaving A after its deadline reaches B after B's.
        """
        step_numerator, step_denominator = self._graph.units.step.as_integer_ratio()
        labels = []
        for free, steps in zip(self._sets[node].tolist(), self._times[node].tolist(), strict=True):
            ticks = -(-int(steps) * step_numerator // step_denominator)  # rounded up, as true times are whole ticks
            past_deadline = self._deadlines.get((node, free), -1) + 1
            labels.append(SeatLabel(time=max(ticks, past_deadline), travel=0, free=free))
        return tuple(labels)


def _worth_by_bytes(seats: Seats) -> list[tuple[int, Floats]]:
    """Tables that price many sets of seats at once: for each byte of a set, its shift and the worth of each value."""
    all_seats = sum(seats.of_group) + seats.of_legs
    tables = []
    for shift in range(0, all_seats.bit_length(), _BITS_PER_BYTE):
        worths = [seats.worth((byte << shift) & all_seats) for byte in range(_BYTE_MASK + 1)]
        tables.append((shift, np.array(worths, float)))
    return tables
