"""Column generation for the best prices, with dual smoothing (Wentges, 1997) and reduced-cost fixing.

The duals of the restricted master are the next prices to try, and the cheapest paths at those prices bring new legs.
"""

from dataclasses import dataclass

from ddt.solvers.portfolio.technique import IDLE, Expected, SharedState, Slices
from ddt.solvers.priced.prices.hints import Hints
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.priced.prices.pricing import Pricing


@dataclass(frozen=True)
class ColumnParameters:
    smoothing: float = 0.6
    """The weight of the best prices so far. Duals jump about, and staying near those saves rounds."""
    extra_paths: int = 30
    """Besides the cheapest. A round costs two Dijkstras however many legs it takes from them."""
    patience: int = 16
    """Rounds without a better bound, after which branching does more good."""
    most_rounds: int = 400
    close_enough: float = 1e-6
    """The master's value is no more accurate than this, relative."""
    rounds_between_fixings: int = 4
    unseen: float = 1e-5
    """A gap below this share of the graph's range calls for finer steps."""
    dijkstras_to_refine: int = 100
    """Refining is in exact integers, and costs about as much as this many Dijkstras in floats."""


def column_generation(shared: SharedState, parameters: ColumnParameters = ColumnParameters()) -> Slices:
    pricing = shared.part(Pricing)
    pricing.is_improving = True
    try:
        yield from _rounds(pricing, parameters)
        while not pricing.graph.has_waiting and pricing.refine(parameters.unseen):
            yield from _rounds(pricing, parameters)
    finally:
        pricing.is_improving = False


def late_refinement(shared: SharedState, parameters: ColumnParameters = ColumnParameters()) -> Slices:
    """Refinement for instances with waiting. It waits its turn, as a narrow beam often closes so small a gap."""
    pricing, seen = shared.part(Pricing), None
    while True:
        while pricing.is_improving or seen == shared.best.ticks:
            yield IDLE
        yield Expected(parameters.dijkstras_to_refine * pricing.graph.work)
        while pricing.refine(parameters.unseen):
            yield from column_generation(shared, parameters)
        seen = shared.best.ticks


def _rounds(pricing: Pricing, parameters: ColumnParameters) -> Slices:
    master, improved, hints, hint = pricing.master, 0, pricing.shared.part(Hints), None
    strongest = PricedPaths(pricing.graph, pricing.prices)
    bound = strongest.bound
    pricing.adopt(strongest)
    _add_cheapest_path(pricing, strongest)
    for count in range(parameters.most_rounds):
        yield 3 * pricing.graph.work + master.work
        if hints.latest is not None and hints.latest is not hint:
            hint = hints.latest
            master.add(hint.legs(pricing.graph))
            if (paths := PricedPaths(pricing.graph, hint.prices(pricing.graph))).bound > bound:
                strongest, bound, improved = paths, paths.bound, count
                pricing.adopt(paths)
                pricing.fix_arcs(paths)
        if count > improved + parameters.patience or not master.solve(pricing.shared.limits):
            return
        pricing.offer_flow(master)
        duals, value = master.prices(pricing.graph).of_groups, master.value
        if value - bound <= parameters.close_enough * bound:
            return
        master.forget_poor_legs()
        if count % parameters.rounds_between_fixings == 0:
            is_current = strongest.graph is pricing.graph
            pricing.fix_arcs(strongest if is_current else PricedPaths(pricing.graph, pricing.prices))
        for weight in (parameters.smoothing, 0):  # smoothed prices may bring no leg, though the duals would
            trial = Prices.whole(pricing.graph, weight * pricing.prices.of_groups + (1 - weight) * duals)
            paths = PricedPaths(pricing.graph, trial)
            if paths.bound > bound:
                strongest, bound, improved = paths, paths.bound, count
                pricing.adopt(paths)
            if _add_cheapest_path(pricing, paths) | master.add(paths.legs_below(value, parameters.extra_paths)):
                break
        else:
            return


def _add_cheapest_path(pricing: Pricing, paths: PricedPaths) -> bool:
    legs = paths.best_legs()
    pricing.overdrawn(leg.group for leg in legs)
    return pricing.master.add(legs)
