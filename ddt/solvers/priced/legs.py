"""The legs that a schedule within a horizon could use."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.routing.layers import FlowNetwork
from ddt.routing.paths import spread


@dataclass(frozen=True, slots=True)
class PricedLeg:
    layer: int
    pickup: int
    dropoff: int
    ticks: int


def priced_distances(legs: Sequence[PricedLeg], prices: Sequence[int], end: int, backward: bool) -> dict[int, int]:
    """From the source to each vertex or, backward, from each vertex to the target."""
    graph: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for leg in legs:
        tail, head = (leg.dropoff, leg.pickup) if backward else (leg.pickup, leg.dropoff)
        graph[tail].append((head, leg.ticks + prices[leg.layer]))
    return spread(graph, {end: 0})[0]


def legs_within(
    numbered: Numbered, network: FlowNetwork, prices: Sequence[int], horizon: int, most: int, limits: Limits
) -> list[PricedLeg] | None:
    """Those whose priced bound is within the horizon. None if it takes more than `most` tries to find them."""
    legs = []
    for index, layer in enumerate(network.layers):
        graph: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for (u, v), ticks in layer.rides.items():
            graph[u].append((v, ticks))
        stops = set(layer.alightings)
        for pickup in limits.paced(layer.boardings):
            times = spread(graph, {pickup: 0})[0]
            legs += [PricedLeg(index, pickup, v, ticks) for v, ticks in times.items() if v in stops and v != pickup]
            if (most := most - len(times)) < 0:
                return None
    before = priced_distances(legs, prices, numbered.source, backward=False)
    after = priced_distances(legs, prices, numbered.target, backward=True)
    allowance = horizon + sum(price * len(layer.agents) for price, layer in zip(prices, network.layers, strict=True))
    return [
        leg
        for leg in legs
        if leg.pickup in before and leg.dropoff in after
        if before[leg.pickup] + leg.ticks + prices[leg.layer] + after[leg.dropoff] <= allowance
    ]
