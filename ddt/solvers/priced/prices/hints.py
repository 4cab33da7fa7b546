"""Prices and legs that a heuristic suggests. They only guide: every bound is worked out anew from them."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ddt.solvers.priced.graph.arrays import Floats
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.lagrangian import PricedLeg, Prices

_HUGE = 2**500


class Hint(NamedTuple):
    """Its times are floats, in a unit of its own."""

    unit: int
    """In ticks."""
    of_groups: Floats
    cheap_legs: list[tuple[int, int, int, float]]
    """Each with its group, pickup, drop-off and riding time."""

    def prices(self, graph: LayeredGraph) -> Prices:
        base_prices = [float(min(price, _HUGE)) for price in graph.units.base_prices]
        prices = self.of_groups * self._steps_per_unit(graph) - base_prices
        # Where ranges are priced, a group that is scarce most likely uses its range up.
        of_ranges = np.zeros(len(prices))
        if graph.range_shares is not None:
            of_ranges[graph.range_shares.groups] = prices[graph.range_shares.groups]
        return Prices.whole(graph, prices - of_ranges, of_ranges=of_ranges)

    def legs(self, graph: LayeredGraph) -> list[PricedLeg]:
        """There are none for a refined graph, whose steps are too fine for these floats."""
        factor = self._steps_per_unit(graph)
        loadings = [graph.units.delay_steps(graph.numbered.loadings[group[0]]) for group in graph.groups]
        return [
            PricedLeg(group, pickup, dropoff, time * factor + loadings[group])
            for group, pickup, dropoff, time in self.cheap_legs
            if pickup != dropoff and not graph.units.potential
        ]

    def _steps_per_unit(self, graph: LayeredGraph) -> float:
        return float(min(self.unit / graph.units.step, Fraction(_HUGE)))
