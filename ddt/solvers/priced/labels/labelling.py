"""A labelling algorithm on the layered graph: A* in exact times, with waiting, dominance and a beam width.

A label has a node, a time, the seats that are still free, and what is left of its carrier's range. Its completion bound
is the priced distance to the target, less the prices of its free seats and of that rest of a range. It is dominated by
a label at its node that is no later, and has all those seats and no less range. Each vertex lets only `width` labels go
on. The best one that is turned away is a lower bound, so a search that turns none away is exact.
"""

from collections.abc import Generator, Iterator
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from ddt.certificates.steps import LabelsAt, SeatLabel, Step
from ddt.solvers.priced.graph.cost_units import EXACT_STEPS
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph
from ddt.solvers.priced.graph.seats import Seats
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.prices.proofs import ProofWriter
from ddt.solvers.routing.bits import lowest_bit
from ddt.solvers.routing.relay import Trail, unwind

_BYTES_PER_LABEL = 600
_WORK_PER_SLICE = 30_000
_RIVALS = 12  # a label is compared with only the first at its node, as the others seldom dominate it


class _Drain(NamedTuple):
    """What a move takes from a range, in the copy of an area."""

    length: int
    """With the approach, if the move boards."""
    way_home: int
    """The length that must be left after it."""
    whole_range: int
    price: int
    """That of the whole range."""


class _Move(NamedTuple):
    boards: int
    """A group, or `GROUND` if it boards none. Boarding comes with the first ride, so that it needs no label."""
    ready: int
    duration: int
    head: int
    nodes: tuple[int, ...]
    """Those that it passes, up to its head."""
    drain: _Drain | None


_State = tuple[int, int, int]
"""A node, the free seats, and the length that is left of the carrier's range, or 0 where that does not matter. These
are plain tuples, as named ones would slow the search."""
_Extension = tuple[int, int, _State, int, tuple[int, ...]]
"""After a move: the key, the time, the state, the worth of the free seats, and the nodes that the move has passed."""
_Settled = tuple[int, int, int]
"""A label at a known node: its time, and the rest of its state."""


class PricedLabelling:
    """One search, at given prices. Its times are in ticks or in steps, whichever are finer, so that both are exact."""

    def __init__(self, pricing: Pricing, graph: LayeredGraph, prices: Prices) -> None:
        self.pricing, self.graph, self.prices = pricing, graph, prices
        self._per_step, self._per_tick = graph.units.step.as_integer_ratio()
        self._to_target = PricedPaths(graph, prices).to_target.tolist()
        self._range_price = [int(price) * self._per_step for price in prices.of_ranges.tolist()]
        boarding_prices, _ = prices.in_full(graph.origins)
        self._price = [
            of_boarding * self._per_step + of_range
            for of_boarding, of_range in zip(boarding_prices, self._range_price, strict=True)
        ]
        """For each group, the most that one of its agents can pay."""
        self._moves: dict[int, list[_Move]] = {}
        self._ahead: dict[int, int] = {}
        self._settled: dict[int, list[_Settled]] = {}
        """For each node, the labels that went on from it."""
        self._work = 0.0
        self.bound = 0
        """In ticks, for this graph."""

    def search(self, width: int) -> Iterator[float]:
        """Offer the best schedule that is found, and set `bound`. It yields its work.

        A group without a price is not tracked until a best path boards it too often.
        """
        pricing = self.pricing
        while True:
            tracked = sorted({*pricing.contested, *self.graph.dear_groups(self._price)})
            self._seats = Seats(self.graph, tracked, self._price)
            bound, trail = yield from self._settle(width)
            if legs := self.graph.legs_along([node for nodes in unwind(trail) for node in nodes]):
                pricing.offer_path(legs)
            if not pricing.overdrawn(group for group, _ in legs):
                self.bound = min(pricing.best.ticks, -(-bound // self._per_tick))
                return

    def as_step(self, proofs: ProofWriter) -> Step:
        """The labels of the last run, as the step of a certificate that closes this graph."""
        tariff = proofs.tariff_of_seats(self._seats, self.graph.units.step, self._per_step)
        places = tuple(self._labels_at(node, proofs) for node, labels in self._settled.items() if labels)
        return Step("labels", tariff, places=places)

    def _labels_at(self, node: int, proofs: ProofWriter) -> LabelsAt:
        """A certificate has the time that a carrier has travelled, in place of the length that it has left."""
        graph = self.graph
        group = graph.node_group.item(node)
        carrier = None
        whole_range = 0
        pace = 0
        if group != GROUND:
            agent = graph.groups[group][0]
            carrier = proofs.agents[group]
            whole_range = self.pricing.shared.relaxation.ranges[agent] or 0
            pace = graph.numbered.paces[agent]
        labels = (
            SeatLabel(time // self._per_tick, (whole_range - spare) * pace, free)
            for time, free, spare in self._settled[node]
        )
        return LabelsAt(proofs.vertices[graph.node_vertex[node]], carrier, tuple(labels))

    def _settle(self, width: int) -> Generator[float, None, tuple[int, Trail]]:
        """The least key of a label that arrived or was turned away, and the nodes of the one that arrived."""
        shared = self.pricing.shared
        numbered = self.graph.numbered
        vertex_of = self.graph.node_vertex.tolist()
        room = [width] * len(numbered.names)
        cutoff = (self.pricing.best.ticks - 1) * self._per_tick
        bound = cutoff + 1
        count = 0
        everyone = self._seats.in_reach[numbered.source]
        state = numbered.source, everyone, 0
        trail: Trail = (numbered.source,), None
        queue = [(0, 0, 0, state, self._seats.worth(everyone), trail)]
        soonest = {state: 0}
        self._settled = {}
        while queue:
            key, _, time, state, refund, trail = heappop(queue)
            node, free, spare = state
            if node == numbered.target:
                return min(bound, key), trail
            rivals = self._settled.setdefault(node, [])
            if time > soonest[state] or _is_dominated(rivals[:_RIVALS], time, free, spare):
                continue
            if not room[vertex_of[node]]:
                bound = min(bound, key)
                continue
            room[vertex_of[node]] -= 1
            rivals.append((time, free, spare))
            if self._work > _WORK_PER_SLICE:
                shared.memory.hold(count * _BYTES_PER_LABEL, "too many agents compete: the labels")
                yield self._work
                self._work = 0
            shared.limits.check_time()
            for key, later, following, worth, nodes in self._extensions(state, time, refund, cutoff):
                if later < soonest.get(following, later + 1):
                    soonest[following] = later
                    if room[vertex_of[following[0]]]:
                        count += 1  # of equal keys, the newest goes first
                        heappush(queue, (key, -count, later, following, worth, (nodes, trail)))
                    else:
                        bound = min(bound, key)
        return bound, None

    def _extensions(self, state: _State, time: int, refund: int, cutoff: int) -> Iterator[_Extension]:
        """Those that may beat the incumbent."""
        node, free, spare = state
        seats, in_reach, ahead = self._seats.of_group, self._seats.in_reach, self._ahead
        seats_of_legs = self._seats.of_legs
        moves = self._moves.get(node) or self._list_moves(node)
        self._work += 15 + 2 * len(moves)
        for group, ready, duration, head, nodes, drain in moves:
            left, worth, later = free, refund, (ready if ready > time else time) + duration
            if group != GROUND and seats[group]:
                if not (vacant := free & seats[group]):
                    continue
                left, worth = free ^ lowest_bit(vacant), refund - self._seats.price_of_group[group]
            if seats_of_legs and group != GROUND:
                if not left & seats_of_legs:
                    continue
                left ^= lowest_bit(left & seats_of_legs)
                worth -= self._seats.price_of_a_leg
            arrival = later + ahead[head]
            new_spare = 0
            if drain is not None:
                new_spare = (spare if group == GROUND else drain.whole_range) - drain.length
                if new_spare < drain.way_home:
                    continue
                if new_spare:  # the carrier may still pay for that much, which is rounded up
                    arrival -= -(-drain.price * new_spare // drain.whole_range)
            if arrival - worth > cutoff:
                continue
            if out_of_reach := left & ~in_reach[head]:
                left, worth = left ^ out_of_reach, worth - self._seats.worth(out_of_reach)
            if (key := arrival - worth) <= cutoff:
                yield key, later, (head, left, new_spare), worth, nodes

    def _list_moves(self, node: int) -> list[_Move]:
        graph = self.graph
        moves: list[_Move] = []
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            head = int(graph.heads[arc])
            if self._to_target[head] == inf:
                continue
            self._ahead[head] = self._steps_to_target(head) * self._per_step
            ready, duration = (ticks * self._per_tick for ticks in graph.exact_times(arc))
            if graph.node_group[node] == GROUND:
                moves += self._boarding_moves(node, head, ready, duration)
            else:
                moves.append(_Move(GROUND, ready, duration, head, (head,), self._drain(node, head)))
        self._moves[node] = moves
        self._work += 4 * len(moves)
        return moves

    def _boarding_moves(self, ground: int, boarded: int, ready: int, loading: int) -> Iterator[_Move]:
        """One for each first ride from the node that is boarded."""
        graph = self.graph
        group = graph.node_group.item(boarded)
        for ride in self._moves.get(boarded) or self._list_moves(boarded):
            if ride.head == ground:
                continue
            drain = ride.drain
            if drain is not None:
                approach = graph.areas.approach(graph.groups[group][0], graph.node_vertex.item(ground))
                drain = drain._replace(length=approach + drain.length)
            yield _Move(group, ready, loading + ride.duration, ride.head, (boarded, ride.head), drain)

    def _drain(self, tail: int, head: int) -> _Drain | None:
        """For an arc from a layer. None unless it is a ride that a range may forbid: a listed leg is in range."""
        graph = self.graph
        group = graph.node_group.item(head)
        if group == GROUND or (most := self.pricing.shared.relaxation.ranges[graph.groups[group][0]]) is None:
            return None
        u, v = graph.node_vertex.item(tail), graph.node_vertex.item(head)
        way_home = graph.areas.way_home(graph.groups[group][0], v)
        return _Drain(graph.areas.length((u, v)), way_home, most, self._range_price[group])

    def _steps_to_target(self, node: int) -> int:
        """Priced, and with what the gauge has taken out."""
        graph, potential = self.graph, self.graph.units.potential
        here = potential.get((graph.node_group.item(node), graph.node_vertex.item(node)), 0)
        return int(min(self._to_target[node], EXACT_STEPS)) + potential.get((GROUND, graph.numbered.target), 0) - here


def _is_dominated(rivals: list[_Settled], time: int, free: int, spare: int) -> bool:
    return any(
        its_time <= time and (its_free & free) == free and its_spare >= spare
        for its_time, its_free, its_spare in rivals
    )
