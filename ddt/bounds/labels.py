"""A* over a node of the priced graph and the agents that are still free, in exact times and with waiting.

A label's estimate is the priced distance to the target, less the prices of the agents that it can still board. With a
width, each vertex lets only its best few labels go on, which makes a heuristic. If none was turned away, it is exact.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import groupby
from math import inf

import numpy as np

from ddt.bounds.distances import Distances, Prices
from ddt.bounds.priced_graph import GROUND, PricedGraph
from ddt.core.limits import LimitReached
from ddt.routing.bits import lowest_bit, members
from ddt.routing.incumbent import Incumbent
from ddt.routing.relay import Trail, named_legs, unwind

State = tuple[int, int]
"""A node, and the seats that are free. A seat is a bit for one agent of a group that is kept track of."""
Move = tuple[int, int, int, int]
"""The group that it boards, or `GROUND`; the first moment for it; its time; and the node that it leads to."""

_BYTES_PER_LABEL = 600
_STRONGEST_RIVALS = (
    12  # a label is compared with the first at its node; comparing with all would cost more than it saves
)


class LabelSearch:
    """Times are in ticks or in steps, whichever are finer, so that both are exact."""

    def __init__(self, graph: PricedGraph, prices: Prices, best: Incumbent, contested: Iterable[int] = ()) -> None:
        self.graph, self.prices, self.best = graph, prices, best
        self._per_step, self.per_tick = graph.step.as_integer_ratio()
        self._ahead = Distances(graph, prices).to_target.tolist()
        self._price = [int(price) * self._per_step for price in prices.of_groups.tolist()]
        self._moves: dict[int, list[Move]] = {}
        self._estimate: dict[int, int] = {}
        self.seats = [0] * len(graph.groups)
        self.tracked: list[int] = []
        """The groups that have seats, in the order of those."""
        self._price_of_seat: list[int] = []
        self._track(sorted({*contested, *np.flatnonzero(prices.of_groups).tolist()}))
        self.settled: dict[int, list[tuple[int, int]]] = {}
        """After a run: for each node, the time and the free seats of each label that went on from it."""
        self.bound = 0
        self.count = 0
        """Labels made, over all runs."""

    def run(self, width: int) -> int:
        """Offer the best schedule that is found, and return a lower bound in ticks for this graph.

        A group without a price is not kept track of until a best path takes more agents from it than it has.
        """
        while True:
            bound, trail = self._search(width)
            nodes = self.graph.node_group[unwind(trail)], self.graph.node_vertex[unwind(trail)]
            legs = list(_legs(zip(*(column.tolist() for column in nodes), strict=True))) if trail else []
            if legs:
                self.best.offer(named_legs(self.graph.groups, legs))
            taken = Counter(group for group, _ in legs)
            if not (overdrawn := [group for group, count in taken.items() if count > len(self.graph.groups[group])]):
                self.bound = min(self.best.ticks, -(-bound // self.per_tick))
                return self.bound
            self._track(overdrawn)

    def _track(self, groups: Iterable[int]) -> None:
        for group in groups:
            self.tracked.append(group)
            for _ in self.graph.groups[group]:
                self.seats[group] |= 1 << len(self._price_of_seat)
                self._price_of_seat.append(self._price[group])
        self.boardable = self._boardable()

    def _search(self, width: int) -> tuple[int, Trail]:
        """The least estimate of a label that arrived or was turned away, and the nodes of the one that arrived."""
        source, target = self.graph.numbered.source, self.graph.numbered.target
        seats, price, boardable, estimate = self.seats, self._price, self.boardable, self._estimate
        cutoff = (self.best.ticks - 1) * self.per_tick
        bound, most = cutoff + 1, self.count + self.best.limits.memory_limit * 2**20 // _BYTES_PER_LABEL
        start = source, boardable[source]
        queue: list[tuple[int, int, State, int, Trail]] = [(0, 0, start, self._worth(start[1]), (source, None))]
        soonest, done = {start: 0}, set[State]()
        vertex_of, room = self.graph.node_vertex.tolist(), [width] * len(self.graph.numbered.names)
        self.settled = settled = dict[int, list[tuple[int, int]]]()
        while queue:
            key, _, state, credit, trail = heappop(queue)
            (node, free), time = state, soonest[state]
            if node == target:
                return min(bound, key), trail
            rivals = settled.setdefault(node, [])
            if state in done or _is_beaten(rivals[:_STRONGEST_RIVALS], time, free):
                continue
            if not room[vertex_of[node]]:
                bound = min(bound, key)
                continue
            room[vertex_of[node]] -= 1
            done.add(state)
            rivals.append((time, free))
            self.best.limits.check_time()
            if self.count > most:
                raise LimitReached(
                    f"too many agents compete: the labels would outgrow {self.best.limits.memory_limit} MB"
                )
            for group, ready, ride, head in self._moves.get(node) or self._list_moves(node):
                left, refund, later = free, credit, (ready if ready > time else time) + ride
                if group != GROUND and seats[group]:
                    if not (vacant := free & seats[group]):
                        continue
                    left, refund = free ^ lowest_bit(vacant), credit - price[group]
                if later + estimate[head] - refund > cutoff:
                    continue
                if out_of_reach := left & ~boardable[head]:
                    left, refund = left ^ out_of_reach, refund - self._worth(out_of_reach)
                following = head, left
                if (key := later + estimate[head] - refund) <= cutoff and later < soonest.get(following, later + 1):
                    soonest[following] = later
                    if not room[vertex_of[head]]:
                        bound = min(bound, key)
                        continue
                    done.discard(following)
                    self.count += 1
                    heappush(queue, (key, -self.count, following, refund, (head, trail)))
        return bound, None

    def _list_moves(self, node: int) -> list[Move]:
        """Boarding comes together with the first ride, so that no label stands for boarding alone."""
        graph, numbered = self.graph, self.graph.numbered
        arcs = slice(graph.first_arc[node], graph.first_arc[node + 1])
        moves: list[Move] = []
        for head, edge in zip(graph.heads[arcs].tolist(), graph.edges[arcs].tolist(), strict=True):
            if self._ahead[head] == inf:
                continue
            self._estimate[head] = int(self._ahead[head]) * self._per_step
            if (group := int(graph.node_group[head])) == GROUND:
                moves.append((GROUND, 0, 0, head))
            elif edge != GROUND:
                ride = numbered.lengths[edge] * numbered.paces[graph.groups[group][0]]
                moves.append((GROUND, 0, ride * self.per_tick, head))
            else:
                ready = graph.areas.ready(graph.groups[group][0], node) * self.per_tick
                onward = self._moves.get(head) or self._list_moves(head)
                moves += [(group, ready, ride, to) for _, _, ride, to in onward if to != node]
        self._moves[node] = moves
        return moves

    def _worth(self, seats: int) -> int:
        return sum(self._price_of_seat[position] for position in members(seats))

    def _boardable(self) -> list[int]:
        """For each node, the seats of the groups that some way onward can board."""
        graph = self.graph
        part, crossings = graph.strong_parts()
        seats = [0] * (int(part.max()) + 1)
        boardings = part[graph.tails[: len(graph.boarded)]] * len(graph.groups) + graph.boarded
        for boarding in np.unique(boardings).tolist():
            own, group = divmod(boarding, len(graph.groups))
            seats[own] |= self.seats[group]
        for own, following in crossings:
            seats[own] |= seats[following]
        return [seats[own] for own in part.tolist()]


def _is_beaten(rivals: list[tuple[int, int]], time: int, free: int) -> bool:
    return any(its_time <= time and (its_free & free) == free for its_time, its_free in rivals)


def _legs(visits: Iterable[tuple[int, int]]) -> Iterator[tuple[int, list[int]]]:
    """From the groups and vertices of a label's nodes. A leg begins where the package lay."""
    lay_at = 0
    for group, run in groupby(visits, key=lambda visit: visit[0]):
        vertices = [vertex for _, vertex in run]
        if group != GROUND:
            yield group, [lay_at, *vertices]
        lay_at = vertices[-1]
