"""An exact method for free starts, where many agents compete and the plain relaxation is far too low.

Boarding prices give a bound near the optimum. Only few legs fit under a horizon just above that bound, and branch and
bound goes through those. If no schedule is within the horizon, that is a better bound, and the next one is wider.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from ddt.bounds.prices import Pricing, find_prices, pricing_seconds
from ddt.bounds.reductions import Reduction
from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Result, Status
from ddt.routing.coverage import Coverage
from ddt.routing.layers import Layer
from ddt.solvers.incumbent import Incumbent
from ddt.solvers.priced.branching import Branching
from ddt.solvers.priced.labels import LabelSearch, OutOfWork
from ddt.solvers.priced.legs import PricedLeg, legs_within

_FIRST_MARGIN = 2000  # the first horizon is one part in this many above the bound
_NEAR, _SLOW_GROWTH, _FAST_GROWTH = Fraction(1, 20), Fraction(3, 2), 4
_MOST_LEGS, _MOST_TRIES = 2**16, 2_000_000
_MOST_LABELS, _MOST_NODES = 300_000, 100_000


def solve_priced(instance: Instance, limits: Limits) -> Result:
    coverage = Coverage(instance.numbered)
    if coverage.relaxed_bound is None:
        return Result(Status.INFEASIBLE)
    best = Incumbent(coverage, limits)
    try:
        limits.check_time()
        if not best.is_proved:
            branch_on_prices(best, improve_by_prices(best), _MOST_NODES)
    except LimitReached as stop:
        return best.result(str(stop))
    return best.result("too many legs come near the bound; search or cpsat may do better")


def improve_by_prices(best: Incumbent) -> Pricing:
    pricing = find_prices(best.numbered, best.relay, best.limits, pricing_seconds(best.limits))
    best.offer(pricing.relay)
    best.raise_bound(pricing.bound)
    return pricing


def branch_on_prices(best: Incumbent, pricing: Pricing, nodes_left: int) -> None:
    """Improve the incumbent and its bound until they meet, unless that takes too much work."""
    numbered, limits, graph = best.numbered, best.limits, pricing.graph
    reduction = Reduction(best.coverage, graph, pricing.prices, limits)
    price_of = {
        group[0]: int(int(price) * graph.step) for group, price in zip(graph.groups, pricing.prices, strict=True)
    }
    margin = max(best.bound, best.ticks // 10**6) // _FIRST_MARGIN + 1
    while not best.is_proved:
        horizon = min(best.ticks - 1, best.bound + margin)
        margin = _widened(margin, best.bound)
        network = reduction.network(horizon, [])
        layers = network.layers
        legs = legs_within(
            numbered, network, [price_of[layer.agents[0]] for layer in layers], horizon, _MOST_TRIES, limits
        )
        if legs is None or len(legs) > _MOST_LEGS:
            return
        search = LabelSearch(
            numbered.source, numbered.target, [len(layer.agents) for layer in layers], _MOST_LABELS, limits
        )
        try:
            if legs:
                nodes_left -= Branching(legs, horizon, search).run(partial(_offer, best, layers), nodes_left)
        except OutOfWork:
            return
        best.raise_bound(min(best.ticks, horizon + 1))


def _widened(margin: int, bound: int) -> int:
    """Near the bound, the legs grow quickly with the margin, so it grows slowly there."""
    return int(margin * (_SLOW_GROWTH if margin < _NEAR * bound else _FAST_GROWTH)) + 1


def _offer(best: Incumbent, layers: Sequence[Layer], path: list[PricedLeg]) -> int:
    unused = [list(layer.agents) for layer in layers]
    agents = [unused[leg.layer].pop(0) for leg in path]
    best.offer(
        [(agent, best.areas.route(agent, leg.pickup, leg.dropoff)) for agent, leg in zip(agents, path, strict=True)]
    )
    return best.ticks - 1
