from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from cases import assert_solves, line, solved_case, solved_case_with
from oracle import brute_force

import ddt
from ddt.core.features import Feature
from ddt.generators import generate


@pytest.mark.parametrize("shape", ["line", "path"])
def test_agrees_with_brute_force(shape):
    for seed in range(250):
        assert assert_solves("path", *solved_case(seed, shape, False)).exact


@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize("shape", ["line", "path"])
def test_loading_and_arcs(shape, fixed):
    for seed in range(60):
        assert assert_solves("path", *solved_case_with((Feature.LOADING, Feature.ARCS), seed, shape, fixed)).exact


@pytest.mark.parametrize("start", [None, 0])
@pytest.mark.parametrize(
    ("base", "step"),
    [(0, 1), (0, Fraction(1, 10)), (1, Fraction(1, 10**18)), (10**17, 1), (10**400, 10**399)],
    ids=range(5),
)
def test_loading_times_that_tie_or_dwarf_the_rides(base, step, start):
    rng = Random(0)
    for _ in range(30):
        areas = [(0, 6), (0, 6), *(sorted(rng.sample(range(7), 2)) for _ in range(3))]
        first, *others = (
            ddt.Agent(name, rng.randint(1, 3), interval=area, loading=base + step * rng.randint(0, 3))
            for name, area in enumerate(areas)
        )
        instance = ddt.Instance(0, 6, [replace(first, start=start), *others])
        assert_solves("path", instance, brute_force(instance))


@pytest.mark.slow
@pytest.mark.parametrize("base", [0, 10**17])
def test_tied_ends_points_twins_and_ends_anywhere(base):
    """With the large base, floats cannot tell the speeds apart."""
    rng = Random(base)
    for _ in range(150):
        agents = [(base + rng.randint(1, 4), *sorted(rng.choices(range(7), k=2))) for _ in range(rng.randint(3, 5))]
        instance = line(rng.randrange(7), rng.randrange(7), *agents, *rng.choices(agents, k=2))
        assert_solves("path", instance, brute_force(instance))


@pytest.mark.parametrize("start", [None, 0])
def test_rounding_does_not_hide_the_best_order(start):
    """Three wide agents nearly tie, so the floats may rank their orders wrongly."""
    for seed in range(60):
        rng = Random(seed)
        ends = sorted(rng.sample(range(1, 100), 4))
        wide = [(10**17 + rng.randint(1, 40), 0, 100) for _ in range(3)]
        first, *others = line(0, 100, *wide, (10**18, *ends[:2]), (10**18, *ends[2:])).agents
        instance = ddt.Instance(0, 100, [replace(first, start=start), *others])
        assert_solves("path", instance, brute_force(instance))


def test_identical_agents_are_counted():
    islands = [(100, 10 * index + 1, 10 * index + 10) for index in range(60)]
    result = ddt.solve(line(0, 600, *islands, *[(1, 0, 600)] * 60), "path")
    assert result.time == 60 + Fraction(540, 100)


def test_a_time_of_over_4300_digits():
    speeds = [10**100 + index for index in range(60)]
    result = ddt.solve(line(0, 60, *((speed, index, index + 1) for index, speed in enumerate(speeds))), "path")
    assert result.time == sum(Fraction(1, speed) for speed in speeds)
    assert len(result.to_dict()["time"]) > 2 * 4300


@pytest.mark.parametrize(("slow", "limits"), [(40, {}), (18, {"memory_limit": 10}), (20, {"time_limit": 0.01})])
def test_too_thick(slow, limits):
    result = ddt.solve(generate("islands", slow, 50), "path", **limits)
    assert result.status == "unknown" and "thickness" in result.detail


@pytest.mark.parametrize("edges", [[(0, 1), (1, 2), (2, 0)], [(0, 1), (1, 2), (1, 3)], [(0, 1), (2, 3)]])
def test_other_graphs_are_refused(edges):
    with pytest.raises(ddt.NotApplicableError, match="not a path"):
        ddt.solve(ddt.Instance(0, 1, [], edges=[(*edge, 1) for edge in edges]), "path")
