"""A diving heuristic (Sadykov and others, 2019), which turns the fractional flow of column generation into a schedule.

The *master* is a linear program that mixes legs into one unit of flow from the source to the target. A *dive* requires
a handover at the vertex where the most flow changes hands, solves the master again, and repeats this until the flow is
one whole path. It never backtracks. Once all handovers are fixed, giving the legs to the agents is an assignment
problem, whose best flow is whole.

The master's duals are *prices* for boarding the agents. A *round* solves the master, and adds the legs of the cheapest
paths at those prices. These paths keep to the *core*, a small part of the graph around the cheapest priced path, so a
round takes little time even on a large graph. A dive only offers schedules, and proves nothing.

Costs are times, rounded to whole *steps*. The graph is *refined*, to finer steps, only when hardly any gap is left.
"""

from collections.abc import Generator
from dataclasses import dataclass
from math import inf

import numpy as np

from ddt.solvers.portfolio.technique import IDLE, SharedState, Slices
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.lagrangian import PricedPaths
from ddt.solvers.priced.prices.master import RestrictedMaster, fractional_handovers
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.products import ROUGH_PRICES

# Estimates of work, each as a number of Dijkstras.
_DIJKSTRAS_TO_FIND_CORE = 3
_DIJKSTRAS_PER_ROUND = 2


@dataclass(frozen=True)
class DivingParameters:
    """The settings of diving. The *excess* is how far the master of column generation is still above the best bound."""

    core_arcs: int = 40_000
    """The size of the core. A Dijkstra on this many arcs takes some milliseconds."""
    nearly_solved: float = 0.35
    """A dive starts only when the excess is below this share of the gap between the bound and the best schedule."""
    progress: float = 0.1
    """A further dive starts only when the excess has fallen to this share of what it was at the last dive."""
    rounds: int = 5
    """The most rounds of column generation after each handover that a dive requires."""
    extra_paths: int = 8
    """The paths, besides the cheapest, whose legs a round adds to the master."""


def diving(shared: SharedState) -> Slices:
    """The technique. It runs beside column generation, and dives each time that the prices have become much better."""
    parameters = shared.parameters(DivingParameters)
    pricing = shared.needed(ROUGH_PRICES)  # the scheduler starts this technique only once they are there
    excess_to_beat = inf
    # It ends when the next dive would need an excess below one step, or the graph is refined: little is left to gain.
    while excess_to_beat > 1 and pricing.graph.units.is_plain:
        excess = pricing.master_value - pricing.priced_bound
        gap = pricing.graph.steps(shared.best.ticks) - pricing.priced_bound
        if excess < min(excess_to_beat, parameters.nearly_solved * gap):
            excess_to_beat = parameters.progress * excess
            yield from _dive(pricing, parameters)
        else:
            yield IDLE


def _dive(pricing: Pricing, parameters: DivingParameters) -> Slices:
    """Require one handover after another, until the flow is whole, or costs as much as the best schedule."""
    graph = _core(pricing, parameters.core_arcs)
    master = pricing.new_master(graph)
    yield _DIJKSTRAS_TO_FIND_CORE * pricing.graph.work
    while True:
        is_solved = yield from _generate_columns(pricing, master, graph, parameters)
        if not is_solved:
            return
        handover = _likeliest_handover(master)
        if handover is None:
            return
        # The master may miss a requirement, at a penalty. To require the same handover again would then loop forever.
        # `origins` has the source and the handovers that are required so far.
        is_already_required = handover in graph.origins
        is_hopeless = master.value >= graph.steps(pricing.best.ticks - 1)
        if is_already_required or is_hopeless:
            return
        graph = graph.with_handover(handover)
        master.require_handovers(graph)


def _generate_columns(
    pricing: Pricing, master: RestrictedMaster, graph: LayeredGraph, parameters: DivingParameters
) -> Generator[float, None, bool]:
    """Do a few rounds, and offer each flow that is whole as a schedule. Return whether the master could be solved."""
    for _ in range(parameters.rounds):
        if not master.solve(pricing.shared.limits):
            return False
        pricing.offer_flow(master)
        paths = PricedPaths(graph, master.prices(graph))
        yield _DIJKSTRAS_PER_ROUND * graph.work + master.work
        if not master.add_legs_of(paths, parameters.extra_paths):
            break
    return True


def _core(pricing: Pricing, size: int) -> LayeredGraph:
    """Rank each arc by the cheapest priced path through it, and keep about the best `size`."""
    if len(pricing.graph.costs) <= size:
        return pricing.graph
    bounds = pricing.paths().arc_bounds
    highest_kept = np.partition(bounds, size)[size]
    return pricing.graph.only(bounds <= highest_kept)


def _likeliest_handover(master: RestrictedMaster) -> int | None:
    """The vertex at which the most flow changes hands, short of all of it. None if there is no such vertex."""
    flows = fractional_handovers(master.carried())
    return max(flows, key=lambda vertex: flows[vertex], default=None)
