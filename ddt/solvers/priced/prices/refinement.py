"""Iterative refinement (Gleixner, Steffy and Wolter, 2016): finer costs, once the gap is too small for the old ones.

Schedules are timed in exact *ticks*. A layered graph rounds its costs down to *steps*, of a power of two ticks, so
that a whole schedule fits in 40 bits. When the gap between the bound and the best schedule is only a few steps, that
rounding hides it. But the bound has then proved nearly all of the schedule's time. It is a Lagrangian bound: the
cheapest path when each boarding pays a *price*, less the *refund*, which is the most that a schedule can pay.

Refinement takes the proved part out of the costs, in whole numbers of any length:

- Each group of twin agents gets a *base price*, a little below its present price for a boarding.
- Each node gets a *shift*, its distance from the source at the base prices, as in Johnson's reweighting.
- An arc then costs its time and its base price, plus the shift of its tail, less the shift of its head.

The shifts change every route by the same amount, and leave no cost negative. The new costs need to span only the gap
and the room for prices to fall, so their steps can be much finer. Every technique then works on the new graph as
before. That includes the *master*, the linear program over legs whose duals are the prices.

Branching may require a handover, which cuts the route in two. Its vertex then has two nodes on the *ground*, where
nobody carries the package: a *sink*, at which the package arrives, and an *origin*, from which it leaves. The target is
the first sink, and the source the first origin. Distances from an origin begin at its *head start*, another dual.
"""

from collections.abc import Mapping
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from ddt.solvers.priced.graph.arrays import Floats
from ddt.solvers.priced.graph.cost_units import STEP_BITS, CostUnits
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph
from ddt.solvers.priced.prices.exact_bounds import ExactBound, ExactPaths
from ddt.solvers.priced.prices.exact_prices import exact_cost
from ddt.solvers.priced.prices.lagrangian import PricedLeg, Prices
from ddt.solvers.priced.prices.master import PENALTY_STEPS, RestrictedMaster, allowed_legs

_LEEWAY = 4
"""A base price is this many times the gap below the present price. No later price can be lower than its base."""
_WORTHWHILE = 16
"""New steps must be at least this many times finer than the old. That also makes sure that refining comes to an end."""
_LONGEST_ARC = 2 * PENALTY_STEPS
"""The cap on an arc's cost. Lowering a cost keeps bounds true, and the master takes no leg that costs this much."""
_LATEST_READY = 2 ** (STEP_BITS + 10)
"""The cap on the moment at which an arc is *ready*: when its agent can be there. Floats hold it exactly."""


class Refined(NamedTuple):
    """A graph in finer steps, with what column generation needs to go on in it."""

    graph: LayeredGraph
    legs: list[PricedLeg]
    """The legs for a new restricted master to start from."""
    prices: Prices
    """The prices from before, as the part of them that lies above the base prices."""


def refine(exact: ExactBound, master: RestrictedMaster, to_beat: int, without_waits: int) -> Refined | None:
    """Refine the graph of a bound that falls short of the best schedule. None if the steps would hardly get finer.

    `to_beat` is that schedule's time in ticks, and `without_waits` is what it would take if nobody had to wait.
    """
    graph = exact.paths.graph
    prices = exact.prices
    gap = _gap(exact, to_beat, without_waits)
    leeways = [min(price, _LEEWAY * gap) for price in prices.of_groups]
    leeway_of_all_agents = sum(leeway * len(twins) for leeway, twins in zip(leeways, graph.groups, strict=True))
    step = CostUnits.step_for(ceil(gap + leeway_of_all_agents))
    if step * _WORTHWHILE > graph.units.step:
        return None

    base_prices = [floor((price - leeway) / step) for price, leeway in zip(prices.of_groups, leeways, strict=True)]
    head_starts = [floor((start - prices.head_starts[0]) / step) for start in prices.head_starts]
    finer = _finer_graph(exact.paths, step, base_prices, head_starts)
    above_base = np.array([float(leeway / step) for leeway in leeways])
    return Refined(finer, _basic_legs(master, finer), Prices.rounded(finer, above_base))


def _gap(exact: ExactBound, to_beat: int, without_waits: int) -> Fraction:
    """The ticks that the new steps have to span.

    Prices see no waiting, so a wait that no schedule avoids is no part of the gap. Where the best schedule waits, like
    is compared with like: once with the waits left out of both the schedule and the bound, and once with them in both.
    """
    has_required_handovers = len(exact.paths.graph.origins) > 1  # a bound can count waits only without these
    if without_waits >= to_beat or has_required_handovers:
        return to_beat - exact.ticks
    bound_with_waits = exact.paths.bound(exact.prices, waits=True) or exact.ticks
    return max(without_waits - exact.ticks, to_beat - bound_with_waits, Fraction(1))


def _finer_graph(paths: ExactPaths, step: Fraction, base_prices: list[int], head_starts: list[int]) -> LayeredGraph:
    """The graph of `paths` with reduced costs in the new steps. Arcs that no path reaches are left out."""
    weights = paths.weights(step, base_prices)
    distance = paths.distances(weights, head_starts)
    costs, ready = _reduced_arcs(paths, step, weights, distance)
    return paths.graph.in_units(_finer_units(paths.graph, step, base_prices, distance), costs, ready)


def _reduced_arcs(
    paths: ExactPaths, step: Fraction, weights: list[int], distance: Mapping[int, int]
) -> tuple[Floats, Floats]:
    """The reduced cost of each arc, and the moment at which it is ready, counted from the shift of its tail.

    The shift is the shortest distance, so no reduced cost is negative. An arc that no path reaches costs infinity.
    """
    costs = np.full(len(weights), np.inf)
    ready = np.zeros(len(weights))
    for arc, (tail, head) in enumerate(paths.limits.paced(paths.ends)):
        if tail not in distance:
            continue
        costs[arc] = min(weights[arc] + distance[tail] - distance[head], _LONGEST_ARC)
        if paths.ready[arc]:
            ready[arc] = min(max(0, paths.ready[arc] // step - distance[tail]), _LATEST_READY)
    return costs, ready


def _finer_units(graph: LayeredGraph, step: Fraction, base_prices: list[int], distance: Mapping[int, int]) -> CostUnits:
    """The record of what was taken out of the costs, by which a bound in the new steps is turned back into ticks."""
    groups = graph.node_group.tolist()
    vertices = graph.node_vertex.tolist()
    node_shift = {(groups[node], vertices[node]): steps for node, steps in distance.items()}
    for origin in graph.origins:  # its sink has the same group and vertex, and may have overwritten it
        node_shift[GROUND, origin] = distance[origin]
    arrival_shift = {vertices[sink]: distance[sink] for sink in graph.sinks[1:]}

    # Along a route, the shifts cancel but for those at its ends. A schedule also pays at most the refund.
    at_sinks = sum(distance[sink] for sink in graph.sinks)
    at_origins = sum(distance[origin] for origin in graph.origins)
    refund = graph.most_paid(base_prices)
    offset = at_sinks - at_origins - refund
    return CostUnits(step, base_prices, offset, node_shift, arrival_shift)


def _basic_legs(master: RestrictedMaster, graph: LayeredGraph) -> list[PricedLeg]:
    """The legs of the master's basis that the finer graph still allows, at their costs in that graph."""
    in_basis = [column.leg for column in master.basis().columns if column.leg is not None]
    legs = []
    for leg in allowed_legs(graph, in_basis):
        steps = exact_cost(graph, leg) / graph.units.step
        if abs(steps) < PENALTY_STEPS:
            legs.append(PricedLeg(*leg, float(steps)))
    return legs
