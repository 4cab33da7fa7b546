"""Listed legs and their horizon, against all legs one by one."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from cases import assert_optimal, assert_solves, cases_with_terms, line, pool_cases
from oracle import brute_force

import ddt
from ddt.generators import generate
from ddt.methods.portfolios import lagrangian_slots, priced, solve_by
from ddt.methods.proofs import certify_within
from ddt.methods.solve import checked
from ddt.solvers.portfolio.scheduler import Tier
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.graph.building import build_graph
from ddt.solvers.priced.graph.leg_lists import LegLister
from ddt.solvers.priced.labels.labelling import PricedLabelling
from ddt.solvers.priced.prices.lagrangian import PricedPaths
from ddt.solvers.priced.prices.listing import LegChooser, ListingParameters
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.routing.relaxation import Relaxation
from ddt.validation.running.trials import LATER_STAGES, Countdown


def prices_alone(instance, _):
    return [Tier(0, lambda: lagrangian_slots(instance))]


def listed_legs(instance, most):
    """The `most` fastest legs that the lister finds, and all legs in range. Each is an agent, pickup and drop-off."""
    numbered = instance.numbered
    relaxation = Relaxation(numbered)
    areas = relaxation.areas
    agents = [agent for agent, length in enumerate(relaxation.ranges) if length is not None]
    groups = [[agent] for agent in agents]
    graph = build_graph(relaxation, groups, 4 * areas.longest_schedule() + 1, ddt.Limits(), all_stops=True)
    lister = LegLister(graph, range(len(agents)), np.zeros(len(graph.costs)), ddt.Limits())
    legs, _ = lister.best_legs(lambda legs: legs.costs, most, 10**9)
    ends = [graph.node_vertex[graph.heads[arcs]].tolist() for arcs in (legs.boardings, legs.alightings)]
    found = set(zip([agents[group] for group in graph.boarded[legs.boardings]], *ends, strict=True))
    in_range = {
        (agent, u, v)
        for agent in agents
        for u in numbered.areas[agent]
        for v in numbered.areas[agent]
        if u not in (v, numbered.target) and v != numbered.source
        if areas.is_in_range(agent, u, areas.distance(agent, u, v), v)
    }
    return found, in_range


def test_just_the_legs_in_range_are_listed():
    cases = [
        instance for instance, _ in pool_cases(60) + cases_with_terms() if Relaxation(instance.numbered).has_ranges
    ]
    assert len(cases) > 40
    for instance in cases:
        found, in_range = listed_legs(instance, 10**6)
        assert found == in_range, instance.to_json()
        assert len(listed_legs(instance, 5)[0]) <= 5


@pytest.mark.parametrize("hair", [0, Fraction(1, 10**30)], ids=["enough", "too short"])
@pytest.mark.parametrize("method", ["priced", "cpsat", "milp"])
def test_a_leg_that_floats_cannot_hold_against_its_range(method, hair):
    edges = [(0, 1, Fraction(1, 3)), (1, 2, 1 + Fraction(1, 10**25)), (2, 3, 2), (3, 4, 1)]
    drone = ddt.Agent("drone", 9, vertices=range(5), range=edges[1][2] + edges[2][2] - hair)
    instance = ddt.Instance(
        0, 4, [drone, *(ddt.Agent(n, n, vertices=range(5), range=1.5) for n in (1, 2, 3))], edges=edges
    )
    assert_solves(method, instance, brute_force(instance))
    found, in_range = listed_legs(instance, 100)
    assert found == in_range and ((0, 1, 3) in found) == (hair == 0)


def test_the_way_home_of_a_listed_leg_follows_the_arcs():
    ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
    drone = ddt.Agent("drone", 1, arcs=ring, start=0, range=4, returns=True)
    found, in_range = listed_legs(ddt.Instance(0, 3, [drone], edges=[(*arc, 1) for arc in ring]), 100)
    assert found == in_range and (0, 0, 3) in found


def test_twins_with_a_range_may_stop_anywhere():
    twins = [ddt.Agent(name, 1, vertices=range(3), range=1) for name in "ab"]
    relaxation = Relaxation(ddt.Instance(0, 2, twins, edges=[(0, 1, 1), (1, 2, 1)]).numbered)
    graph = build_graph(relaxation, [[0, 1]], 10, ddt.Limits())
    assert graph.stops(0, boards=True)[1].tolist() == [0, 1]


def test_a_list_that_reaches_just_past_the_optimum_holds_it(monkeypatch):
    monkeypatch.setattr("ddt.solvers.portfolio.technique.greedy_relay", lambda *_: None)
    late = ddt.Agent("late", 10, interval=(10, 40), start=40, range=50)
    waiting = ddt.Instance(0, 30, [ddt.Agent("van", 4, interval=(0, 30)), late])
    for instance, optimum in [(waiting, brute_force(waiting)), *pool_cases(60)]:
        shared = SharedState(instance, ddt.Limits())
        if optimum is None or not shared.relaxation.has_ranges:
            continue
        pricing = shared.part(Pricing)
        ticks = int(optimum / instance.numbered.tick)
        chooser = LegChooser(shared, pricing.paths(), pricing.graph.range_shares.groups)
        graph = chooser.listing(ticks + 1)
        list(PricedLabelling(pricing, graph, chooser.first_prices(graph)).search(10**6))
        assert (graph.horizon, shared.best.ticks) == (ticks + 1, ticks), instance.to_json()
        assert PricedPaths(graph, chooser.first_prices(graph)).bound <= graph.steps(ticks), instance.to_json()


def test_an_empty_run_too_long_for_floats():
    edges = [(0, 1, Fraction(1, 10**400)), (1, 2, Fraction(1, 10**400)), (2, 3, 10**400), (1, 4, 1)]
    drones = [ddt.Agent(n, 5 + n, vertices=range(5), start=4 * n, range=edges[0][2]) for n in (0, 1)]
    instance = ddt.Instance(0, 2, [*drones, ddt.Agent("van", 1, vertices=range(5))], edges=edges)
    for method in ("priced", "cpsat"):
        assert_solves(method, instance, brute_force(instance))


@pytest.mark.parametrize("family", ["pool-5-30", "street-pool-6-49", "hubs-40-3-2", "battery-fixed-lanes-6-9"])
@pytest.mark.parametrize("stage", LATER_STAGES)
def test_with_few_legs_at_first_the_horizon_grows_until_the_optimum_is_proved(family, stage):
    for seed in range(3):
        instance = generate(family, seed=seed)
        result = solve_by(LATER_STAGES[stage], instance, ddt.Limits(), [ListingParameters(first_legs=4)])
        assert_optimal(instance, checked(instance, result), ddt.solve(instance, "search").time)


@pytest.mark.parametrize("stage", LATER_STAGES)
def test_without_memory_for_more_legs_the_run_ends_with_a_true_bound(stage):
    too_few_pairs = ListingParameters(first_legs=10**6, pairs_per_leg=2e-5)
    for instance, optimum in pool_cases(60):
        stop = Countdown(100_000)
        result = solve_by(LATER_STAGES[stage], instance, ddt.Limits(memory_limit=100, stop=stop), [too_few_pairs])
        assert stop.looks > 0, instance.to_json()
        assert optimum is None or result.lower_bound <= optimum, instance.to_json()


def test_too_few_drones_are_proved_by_the_prices_alone():
    instance = generate("scarce-pool-16-100")
    assert SharedState(instance, ddt.Limits()).relaxation.bound is not None
    result = solve_by(lambda instance, _: [Tier(0, lambda: lagrangian_slots(instance)[:1])], instance, ddt.Limits())
    assert (result.status, result.stats["proved_by"]) == ("infeasible", "priced")


def test_a_pool_without_a_van_gets_its_first_schedule_from_the_prices(monkeypatch):
    monkeypatch.setattr("ddt.solvers.portfolio.technique.greedy_relay", lambda *_: None)
    with_van = generate("street-pool-7-64", seed=1)
    instance = replace(with_van, agents=with_van.agents[1:])
    assert SharedState(instance, ddt.Limits()).best.relay is None
    result = checked(instance, solve_by(prices_alone, instance, ddt.Limits()))
    assert (result.status, result.time) == ("optimal", ddt.solve(instance, "search").time)


@pytest.mark.parametrize("other_range", [1000, 1000.5])
def test_ranges_that_cannot_bind_leave_the_prices_their_certificate(other_range):
    plain = line(0, 50, (1, 0, 50), (2, 0, 50), (2, 0, 50), (10, 10, 20), (10, 30, 40))
    ranges = [None, 1000, other_range, None, None]
    instance = replace(plain, agents=[replace(a, range=most) for a, most in zip(plain.agents, ranges, strict=True)])
    _, certificate = certify_within(instance, ddt.Limits(), "priced")
    assert certificate.steps is not None
    assert ddt.verify(instance, certificate).lower_bound == brute_force(instance)


def test_a_spare_range_changes_nothing_in_a_run():
    plain = generate("lanes-8-16")
    agents = list(plain.agents)
    agents[-1] = replace(agents[-1], range=10**9)
    runs = []
    for instance in (plain, replace(plain, agents=agents)):
        seen = []
        solve_by(prices_alone, instance, ddt.Limits(on_progress=seen.append))
        runs.append([(progress.time, progress.lower_bound) for progress in seen])
    assert runs[0] == runs[1] and len(runs[0]) > 5


@pytest.mark.slow
def test_without_the_second_process_the_subset_program_still_has_prices(capsys):
    instance = generate("fixed-lanes-12-20")
    result = solve_by(priced, instance, ddt.Limits(memory_limit=200, verbose=True, stop=Countdown(20_000)))
    log = capsys.readouterr().err
    assert "the second process would take too much of 200 MB" in log and "waiting bound" in log
    assert "subset program       never started" not in log
    assert result.lower_bound <= ddt.solve(instance, "path").time
