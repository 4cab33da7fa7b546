"""Rules for ranges that random instances seldom reach."""

from dataclasses import replace
from itertools import islice

import pytest
from cases import cases_with_terms, pool_cases
from oracle import brute_force

import ddt
from ddt import Agent, Instance
from ddt.core.limits import Limits, StopRequest
from ddt.generators import generate
from ddt.methods.proofs import certify_within
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.routing import leg_distances
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.twins import twin_groups
from ddt.solvers.search.certifying import certifying_search
from ddt.solvers.search.decremental import SearchParameters
from ddt.validation.running.trials import Countdown

PATH = [(0, 1, 1), (1, 2, 1), (2, 3, 1)]


def test_a_slower_rest_of_a_leg_is_kept_if_it_is_shorter():
    """From vertex 1 the drone is fastest if it flies to the end, but then it cannot have come from the source."""
    drone = Agent("drone", 1, vertices=[0, 1, 2, 3], loading=5, range=2)
    van = Agent("van", 0.5, vertices=[2, 3])
    instance = Instance(0, 3, [drone, van], edges=PATH)
    assert Relaxation(instance.numbered).bound * instance.numbered.tick == brute_force(instance) == 9


@pytest.mark.parametrize(("returns", "groups"), [(True, [[0, 1]]), (False, [[0], [1]])])
def test_twins_return_alike(returns, groups):
    agents = [
        Agent(name, 1, vertices=[0, 1, 2, 3], start=0, range=3, returns=own)
        for name, own in (("a", True), ("b", returns))
    ]
    assert twin_groups(Instance(0, 3, agents, edges=PATH).numbered) == groups


@pytest.mark.parametrize(
    ("terms", "longest"),
    [({}, 3), ({"start": 0}, 6), ({"start": 0, "returns": True}, 9), ({"start": 1, "returns": True}, 7)],
)
def test_a_range_that_no_leg_can_pass_is_none(terms, longest):
    for most, expected in ((longest, None), (longest - 1, longest - 1)):
        instance = Instance(0, 3, [Agent("drone", 1, vertices=[0, 1, 2, 3], range=most, **terms)], edges=PATH)
        assert Relaxation(instance.numbered).ranges == [expected]


def test_no_leg_passes_a_range_that_is_taken_for_none():
    spare = 0
    for instance, _ in cases_with_terms():
        for factor in (1, 2, 3):
            agents = [replace(agent, range=agent.range and agent.range * factor) for agent in instance.agents]
            relaxation = Relaxation(replace(instance, agents=agents).numbered)
            areas = relaxation.areas
            for agent, area in enumerate(areas.numbered.areas):
                if relaxation.ranges[agent] is None and agents[agent].range:
                    spare += 1
                    assert all(areas.is_in_range(agent, u, areas.distance(agent, u, v), v) for u in area for v in area)
    assert spare > 100


def long_loading(length):
    """The drone could put the package down anywhere in its range, and each place gives it a label."""
    everywhere = range(length + 1)
    drone = Agent("drone", 2, vertices=everywhere, range=length // 2, loading=length)
    return Instance(
        0, length, [Agent("van", 1, vertices=everywhere), drone], edges=[(v, v + 1, 1) for v in range(length)]
    )


def test_the_labels_of_the_relaxation_grow_only_with_the_areas():
    stop = Countdown(100)  # the relaxation looks at the clock once for every 2,000 labels
    relaxation = Relaxation(long_loading(2000).numbered, Limits(stop=stop))
    assert relaxation.bound * relaxation.numbered.tick == 2000 and stop.looks > 0


@pytest.mark.parametrize("limits", [{"time_limit": 0}, {"memory_limit": 1}, {"stop": StopRequest("Ctrl-C")}])
def test_a_relaxation_that_is_cut_short_leaves_a_true_bound_and_a_schedule(limits):
    instance = long_loading(6000)
    best = SharedState(instance, Limits(**limits)).best
    assert 0 < best.bound < best.ticks == 6000 / instance.numbered.tick


def test_labels_that_forget_their_length_give_true_bounds_and_certificates(monkeypatch):
    monkeypatch.setattr(leg_distances, "_LABELS_IN_ALL", 0)
    monkeypatch.setattr(leg_distances, "_FEWEST_LABELS", 1)
    for instance, optimum in cases_with_terms():
        proof = ddt.verify(instance, certify_within(instance, Limits(), "search")[1])
        assert (proof.error, proof.time, proof.lower_bound) == (None, optimum, optimum), instance.to_json()


def test_an_unfinished_search_with_ranges_has_a_certificate_at_every_step():
    for instance, _ in pool_cases(60):
        shared = SharedState(instance, Limits(), [SearchParameters(labels_per_slice=1)])
        proofs = {}
        for _ in islice(certifying_search(shared), 40):
            if shared.best.is_certified:
                break
            proofs[shared.best.proof.bound] = shared.best.proof
        for proof in proofs.values():
            assert ddt.verify(instance, proof.write()), instance.to_json()


@pytest.mark.slow
@pytest.mark.parametrize("family", ["pool-8-40", "street-pool-8-64", "hubs-80-4-3", "battery-lanes-6-9"])
def test_the_first_schedule_comes_with_the_relaxation_and_is_not_far_off(family):
    instances = [generate(family, seed=seed) for seed in range(3)]
    ratios = [ddt.solve(instance, time_limit=0).time / ddt.solve(instance).time for instance in instances]
    assert min(ratios) < 1.3
