"""The layered graphs of one run, and when the next one is due.

The first graph has a copy of the area of each *group* of identical agents. Without ranges, it is the only graph. With
them, a path in such a copy may be out of range, so the first graph only serves to find Lagrangian *prices*: charges for
boarding an agent and for using up its range. These give each leg a lower bound on the schedules that use it.

In the later graphs, a *listed* group has no such copy, but one arc for each of its legs in range with a low bound. Such
a graph holds every schedule up to its *horizon*, the lowest bound of a leg that was left out.

Once the ranges have their prices, a new graph is due in these cases:

- The present graph is still the first one.
- A best path has broken the range of a group that is not listed yet.
- A bound has reached the horizon, so that only more legs can raise it.
- The run has found its first schedule. The series then starts over, as costs can now be rounded more finely.
"""

from collections.abc import Iterable

import numpy as np

from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.graph.building import build_graph
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.graph.range_shares import RangeShares
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.priced.prices.listing import LegChooser
from ddt.solvers.priced.prices.master import LegId
from ddt.solvers.routing.relay import whole_route

_ROOM_FOR_PRICES = 256
"""While no schedule is known, a graph's numbers span this many times the longest time that a schedule could take.

Prices must rise far above that time to prove that there is no schedule.
"""
_DELAY_WHEN_OUTDONE = 8
"""If the run's bound has passed the horizon by other means, listing more legs is less urgent. The work that is
announced for it is then multiplied by this, so that the scheduler lets other techniques go first."""


class GraphSeries:
    """The maker of the graphs for `Pricing`, which tells it what the techniques have found."""

    def __init__(self, shared: SharedState) -> None:
        self._shared = shared
        self._best = shared.best
        self._chooser: LegChooser | None = None
        """None until the ranges have their prices, and so always None without ranges."""
        self._had_schedule = False
        """Whether a schedule was known when the first graph was made."""
        self.has_reached_horizon = False
        """Whether a bound for the latest graph has reached its horizon. `Pricing` sets it."""

    @property
    def paths_in_areas(self) -> PricedPaths | None:
        """The cheapest paths in the first graph, by which legs are chosen. None until the ranges have their prices."""
        return None if self._chooser is None else self._chooser.paths

    def first(self) -> tuple[LayeredGraph, Prices]:
        """Start the series, or start it over. Return the graph with a copy of each area, and prices of zero."""
        relaxation = self._shared.relaxation
        self._chooser = None
        self._had_schedule = self._best.relay is not None
        # Any route to the target serves to find the bridges, whose arcs back toward the source can be left out.
        any_route = whole_route(self._best.relay or relaxation.relay() or [])
        ceiling = self._best.ticks if self._had_schedule else self._best.ticks * _ROOM_FOR_PRICES
        graph = build_graph(relaxation, sorted(relaxation.groups), ceiling, self._shared.limits, any_route)
        if relaxation.has_ranges:
            shares = RangeShares(relaxation, graph.groups, graph.edges, graph.units, self._shared.is_certifiable)
            graph = graph.with_priced_ranges(shares)
        return graph, Prices.none(graph)

    def choose_legs_by(self, paths: PricedPaths) -> None:
        """Take the first graph's cheapest paths at its best prices. Each group with a priced range will be listed."""
        with_priced_range = np.flatnonzero(paths.prices.of_ranges).tolist()
        self._chooser = LegChooser(self._shared, paths, with_priced_range)

    def note_legs(self, legs: Iterable[LegId]) -> None:
        """Take the legs of a best path or flow. Each group whose range one of them breaks will be listed."""
        if self._chooser is not None:
            self._chooser.note_legs(legs)

    def work_of_next(self, latest: LayeredGraph) -> float | None:
        """The work to announce to the scheduler before making the next graph. None if the latest graph will do."""
        if self._chooser is None or self._shared.is_finished:
            return None
        is_first_graph = latest.range_shares is not None
        has_groups_to_list = self._chooser.to_list != latest.listed
        if is_first_graph or has_groups_to_list or self._has_found_first_schedule():
            return self._chooser.work
        if not self._lacks_legs(latest):
            return None
        if latest.horizon is not None and self._useful_bound() > latest.horizon:
            return self._chooser.work * _DELAY_WHEN_OUTDONE
        return self._chooser.work

    def next(self, latest: LayeredGraph) -> tuple[LayeredGraph, Prices]:
        """The graph that `work_of_next` has found to be due, and prices to start from."""
        assert self._chooser is not None
        lacks_legs = self._lacks_legs(latest)
        self.has_reached_horizon = False
        if self._has_found_first_schedule():
            return self.first()
        if lacks_legs:
            self._chooser.allow_more_legs()
        graph = self._chooser.listing(self._best.ticks)
        self._shared.limits.check_time()
        return graph, self._chooser.first_prices(graph)

    def _useful_bound(self) -> int:
        """The best bound of the run. Where a certificate is wanted, only a bound with a proof counts."""
        proof = self._best.proof
        if self._shared.is_certifiable and proof is not None:
            return proof.bound
        return self._best.bound

    def _lacks_legs(self, graph: LayeredGraph) -> bool:
        """Whether a bound is held back at the graph's horizon, short of the best schedule."""
        return self.has_reached_horizon and graph.horizon is not None and graph.horizon < self._best.ticks

    def _has_found_first_schedule(self) -> bool:
        """Whether the first graph was made with no schedule known, so that its costs are now needlessly coarse."""
        return self._best.relay is not None and not self._had_schedule
