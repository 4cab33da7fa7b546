"""Iterative refinement (Gleixner, Steffy and Wolter, 2016): finer steps, once the gap is too small for the old ones.

Most of a time may be beyond question: every schedule pays it, or the prices have proved it. That part is taken out in
whole numbers of any length, as a base price for each group and a potential for each node. The reduced costs that are
left are short again, in steps that fit the gap. All that works on a layered graph then works on them as before.
"""

from fractions import Fraction
from itertools import compress
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from ddt.solvers.priced.graph.cost_units import STEP_BITS, CostUnits
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph
from ddt.solvers.priced.prices.exact_prices import ExactBound, ExactPaths, exact_cost
from ddt.solvers.priced.prices.lagrangian import PricedLeg, Prices
from ddt.solvers.priced.prices.master import PENALTY_STEPS, RestrictedMaster

_LEEWAY = 4  # times the gap: how far a price may still fall. A graph takes no price below its base
_WORTHWHILE = 16  # times finer; it also makes sure that refining comes to an end
_LONGEST_ARC = 2 * PENALTY_STEPS  # a longer one counts as this long, which keeps bounds true and is too much for a leg
_LATEST_READY = 2 ** (STEP_BITS + 10)


class Refined(NamedTuple):
    graph: LayeredGraph
    legs: list[PricedLeg]
    """For its restricted master to start from."""
    prices: Prices


def refine(exact: ExactBound, master: RestrictedMaster, to_beat: int, without_waits: int) -> Refined | None:
    """The graph of a bound that falls short, its legs and its prices, in finer steps. None if those would not help.

    `to_beat` is the incumbent's time, and `without_waits` what that would be if nobody had to wait. Prices see no
    waiting, so a wait that no schedule avoids is no part of the gap.
    """
    paths, centre, bound = exact
    graph = paths.graph
    gap = to_beat - bound
    if without_waits < to_beat and len(graph.origins) == 1:
        gap = max(without_waits - bound, to_beat - (paths.bound(centre, waits=True) or bound), Fraction(1))
    falls = [min(price, _LEEWAY * gap) for price in centre.of_groups]
    step = CostUnits.step_for(
        ceil(gap + sum(fall * len(group) for fall, group in zip(falls, graph.groups, strict=True)))
    )
    if step * _WORTHWHILE > graph.units.step:
        return None
    base_prices = [floor((price - fall) / step) for price, fall in zip(centre.of_groups, falls, strict=True)]
    head_starts = [floor((start - centre.head_starts[0]) / step) for start in centre.head_starts]
    finer = _reduced(paths, step, base_prices, head_starts)
    return Refined(
        finer, _carried_over(master, finer), Prices.whole(finer, np.array([float(fall / step) for fall in falls]))
    )


def _reduced(paths: ExactPaths, step: Fraction, base_prices: list[int], head_starts: list[int]) -> LayeredGraph:
    """The potential is the distance at the base prices, so no reduced cost is negative."""
    graph, weights = paths.graph, paths.weights(step, base_prices)
    distance = paths.distances(weights, head_starts)
    costs, ready = np.full(len(weights), np.inf), np.zeros(len(weights))
    for arc, (tail, head) in enumerate(paths.limits.paced(paths.ends)):
        if tail in distance:
            costs[arc] = min(weights[arc] + distance[tail] - distance[head], _LONGEST_ARC)
            if paths.ready[arc]:
                ready[arc] = min(max(0, paths.ready[arc] // step - distance[tail]), _LATEST_READY)
    names = list(zip(graph.node_group.tolist(), graph.node_vertex.tolist(), strict=True))
    on_arrival = {names[sink][1]: distance[sink] for sink in graph.sinks[1:]}
    potential = {names[node]: distance[node] for node in distance}
    potential |= {(GROUND, origin): distance[origin] for origin in graph.origins}  # and not that of its double
    refund = graph.most_paid(base_prices)
    offset = sum(distance[sink] for sink in graph.sinks) - sum(distance[origin] for origin in graph.origins) - refund
    return graph.regauged(CostUnits(step, base_prices, offset, potential, on_arrival), costs, ready)


def _carried_over(master: RestrictedMaster, graph: LayeredGraph) -> list[PricedLeg]:
    """The legs of the master's basis that the graph still allows, at their costs in that graph."""
    keys = [key for key, _ in master.basis()[0] if key]
    is_allowed = graph.allows(*np.array(keys, np.intp).reshape(-1, 3).T)
    legs = []
    for key in compress(keys, is_allowed):
        steps = exact_cost(graph, key) / graph.units.step
        if abs(steps) < PENALTY_STEPS:
            legs.append(PricedLeg(*key, float(steps)))
    return legs
