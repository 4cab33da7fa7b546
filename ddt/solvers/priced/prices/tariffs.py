"""Prices, as a step of a certificate states them. No path pays less there, and no more is refunded."""

from collections.abc import Sequence
from fractions import Fraction

from ddt.certificates.steps import Tariff
from ddt.core.numbered import Numbered
from ddt.solvers.priced.graph.layered_graph import price_of_a_leg
from ddt.solvers.priced.prices.exact_prices import ExactPrices
from ddt.solvers.priced.prices.lagrangian import Prices

_RANGE_PRICE_BITS = 56  # rounding a price for each tick down then takes less than `RangeShares` leaves to spare


def tariff_of(
    numbered: Numbered, groups: Sequence[Sequence[int]], prices: Prices | ExactPrices, origins: Sequence[int]
) -> Tariff:
    """With a limit on handovers, every boarding has the price of a leg, and a group's own is what exceeds that."""
    of_ranges: dict[int, Fraction] = {}
    if isinstance(prices, ExactPrices):
        unit, of_groups, head_starts = prices.in_one_unit()
    else:
        unit = prices.units.step
        of_groups, head_starts = prices.in_full(origins)
        of_ranges = _for_each_tick(numbered, groups, prices)
    parts = max(map(_parts_needed, of_ranges.values()), default=1)
    names = [numbered.agent_names[group[0]] for group in groups]
    of_a_leg = price_of_a_leg(of_groups, groups, numbered.most_legs)
    of_quotas = [(None, of_a_leg), *((name, price - of_a_leg) for name, price in zip(names, of_groups, strict=True))]
    of_origins = zip(origins, head_starts, strict=True)
    return Tariff(
        unit / parts,
        tuple((quota, price * parts) for quota, price in of_quotas if price > 0),
        tuple((numbered.names[vertex], start * parts) for vertex, start in of_origins if start),
        tuple((names[group], int(price * parts)) for group, price in of_ranges.items()),
    )


def _for_each_tick(numbered: Numbered, groups: Sequence[Sequence[int]], prices: Prices) -> dict[int, Fraction]:
    """By group, the price of its whole range divided by the ticks for which that lasts."""
    found = {}
    for group, price in enumerate(prices.of_ranges.tolist()):
        agent = groups[group][0]
        ticks = (numbered.stated_ranges[agent] or 0) * numbered.unit * numbered.paces[agent] // 1
        if price and ticks:
            found[group] = Fraction(int(price), ticks)
    return found


def _parts_needed(price: Fraction) -> int:
    """Into how many the unit must be divided, for the price to be a whole number with enough bits."""
    present_bits = price.numerator.bit_length() - price.denominator.bit_length() - 1
    return 1 << max(0, _RANGE_PRICE_BITS - present_bits)
