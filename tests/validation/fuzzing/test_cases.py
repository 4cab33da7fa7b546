"""The instances that the fuzzer draws."""

import pytest

import ddt
from ddt.validation import fuzz
from ddt.validation.fuzzing.cases import Stream


def test_the_optimum_of_a_series_is_the_one_that_was_built_in():
    cases = [Stream(1, family="series").case(index) for index in range(30)]
    for case in cases:
        assert ddt.solve(case.instance, "search").time == ddt.check(case.instance, case.known).time == case.known.time
    assert max(len(case.known.schedule.legs) for case in cases) >= 65
    assert any(case.instance.has_fixed_starts for case in cases) and any(case.instance.is_line for case in cases)


@pytest.mark.parametrize("family", ["islands", "ladder", "grid", "layered"])
def test_in_a_contest_the_agents_compete(family):
    instances = [Stream(0, "free", "medium", family).case(index).instance for index in range(10)]
    assert all(10 <= len(instance.agents) <= 20 for instance in instances)
    assert sum(not ddt.solve(instance, "search", time_limit=0).proved for instance in instances) >= 5


@pytest.mark.parametrize("starts", ["free", "fixed"])
def test_the_kind_of_starts_is_kept_to(starts):
    assert {Stream(starts=starts).case(index).instance.has_fixed_starts for index in range(60)} == {starts == "fixed"}


@pytest.mark.parametrize(
    ("choice", "message"), [({"family": "serie"}, "'series'"), ({"family": "tricky", "size": "large"}, "no large")]
)
def test_a_bad_choice_of_instances(choice, message):
    with pytest.raises(ddt.InputError, match=message):
        fuzz(["search"], **choice)
