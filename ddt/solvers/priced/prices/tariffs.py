"""The solver's prices, converted into a `Tariff`, which is how a step of a certificate states them.

Prices prove a lower bound. A path may board any agent again and overrun any range, but pays for each boarding and for
each share of a range that it uses. The *refund* is the most that a true schedule could pay. Then:

    bound = the time and the payments of the cheapest path - the refund

A case of a proof may require handovers at some vertices, which cut the path into stretches. Each begins at an
*origin*, which is the source or such a vertex. An origin's *head start* is added to the stretches from there, and is
taken off the bound once.

The solver has a price for boarding each *group* of identical agents, a price for each group's whole range, and a head
start for each origin. A tariff states the same, but for three things:

- It uses the names of agents and vertices, and whole multiples of one unit, which it gives in ticks.
- It prices *quotas*, which are caps on boardings: each group's size, and the most legs if handovers are limited.
- It prices a range for each tick that the agent travels.

The verifier works the bound out anew from the tariff, so a slip here cannot prove anything false. It could only get a
true certificate rejected. For that not to happen, no path may pay less than in the solver, and no more may be refunded.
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
"""A range's price for each tick keeps this many bits, so rounding it down loses less than 2^-55 of it.

The solver charges each share of a range at least 2^-49 of it too little, as a margin for its own floats. So a path
still pays no less under the tariff.
"""


def tariff_of(
    numbered: Numbered, groups: Sequence[Sequence[int]], prices: Prices | ExactPrices, origins: Sequence[int]
) -> Tariff:
    """The tariff that states these prices. It leaves out whatever is zero."""
    # First state both kinds of prices as whole numbers of some unit, which is in ticks.
    if isinstance(prices, ExactPrices):  # these are fractions, and never price ranges
        unit, of_groups, head_starts = prices.in_one_unit()
        of_ranges = {}
    else:  # these are whole floats. They may only be corrections to larger prices, which `in_full` adds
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

    With a limit of K legs, the solver refunds the K highest prices. The tariff states the same with a price for every
    leg, the K-th highest, and with what each group's price exceeds that by. For a cheaper group this is negative, and
    the caller leaves it out. Its boardings then pay more than in the solver, and the refund is still the K highest.
    """
    of_a_leg = price_of_a_leg(of_groups, groups, numbered.most_legs)
    own_prices = [(name, price - of_a_leg) for name, price in zip(names, of_groups, strict=True)]
    return [(None, of_a_leg), *own_prices]


def _range_prices_per_tick(numbered: Numbered, groups: Sequence[Sequence[int]], prices: Prices) -> dict[int, Fraction]:
    """For each group whose range has a price, that price divided by the whole ticks for which the range lasts.

    The verifier refunds the price for each of those ticks, which together is the solver's refund. A range that lasts
    no whole tick allows no travel that could be charged, and needs no price.
    """
    per_tick = {}
    for group, price in enumerate(prices.of_ranges.tolist()):
        agent = groups[group][0]
        # The verifier takes the range as the user stated it, not rounded. A pace is the ticks for one scaled length.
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
