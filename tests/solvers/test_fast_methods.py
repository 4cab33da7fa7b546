"""search, priced and auto on instances large enough to reach their later stages."""

from itertools import pairwise

import pytest
from cases import assert_solves, line, solved_case

import ddt
from ddt.generators import generate
from ddt.methods import auto
from ddt.solvers import priced, search
from ddt.solvers.priced.branching import Branching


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
    monkeypatch.setattr(search.Search, "_is_worth_finishing", lambda _: True)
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
    monkeypatch.setattr(search.Search, "_is_worth_finishing", lambda _: True)
    for seed in range(12):
        base = generate("islands-3-9", seed=seed)
        twins = [
            ddt.Agent(f"{a.name}-{copy}", a.speed, interval=a.interval) for a in base.agents[-2:] for copy in (1, 2)
        ]
        assert_same(method, "path", ddt.Instance(base.source, base.target, [*base.agents, *twins]))


@pytest.mark.slow
def test_priced_branches(monkeypatch):
    nodes = spy(monkeypatch, Branching, "run")
    for seed in range(20):
        assert_same("priced", "path", generate("islands-6-20", seed=seed))
    assert sum(count > 2 for count in nodes) > 10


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
        ("sat-18", "cpsat"),
    ],
)
@pytest.mark.slow
def test_auto_says_which_method_gave_the_proof(family, prover):
    result = ddt.solve(generate(family))
    assert (result.status, result.exact, result.stats["proved_by"]) == ("optimal", True, prover)


@pytest.mark.parametrize("skipped", ["search", "search and priced"])
@pytest.mark.slow
def test_the_later_stages_of_auto_agree_with_brute_force(monkeypatch, skipped):
    monkeypatch.setattr(search.Search, "run", lambda *_: None)
    monkeypatch.setattr(auto, "_by_structure", lambda _: None)
    if "priced" in skipped:
        monkeypatch.setattr(priced, "branch_on_prices", lambda *_: None)
    results = [assert_solves("auto", *solved_case(seed, "islands")) for seed in range(80)]
    assert {"priced", "cpsat"} <= {result.stats["proved_by"] for result in results}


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
