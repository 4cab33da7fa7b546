"""Exact A* over legs, with boarding prices.

The estimate of a label is the priced distance to the target, less the prices of the agents that it can still board.
Among few legs most agents can be boarded in few places, so one that was passed by unused is soon known to be lost.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from typing import Any

from ddt.core.limits import Limits
from ddt.routing.bits import lowest_bit
from ddt.routing.relay import unwind
from ddt.solvers.priced.legs import PricedLeg, priced_distances


class OutOfWork(Exception):
    """The method has used up what it was allowed, and another should take over."""


class LabelSearch:
    def __init__(self, source: int, target: int, counts: Sequence[int], most_labels: int, limits: Limits) -> None:
        """`counts` is the number of agents in each layer."""
        self.source, self.target, self.counts, self.labels_left, self.limits = (
            source,
            target,
            counts,
            most_labels,
            limits,
        )

    def best_path(self, legs: Sequence[PricedLeg], prices: Sequence[int], horizon: int) -> list[PricedLeg] | None:
        """The fastest schedule on these legs, if one is within the horizon.

        A layer without a price is not kept track of until a best path takes more agents from it than it has.
        """
        tracked = {layer for layer, price in enumerate(prices) if price}
        while path := self._search(legs, prices, tracked, horizon):
            taken = Counter(leg.layer for leg in path)
            if not (overdrawn := {layer for layer, count in taken.items() if count > self.counts[layer]}):
                break
            tracked |= overdrawn
        return path

    def _search(
        self, legs: Sequence[PricedLeg], prices: Sequence[int], tracked: set[int], horizon: int
    ) -> list[PricedLeg] | None:
        seats = [0] * len(prices)  # for each layer, a bit for each of its agents
        price_of_bit = [0]
        for layer in tracked:
            seats[layer] = (1 << self.counts[layer]) - 1 << len(price_of_bit) - 1
            price_of_bit += [prices[layer]] * self.counts[layer]

        def worth(bits: int) -> int:
            total = 0
            while bits:
                total += price_of_bit[bits.bit_length()]
                bits ^= 1 << bits.bit_length() - 1
            return total

        ahead = priced_distances(legs, prices, self.target, backward=True)
        legs = [leg for leg in legs if leg.dropoff in ahead]
        boardable = _boardable(legs, seats, ahead)
        onward = defaultdict(list)
        for leg in legs:
            onward[leg.pickup].append(leg)
        everyone = boardable[self.source]
        queue: list[tuple[int, int, int, int, int, int, Any]] = [
            (0, 0, 0, self.source, everyone, worth(everyone), None)
        ]
        soonest = {(self.source, everyone): 0}
        while queue:
            _, _, time, vertex, free, credit, trail = heappop(queue)
            if vertex == self.target:
                return unwind(trail)
            if time > soonest[vertex, free]:
                continue
            self._spend(len(onward[vertex]))
            for leg in onward[vertex]:
                left, rest, later, head = free, credit, time + leg.ticks, leg.dropoff
                if seats[leg.layer]:
                    if not (vacant := free & seats[leg.layer]):
                        continue
                    left, rest = free ^ lowest_bit(vacant), credit - prices[leg.layer]
                if later + ahead[head] - rest > horizon:
                    continue
                if lost := left & ~boardable[head]:
                    left, rest = left ^ lost, rest - worth(lost)
                if (bound := later + ahead[head] - rest) <= horizon and later < soonest.get((head, left), later + 1):
                    soonest[head, left] = later
                    heappush(queue, (bound, self.labels_left, later, head, left, rest, (leg, trail)))
                    self.labels_left -= 1
        return None

    def _spend(self, tries: int) -> None:
        self.limits.check_time()
        self.labels_left -= tries // 8
        if self.labels_left < 0:
            raise OutOfWork


def _boardable(legs: Sequence[PricedLeg], seats: Sequence[int], ahead: dict[int, int]) -> dict[int, int]:
    """For each vertex, the agents that some way onward can board."""
    masks: dict[int, int] = defaultdict(int)
    before = defaultdict(set)
    for leg in legs:
        masks[leg.pickup] |= seats[leg.layer]
        before[leg.dropoff].add(leg.pickup)
    changed = [(distance, vertex) for vertex, distance in ahead.items()]
    heapify(changed)  # nearest to the target first, so that few vertices change twice
    while changed:
        _, vertex = heappop(changed)
        for pickup in before[vertex]:
            if masks[vertex] & ~masks[pickup]:
                masks[pickup] |= masks[vertex]
                heappush(changed, (ahead[pickup], pickup))
    return masks
