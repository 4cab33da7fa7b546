"""The share of its agent's range that an arc or a leg takes, so that ranges can be priced.

An agent's *range* limits the length of its leg together with its *empty runs*: the approach from its start to the
pickup, and the way home if it must return. So the shares of a true leg, with those runs, add up to at most 1.

In the first layered graph, each group of *twins* (agents that can be swapped) has a copy of its area, in which a path
may be longer than the range. The rule is relaxed there in the Lagrangian way: each arc pays its share of a price for
the whole range, and the whole price is taken off the bound again for each agent, as a *refund*. A true leg pays no more
than that, so the bound stays true as long as no share is too large.

Times and prices are in steps, the rounded unit of time of the layered graph.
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

_MOST_STEPS = Fraction(2**500)  # a longer time is cut to this, so that a float can hold it


class RangeShares:
    """The shares for the groups of one graph. Bounds rest only on `of_arcs`; the other methods just guide."""

    def __init__(
        self,
        relaxation: Relaxation,
        groups: Sequence[Sequence[int]],
        edges: DirectedEdges,
        units: CostUnits,
        is_certifiable: bool,
    ) -> None:
        numbered = relaxation.numbered
        self.is_certifiable = is_certifiable
        """Whether the ranges are priced as the verifier of certificates does it: each as the instance states it, and
        each with a refund, even if a limit on handovers lets only some agents ride."""
        self._areas = relaxation.areas
        self._agents = [group[0] for group in groups]
        self._share_per_length = np.zeros(len(groups))
        """For each group, the share that one unit of `edges.lengths` takes. It is 0 without a range."""
        self._ranges: dict[int, int] = {}
        self._loading_steps: dict[int, int] = {}
        self._steps_of_range: dict[int, float] = {}
        """For each group with a range, the time in which an agent would use it up."""
        for group, agent in enumerate(self._agents):
            whole_range = relaxation.ranges[agent]
            if whole_range is None:
                continue
            self._ranges[group] = whole_range
            # `longest` is a little more than the range, and the numerator a little less than 1. These two margins keep
            # the rounding of floats from making a share too large.
            self._share_per_length[group] = (1 - edges.relative_error) / Battery(edges, agent).longest
            if is_certifiable:
                self._share_per_length[group] *= _scale_to_stated_range(numbered, agent, whole_range)
            self._loading_steps[group] = units.delay_steps(numbered.loadings[agent])
            steps_of_range = whole_range * numbered.paces[agent] / units.step
            self._steps_of_range[group] = max(1, float(min(steps_of_range, _MOST_STEPS)))
        self.groups = list(self._ranges)
        """The groups that have a range."""

    def of_arcs(self, groups: Integers, lengths: Floats) -> Floats:
        """The shares of arcs with these groups and lengths. No share is larger than the true one."""
        return lengths * self._share_per_length[groups]

    def of_leg(self, group: int, pickup: int, dropoff: int, steps: float) -> float:
        """The share of a leg that takes that many steps, its loading included. It only guides column generation."""
        riding = steps - self._loading_steps[group]
        return self._of_empty_runs(group, pickup, dropoff) + riding / self._steps_of_range[group]

    def without_price(self, group: int, pickup: int, dropoff: int, steps: float, price: float) -> float:
        """The time of a leg, given the `steps` that it costs when the whole range has that price.

        It solves this for the riding time, and adds the loading again:

            steps = loading + riding + price * (share of the empty runs + riding / steps of the whole range)
        """
        loading = self._loading_steps[group]
        priced_riding = steps - loading - price * self._of_empty_runs(group, pickup, dropoff)
        return loading + max(0, priced_riding) / (1 + price / self._steps_of_range[group])

    def _of_empty_runs(self, group: int, pickup: int, dropoff: int) -> float:
        """The share that the approach to the pickup and the way home from the drop-off take together."""
        agent = self._agents[group]
        length = self._areas.approach(agent, pickup) + self._areas.way_home(agent, dropoff)
        whole_range = max(1, self._ranges[group])
        # A share of 2 already says that the leg is out of range, and a larger one might not fit in a float.
        return min(length, 2 * whole_range) / whole_range


def _scale_to_stated_range(numbered: Numbered, agent: int, whole_range: int) -> float:
    """The factor, at most 1, that keeps a share from being larger than the verifier's.

    The verifier divides a length by the range as the instance states it. We divide it by that of a `Battery`, which is
    the range rounded down to a whole length, plus one half. That may be the smaller of the two.
    """
    battery_range = whole_range + Fraction(1, 2)
    stated_range = (numbered.stated_ranges[agent] or 0) * numbered.unit
    return float(battery_range / max(battery_range, stated_range))
