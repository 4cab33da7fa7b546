"""A* with boarding prices, for free starts: where many agents compete, and the plain relaxation is far too low.

The estimate of a label is the priced distance to the target, less the prices of the agents that it can still board.
It runs on the network that the reductions leave for a horizon just above the priced bound. There most agents can be
boarded in few places, so one that was passed by unused is soon known to be lost. If nothing is within the horizon,
that is a better bound, and the next horizon is wider.
"""

from collections import Counter, defaultdict
from heapq import heapify, heappop, heappush
from itertools import cycle, groupby
from typing import Any

from ddt.solvers.incumbent import Incumbent
from ddt.structure.coverage import Coverage
from ddt.structure.layers import Network
from ddt.structure.paths import spread
from ddt.structure.prices import Pricing
from ddt.structure.reductions import Reduction
from ddt.structure.relay import Relay

_FIRST_MARGIN = 4000  # the first horizon is 1 part in this many above the bound
_GROUND = -1


class OutOfLabels(Exception):
    pass


def priced_search(best: Incumbent, coverage: Coverage, pricing: Pricing, most_labels: int) -> None:
    """Prove the incumbent optimal, or improve it until it is, unless that takes more labels."""
    reduction = Reduction(coverage, pricing.graph, pricing.prices, best.limits)
    price_of = {
        group[0]: int(int(price) * pricing.graph.step)
        for group, price in zip(pricing.graph.groups, pricing.prices, strict=True)
    }
    counted = {agent for agent, price in price_of.items() if price}
    margin = pricing.bound // _FIRST_MARGIN + 1
    while not best.is_proved:
        horizon = min(best.ticks - 1, pricing.bound + margin)
        margin *= 2
        if horizon >= best.bound:
            trial = _Trial(best, reduction.network(horizon, []), price_of, most_labels)
            try:
                while (path := trial.best_path(counted, horizon)) and (reused := _reused(path)):
                    counted |= reused
                    best.offer(path)
            except OutOfLabels:
                return
            most_labels = trial.labels_left
            if path:
                best.offer(path)
            best.raise_bound(min(best.ticks, horizon + 1))


def _reused(path: Relay) -> set[int]:
    return {agent for agent, legs in Counter(agent for agent, _ in path).items() if legs > 1}


class _Trial:
    """One network, with its nodes numbered. The source and the target are the nodes 0 and 1."""

    def __init__(self, best: Incumbent, network: Network, price_of: dict[int, int], most_labels: int) -> None:
        self.best, self.layers, self.labels_left = best, network.layers, most_labels
        self.prices = [price_of[layer.agents[0]] for layer in network.layers]
        number: dict[tuple[int, int], int] = defaultdict(lambda: len(number))
        number.update({(_GROUND, best.numbered.source): 0, (_GROUND, best.numbered.target): 1})
        arcs = []
        for index, layer in enumerate(network.layers):
            arcs += [(number[index, u], number[index, v], time, _GROUND) for (u, v), time in layer.rides.items()]
            arcs += [(number[_GROUND, v], number[index, v], 0, index) for v in layer.boardings]
            arcs += [(number[index, v], number[_GROUND, v], 0, _GROUND) for v in layer.alightings]
        self.places = list(number)
        self.reverse: dict[int, list[tuple[int, int]]] = {node: [] for node in range(len(number))}
        for tail, head, time, boards in arcs:
            self.reverse[head].append((tail, time if boards == _GROUND else self.prices[boards]))
        self.ahead = spread(self.reverse, {1: 0})[0]
        self.arcs: list[list[tuple[int, int, int]]] = [[] for _ in number]
        """From each node: the head, the time, and the layer that the arc boards."""
        for tail, head, time, boards in arcs:
            if head in self.ahead:
                self.arcs[tail].append((head, time, boards))
        self.labels_left -= len(arcs)

    def best_path(self, counted: set[int], horizon: int) -> Relay | None:
        """The fastest path within the horizon on which only the counted agents are boarded at most once."""
        seats: list[int] = []  # for each layer, a bit for each of its agents
        price_of_bit = [0]
        for layer, price in zip(self.layers, self.prices, strict=True):
            count = len(layer.agents) * (layer.agents[0] in counted)
            seats.append((1 << count) - 1 << len(price_of_bit) - 1)
            price_of_bit += [price] * count
        boardable = self._boardable(seats)

        def worth(bits: int) -> int:
            total = 0
            while bits:
                total += price_of_bit[bits.bit_length()]
                bits ^= 1 << bits.bit_length() - 1
            return total

        arcs, ahead, prices, best = self.arcs, self.ahead, self.prices, self.best
        queue: list[tuple[int, int, int, int, int, int, Any]] = [(0, 0, 0, 0, boardable[0], worth(boardable[0]), None)]
        soonest = {(0, boardable[0]): 0}
        while queue:
            key, _, time, node, free, credit, trail = heappop(queue)
            if time > soonest[node, free]:
                continue
            if node == 1:
                best.raise_bound(time)
                return self._relay(trail)
            if not self.labels_left & 1023 or self.labels_left < 0:
                best.raise_bound(key)
                best.limits.check_time()
                if self.labels_left <= 0:
                    raise OutOfLabels
            self.labels_left -= 1
            for head, ride, boards in arcs[node]:
                left, rest = free, credit
                if boards != _GROUND and seats[boards]:
                    if not (vacant := free & seats[boards]):
                        continue
                    left, rest = free ^ vacant & -vacant, credit - prices[boards]
                if lost := left & ~boardable[head]:
                    left, rest = left ^ lost, rest - worth(lost)
                later = time + ride
                if (bound := later + ahead[head] - rest) <= horizon and later < soonest.get((head, left), later + 1):
                    soonest[head, left] = later
                    heappush(queue, (bound, -len(soonest), later, head, left, rest, (head, trail)))
        return None

    def _boardable(self, seats: list[int]) -> list[int]:
        """For each node, the agents that some way onward can board."""
        masks = [0] * len(self.arcs)
        for node, arcs in enumerate(self.arcs):
            for _, _, boards in arcs:
                masks[node] |= 0 if boards == _GROUND else seats[boards]
        changed = [(ahead, node) for node, ahead in self.ahead.items()]
        heapify(changed)  # nearest to the target first, so that few nodes change twice
        while changed:
            _, node = heappop(changed)
            for tail, _ in self.reverse[node]:
                if masks[node] & ~masks[tail]:
                    masks[tail] |= masks[node]
                    heappush(changed, (self.ahead[tail], tail))
        return masks

    def _relay(self, trail: Any) -> Relay:
        """A layer's agents go out in turn. One that is not counted may run out, and its first agent goes again."""
        visits = []
        while trail:
            node, trail = trail
            visits.append(self.places[node])
        turns = [cycle(layer.agents) for layer in self.layers]
        legs = [(layer, [v for _, v in run]) for layer, run in groupby(visits[::-1], key=lambda visit: visit[0])]
        return [(next(turns[layer]), route) for layer, route in legs if layer != _GROUND and route[1:]]
