"""CP-SAT on numbers that are too large for it."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from cases import assert_solves, cases_with_terms, contested_cases
from oracle import brute_force

import ddt
from ddt.models.running.cpsat import model as engine

CPSAT = ["cpsat", "cpsat-flow", "cpsat-order"]


def with_near_ties(instance, seed):
    """Each length changes in its 12th, 24th and 36th digits, which alone then decide between routes that were tied."""
    rng = Random(seed)

    def nudged(length):
        return length * (1 + sum(Fraction(rng.randrange(3), 10**digits) for digits in (12, 24, 36)))

    return replace(instance, edges=[(u, v, nudged(length)) for u, v, length in instance.edges])


def after_a_long_edge(instance):
    ship = ddt.Agent("ship", 1, vertices=["port", instance.source])
    edges = [*instance.edges, ("port", instance.source, 10**30 + 1)]
    return replace(instance, source="port", edges=edges, agents=[*instance.agents, ship])


def graphs(method, fixed):
    for instance, optimum in contested_cases() + cases_with_terms()[::3]:
        applies = method != "cpsat" or all(agent.range is None for agent in instance.agents)
        if optimum and applies and not instance.is_line and instance.has_fixed_starts == fixed:
            yield instance


@pytest.mark.slow
@pytest.mark.parametrize("method", CPSAT)
def test_the_last_of_many_digits_decides(method):
    instances = list(graphs(method, fixed=False))[::2]
    assert len(instances) > 10
    for seed, instance in enumerate(instances):
        instance = with_near_ties(instance, seed)
        assert assert_solves(method, instance, brute_force(instance)).exact


@pytest.mark.parametrize("method", CPSAT)
@pytest.mark.parametrize("sign", [-1, 1])
def test_the_optimum_may_be_worse_than_another_schedule_once_rounded(method, sign):
    """The fast agent can take one edge or a chain of nearly the same length, and a chain loses more by rounding."""
    rng = Random(0)
    chain = [(index, index + 1, rng.randrange(10**40)) for index in range(9)]
    single = ("s", "m", sum(length for *_, length in chain) + sign)
    shortcut, detour = [("m", 0, 1)], [("m", "far", 10**42), ("far", 0, 1)]
    agents = [
        ddt.Agent(name, speed, edges=[edge[:2] for edge in (single, *chain, *between)])
        for name, speed, between in (("fast", 2, detour), ("slow", 1, shortcut))
    ]
    instance = ddt.Instance("s", 9, agents, edges=[single, *chain, *shortcut, *detour])
    assert assert_solves(method, instance, ddt.solve(instance, "search").time).exact


@pytest.mark.parametrize(("method", "fixed"), [*((method, False) for method in CPSAT), ("cpsat", True)])
def test_what_every_schedule_pays_costs_no_digits(method, fixed):
    ordinary = [instance for instance in graphs(method, fixed) if 1 / instance.numbered.tick < 10**6]
    assert len(ordinary) > 10
    for instance in map(after_a_long_edge, ordinary[::3]):
        assert assert_solves(method, instance, brute_force(instance)).exact


def test_a_proof_that_takes_too_long_to_make_exact_stays_rounded(monkeypatch):
    monkeypatch.setattr(engine, "_LEAST_EFFORT", 0)
    monkeypatch.setattr(engine, "_EFFORT_FACTOR", 0)
    instances = [with_near_ties(instance, 0) for instance in list(graphs("cpsat-flow", fixed=False))[:8]]
    assert False in {assert_solves("cpsat-flow", instance, brute_force(instance)).exact for instance in instances}


@pytest.mark.parametrize("method", ["cpsat-flow", "cpsat-order"])
@pytest.mark.parametrize("start", [None, "100 0"])
def test_cpsat_keeps_its_lp_where_the_costs_only_just_fit(method, start):
    """Without bounds from the LP, it would try the routes along this ladder almost one by one."""
    rng, unit = Random(0), 2**61 // 3150
    rails = [(f"{x} {y}", f"{x + 1} {y}") for x in range(150) for y in range(2)]
    rungs = [(f"{x} 0", f"{x} 1") for x in range(151)]
    edges = [(u, v, rng.randrange(unit, 2 * unit)) for u, v in rails + rungs]
    first, second = ([f"{x} {y}" for x in range(low, low + 101) for y in range(2)] for low in (0, 50))
    agents = [ddt.Agent("a", 1, vertices=first), ddt.Agent("b", 1, vertices=second, start=start)]
    instance = ddt.Instance("0 0", "150 0", agents, edges=edges)
    result = ddt.solve(instance, method, time_limit=30)
    assert result.status == "optimal" and result.stats["conflicts"] < 1000
    assert start or (result.exact and result.time == ddt.solve(instance, "search").time)
