"""The generators of the handover rules."""

from dataclasses import replace
from random import Random

import pytest
from oracle import brute_force

import ddt
from ddt.core.features import RULES, Feature
from ddt.generators import generate
from ddt.generators.rules import with_rules
from ddt.generators.tricky import tricky

PREFIXES = {"places": Feature.PLACES, "limit": Feature.MAX_HANDOVERS, "ready": Feature.READY}


@pytest.mark.parametrize("rule", sorted(RULES))
def test_each_rule_often_changes_the_optimum_and_mostly_leaves_a_schedule(rule):
    changed = infeasible = 0
    for seed in range(30):
        plain = tricky(rng := Random(seed), shape="islands")
        ruled = with_rules(rng, plain, [rule])
        assert ruled.features - plain.features == {rule}
        optimum = brute_force(ruled)
        changed += optimum != brute_force(plain)
        infeasible += optimum is None
    assert changed >= 12 and infeasible <= 4


def test_a_place_on_a_spur_makes_the_best_route_visit_a_vertex_twice():
    twice = 0
    for seed in range(60):
        ruled = with_rules(rng := Random(seed), tricky(rng, shape="path"), [Feature.PLACES])
        if schedule := ddt.solve(ruled, "search").schedule:
            visited = [vertex for leg in schedule.legs for vertex in leg.route[1:]]
            twice += len(set(visited)) < len(visited)
    assert twice >= 5


@pytest.mark.parametrize("prefix", PREFIXES)
@pytest.mark.parametrize("family", ["grid-6-8", "line-12"])
def test_a_prefix_adds_one_rule_that_slows_the_delivery(prefix, family):
    pairs = [(generate(family, seed=seed), generate(f"{prefix}-{family}", seed=seed)) for seed in range(3)]
    assert all(ruled.features == {PREFIXES[prefix]} and ruled.edges == plain.edges for plain, ruled in pairs)
    delays = [ddt.solve(ruled, "search").time - ddt.solve(plain, "search").time for plain, ruled in pairs]
    assert min(delays) >= 0 < max(delays)


@pytest.mark.parametrize("family", ["forest-9-5", "lattice-2-4", "hubs-16-3-2", "band-3-10"])
def test_all_three_prefixes_leave_a_schedule(family):
    assert ddt.solve(generate(f"ready-limit-places-{family}"), "search").schedule


@pytest.mark.parametrize("family", ["line-20", "grid-4-5"])
def test_a_smoothed_copy_keeps_the_rules(family):
    usual, copy = (generate(f"places-limit-ready-{family}", perturb=sigma) for sigma in (0, 0.3))
    assert copy.numbered.pickup_places == usual.numbered.pickup_places and copy.max_handovers == usual.max_handovers
    assert [agent.ready for agent in copy.agents] == [agent.ready for agent in usual.agents]
    assert copy.features == RULES and replace(copy, agents=usual.agents) != usual
