"""A labelling algorithm on the layered graph: A* in exact times, with waiting, dominance and a beam width.

A label has a node, a time and the seats that are still free. Its completion bound is the priced distance to the target,
less the prices of its free seats. It is dominated by a label at its node that is no later and has all those seats.
Each vertex lets only `width` labels go on. The best one that is turned away is a lower bound, so a search that turns
none away is exact.
"""

from collections.abc import Generator, Iterator
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from ddt.checking.steps import LabelsAt, Step, Tariff
from ddt.solvers.priced.graph.gauge import EXACT_STEPS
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


class _Move(NamedTuple):
    boards: int
    """A group, or `GROUND` if it boards none. Boarding comes with the first ride, so that it needs no label."""
    ready: int
    duration: int
    head: int
    nodes: tuple[int, ...]
    """Those that it passes, up to its head."""


_Extension = tuple[int, int, int, int, int, tuple[int, ...]]
"""After a move: the key, the time, the node, the free seats, their worth, and the nodes that the move has passed."""


class PricedLabelling:
    """One search, at given prices. Its times are in ticks or in steps, whichever are finer, so that both are exact."""

    def __init__(self, pricing: Pricing, graph: LayeredGraph, prices: Prices) -> None:
        self.pricing, self.graph, self.prices = pricing, graph, prices
        self._per_step, self._per_tick = graph.gauge.step.as_integer_ratio()
        self._to_target = PricedPaths(graph, prices).to_target.tolist()
        self._price = [price * self._per_step for price in prices.in_full(graph.origins)[0]]
        self._moves: dict[int, list[_Move]] = {}
        self._ahead: dict[int, int] = {}
        self._settled: dict[int, list[tuple[int, int]]] = {}
        """For each node, the time and the free seats of each label that went on from it."""
        self._work = 0.0
        self.bound = 0
        """In ticks, for this graph."""

    def search(self, width: int) -> Iterator[float]:
        """Offer the best schedule that is found, and set `bound`. It yields its work.

        A group without a price is not tracked until a best path boards it too often.
        """
        pricing = self.pricing
        while True:
            tracked = sorted({*pricing.contested, *(group for group, price in enumerate(self._price) if price)})
            self._seats = Seats(self.graph, tracked, self._price)
            bound, trail = yield from self._settle(width)
            if legs := self.graph.legs_along([node for nodes in unwind(trail) for node in nodes]):
                pricing.offer_path(legs)
            if not pricing.overdrawn(group for group, _ in legs):
                self.bound = min(pricing.best.ticks, -(-bound // self._per_tick))
                return

    def as_step(self, proofs: ProofWriter) -> Step:
        """The labels of the last run, as the step of a certificate that closes this graph."""
        graph = self.graph
        prices = tuple((proofs.agents[group], self._price[group] // self._per_step) for group in self._seats.tracked)
        places = tuple(
            LabelsAt(
                proofs.vertices[graph.node_vertex[node]],
                None if (group := graph.node_group[node]) == GROUND else proofs.agents[group],
                tuple((time // self._per_tick, free) for time, free in labels),
            )
            for node, labels in self._settled.items()
            if labels
        )
        return Step("labels", Tariff(graph.gauge.step, prices), places=places)

    def _settle(self, width: int) -> Generator[float, None, tuple[int, Trail]]:
        """The least key of a label that arrived or was turned away, and the nodes of the one that arrived."""
        numbered, limits = self.graph.numbered, self.pricing.shared.limits
        vertex_of, room = self.graph.node_vertex.tolist(), [width] * len(numbered.names)
        cutoff = (self.pricing.best.ticks - 1) * self._per_tick
        bound, count, everyone = cutoff + 1, 0, self._seats.in_reach[numbered.source]
        trail: Trail = (numbered.source,), None
        queue = [(0, 0, 0, numbered.source, everyone, self._seats.worth(everyone), trail)]
        soonest = {(numbered.source, everyone): 0}
        self._settled = {}
        while queue:
            key, _, time, node, free, refund, trail = heappop(queue)
            if node == numbered.target:
                return min(bound, key), trail
            rivals = self._settled.setdefault(node, [])
            if time > soonest[node, free] or _is_dominated(rivals[:_RIVALS], time, free):
                continue
            if not room[vertex_of[node]]:
                bound = min(bound, key)
                continue
            room[vertex_of[node]] -= 1
            rivals.append((time, free))
            if self._work > _WORK_PER_SLICE:
                yield self._work
                self._work = 0
            limits.check_time()
            self.pricing.shared.memory.hold(count * _BYTES_PER_LABEL, "too many agents compete: the labels")
            for key, later, head, left, worth, nodes in self._extensions(node, time, free, refund, cutoff):
                if later < soonest.get((head, left), later + 1):
                    soonest[head, left] = later
                    if room[vertex_of[head]]:
                        count += 1  # of equal keys, the newest goes first
                        heappush(queue, (key, -count, later, head, left, worth, (nodes, trail)))
                    else:
                        bound = min(bound, key)
        return bound, None

    def _extensions(self, node: int, time: int, free: int, refund: int, cutoff: int) -> Iterator[_Extension]:
        """Those that may beat the incumbent."""
        seats, in_reach, ahead = self._seats.of_group, self._seats.in_reach, self._ahead
        moves = self._moves.get(node) or self._list_moves(node)
        self._work += 15 + 2 * len(moves)
        for group, ready, duration, head, nodes in moves:
            left, worth, later = free, refund, (ready if ready > time else time) + duration
            if group != GROUND and seats[group]:
                if not (vacant := free & seats[group]):
                    continue
                left, worth = free ^ lowest_bit(vacant), refund - self._price[group]
            if later + ahead[head] - worth > cutoff:
                continue
            if out_of_reach := left & ~in_reach[head]:
                left, worth = left ^ out_of_reach, worth - self._seats.worth(out_of_reach)
            if (key := later + ahead[head] - worth) <= cutoff:
                yield key, later, head, left, worth, nodes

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
                group, rides = int(graph.node_group[head]), self._moves.get(head) or self._list_moves(head)
                moves += [
                    _Move(group, ready, duration + ride.duration, ride.head, (head, ride.head))
                    for ride in rides
                    if ride.head != node
                ]
            else:
                moves.append(_Move(GROUND, ready, duration, head, (head,)))
        self._moves[node] = moves
        self._work += 4 * len(moves)
        return moves

    def _steps_to_target(self, node: int) -> int:
        """Priced, and with what the gauge has taken out."""
        graph, potential = self.graph, self.graph.gauge.potential
        here = potential.get((graph.node_group.item(node), graph.node_vertex.item(node)), 0)
        return int(min(self._to_target[node], EXACT_STEPS)) + potential.get((GROUND, graph.numbered.target), 0) - here


def _is_dominated(rivals: list[tuple[int, int]], time: int, free: int) -> bool:
    return any(its_time <= time and (its_free & free) == free for its_time, its_free in rivals)
