"""Choosing the legs that a layered graph lists, for the agents whose range binds.

A layered graph usually holds the legs of a *group* of twin agents as a copy of their area. A path in that copy may be
longer than their range allows. The graph can instead *list* the group's legs, with one arc for each leg in range.

A city has too many legs to list them all. So the ranges are *priced* first, on the copies of the areas: a path pays a
Lagrangian price for each boarding, and for the share of a range that it uses. Its priced length less the *refund*, the
most that a schedule can pay, is a lower bound on its time.

The cheapest paths to a leg's pickup and from its drop-off then give the leg a bound, and only the legs with the lowest
bounds are listed. The lowest bound of the others is the new graph's *horizon*. Listing loses no schedule that is faster
than that, so a bound for the new graph is true up to its horizon.

A group is listed if its range has a price, or once a best path has broken its range. The other groups keep their
copies, which are smaller and need no horizon.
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
from ddt.solvers.priced.prices.master import LegId

_BYTES_PER_LEG = 200  # what a leg takes in the graph, in its cheapest paths, and while the best legs are chosen

# The work of a listing: a part that grows with the graph, and a part for each pair of a pickup and a drop-off.
_DIJKSTRAS_PER_LISTING = 5
_WORK_PER_PAIR = 0.02


@dataclass(frozen=True)
class ListingParameters:
    """The settings for listing legs."""

    first_legs: int = 200_000
    """The most legs that the first listing may have."""
    growth: int = 3
    """The factor by which that number grows, each time that a bound reaches the horizon."""
    pairs_per_leg: int = 200
    """How many pairs of a pickup and a drop-off may be looked at, for each leg that may be listed.

    Most pairs are out of range, or have too high a bound.
    """


class LegChooser:
    """The maker of graphs with listed legs. It keeps track of which groups to list, and of how many legs."""

    def __init__(self, shared: SharedState, paths: PricedPaths, to_list: Iterable[int]) -> None:
        self._shared = shared
        self.paths = paths
        """The cheapest paths in the copies of the areas, with ranges priced. Each leg's bound comes from them."""
        self.to_list = set(to_list)
        """The groups whose legs the next graph lists."""
        self._parameters = shared.parameters(ListingParameters)
        self._most_listed = self._parameters.first_legs

    @property
    def work(self) -> float:
        """The work of the next listing, in rough microseconds."""
        graph = self.paths.graph
        agents = [graph.groups[group][0] for group in self.to_list]
        all_pairs = sum(len(graph.numbered.areas[agent]) ** 2 for agent in agents)
        return _DIJKSTRAS_PER_LISTING * graph.work + _WORK_PER_PAIR * min(all_pairs, self._most_pairs)

    @property
    def _most_pairs(self) -> int:
        return self._most_listed * self._parameters.pairs_per_leg

    def note_legs(self, legs: Iterable[LegId]) -> None:
        """Look at the legs of a best path, and list from now on each group whose range one of them breaks."""
        areas = self._shared.areas
        for group, pickup, dropoff in legs:
            agent = self.paths.graph.groups[group][0]
            if group in self.to_list or self._shared.relaxation.ranges[agent] is None:
                continue
            if not areas.can_make(agent, areas.route(agent, pickup, dropoff)):
                self.to_list.add(group)

    def allow_more_legs(self) -> None:
        """Let the next listing be longer. This raises `LimitReached` if the present length fills the memory already."""
        self._shared.limits.check_memory(self._most_listed * _BYTES_PER_LEG, "too many legs are in range: their list")
        self._most_listed *= self._parameters.growth

    def listing(self, to_beat: int) -> LayeredGraph:
        """A graph that lists the best of the legs that a schedule faster than `to_beat` ticks could have."""
        limits = self._shared.limits
        graph = self.paths.graph
        cutoff = graph.steps(to_beat - 1)  # the graph's costs and bounds are in steps, a rounded unit of time
        is_hopeful = self.paths.arc_bounds <= cutoff

        # The lister takes arcs and legs in the order of their keys, and never takes one whose key is infinite.
        arc_keys = np.where(is_hopeful, self.paths.arc_bounds, inf)

        def leg_keys(legs: ListedLegs) -> Floats:
            bounds = self._bounds_of(legs)
            return np.where(bounds <= cutoff, bounds, inf)

        groups = sorted(self.to_list)
        lister = LegLister(graph, groups, arc_keys, limits)
        most_in_memory = int(limits.memory_limit * MEGABYTE / _BYTES_PER_LEG)
        legs, lowest_left_out = lister.best_legs(leg_keys, min(self._most_listed, most_in_memory), self._most_pairs)
        limits.check_time()
        return graph.with_legs(groups, legs, is_hopeful, horizon=graph.units.proved_ticks(lowest_left_out, to_beat))

    def first_prices(self, graph: LayeredGraph) -> Prices:
        """Prices to start from in a graph made by `listing`.

        That graph prices no ranges, so the price of each group's range is added to its price for a boarding.
        """
        prices = self.paths.prices
        return Prices.rounded(graph, prices.of_groups + prices.of_ranges)

    def _bounds_of(self, legs: ListedLegs) -> Floats:
        """For each leg, a lower bound on every schedule that has it, in steps.

        The leg pays the price of its agent's whole range, however little of it it uses. That price is refunded in full,
        and the agent has no other leg that could pay a part of it.
        """
        paths = self.paths
        graph = paths.graph
        groups = graph.boarded[legs.boardings]
        to_pickup = paths.from_source[graph.tails[legs.boardings]]
        before = np.maximum(to_pickup, graph.ready[legs.boardings])  # the package may have to wait for the agent
        boarding = graph.costs[legs.boardings] + paths.prices.of_groups[groups] + paths.prices.of_ranges[groups]
        after = paths.to_target[graph.heads[legs.alightings]]
        priced_length: Floats = before + boarding + legs.costs + after
        return priced_length - paths.refund
