"""The layered graphs of one run, and when the next is due.

Without ranges, the first graph is the only one. With them, it only serves to price the ranges, and the next ones list
legs. There is a new list when a bound has reached the horizon, or when a best path has broken a range.
"""

from collections.abc import Iterable

import numpy as np

from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.graph.building import build_graph
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.graph.range_shares import RangeShares
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.priced.prices.listing import LegChooser
from ddt.solvers.priced.prices.master import Key
from ddt.solvers.routing.relay import whole_route

_ROOM_FOR_PRICES = 256  # times the longest schedule. Prices must rise far to prove that there is none
_DELAY_WHEN_OUTDONE = 8  # more legs wait this many times longer if the bound has passed the horizon without them


class GraphSeries:
    """It makes the graphs for `Pricing`, which tells it what the techniques have found."""

    def __init__(self, shared: SharedState) -> None:
        self._shared = shared
        self._best = shared.best
        self._chooser: LegChooser | None = None
        self._had_schedule = False
        self.has_reached_horizon = False
        """Whether a bound for the latest graph has."""

    @property
    def paths_in_areas(self) -> PricedPaths | None:
        """Those by which the legs are chosen, once the ranges have their prices."""
        return None if self._chooser is None else self._chooser.paths

    def first(self) -> tuple[LayeredGraph, Prices]:
        """With a copy of each area, and no prices yet."""
        relaxation = self._shared.relaxation
        self._chooser = None
        self._had_schedule = self._best.relay is not None
        route = whole_route(self._best.relay or relaxation.relay() or [])
        ceiling = self._best.ticks if self._had_schedule else self._best.ticks * _ROOM_FOR_PRICES
        graph = build_graph(relaxation, sorted(relaxation.groups), ceiling, self._shared.limits, route)
        if relaxation.has_ranges:
            shares = RangeShares(relaxation, graph.groups, graph.edges, graph.units, self._shared.is_certifiable)
            graph = graph.with_priced_ranges(shares)
        return graph, Prices.none(graph)

    def choose_legs_by(self, paths: PricedPaths) -> None:
        """These are in the first graph, at its best prices. A group whose range has a price is to be listed."""
        self._chooser = LegChooser(self._shared, paths, np.flatnonzero(paths.prices.of_ranges).tolist())

    def note_legs(self, legs: Iterable[Key]) -> None:
        """A best path or flow has these."""
        if self._chooser is not None:
            self._chooser.note_legs(legs)

    def work_of_next(self, latest: LayeredGraph) -> float | None:
        """What to announce for the next graph, or None if the latest will do."""
        if self._chooser is None or self._shared.is_finished:
            return None
        prices_ranges = latest.range_shares is not None
        if prices_ranges or self._chooser.to_list != latest.listed or self._has_first_schedule():
            return self._chooser.work
        if not self._lacks_legs(latest):
            return None
        is_outdone = latest.horizon is not None and self._useful_bound() > latest.horizon
        return self._chooser.work * (_DELAY_WHEN_OUTDONE if is_outdone else 1)

    def next(self, latest: LayeredGraph) -> tuple[LayeredGraph, Prices]:
        """The graph that is due, and prices to start from."""
        assert self._chooser is not None
        lacks_legs = self._lacks_legs(latest)
        self.has_reached_horizon = False
        if self._has_first_schedule():
            return self.first()
        if lacks_legs:
            self._chooser.allow_more_legs()
        graph = self._chooser.listing(self._best.ticks)
        self._shared.limits.check_time()
        return graph, self._chooser.first_prices(graph)

    def _useful_bound(self) -> int:
        """Where a certificate is wanted, only a bound with a proof counts."""
        proof = self._best.proof
        return proof.bound if self._shared.is_certifiable and proof is not None else self._best.bound

    def _lacks_legs(self, graph: LayeredGraph) -> bool:
        return self.has_reached_horizon and graph.horizon is not None and graph.horizon < self._best.ticks

    def _has_first_schedule(self) -> bool:
        """The steps were chosen without one, and so are needlessly coarse."""
        return self._best.relay is not None and not self._had_schedule
