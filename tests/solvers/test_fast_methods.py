"""search, priced and auto on instances large enough to reach their later stages."""

from fractions import Fraction
from itertools import pairwise

import pytest
from cases import assert_optimal, assert_solves, line, solved_case

import ddt
from ddt.generators import generate
from ddt.methods.portfolios import priced, solve_by
from ddt.methods.solve import checked, solve_within
from ddt.solvers.priced import branch_and_price as branching
from ddt.solvers.priced.branching.pseudo_costs import HandoverSplit, PseudoCosts, StopSplit
from ddt.solvers.routing import timebase
from ddt.solvers.search import decremental as search
from ddt.validation.fuzzing.cases import Stream
from ddt.validation.running.trials import LATER_STAGES, Countdown


def spy(monkeypatch, owner, name):
    returned, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: returned.append(original(*arguments)) or returned[-1])
    return returned


def assert_same(method, referee, instance):
    result, expected = ddt.solve(instance, method), ddt.solve(instance, referee)
    assert result.proved and result.exact and expected.proved and expected.exact
    assert result.time == expected.time, instance.to_json()
    return result


@pytest.mark.parametrize("shape", ["islands", "rivals", "ladder", "line"])
@pytest.mark.slow
def test_search_agrees_with_brute_force(shape):
    for seed in range(250):
        assert_solves("search", *solved_case(seed, shape, None if seed % 2 else False))


def test_search_with_rounds_that_guide_each_other(monkeypatch):
    guides = spy(monkeypatch, search, "by_opposite_round")
    monkeypatch.setattr(search._Rounds, "_is_worth_finishing", lambda _: True)
    for seed in range(250):
        assert_solves("search", *solved_case(seed, "islands"))
    for seed in range(12):
        assert_same("search", "path", generate("line-60", seed=seed))
        assert_same("search", "tree", generate("forest-40", seed=seed))
        assert_same("search", "enumerate", generate("fixed-grid-7-7", seed=seed))
    assert len(guides) > 30


@pytest.mark.slow
def test_search_with_one_agent_that_covers_everything(monkeypatch):
    sharpened = spy(monkeypatch, search, "by_one_agent")
    for seed in range(25):
        assert_same("search", "enumerate", generate("grid-8-6", seed=seed))
    assert len(sharpened) > 10


@pytest.mark.parametrize("method", ["search", "priced"])
def test_identical_agents_that_compete(method, monkeypatch):
    monkeypatch.setattr(search._Rounds, "_is_worth_finishing", lambda _: True)
    for seed in range(12):
        base = generate("islands-3-9", seed=seed)
        twins = [
            ddt.Agent(f"{a.name}-{copy}", a.speed, interval=a.interval) for a in base.agents[-2:] for copy in (1, 2)
        ]
        assert_same(method, "path", ddt.Instance(base.source, base.target, [*base.agents, *twins]))


@pytest.mark.slow
def test_priced_splits_in_both_ways_and_closes_ties_by_exact_prices(monkeypatch):
    ties, choices = spy(monkeypatch, branching, "exact_bound"), spy(monkeypatch, PseudoCosts, "choose")
    for seed in range(20):
        on_a_line = generate("islands-6-20", seed=seed, measured=seed % 2)
        for instance, referee in (
            (on_a_line, "path"),
            (Stream(seed, "free", "medium", "grid").case(0).instance, "search"),
        ):
            result = solve_by(priced, instance, ddt.Limits(), [branching.BranchingParameters(quick_width=0)])
            assert_optimal(instance, checked(instance, result), ddt.solve(instance, referee).time)
    assert len(ties) > 3 and {type(split) for _, split, _ in choices} == {HandoverSplit, StopSplit}


@pytest.mark.parametrize("family", ["fixed-lanes-5-9", "mixed-islands-6-14", "measured-fixed-islands-5-12"])
def test_priced_and_path_agree_on_lines_with_waiting(family):
    for seed in range(6):
        assert_same("priced", "path", generate(family, seed=seed))


@pytest.mark.parametrize("starts", ["free", "fixed"])
def test_search_by_a_short_timebase_is_exact(monkeypatch, starts):
    """With 3 bits of each pace, the rounding decides nearly every time."""
    exact_rounds = spy(monkeypatch, search, "in_ticks")
    monkeypatch.setattr(timebase, "_KEPT_BITS", 3)
    monkeypatch.setattr(timebase, "_WORTH_DROPPING", 1)
    for seed in range(15):
        assert_same("search", "path", generate("measured-line-30", seed=seed, starts=starts))
        assert_same("search", "enumerate", generate("measured-grid-6-7", seed=seed, starts=starts))
    assert len(exact_rounds) > 15


def test_a_longer_run_goes_on_from_a_shorter_one():
    instance, results = generate("fixed-islands-9-24"), []
    for looks in (0, 30, 300, 3000, 10000, 30000):
        results.append(solve_within(instance, "priced", None, ddt.Limits(stop=Countdown(looks))))
    assert all(a.time >= b.time >= b.lower_bound >= a.lower_bound for a, b in pairwise(results))
    assert len({result.time for result in results}) > 1


@pytest.mark.slow
def test_auto_stays_exact_where_speeds_nearly_tie():
    fast = [(100, *agent.interval) for agent in generate("lanes-1-16").agents[:-1]]
    end = fast[-1][2] + 9
    assert_same("auto", "path", line(0, end, *fast, *((10 + Fraction(n, 10**12), 0, end) for n in range(13))))


def test_priced_settles_ties_that_floats_cannot_see():
    for seed in range(10):
        fast = [(100 * 10**18, *agent.interval) for agent in generate("islands-1-10", seed=seed).agents[:-1]]
        end = fast[-1][2] + 9
        assert_same("priced", "path", line(0, end, *fast, *((10**19 + index**2, 0, end) for index in range(5))))


@pytest.mark.parametrize(
    ("family", "prover"),
    [
        ("grid-12-20", "search"),
        ("forest-600", "tree"),
        ("islands-11-40", "path"),
        ("islands-26-60", "priced"),
        ("sat-24", "cpsat"),
    ],
)
@pytest.mark.slow
def test_auto_says_which_method_gave_the_proof(family, prover, monkeypatch):
    monkeypatch.setattr("ddt.methods.portfolios.heuristic_slots", lambda _: [])  # their results come in by the clock
    result = ddt.solve(generate(family))
    assert (result.status, result.exact, result.stats["proved_by"]) == ("optimal", True, prover)


@pytest.mark.parametrize("stage", LATER_STAGES)
@pytest.mark.slow
def test_the_later_stages_of_auto_agree_with_brute_force(stage):
    provers = set()
    for instance, optimum in (solved_case(seed, "islands") for seed in range(80)):
        result = checked(instance, solve_by(LATER_STAGES[stage], instance, ddt.Limits()))
        assert_optimal(instance, result, optimum)
        provers.add(result.stats["proved_by"])
    assert stage in provers


@pytest.mark.slow
def test_progress_closes_in_on_the_optimum():
    seen = []
    result = ddt.solve(generate("islands-26-60"), on_progress=seen.append)
    seen = [progress for progress in seen if progress.time is not None]
    assert len(seen) > 5 and (seen[-1].time, seen[-1].gap) == (result.time, 0)
    assert all(a.time >= b.time >= b.lower_bound >= a.lower_bound for a, b in pairwise(seen))


def test_search_stops_at_its_memory_limit():
    result = ddt.solve(generate("islands-26-60"), "search", memory_limit=1)
    assert result.status == "feasible" and "1 MB" in result.detail


@pytest.mark.slow
def test_with_little_memory_the_prices_still_have_their_turns():
    """The tables of `path` would be so large that its wait once left no digits for the work of the others."""
    result = solve_within(
        generate("islands-100-300"), "auto", None, ddt.Limits(memory_limit=20, stop=Countdown(60_000))
    )
    assert result.gap < 0.03
