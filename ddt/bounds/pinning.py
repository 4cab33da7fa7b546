"""A good schedule from any prices: pin each agent that the cheapest path boards too often to its best legs."""

from collections import defaultdict
from math import inf

import numpy as np

from ddt.bounds.distances import Distances, PricedLeg, Prices
from ddt.bounds.priced_graph import PricedGraph
from ddt.core.limits import Limits


def pinned_path(graph: PricedGraph, prices: Prices, limits: Limits) -> list[PricedLeg]:
    """Legs from the source to the target that board nobody twice. Empty if the pins leave no way."""
    path = Distances(graph, prices).best_legs()[::-1]
    price = prices.of_groups.copy()
    while overdrawn := _overdrawn(graph, path):
        price[list(overdrawn)] = 0  # it can no longer be overdrawn, so it may as well be used
        # The longest legs gain the most. The first ones always leave a way, as their agents can ride on.
        for order in (lambda leg: -leg.steps, path.index):
            limits.check_time()
            pinned = _pinned(graph, {group: sorted(legs, key=order) for group, legs in overdrawn.items()})
            if (distances := Distances(pinned, Prices.whole(graph, price))).bound < inf:
                graph, path = pinned, distances.best_legs()[::-1]
                break
        else:
            return []
    return path


def _overdrawn(graph: PricedGraph, path: list[PricedLeg]) -> dict[int, list[PricedLeg]]:
    legs = defaultdict(list)
    for leg in path:
        legs[leg.group].append(leg)
    return {group: own for group, own in legs.items() if len(own) > len(graph.groups[group])}


def _pinned(graph: PricedGraph, best_first: dict[int, list[PricedLeg]]) -> PricedGraph:
    """Each group may board only where its best legs begin, one for each of its agents."""
    is_kept = np.ones(len(graph.costs), bool)
    boardings = slice(len(graph.boarded))
    for group, legs in best_first.items():
        pickups = [leg.pickup for leg in legs[: len(graph.groups[group])]]
        is_kept[boardings] &= (graph.boarded != group) | np.isin(graph.tails[boardings], pickups)
    return graph.only(is_kept)
