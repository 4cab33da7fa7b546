"""The Pareto fronts, against a search forward from each node at each of several times."""

from math import inf
from random import Random

import numpy as np

import ddt
from ddt.generators.contests import CONTESTS, contest
from ddt.solvers.priced.graph.building import build_graph
from ddt.solvers.priced.labels.pareto_fronts import ParetoFronts
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.routing.relaxation import Relaxation


def least_priced_arrival(paths, start, start_time):
    """The least time at the target plus prices paid, from every pair (time, paid) that no other beats at its node."""
    graph = paths.graph
    pairs = {node: [] for node in range(len(graph.node_vertex))}
    labels = [(start, start_time, 0)]
    for node, time, paid in labels:
        if any(other_time <= time and other_paid <= paid for other_time, other_paid in pairs[node]):
            continue
        pairs[node].append((time, paid))
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            cost = graph.costs.item(arc)
            price = paths.weights.item(arc) - cost
            labels.append((graph.heads.item(arc), max(time, graph.ready.item(arc)) + cost, paid + price))
    return min((time + paid for time, paid in pairs[graph.numbered.target]), default=inf)


def test_a_pareto_front_gives_the_least_priced_arrival_at_any_time():
    rng = Random(0)
    cases_with_a_wait = 0
    for family in CONTESTS:
        relaxation = Relaxation(contest(rng, family, 5, fixed=True).numbered)
        graph = build_graph(relaxation, relaxation.groups, relaxation.areas.longest_schedule(), ddt.Limits())
        latest_ready = graph.ready.max()
        paths = PricedPaths(
            graph, Prices.rounded(graph, np.array([rng.random() * latest_ready / 4 for _ in graph.groups]))
        )
        fronts = ParetoFronts(paths, cutoff=inf)
        list(fronts.search())
        times = np.floor(np.array([0, 0.1, 0.4, 1]) * latest_ready)
        for node in rng.sample(range(len(graph.node_vertex)), 5):
            arrivals = fronts.at(node, times)
            assert arrivals.tolist() == [least_priced_arrival(paths, node, time) for time in times.tolist()]
            cases_with_a_wait += np.count_nonzero(arrivals > times + paths.to_target[node])
    assert cases_with_a_wait > 5
