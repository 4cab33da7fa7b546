"""The solver's prices, converted into a `Tariff`, which is how a step of a certificate states them.

The solver has a price for boarding each *group* of twin agents, a price for each group's whole range, and a head start
for each *origin*: the source, and each required handover. A tariff differs in three things:

- It uses the names of agents and vertices, and whole multiples of one unit, which it gives in ticks.
- It prices *quotas*: one for each group, and one for all legs together where the instance limits the handovers.
- It prices a range for each tick that the agent travels.

No path pays less under the tariff than in the solver, and no more is refunded. So the verifier's bound is no lower.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import floor

from ddt.certificates.steps import Tariff
from ddt.core.numbered import Numbered
from ddt.solvers.priced.graph.layered_graph import price_of_a_leg
from ddt.solvers.priced.prices.exact_prices import ExactPrices
from ddt.solvers.priced.prices.lagrangian import Prices

_RANGE_PRICE_BITS = 56
"""A range's price for each tick keeps this many bits.

Rounding it down then loses less than the margin by which `RangeShares` has made the solver's own shares too small.
"""


def tariff_of(
    numbered: Numbered, groups: Sequence[Sequence[int]], prices: Prices | ExactPrices, origins: Sequence[int]
) -> Tariff:
    """The tariff that states these prices. It leaves out whatever is zero."""
    if isinstance(prices, ExactPrices):
        unit, of_groups, head_starts = prices.in_one_unit()
        of_ranges = {}
    else:
        unit = prices.units.step
        of_groups, head_starts = prices.in_full(origins)
        of_ranges = _range_prices_per_tick(numbered, groups, prices)

    # The prices of ranges are fractions, so the unit is divided until rounding them loses next to nothing.
    parts = max(map(_parts_needed, of_ranges.values()), default=1)
    names = [numbered.agent_names[twins[0]] for twins in groups]  # any of its agents stands for a group
    of_quotas = _quota_prices(numbered, groups, names, of_groups)
    of_origins = zip(origins, head_starts, strict=True)
    return Tariff(
        unit=unit / parts,
        prices=tuple((quota, price * parts) for quota, price in of_quotas if price > 0),
        head_starts=tuple((numbered.names[origin], start * parts) for origin, start in of_origins if start),
        range_prices=tuple((names[group], int(price * parts)) for group, price in of_ranges.items()),
    )


def _quota_prices(
    numbered: Numbered, groups: Sequence[Sequence[int]], names: Sequence[str], of_groups: Sequence[int]
) -> list[tuple[str | None, int]]:
    """The price of each quota, by its name. None names the quota of all legs.

    With a limit on handovers, every boarding pays the price of a leg, and a group's own price is what exceeds that.
    """
    of_a_leg = price_of_a_leg(of_groups, groups, numbered.most_legs)
    own_prices = [(name, price - of_a_leg) for name, price in zip(names, of_groups, strict=True)]
    return [(None, of_a_leg), *own_prices]


def _range_prices_per_tick(numbered: Numbered, groups: Sequence[Sequence[int]], prices: Prices) -> dict[int, Fraction]:
    """For each group whose range has a price, that price divided by the whole ticks for which the range lasts."""
    per_tick = {}
    for group, price in enumerate(prices.of_ranges.tolist()):
        agent = groups[group][0]
        length = (numbered.stated_ranges[agent] or 0) * numbered.unit
        ticks = floor(length * numbered.paces[agent])
        if price and ticks:
            per_tick[group] = Fraction(int(price), ticks)
    return per_tick


def _parts_needed(price: Fraction) -> int:
    """The power of two by which the price must be multiplied, for its whole part to have `_RANGE_PRICE_BITS` bits."""
    least_bits = price.numerator.bit_length() - price.denominator.bit_length() - 1
    missing_bits = max(0, _RANGE_PRICE_BITS - least_bits)
    return 1 << missing_bits
