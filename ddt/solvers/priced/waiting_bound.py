"""A Lagrangian relaxation that keeps the waiting.

The least value of a path's arrival time, with its waits, plus the prices that it pays, less all prices, is a bound too.
A label is a time t and the prices P paid so far. It beats another if its P and its t + P are both no larger, since a
later wait can only take t's part in that sum away. The prices to try come from the corridor search, which sees waiting.
Until it has any, or where it cannot run, those of column generation have to do.
"""

from dataclasses import dataclass
from functools import cache, partial
from heapq import heappop, heappush
from math import inf

import numpy as np

from ddt.core.limits import Limits
from ddt.solvers.portfolio.technique import IDLE, SharedState, Slices
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.priced.products import HINT, ROUGH_PRICES, SETTLED_PRICES


@dataclass(frozen=True)
class WaitingParameters:
    most_labels: int = 100_000
    """Prices whose cheapest path needs more are poor. Good ones need a tenth of this."""


def waiting_bound(shared: SharedState) -> Slices:
    parameters = shared.parameters(WaitingParameters)
    pricing = shared.needed(ROUGH_PRICES)
    last_guess: object = None
    while pricing.graph.has_waiting:
        graph = pricing.graph
        hint = shared.latest(HINT)
        guess = hint or shared.latest(SETTLED_PRICES)
        if guess is None or guess is last_guess:
            yield IDLE
            continue
        last_guess = guess
        prices = pricing.prices if hint is None else hint.prices(graph)
        bound, labels = bound_with_waiting(graph, prices, parameters.most_labels, shared.limits)
        pricing.offer_waiting_prices(prices, bound)
        yield 2 * graph.work + 8 * labels


def bound_with_waiting(graph: LayeredGraph, prices: Prices, most_labels: int, limits: Limits) -> tuple[float, int]:
    """In steps, by A*; and the number of labels that it took."""
    ahead = PricedPaths(graph, prices).to_target.tolist()
    price = [*prices.of_groups.tolist(), 0.0]  # the last is for `GROUND`
    refund, arcs_from = graph.most_paid(prices.of_groups.tolist()), cache(partial(_arcs_from, graph))
    least_paid = [inf] * len(ahead)  # labels reach a node in the order of t + P, so P alone decides
    queue, count = [(0.0, 0.0, 0, 0.0, graph.numbered.source)], 0
    while queue:
        key, paid, _, time, node = heappop(queue)
        if paid >= least_paid[node]:
            continue
        least_paid[node], count = paid, count + 1
        if node == graph.numbered.target or count > most_labels:
            return key - refund, count
        limits.check_time()
        for head, cost, ready, group in arcs_from(node):
            if (total := paid + price[group]) < least_paid[head] and ahead[head] < inf:
                later = (ready if ready > time else time) + cost
                heappush(queue, (later + total + ahead[head], total, -count, later, head))
    return inf, count


def _arcs_from(graph: LayeredGraph, node: int) -> list[tuple[int, float, float, int]]:
    """Each with its head, its cost, its first moment, and the group that it boards."""
    arcs = slice(graph.first_arc[node], graph.first_arc[node + 1])
    heads = graph.heads[arcs]
    boarded = graph.node_group[heads] if graph.node_group[node] == GROUND else np.full(len(heads), GROUND)
    columns = heads, graph.costs[arcs], graph.ready[arcs], boarded
    return list(zip(*(column.tolist() for column in columns), strict=True))
