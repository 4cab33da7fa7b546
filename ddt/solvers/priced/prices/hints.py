"""Prices and legs that the corridor search suggests, and their conversion for use in a layered graph.

A *price* is a charge for boarding a *group* of identical agents. The corridor search is a heuristic that estimates
prices in floats, in a unit of time of its own. A layered graph counts in whole *steps*, of a power of two ticks.

A hint only guides. Any prices give a true bound, and each bound is worked out anew in the graph.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ddt.solvers.priced.graph.arrays import Floats
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.lagrangian import PricedLeg, Prices

_HUGE = 2**500  # exact numbers are capped at this, so that they fit in floats


class Hint(NamedTuple):
    """A heuristic's guess of good prices, with the legs that were cheap at them."""

    unit: int
    """The ticks in one unit of the prices and times below."""
    of_groups: Floats
    """The price of boarding each group."""
    cheap_legs: list[tuple[int, int, int, float]]
    """Each leg's group, pickup, drop-off and riding time."""

    def prices(self, graph: LayeredGraph) -> Prices:
        """The suggested prices in the graph's steps, less the base prices that its costs already include."""
        base_prices = [float(min(price, _HUGE)) for price in graph.units.base_prices]
        prices = self.of_groups * self._steps_per_unit(graph) - base_prices
        # Where the graph prices ranges, a group that has one gets its whole price on the range and none on boarding.
        # A group that is scarce most likely uses its range up.
        of_ranges = np.zeros(len(prices))
        if graph.range_shares is not None:
            ranged_groups = graph.range_shares.groups
            of_ranges[ranged_groups] = prices[ranged_groups]
        return Prices.rounded(graph, prices - of_ranges, of_ranges=of_ranges)

    def legs(self, graph: LayeredGraph) -> list[PricedLeg]:
        """The suggested legs with their costs in the graph, which include the loading time."""
        if not graph.units.is_plain:  # the graph was refined, and its steps are too fine for these floats
            return []
        steps_per_unit = self._steps_per_unit(graph)
        loading_steps = [graph.units.delay_steps(graph.numbered.loadings[twins[0]]) for twins in graph.groups]
        return [
            PricedLeg(group, pickup, dropoff, riding_time * steps_per_unit + loading_steps[group])
            for group, pickup, dropoff, riding_time in self.cheap_legs
            if pickup != dropoff
        ]

    def _steps_per_unit(self, graph: LayeredGraph) -> float:
        return float(min(self.unit / graph.units.step, Fraction(_HUGE)))
