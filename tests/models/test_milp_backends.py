"""Each back end for real, under whichever PuLP is installed."""

from fractions import Fraction
from random import Random

import highspy
import pulp
import pytest
from cases import EXAMPLES, assert_solves, example, solved_case

import ddt
from ddt.generators import generate
from ddt.models.milp.backends import cbc, highs, other, scip
from ddt.models.milp.backends.answer import Job, translate

backends = pytest.mark.parametrize("backend", ["highs", "cbc", "scip"])


@pytest.mark.parametrize("backend", ["cbc", "scip"])
@pytest.mark.parametrize("method", ["milp-flow", "milp-order", "milp"])
@pytest.mark.slow
def test_agrees_with_brute_force(method, backend):
    for seed in range(40):
        assert_solves(f"{method}:{backend}", *solved_case(seed))


def market_split():
    """Easy to satisfy and hopeless to prove, so the engine itself meets the limit on any machine."""

    rng, problem = Random(1), pulp.LpProblem("split", pulp.LpMinimize)
    picks = [problem.add_variable(f"x{index}", 0, 1, pulp.LpInteger) for index in range(60)]
    misses = [problem.add_variable(f"miss{index}", 0) for index in range(14)]
    for over, under in zip(misses[::2], misses[1::2], strict=True):
        weights = [rng.randrange(100) for _ in picks]
        problem += pulp.lpDot(weights, picks) + under - over == sum(weights) // 2
    problem += pulp.lpSum(misses) + problem.add_variable("one", 1, 1)
    return problem


@pytest.mark.parametrize(
    "backend",
    [highs.solve_highs, cbc.find_cbc(), scip.find_scip(), other.find_other("HiGHS")],
    ids=["highs", "cbc", "scip", "other"],
)
@pytest.mark.slow
def test_a_real_time_out_is_not_optimal(backend):
    problem = market_split()
    answer = backend(Job(problem, ddt.Limits(time_limit=1.5)))
    assert answer.status == "feasible"
    assert answer.bound <= pulp.value(problem.objective)
    assert answer.bound > 0.99 or answer.nodes is None


@backends
@pytest.mark.slow
def test_a_run_that_is_cut_short_keeps_its_schedule_bound_and_gap(backend):
    result = ddt.solve(generate("islands-60-200"), f"milp:{backend}", time_limit=1)
    assert result.status == "feasible" and "time limit" in result.detail
    assert 0 < result.lower_bound < result.time and 0 < result.gap < 1


def test_statuses_are_mapped_one_by_one():
    assert set(highs.MEANINGS) <= set(highspy.HighsModelStatus.__members__)
    assert translate("X", "kTimeLimit", highs.MEANINGS, has_solution=False) == "unknown"
    with pytest.raises(ddt.MethodError, match="kSolveError"):
        translate("HiGHS", "kSolveError", highs.MEANINGS, has_solution=True)


def test_any_other_solver_of_pulp():
    solver = other.find_other("SCIP_PY")
    for name, status in (("line", "optimal"), (None, "infeasible")):
        model = ddt.Model(example("line"), "milp-flow")
        if name is None:
            model.native += model.uses("truck") == 0
        answer = solver(Job(model.native, ddt.Limits()))
        assert answer.status == status
        assert answer.bound == pytest.approx(14.1 if name else 0)


@pytest.mark.parametrize(("backend", "message"), [("mosek", "pip install mosek"), ("nothing", "unknown MILP back end")])
def test_a_missing_back_end(cli, backend, message):
    if backend == "mosek" and pulp.MOSEK().available():
        pytest.skip("MOSEK is installed")
    run = cli("solve", EXAMPLES / "figure.json", "--method", f"milp:{backend}")
    assert run.exit_code == 2 and message in run.stderr


@pytest.mark.parametrize(
    ("backend", "mark"), [("highs", "HiGHS"), ("cbc", "-randomCbcSeed 78"), ("scip", "SCIP Status")]
)
def test_logs_go_to_standard_error(capfd, backend, mark):
    ddt.solve(example("line"), f"milp-flow:{backend}", verbose=True, seed=77, threads=2)
    out, err = capfd.readouterr()
    assert not out and mark in err
    assert ddt.solve(example("line"), f"milp-flow:{backend}").time == Fraction(141, 10)
    assert capfd.readouterr() == ("", "")


def test_threads_and_seed_reach_the_solver():
    model = ddt.Model(example("line"), "milp-flow")
    for threads in (2, 1):
        assert model.solve(threads=threads, seed=9).status == "optimal"
        options = model.native.solverModel.getOptions()
        assert (options.threads, options.random_seed) == (threads, 9)
    model = ddt.Model(example("line"), "milp-flow:scip")
    model.solve(seed=9)
    assert model.native.solverModel.getParam("randomization/randomseedshift") == 9
