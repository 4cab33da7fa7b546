"""The dynamic program over subsets, alone, from a poor schedule and at any prices."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from cases import cases_with_terms, contested_cases

import ddt
from ddt.generators import generate
from ddt.generators.contests import CONTESTS, contest
from ddt.solvers.portfolio.scheduler import Slot, Tier, run_portfolio
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.products import WAITING_PRICES
from ddt.solvers.priced.subsets import SubsetParameters, subset_program


def solved(instance, rng, **parameters):
    """The result of the subset program alone, at random prices and with wide strides between its horizons."""
    settings = SubsetParameters(widening=Fraction(1, rng.choice([2, 10])), **parameters)
    shared = SharedState(instance, ddt.Limits(), [settings])
    if not shared.best.is_proved:
        graph = shared.part(Pricing).graph
        drawn = [rng.choice([0, 0, rng.random() * 2**35]) for _ in graph.groups]
        shared.publish(WAITING_PRICES, Prices.rounded(graph, np.array(drawn)))
        run_portfolio(shared, [Tier(0, lambda: [Slot("subsets", subset_program)])])
    return shared.best.result()


def assert_exact(instance, optimum, rng):
    result = solved(instance, rng)
    assert result.status == "optimal" and result.exact, instance.to_json()
    assert ddt.check(instance, result).time == optimum, instance.to_json()


def test_it_equals_brute_force():
    rng = Random(0)
    for instance, optimum in contested_cases()[::2] + cases_with_terms()[::2]:
        if optimum and not any(agent.range for agent in instance.agents):
            assert_exact(instance, optimum, rng)


@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 100), marks=pytest.mark.slow)])
def test_it_equals_the_label_search_where_agents_compete_and_wait(seeds):
    for seed in seeds:
        rng = Random(seed)
        family = list(CONTESTS)[seed % len(CONTESTS)]
        instance = contest(rng, family, 9 + seed % 5, fixed=True)
        assert_exact(instance, ddt.solve(instance, "search").time, rng)


def test_without_room_it_stops_with_a_true_bound():
    instance = generate("fixed-lanes-10-16")
    result = solved(instance, Random(0), most_states=100)
    assert result.status == "feasible" and result.lower_bound <= ddt.solve(instance, "path").time


def test_a_schedule_that_is_one_tick_better_is_found():
    fleet = [ddt.Agent("fast", 2, interval=(0, 4), start=4), ddt.Agent("slow", 1, interval=(0, 3))]
    assert_exact(ddt.Instance(0, 3, fleet), 3, Random(0))
