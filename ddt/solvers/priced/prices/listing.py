"""Listing the legs of the groups whose range binds.

A city has too many legs to list them all. So the ranges are priced first, on the copies of the areas. That bounds
every leg from both ends, and only the legs with the lowest bounds are listed. The lowest bound of the others is the
graph's *horizon*: the graph holds every schedule that is faster, so a bound for it is true up to there.

A group is listed if its range has a price, or once a best path has broken it. The others keep their copies, which are
smaller and need no horizon.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf

import numpy as np

from ddt.solvers.portfolio.memory_budget import MEGABYTE
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.graph.arrays import Floats
from ddt.solvers.priced.graph.layered_graph import LayeredGraph, ListedLegs
from ddt.solvers.priced.graph.leg_lists import LegLister
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices

_WORK_PER_PAIR = 0.02
_BYTES_PER_LEG = 200  # in the graph, in its cheapest paths, and while the best legs are chosen


@dataclass(frozen=True)
class ListingParameters:
    first_legs: int = 200_000
    growth: int = 3
    """Of the number of legs, each time that a bound reaches the horizon."""
    pairs_per_leg: int = 200
    """The pairs of stops that are looked at. Most are out of range, or have too high a bound."""


class LegChooser:
    """It makes graphs with listed legs, from the cheapest paths in the copies of the areas."""

    def __init__(self, shared: SharedState, paths: PricedPaths, to_list: Iterable[int]) -> None:
        self._shared = shared
        self.paths = paths
        self.to_list = set(to_list)
        """The groups whose legs the next graph lists."""
        self._parameters = shared.parameters(ListingParameters)
        self._most_listed = self._parameters.first_legs

    @property
    def work(self) -> float:
        """That of the next listing."""
        graph = self.paths.graph
        all_pairs = sum(len(graph.numbered.areas[graph.groups[group][0]]) ** 2 for group in self.to_list)
        return 5 * graph.work + _WORK_PER_PAIR * min(all_pairs, self._most_pairs)

    @property
    def _most_pairs(self) -> int:
        return self._most_listed * self._parameters.pairs_per_leg

    def first_prices(self, graph: LayeredGraph) -> Prices:
        """A listed leg pays for the whole range, however little of it it uses."""
        return Prices.whole(graph, self.paths.prices.of_groups + self.paths.prices.of_ranges)

    def note_legs(self, legs: Iterable[tuple[int, int, int]]) -> None:
        """Each is a group, a pickup and a drop-off of a best path. A group that breaks its range is to be listed."""
        areas = self._shared.areas
        for group, pickup, dropoff in legs:
            agent = self.paths.graph.groups[group][0]
            is_unlisted = self._shared.relaxation.ranges[agent] is not None and group not in self.to_list
            if is_unlisted and not areas.can_make(agent, areas.route(agent, pickup, dropoff)):
                self.to_list.add(group)

    def allow_more_legs(self) -> None:
        self._shared.limits.check_memory(self._most_listed * _BYTES_PER_LEG, "too many legs are in range: their list")
        self._most_listed *= self._parameters.growth

    def listing(self, to_beat: int) -> LayeredGraph:
        """With the best of the legs that a schedule could have if it takes less than that many ticks."""
        limits = self._shared.limits
        graph = self.paths.graph
        cutoff = graph.steps(to_beat - 1)
        is_hopeful = self.paths.arc_bounds <= cutoff

        def keys_of(legs: ListedLegs) -> Floats:
            bounds = self._bounds_of(legs)
            return np.where(bounds <= cutoff, bounds, inf)

        groups = sorted(self.to_list)
        lister = LegLister(graph, groups, np.where(is_hopeful, self.paths.arc_bounds, inf), limits)
        most_listed = min(self._most_listed, int(limits.memory_limit * MEGABYTE / _BYTES_PER_LEG))
        legs, least_left_out = lister.best_legs(keys_of, most_listed, self._most_pairs)
        limits.check_time()
        return graph.with_legs(groups, legs, is_hopeful, horizon=graph.units.proved_ticks(least_left_out, to_beat))

    def _bounds_of(self, legs: ListedLegs) -> Floats:
        """No schedule with the leg is faster. The leg pays the whole price of its range, as its agent has no other."""
        paths = self.paths
        graph = paths.graph
        groups = graph.boarded[legs.boardings]
        before = np.maximum(paths.from_source[graph.tails[legs.boardings]], graph.ready[legs.boardings])
        boarding = graph.costs[legs.boardings] + paths.prices.of_groups[groups] + paths.prices.of_ranges[groups]
        bounds: Floats = before + boarding + legs.costs + paths.to_target[graph.heads[legs.alightings]]
        return bounds - paths.refund
