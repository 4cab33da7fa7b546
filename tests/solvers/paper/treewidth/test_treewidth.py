import pytest
from cases import assert_solves, line, solved_case, solved_case_with
from oracle import brute_force

import ddt
from ddt.core.features import Feature
from ddt.generators import generate

both = pytest.mark.parametrize("method", ["treewidth", "treewidth-matching"])


@both
def test_joins_at_which_both_children_contribute(method):
    instances = [generate("lattice", 2, 3, seed=seed) for seed in range(15)]
    cases = [(instance, brute_force(instance)) for instance in instances]
    cases += [solved_case(seed, "ladder", False) for seed in range(60)]
    results = [assert_solves(method, *case) for case in cases]
    assert sum(result.stats.get("two_sided_joins", 0) > 1 for result in results) > 20


@both
def test_loading_and_range_across_joins(method):
    cases = [solved_case_with((Feature.LOADING, Feature.RANGE), seed, "ladder", False) for seed in range(60)]
    results = [assert_solves(method, *case) for case in cases]
    assert sum(result.stats.get("two_sided_joins", 0) > 0 for result in results) > 10


@both
def test_wider_lattices_agree_with_search(method):
    for seed in range(5):
        instance = generate("lattice", 4, 4, seed=seed)
        assert ddt.solve(instance, method).time == ddt.solve(instance, "search").time


@both
def test_a_long_decomposition_needs_no_recursion(method):
    assert ddt.solve(line(0, 1500, *((2, index, index + 1) for index in range(1500))), method).time == 750


@both
@pytest.mark.parametrize(("family", "limits"), [("grid-20-40", {}), ("lattice-7-12", {"memory_limit": 1})])
def test_too_wide(method, family, limits):
    result = ddt.solve(generate(family), method, **limits)
    assert result.status == "unknown" and "treewidth" in result.detail


def test_names_like_those_of_the_artificial_agents():
    agents = [ddt.Agent("terminal0", 1, interval=(0, 1)), ddt.Agent("helper@1", 1, interval=(1, 2))]
    assert ddt.solve(ddt.Instance(0, 2, agents), "treewidth").time == 2
