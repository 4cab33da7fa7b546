"""What `cpsat` and `milp` take from our Lagrangian solver: prices, a good schedule, and graphs to reduce.

A *price* is a charge for boarding an agent, which stands in for the rule that nobody is boarded twice. Good prices give
a strong lower bound for each arc of the *layered graph*, which has a layer for each *group* of identical agents. A
layer is a copy of the group's area or, if a range rules out some paths in that copy, a *list* of the group's legs.
"""

from collections.abc import Iterator
from dataclasses import replace

from ddt.solvers.portfolio.scheduler import Slot, Tier, run_portfolio
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.beam_search import beam_search
from ddt.solvers.priced.column_generation import column_generation
from ddt.solvers.priced.diving import diving
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.listing import LegChooser
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.products import ROUGH_PRICES, SETTLED_PRICES

# The search for prices gets this share of the time that is left, up to a limit. The rest is the engine's.
_SHARE_OF_TIME = 0.3
_MOST_SECONDS = 60


def find_prices(shared: SharedState) -> Pricing:
    """Find prices by column generation, and leave a good schedule in `shared.best`, for a warm start."""
    pricing = shared.part(Pricing)
    slots = [
        Slot("column generation", column_generation, gives=(ROUGH_PRICES, SETTLED_PRICES)),
        Slot("diving", diving, needs=ROUGH_PRICES),
    ]
    if shared.numbered.may_wait:  # the beam search looks for schedules that wait little
        slots.append(Slot("beam search", beam_search, needs=SETTLED_PRICES))

    full_limits = shared.limits
    seconds = min(_MOST_SECONDS, _SHARE_OF_TIME * full_limits.remaining())
    shared.limits = replace(full_limits, time_limit=full_limits.elapsed() + seconds)
    run_portfolio(shared, [Tier(0, lambda: slots)])
    shared.limits = full_limits
    return pricing


def graphs_within_range(pricing: Pricing) -> Iterator[tuple[LayeredGraph, Prices]]:
    """An endless series of layered graphs in which no leg is out of range, each with good prices for it.

    Every group with a range has its legs listed, so a model on such a graph needs no rows for ranges. There may be too
    many legs to list them all. So a graph lists those with the lowest bounds, and the next graph lists more.
    """
    ranges = pricing.shared.relaxation.ranges
    graph = pricing.graph
    groups_with_range = {group for group, agents in enumerate(graph.groups) if ranges[agents[0]] is not None}
    if graph.listed == groups_with_range:  # in particular, if no agent has a range
        yield graph, pricing.prices
    chooser = LegChooser(pricing.shared, pricing.paths_in_areas(), groups_with_range)
    while True:
        listing = chooser.listing(pricing.best.ticks)
        # The best prices so far will not do if they charge for the ranges separately, or count in other units.
        prices_fit = not pricing.is_preliminary and pricing.prices.units is listing.units
        prices = pricing.prices if prices_fit else chooser.first_prices(listing)
        yield listing, prices
        chooser.allow_more_legs()
