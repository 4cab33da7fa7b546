from itertools import combinations, product

import pytest
from cases import reference

import ddt
from ddt.generators import partition_reduction

SMALL = [
    (numbers, parts)
    for parts, largest, most in [(2, 6, 4), (3, 5, 3)]
    for count in range(1, most + 1)
    for numbers in combinations(range(1, largest + 1), count)
    if sum(numbers) % parts == 0
] + [((1, 2, 3, 4, 5), 3)]


def splits_evenly(numbers, parts):
    return any(
        len({sum(number for number, at in zip(numbers, choice, strict=True) if at == part) for part in range(parts)})
        == 1
        for choice in product(range(parts), repeat=len(numbers))
    )


def assert_decides(numbers, parts, reduction, result):
    if not splits_evenly(numbers, parts):
        assert result.status == "infeasible" or result.time > reduction.no_bound
        return
    assert result.time <= reduction.yes_bound
    found = reduction.partition(result.schedule)
    assert sorted(number for part in found for number in part) == list(numbers)
    assert [sum(part) for part in found] == [sum(numbers) // parts] * parts


@pytest.mark.parametrize(("numbers", "parts"), SMALL)
def test_the_optimum_is_at_most_p_cubed_exactly_for_yes_instances(numbers, parts):
    reduction = partition_reduction(numbers, parts)
    assert reduction.yes_bound == reduction.no_bound == sum(numbers) ** 3
    assert_decides(numbers, parts, reduction, ddt.solve(reduction.instance, "path"))


@pytest.mark.parametrize("numbers", [(1, 2, 3), (1, 2, 5)])
@pytest.mark.parametrize("factor", [1000, "5/2"])
def test_the_factor_widens_the_gap(numbers, factor):
    reduction = partition_reduction(numbers, 2, factor=factor)
    assert reduction.no_bound >= 2.5 * reduction.yes_bound
    assert_decides(numbers, 2, reduction, ddt.solve(reduction.instance, "path"))


@pytest.mark.parametrize("numbers", [(1, 2, 3), (1, 3)])
def test_fixed_starts_add_only_the_delay(numbers):
    free, fixed = partition_reduction(numbers, 2), partition_reduction(numbers, 2, fixed_starts=True)
    assert all(agent.start is not None for agent in fixed.instance.agents)
    result = ddt.solve(fixed.instance, "search")
    assert result.time - fixed.yes_bound == ddt.solve(free.instance, "path").time - free.yes_bound
    assert_decides(numbers, 2, fixed, result)


def test_a_slow_schedule_holds_no_partition():
    reduction = partition_reduction([1, 3], 2)
    with pytest.raises(ddt.InputError, match="only up to 64"):
        reduction.partition(ddt.solve(reduction.instance, "path").schedule)


@pytest.mark.parametrize(
    ("numbers", "parts", "message"),
    [([2, 2], 2, "distinct"), ([1, 2], 2, "divide"), ([0, 2], 2, "positive"), ([2], 1, "at least 2")],
)
def test_bad_numbers(numbers, parts, message):
    with pytest.raises(ddt.InputError, match=message):
        partition_reduction(numbers, parts)


@pytest.mark.reference
def test_it_is_the_reference_construction():
    def shape(instance):
        return instance.target, sorted((agent.interval, agent.speed) for agent in instance.agents)

    ours = [partition_reduction(numbers, 2).instance for numbers in combinations(range(1, 9), 4) if sum(numbers) == 14]
    assert shape(reference("partition-yes")) in map(shape, ours)
