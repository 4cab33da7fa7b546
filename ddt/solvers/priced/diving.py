"""A diving heuristic (Sadykov and others, 2019): require the handover with the most flow, until the flow is whole.

Once all handovers are fixed, giving the legs to the agents is an assignment problem, whose best flow is whole. New legs
come only from the *core*, the arcs with the lowest bounds, so a round takes little time even on a large graph.
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from ddt.solvers.portfolio.technique import IDLE, SharedState, Slices
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.lagrangian import PricedPaths
from ddt.solvers.priced.prices.master import RestrictedMaster, fractional_handovers
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.products import ROUGH_PRICES


@dataclass(frozen=True)
class DivingParameters:
    core_arcs: int = 40_000
    """A Dijkstra then takes some milliseconds."""
    nearly_solved: float = 0.35
    """A dive starts once the master's value has come down to this share of the gap above the bound."""
    progress: float = 0.1
    """The next starts once the master is above the bound by only this share of what it was."""
    rounds: int = 5
    """Of column generation, after each handover that is required."""
    extra_paths: int = 8


def diving(shared: SharedState) -> Slices:
    parameters = shared.parameters(DivingParameters)
    pricing = shared.needed(ROUGH_PRICES)
    excess_to_beat = inf
    while excess_to_beat > 1 and not pricing.graph.units.potential:  # refined steps mean that hardly a gap is left
        excess = pricing.master_value - pricing.priced_bound
        gap = pricing.graph.steps(shared.best.ticks) - pricing.priced_bound
        if excess < min(excess_to_beat, parameters.nearly_solved * gap):
            excess_to_beat = parameters.progress * excess
            yield from _dive(pricing, parameters)
        else:
            yield IDLE


def _dive(pricing: Pricing, parameters: DivingParameters) -> Slices:
    graph = _core(pricing, parameters.core_arcs)
    master = pricing.new_master(graph)
    yield 3 * pricing.graph.work
    while True:
        for _ in range(parameters.rounds):
            if not master.solve(pricing.shared.limits):
                return
            pricing.offer_flow(master)
            handover, paths = _likeliest_handover(master), PricedPaths(graph, master.prices(graph))
            yield 2 * graph.work + master.work
            if not master.add([*paths.best_legs(), *paths.legs_below(master.value, parameters.extra_paths)]):
                break
        if handover is None or handover in graph.origins or master.value >= graph.steps(pricing.best.ticks - 1):
            return
        graph = graph.with_handover(handover)
        master.require_handovers(graph)


def _core(pricing: Pricing, size: int) -> LayeredGraph:
    if len(pricing.graph.costs) <= size:
        return pricing.graph
    bounds = pricing.paths().arc_bounds
    return pricing.graph.only(bounds <= np.partition(bounds, size)[size])


def _likeliest_handover(master: RestrictedMaster) -> int | None:
    """The vertex at which the most flow changes hands, but not all of it."""
    flows = fractional_handovers(master.carried())
    return max(flows, key=flows.__getitem__, default=None)
