"""The waiting bound: a Lagrangian relaxation that keeps the waits for agents who are not there yet.

A schedule is a path in the *layered graph*. That has a layer of nodes for each group of identical agents, and the
*ground*, where the package lies between two carriers. An arc from the ground into a layer boards an agent.

Let any agent be boarded again, but charge its price each time. The *refund* is the most that a true schedule can pay,
as it boards nobody twice. So this is a lower bound, whatever the prices:

    the least (arrival time, with all waits + prices paid) of any path in the layered graph - refund

A price does not make the package late, so Dijkstra cannot find that path: a label must hold both its time t and the
prices P that it has paid. Its value at the target depends on t + P if it never waits again, and otherwise on P alone.
So it dominates another label if its P and its t + P are both no larger.

This is one of several *techniques* that a scheduler runs in turns, and it finds no prices of its own. It tries those
that a heuristic, the corridor search, suggests, since that heuristic sees waiting. Until it has any, or where it cannot
run, those of column generation have to do. Prices that raise the bound go on to guide other searches.
"""

from dataclasses import dataclass
from functools import cache, partial
from heapq import heappop, heappush
from math import inf

from ddt.core.limits import Limits
from ddt.solvers.portfolio.technique import IDLE, SharedState, Slices
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.products import HINT, ROUGH_PRICES, SETTLED_PRICES

# Estimates of the work of one bound.
_DIJKSTRAS_PER_BOUND = 2
_WORK_PER_LABEL = 8  # in rough microseconds

# These are plain tuples, as named ones would slow the search.
_Label = tuple[float, float, int, float, int]
"""(key, prices paid, tie-breaker, time, node). The key is t + P + the priced distance to the target."""
_Arc = tuple[int, float, float, float]
"""(head, the time that the arc takes, the first moment at which it can be entered, its price)."""


@dataclass(frozen=True)
class WaitingParameters:
    """The settings of the waiting bound."""

    most_labels: int = 100_000
    """A search stops after this many labels. Prices that need more are poor: good ones need a tenth of this."""


def waiting_bound(shared: SharedState) -> Slices:
    """The technique: work out the bound for each new suggestion of prices, and offer both to `Pricing`.

    `Pricing` owns the graph and column generation's best prices. Each turn ends by yielding the work done, or `IDLE`.
    """
    parameters = shared.parameters(WaitingParameters)
    pricing: Pricing = shared.needed(ROUGH_PRICES)
    last_suggestion: object = None
    while pricing.graph.has_waiting:  # between turns, the graph may lose arcs, and with them its last wait
        graph = pricing.graph
        hint = shared.latest(HINT)  # from the corridor search
        # `suggestion` only tells whether there is news: another hint, or that column generation has ended.
        suggestion = shared.latest(SETTLED_PRICES) if hint is None else hint
        if suggestion is None or suggestion is last_suggestion:
            yield IDLE
            continue
        last_suggestion = suggestion
        prices = pricing.prices if hint is None else hint.prices(graph)
        bound, label_count = bound_with_waiting(graph, prices, parameters.most_labels, shared.limits)
        pricing.offer_waiting_prices(prices, bound)
        yield _DIJKSTRAS_PER_BOUND * graph.work + _WORK_PER_LABEL * label_count


def bound_with_waiting(graph: LayeredGraph, prices: Prices, most_labels: int, limits: Limits) -> tuple[float, int]:
    """The bound at these prices, in steps (the graph's unit of time), and the number of labels that A* took for it.

    No path has a value below the least key in the queue, so a search that stops at `most_labels` gives a bound too.
    """
    assert graph.range_shares is None, "prices of ranges would raise the distances, but are not charged or refunded"
    to_target = PricedPaths(graph, prices).to_target.tolist()
    refund = graph.most_paid(prices.of_groups.tolist())
    arcs_from = cache(partial(_arcs_from, graph, prices))
    least_paid = [inf] * len(to_target)
    queue: list[_Label] = [(0.0, 0.0, 0, 0.0, graph.numbered.source)]
    label_count = 0
    while queue:
        key, paid, _, time, node = heappop(queue)
        # The labels of a node leave the queue in the order of t + P, so P alone decides whether one is dominated.
        if paid >= least_paid[node]:
            continue
        least_paid[node] = paid
        label_count += 1
        if node == graph.numbered.target or label_count > most_labels:
            return key - refund, label_count
        limits.check_time()
        for head, cost, ready, price in arcs_from(node):
            new_paid = paid + price
            if new_paid < least_paid[head] and to_target[head] < inf:
                new_time = (ready if ready > time else time) + cost  # faster than `max`
                heappush(queue, (new_time + new_paid + to_target[head], new_paid, -label_count, new_time, head))
    return inf, label_count


def _arcs_from(graph: LayeredGraph, prices: Prices, node: int) -> list[_Arc]:
    """The arcs out of a node. Only those from the ground, where nobody carries the package, board and have a price."""
    arcs = slice(graph.first_arc[node], graph.first_arc[node + 1])
    heads = graph.heads[arcs]
    if graph.node_group[node] == GROUND:
        arc_prices = prices.of_groups[graph.node_group[heads]].tolist()
    else:
        arc_prices = [0.0] * len(heads)
    return list(zip(heads.tolist(), graph.costs[arcs].tolist(), graph.ready[arcs].tolist(), arc_prices, strict=True))
