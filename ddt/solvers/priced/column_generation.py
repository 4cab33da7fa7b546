"""Column generation for the best prices, with dual smoothing (Wentges, 1997) and reduced-cost fixing.

The duals of the restricted master are the next prices to try, and the cheapest paths at those prices bring new legs.
It starts again whenever the layered graph is made anew.
"""

from dataclasses import dataclass
from math import inf

from ddt.solvers.portfolio.technique import IDLE, Expected, SharedState, Slices
from ddt.solvers.priced.prices.hints import Hint
from ddt.solvers.priced.prices.lagrangian import PricedPaths
from ddt.solvers.priced.prices.master import RestrictedMaster
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.products import HINT, RANGE_PRICES, ROUGH_PRICES, SETTLED_PRICES


@dataclass(frozen=True)
class ColumnParameters:
    smoothing: float = 0.6
    """The weight of the best prices so far. Duals jump about, and staying near those saves rounds."""
    extra_paths: int = 30
    """Besides the cheapest. A round costs two Dijkstras however many legs it takes from them."""
    patience: int = 16
    """Rounds without a gain, after which branching does more good."""
    notable_fall: float = 0.7
    """A better bound is a gain, and so is a master whose excess over the bound has fallen to this share."""
    most_rounds: int = 400
    close_enough: float = 1e-6
    """The master's value is no more accurate than this, relative."""
    close_enough_to_list: float = 1e-3
    """Prices of ranges only choose the legs to list, which are then priced anew."""
    rounds_between_fixings: int = 4
    dijkstras_to_refine: int = 400
    """Refining in exact integers, and starting all searches again, cost about as much as this many Dijkstras."""


def column_generation(shared: SharedState) -> Slices:
    parameters = shared.parameters(ColumnParameters)
    pricing = shared.part(Pricing)
    while True:
        shared.withdraw(SETTLED_PRICES)
        shared.withdraw(ROUGH_PRICES)
        if not pricing.is_preliminary:
            shared.publish(ROUGH_PRICES, pricing)
        master = pricing.new_master(pricing.graph)
        yield from _rounds(pricing, master, parameters)
        pricing.offer_last_master(master)
        if pricing.is_preliminary:
            shared.publish(RANGE_PRICES, (pricing.paths_in_areas(), pricing.proofs))
        else:
            shared.publish(SETTLED_PRICES, pricing)
        yield from _until_the_graph_is_new(pricing, master, parameters)


def _rounds(pricing: Pricing, master: RestrictedMaster, parameters: ColumnParameters) -> Slices:
    close_enough = parameters.close_enough_to_list if pricing.is_preliminary else parameters.close_enough
    last_gain = 0
    last_excess = inf
    last_hint: Hint | None = None
    _add_cheapest_path(pricing, master, pricing.paths())
    for count in range(parameters.most_rounds):
        yield 3 * pricing.graph.work + master.work
        hint = pricing.shared.latest(HINT)
        if hint is not None and hint is not last_hint:
            last_hint = hint
            master.add(hint.legs(pricing.graph))
            if pricing.offer_prices(PricedPaths(pricing.graph, hint.prices(pricing.graph))):
                last_gain = count
                pricing.tightened_graph()
        if count > last_gain + parameters.patience or not master.solve(pricing.shared.limits):
            return
        pricing.offer_master(master)
        excess = master.value - pricing.priced_bound
        if excess <= close_enough * pricing.priced_bound:
            return
        if excess < parameters.notable_fall * last_excess:
            last_gain = count
            last_excess = excess
        master.forget_poor_legs()
        is_time_to_fix = count % parameters.rounds_between_fixings == 0
        graph = pricing.tightened_graph() if is_time_to_fix else pricing.graph
        pricing.shared.limits.check_time()
        duals = master.prices(graph)
        for weight in (parameters.smoothing, 0):  # smoothed prices may bring no leg, though the duals would
            paths = PricedPaths(graph, duals.moved_toward(pricing.prices, weight, graph))
            if pricing.offer_prices(paths):
                last_gain = count
            pricing.shared.limits.check_time()  # on a large graph, each Dijkstra takes long
            has_new_path = _add_cheapest_path(pricing, master, paths)
            has_other_legs = master.add(paths.legs_below(master.value, parameters.extra_paths))
            if has_new_path or has_other_legs:
                break
        else:
            return


def _add_cheapest_path(pricing: Pricing, master: RestrictedMaster, paths: PricedPaths) -> bool:
    legs = paths.best_legs()
    pricing.overdrawn(leg.group for leg in legs)
    return master.add(legs)


def _until_the_graph_is_new(pricing: Pricing, master: RestrictedMaster, parameters: ColumnParameters) -> Slices:
    """Other techniques may show that legs must be listed anew, or leave a gap that calls for finer steps."""
    last_ticks = None
    while True:
        if (work := pricing.work_of_new_graph()) is not None:
            yield Expected(work)
            pricing.make_new_graph()
            return
        if pricing.best.ticks == last_ticks:
            yield IDLE
            continue
        if pricing.graph.has_waiting:  # a narrow beam often closes so small a gap, and at less cost
            yield Expected(parameters.dijkstras_to_refine * pricing.graph.work)
        last_ticks = pricing.best.ticks
        if pricing.refine(master):
            return
