"""A labelling algorithm on the layered graph: A* in exact times, with waiting, dominance and a beam width.

The beam searches run it with a growing width, and branch and price runs it to close a case that nearly ties.

The *layered graph* has a layer of nodes for each *group* of twins, which are identical agents. Between two carriers,
the package lies on the *ground*, at a node that has the number of its vertex.

A *label* is a partial schedule. It has a node of the layered graph, a time, the seats that are still free, and what is
left of its carrier's range. A *seat* is a bit that stands for one agent that may still be boarded, or for one leg that
a limit on handovers still allows.

Labels leave the queue in the order of their *key*, which is a lower bound on every schedule that begins with them:

    key = time + priced distance to the target - prices of the free seats - price of the range that is left

The *priced distance* is the least sum of time and Lagrangian *prices*, which are charged for each boarding, and for the
range that each ride uses. A true schedule takes each free seat at most once and keeps within the range, so it is
charged no more than the key gives back.

A label is dominated by one at its node that is no later, has all its free seats, and has no less range left.

Only `width` labels may go on from each vertex, in all layers together. The least key of those that are turned away
bounds the schedules that the search has missed, so a search that turns none away is exact.

Times are whole ticks, and prices are whole steps, where a step is a power of two ticks. To keep both exact, the search
counts in *fine units*: ticks or steps, whichever are shorter.
"""

from collections.abc import Generator, Iterator
from heapq import heappop, heappush

from ddt.certificates.steps import LabelsAt, SeatLabel, Step
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph
from ddt.solvers.priced.graph.seats import Seats
from ddt.solvers.priced.labels.moves import NO_BOARDING, MoveTable
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.prices.proofs import ProofWriter
from ddt.solvers.routing.bits import lowest_bit
from ddt.solvers.routing.relay import Trail, unwind

_RIVALS = 12  # a label is compared with only this many, the first at its node, as later ones seldom dominate it
_BYTES_PER_LABEL = 600

# Estimates of work, in rough microseconds.
_WORK_PER_LABEL = 15
_WORK_PER_MOVE_TRIED = 2
_WORK_PER_MOVE_LISTED = 4
_WORK_PER_SLICE = 30_000

# Labels are plain tuples, as named ones would slow the search.
_State = tuple[int, int, int]
"""A label without its time: (node, free seats, range left). The range left is 0 where no range applies."""
_Queued = tuple[int, int, int, _State, int, Trail]
"""A label in the queue: (key, tie-breaker, time, state, refund, trail). The refund is the price of its free seats, and
the trail is a linked list with the nodes of each move that led to it."""
_Extension = tuple[int, int, _State, int, tuple[int, ...]]
"""A label that a move has just made: (key, time, state, refund, the nodes that the move has entered)."""
_Settled = tuple[int, int, int]
"""A label that has gone on from a known node: (time, free seats, range left)."""


class PricedLabelling:
    """The search of one layered graph at given prices. Run `search`, and then read `bound` or `as_proof_step`.

    The graph must not be cut at a required handover, as the search looks for one path from the source to the target.
    """

    def __init__(self, pricing: Pricing, graph: LayeredGraph, prices: Prices) -> None:
        self.pricing = pricing
        self.graph = graph
        self.bound = 0
        """No schedule in this graph that beats the incumbent takes fewer ticks than this."""
        self._per_step, self._per_tick = graph.units.step.as_integer_ratio()  # fine units in a step, and in a tick
        self._moves = MoveTable(graph, prices, pricing.shared.relaxation.ranges)
        boarding_prices, _ = prices.in_full(graph.origins)
        self._agent_prices = [
            boarding_price * self._per_step + range_price
            for boarding_price, range_price in zip(boarding_prices, self._moves.range_prices, strict=True)
        ]
        """For each group of twins, the most that one of its agents can be charged: a boarding and a whole range."""
        self._settled: dict[int, list[_Settled]] = {}
        """For each node, the labels that went on from it in the latest run."""
        self._work = 0.0
        """The work that has not been reported yet."""

    def search(self, width: int) -> Iterator[float]:
        """Offer the best schedule that is found to the incumbent, and set `bound`. The search yields its work.

        A group without a price gets no seats at first, so it may be boarded any number of times. If the best path then
        boards it too often, it becomes *contested*, and the search runs again with seats for it.
        """
        pricing = self.pricing
        while True:
            tracked = sorted({*pricing.contested, *self.graph.groups_to_track(self._agent_prices)})
            self._seats = Seats(self.graph, tracked, self._agent_prices)
            bound, trail = yield from self._run(width)
            path = [node for nodes_of_move in unwind(trail) for node in nodes_of_move]
            legs = self.graph.legs_along(path)
            if legs:
                pricing.offer_path(legs)
            newly_contested = pricing.note_overdrawn(group for group, _ in legs)
            if not newly_contested:
                ticks = -(-bound // self._per_tick)  # rounded up, as every schedule takes whole ticks
                self.bound = min(pricing.best.ticks, ticks)
                return

    def _run(self, width: int) -> Generator[float, None, tuple[int, Trail]]:
        """One run of A*, until a label reaches the target or none is left.

        Return the least key of a label that arrived or was turned away, and the trail of the one that arrived, if any.
        """
        shared = self.pricing.shared
        source = self.graph.numbered.source
        target = self.graph.numbered.target
        vertex_of = self.graph.node_vertex.tolist()
        room = [width] * len(self.graph.numbered.names)  # for each vertex, how many more labels may go on from it
        cutoff = (self.pricing.best.ticks - 1) * self._per_tick  # a label with a higher key cannot beat the incumbent
        bound = cutoff + 1

        all_seats = self._seats.in_reach[source]
        state: _State = (source, all_seats, 0)
        trail: Trail = ((source,), None)
        queue: list[_Queued] = [(0, 0, 0, state, self._seats.worth(all_seats), trail)]
        earliest = {state: 0}  # the best time that has been found for each state
        label_count = 0
        self._settled = {}

        while queue:
            key, _, time, state, refund, trail = heappop(queue)
            node, free, range_left = state
            if node == target:
                return min(bound, key), trail

            # The label goes on only if no other beats it, and its vertex has room.
            settled_here = self._settled.setdefault(node, [])
            if time > earliest[state] or _is_dominated(settled_here[:_RIVALS], time, free, range_left):
                continue
            if not room[vertex_of[node]]:
                bound = min(bound, key)
                continue
            room[vertex_of[node]] -= 1
            settled_here.append((time, free, range_left))

            if self._work > _WORK_PER_SLICE:
                shared.memory_budget.hold(label_count * _BYTES_PER_LABEL, "too many agents compete: the labels")
                yield self._work
                self._work = 0.0
            shared.limits.check_time()

            # Queue each extension that is the earliest of its state. At a full vertex, it is turned away at once.
            for new_key, new_time, new_state, new_refund, nodes in self._extensions(state, time, refund, cutoff):
                known_time = earliest.get(new_state)
                if known_time is not None and known_time <= new_time:
                    continue
                earliest[new_state] = new_time
                new_node = new_state[0]
                if room[vertex_of[new_node]]:
                    label_count += 1  # it is negated below, so that of equal keys the newest goes first
                    heappush(queue, (new_key, -label_count, new_time, new_state, new_refund, (nodes, trail)))
                else:
                    bound = min(bound, new_key)
        return bound, None

    def _extensions(self, state: _State, time: int, refund: int, cutoff: int) -> Iterator[_Extension]:
        """The labels that follow from a label by one move, and whose keys are within the cutoff."""
        node, free, range_left = state
        seats = self._seats
        seats_of_group = seats.of_group
        seats_of_legs = seats.of_legs
        seats_in_reach = seats.in_reach
        to_target = self._moves.to_target

        listed_before = self._moves.size
        moves = self._moves.moves_from(node)
        newly_listed = self._moves.size - listed_before
        self._work += _WORK_PER_LABEL + _WORK_PER_MOVE_TRIED * len(moves) + _WORK_PER_MOVE_LISTED * newly_listed

        for boarded, ready, duration, head, nodes, range_use in moves:
            # A boarding takes one of its group's seats if the group has any, and the seat of a leg if legs are limited.
            new_free = free
            new_refund = refund
            if boarded != NO_BOARDING:
                if seats_of_group[boarded]:
                    vacant = free & seats_of_group[boarded]
                    if not vacant:
                        continue
                    new_free ^= lowest_bit(vacant)
                    new_refund -= seats.price_of_group[boarded]
                if seats_of_legs:
                    legs_left = free & seats_of_legs
                    if not legs_left:
                        continue
                    new_free ^= lowest_bit(legs_left)
                    new_refund -= seats.price_of_a_leg

            new_time = (ready if ready > time else time) + duration  # faster than `max`
            priced_arrival = new_time + to_target[head]

            # A ride must leave enough range for its agent to return. The price of all that it leaves is given back.
            new_range_left = 0
            if range_use is not None:
                range_before = range_left if boarded == NO_BOARDING else range_use.whole_range
                new_range_left = range_before - range_use.length
                if new_range_left < range_use.way_home:
                    continue
                if new_range_left > 0:  # the share of the price is rounded up, which keeps the key a lower bound
                    priced_arrival -= -(-range_use.price * new_range_left // range_use.whole_range)

            # Seats that no path from the head can take are given up. That raises the key, and makes more states equal.
            # To add up their prices is slow, so a label that is too late even with them is dropped first.
            if priced_arrival - new_refund > cutoff:
                continue
            out_of_reach = new_free & ~seats_in_reach[head]
            if out_of_reach:
                new_free ^= out_of_reach
                new_refund -= seats.worth(out_of_reach)

            key = priced_arrival - new_refund
            if key <= cutoff:
                yield key, new_time, (head, new_free, new_range_left), new_refund, nodes

    def as_proof_step(self, proofs: ProofWriter) -> Step:
        """The settled labels of the latest run, as the rule of a certificate that proves `bound` for this graph."""
        tariff = proofs.tariff_of_seats(self._seats, self.graph.units.step, self._per_step)
        places = tuple(self._labels_at(node, proofs) for node, labels in self._settled.items() if labels)
        return Step("labels", tariff, places=places)

    def _labels_at(self, node: int, proofs: ProofWriter) -> LabelsAt:
        """The settled labels of a node, as a certificate states them.

        Its times are in ticks, and it has the time that the carrier has travelled in place of the range that is left.
        """
        graph = self.graph
        group = graph.node_group.item(node)
        carrier = None
        whole_range = 0
        pace = 0
        if group != GROUND:  # on the ground, nobody carries the package
            agent = graph.groups[group][0]
            carrier = proofs.agents[group]
            whole_range = self.pricing.shared.relaxation.ranges[agent] or 0
            pace = graph.numbered.paces[agent]
        labels = tuple(
            SeatLabel(time=time // self._per_tick, travel=(whole_range - range_left) * pace, free=free)
            for time, free, range_left in self._settled[node]
        )
        return LabelsAt(proofs.vertices[graph.node_vertex[node]], carrier, labels)


def _is_dominated(rivals: list[_Settled], time: int, free: int, range_left: int) -> bool:
    """Whether some rival is no later, has all of these free seats, and has no less range left."""
    return any(
        rival_time <= time and (rival_free & free) == free and rival_range >= range_left
        for rival_time, rival_free, rival_range in rivals
    )
