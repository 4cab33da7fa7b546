"""Each reduction alone, and all together, against the optimum of the unreduced instance."""

from random import Random

import numpy as np
import pytest
from cases import solved_case

import ddt
from ddt.bounds.priced_graph import PricedGraph
from ddt.bounds.prices import find_prices
from ddt.bounds.reductions import Reduction
from ddt.generators import generate
from ddt.routing.coverage import Coverage
from ddt.routing.relay import to_schedule, without_reuse
from ddt.routing.twins import twin_groups

CASES = [case for case in map(solved_case, range(300)) if case[1]]


def first_relay(coverage):
    return without_reuse(coverage.areas, coverage.relaxed_relay())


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
                moves.append(((index, vertex, more), max(times[state], layer.boardings[vertex])))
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
    graph = PricedGraph(numbered, groups, horizon, ddt.Limits(), all_stops="handovers" not in reductions)
    prices = [rng.choice([0, 0, rng.random() * 2**34]) if "prices" in reductions else 0.0 for _ in groups]
    return Reduction(Coverage(numbered), graph, graph.whole_prices(np.array(prices, float)), ddt.Limits()).network(
        horizon, []
    )


def size(network):
    return sum(len(layer.rides) + len(layer.boardings) + len(layer.alightings) for layer in network.layers)


@pytest.mark.parametrize("reductions", ["twins", "handovers", "bounds", "prices", "twins handovers prices"])
@pytest.mark.slow
def test_the_optimum_survives(reductions):
    rng, smaller = Random(0), 0
    for instance, optimum in CASES:
        network = reduced(instance, optimum, reductions, rng)
        assert best_in(instance.numbered, network) == optimum, instance.to_json()
        smaller += size(network) < size(reduced(instance, optimum, "bounds" if reductions == "prices" else "", rng))
    assert smaller >= 3


def test_the_optimum_survives_a_cut_off_below_a_known_schedule():
    for instance, optimum in CASES:
        numbered, coverage = instance.numbered, Coverage(instance.numbered)
        relay = first_relay(coverage)
        pricing = find_prices(numbered, relay, ddt.Limits(), 0)
        network = Reduction(coverage, pricing.graph, pricing.prices, ddt.Limits()).network(pricing.ticks, relay)
        assert best_in(numbered, network) == optimum, instance.to_json()


def test_prices_bound_the_optimum_from_below_and_the_heuristic_from_above():
    for instance, optimum in CASES:
        numbered = instance.numbered
        pricing = find_prices(numbered, first_relay(Coverage(numbered)), ddt.Limits(), 60)
        time = ddt.check(instance, to_schedule(numbered, pricing.relay)).time
        assert pricing.bound * numbered.tick <= optimum <= time == pricing.ticks * numbered.tick


@pytest.mark.slow
@pytest.mark.parametrize("method", ["cpsat", "milp"])
@pytest.mark.parametrize("family", ["grid-20-40", "islands-5-14", "line-40", "fixed-grid-7-8", "road-20-400"])
def test_mid_size_instances_agree_with_search(method, family):
    for seed in range(2):
        instance = generate(family, seed=seed)
        result = ddt.solve(instance, method)
        assert result.status == "optimal"
        assert result.time / ddt.solve(instance, "search").time == pytest.approx(1, abs=1e-6)
