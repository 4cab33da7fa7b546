"""How much of its agent's range an arc or a leg takes, in a graph whose layers are all copies of areas.

Such a layer has paths that are too long. But the shares of a true leg add up to at most 1, and that rule can be priced
like the rule that nobody is boarded twice.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ddt.core.numbered import Numbered
from ddt.solvers.priced.graph.arrays import Floats, Integers
from ddt.solvers.priced.graph.batteries import Battery
from ddt.solvers.priced.graph.cost_units import CostUnits
from ddt.solvers.priced.graph.directed_edges import DirectedEdges
from ddt.solvers.routing.relaxation import Relaxation

_MOST_STEPS = Fraction(2**500)


class RangeShares:
    def __init__(
        self,
        relaxation: Relaxation,
        groups: Sequence[Sequence[int]],
        ways: DirectedEdges,
        units: CostUnits,
        is_certifiable: bool,
    ) -> None:
        numbered = relaxation.numbered
        self.is_certifiable = is_certifiable
        """Whether the ranges are priced as the verifier does: each as it is stated, and each with its own refund."""
        self._areas = relaxation.areas
        self._agents = [group[0] for group in groups]
        self._ranges = {
            group: most for group, agent in enumerate(self._agents) if (most := relaxation.ranges[agent]) is not None
        }
        self.groups = list(self._ranges)
        """Those that have a range."""
        self._per_length = np.zeros(len(groups))
        self._loading_steps: dict[int, int] = {}
        self._steps_of_range: dict[int, float] = {}
        """The time in which the agent would use its range up."""
        for group, most in self._ranges.items():
            agent = self._agents[group]
            self._per_length[group] = (1 - ways.relative_error) / Battery(ways, agent).longest
            if is_certifiable:
                self._per_length[group] *= _share_of_stated_range(numbered, agent, most)
            self._loading_steps[group] = units.delay_steps(numbered.loadings[agent])
            self._steps_of_range[group] = max(1, float(min(most * numbered.paces[agent] / units.step, _MOST_STEPS)))

    def of_arcs(self, groups: Integers, lengths: Floats) -> Floats:
        """They are rounded down, so bounds can rest on them."""
        return lengths * self._per_length[groups]

    def of_leg(self, group: int, pickup: int, dropoff: int, steps: float) -> float:
        """For a leg that takes that long with its loading. It only guides the restricted master."""
        riding = steps - self._loading_steps[group]
        return self._of_empty_runs(group, pickup, dropoff) + riding / self._steps_of_range[group]

    def without_price(self, group: int, pickup: int, dropoff: int, steps: float, price: float) -> float:
        """The time of a leg, from its time together with its share of that price for the whole range."""
        loading = self._loading_steps[group]
        priced_riding = steps - loading - price * self._of_empty_runs(group, pickup, dropoff)
        return loading + max(0, priced_riding) / (1 + price / self._steps_of_range[group])

    def _of_empty_runs(self, group: int, pickup: int, dropoff: int) -> float:
        agent = self._agents[group]
        length = self._areas.approach(agent, pickup) + self._areas.way_home(agent, dropoff)
        most = max(1, self._ranges[group])
        return min(length, 2 * most) / most  # more would say nothing new, and may be too large for a float


def _share_of_stated_range(numbered: Numbered, agent: int, most: int) -> float:
    """A `Battery` has half a unit of length more than the range rounded down, which may be less than is stated."""
    of_battery = most + Fraction(1, 2)
    stated = (numbered.stated_ranges[agent] or 0) * numbered.unit
    return float(of_battery / max(of_battery, stated))
