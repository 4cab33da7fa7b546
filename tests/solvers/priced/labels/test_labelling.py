"""The labelling algorithm alone, at any prices, against brute force."""

from random import Random

import numpy as np
from oracle import brute_force

import ddt
from ddt.generators.contests import CONTESTS, contest
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.labels.labelling import PricedLabelling
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.pricing import Pricing


def test_a_narrow_beam_gives_a_true_bound_and_a_wide_one_the_optimum():
    rng = Random(0)
    bounds_that_fell_short = 0
    for family in 2 * list(CONTESTS):
        instance = contest(rng, family, 5, fixed=rng.random() < 0.5)
        shared = SharedState(instance, ddt.Limits())
        if shared.best.is_proved:
            continue
        optimum = brute_force(instance) / instance.numbered.tick
        pricing = shared.part(Pricing)
        drawn = [rng.choice([0, rng.random() * 2**36]) for _ in pricing.graph.groups]
        labelling = PricedLabelling(pricing, pricing.graph, Prices.rounded(pricing.graph, np.array(drawn)))

        list(labelling.search(width=1))
        assert labelling.bound <= optimum, instance.to_json()
        bounds_that_fell_short += labelling.bound < optimum
        list(labelling.search(width=10**6))
        assert labelling.bound == shared.best.ticks == optimum, instance.to_json()
    assert bounds_that_fell_short > 2
