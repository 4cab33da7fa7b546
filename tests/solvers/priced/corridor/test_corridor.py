"""The corridor search on instances of some size. portfolio/test_techniques.py holds it to brute force."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest
from cases import cases_with_terms, contested_cases

import ddt
from ddt.generators import generate
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.corridor import corridor_search
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.products import ROUGH_PRICES
from ddt.solvers.priced.waiting_bound import bound_with_waiting, waiting_bound

pytestmark = pytest.mark.usefixtures("one_process")


def searched(instance):
    shared = SharedState(instance, ddt.Limits())
    list(corridor_search(shared))
    return shared


@pytest.mark.parametrize("family", ["islands-8-30", "fixed-lanes-8-14", "fixed-islands-8-20", "loading-lanes-8-14"])
def test_the_first_rounds_come_within_five_percent(family):
    for seed in range(2):
        instance = generate(family, seed=seed)
        assert ddt.check(instance, searched(instance).best.result()).time <= 1.05 * ddt.solve(instance, "path").time


def test_an_edge_of_length_zero_does_not_break_the_corridor():
    instance = generate("couriers-4-12-200")
    edges = [(u, v, length * (index % 3 > 0)) for index, (u, v, length) in enumerate(instance.edges)]
    flat = replace(instance, edges=edges)
    assert searched(flat).best.ticks * flat.numbered.tick <= 1.05 * ddt.solve(flat, "search").time


def test_its_prices_give_a_higher_bound_with_waiting():
    for seed in range(3):
        instance = generate("fixed-lanes-6-12", seed=seed)
        shared, optimum = searched(instance), ddt.solve(instance, "path").time
        shared.publish(ROUGH_PRICES, shared.part(Pricing))
        next(waiting_bound(shared), None)
        assert 0.9 * optimum <= shared.best.bound * instance.numbered.tick <= optimum


def test_the_bound_with_waiting_is_true_at_any_prices_and_when_it_is_cut_short():
    rng, limits = Random(0), ddt.Limits()
    for instance, optimum in contested_cases() + cases_with_terms():
        if optimum and instance.has_fixed_starts and not any(agent.range for agent in instance.agents):
            pricing = SharedState(instance, limits).part(Pricing)
            drawn = np.array([rng.choice([0, 0, rng.random() * 2**36]) for _ in pricing.graph.groups])
            prices = Prices.rounded(pricing.graph, drawn)
            bound, _ = bound_with_waiting(pricing.graph, prices, rng.choice([5, 999]), limits)
            assert pricing.proved_ticks(bound) * instance.numbered.tick <= optimum, instance.to_json()
