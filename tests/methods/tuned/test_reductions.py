"""Each reduction alone, and all together, against the optimum of the unreduced instance."""

from random import Random

import numpy as np
import pytest
from cases import cases_with_terms, solved_case

import ddt
from ddt.core.features import Feature
from ddt.generators import generate
from ddt.methods.tuned.reductions import Reduction
from ddt.solvers.portfolio.scheduler import Slot, Tier, run_portfolio
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.column_generation import column_generation
from ddt.solvers.priced.graph.building import build_graph
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.relay import whole_route
from ddt.solvers.routing.twins import twin_groups

CASES = [case for case in map(solved_case, range(300)) if case[1]]


def tightened(instance):
    shared = SharedState(instance, ddt.Limits())
    run_portfolio(shared, [Tier(0, lambda: [Slot("column generation", column_generation)])])
    return shared.part(Pricing)


def best_in(numbered, network):
    """Brute force over the network's own arcs."""
    start = (-1, numbered.source, (0,) * len(network.layers))
    times, waiting = {start: 0}, [start]
    while waiting:
        at, vertex, used = state = waiting.pop()
        moves = []
        for index, layer in enumerate(network.layers):
            if at == index:
                moves += [((at, v, used), times[state] + ride) for (u, v), ride in layer.rides.items() if u == vertex]
                moves += [((-1, vertex, used), times[state])] * (vertex in layer.alightings)
            elif at == -1 and vertex in layer.boardings and used[index] < len(layer.agents):
                more = tuple(count + (other == index) for other, count in enumerate(used))
                moves.append(((index, vertex, more), max(times[state], layer.boardings[vertex]) + layer.loading))
        for following, time in moves:
            if following not in times or time < times[following]:
                times[following] = time
                waiting.append(following)
    return min(time for state, time in times.items() if state[:2] == (-1, numbered.target)) * numbered.tick


def reduced(instance, optimum, reductions, rng):
    numbered = instance.numbered
    loose = 2 * (sum(numbered.lengths) + 1) * max(numbered.paces) * len(numbered.paces)
    horizon = int(optimum / numbered.tick) if "bounds" in reductions or "prices" in reductions else loose
    groups = twin_groups(numbered) if "twins" in reductions else [[agent] for agent in range(len(numbered.areas))]
    relaxation = Relaxation(numbered)
    route = whole_route(SharedState(instance, ddt.Limits()).best.relay) if "bridges" in reductions else []
    graph = build_graph(relaxation, groups, horizon, ddt.Limits(), route, all_stops="handovers" not in reductions)
    prices = [rng.choice([0, 0, rng.random() * 2**38]) if "prices" in reductions else 0.0 for _ in groups]
    return Reduction(relaxation, graph, Prices.rounded(graph, np.array(prices)), ddt.Limits()).network(horizon, [])


def size(network):
    return sum(len(layer.rides) + len(layer.boardings) + len(layer.alightings) for layer in network.layers)


@pytest.mark.parametrize(
    "reductions", ["twins", "handovers", "bounds", "prices", "bridges", "twins handovers bridges prices"]
)
@pytest.mark.slow
def test_the_optimum_survives(reductions):
    rng, smaller = Random(0), 0
    for instance, optimum in CASES:
        network = reduced(instance, optimum, reductions, rng)
        assert best_in(instance.numbered, network) == optimum, instance.to_json()
        smaller += size(network) < size(reduced(instance, optimum, "bounds" if reductions == "prices" else "", rng))
    assert smaller >= 3


def test_the_optimum_survives_with_loading_and_one_way_arcs():
    rng = Random(0)
    for instance, optimum in cases_with_terms():
        if optimum and Feature.RANGE not in instance.features:
            network = reduced(instance, optimum, "twins handovers bridges prices", rng)
            assert best_in(instance.numbered, network) == optimum, instance.to_json()


def test_prices_bound_the_optimum_and_it_survives_a_cut_off_below_the_known_schedule():
    for instance, optimum in CASES:
        pricing = tightened(instance)
        best, tick = pricing.best, instance.numbered.tick
        assert best.bound * tick <= optimum <= ddt.check(instance, best.result()).time == best.ticks * tick
        network = Reduction(pricing.shared.relaxation, pricing.graph, pricing.prices, ddt.Limits()).network(
            best.ticks, best.relay
        )
        assert best_in(instance.numbered, network) == optimum, instance.to_json()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["cpsat", "milp"])
@pytest.mark.parametrize("family", ["grid-20-40", "islands-5-14", "line-40", "fixed-grid-7-8", "road-20-400"])
def test_mid_size_instances_agree_with_search(method, family):
    for seed in range(2):
        instance = generate(family, seed=seed)
        result = ddt.solve(instance, method)
        assert result.status == "optimal"
        assert result.time / ddt.solve(instance, "search").time == pytest.approx(1, abs=1e-6)
