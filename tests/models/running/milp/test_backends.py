"""Each back end for real, under whichever PuLP is installed."""

import os
import signal
from fractions import Fraction
from random import Random
from threading import Timer

import highspy
import pulp
import pytest
from cases import EXAMPLES, FIXTURES, MILP_BACKENDS, assert_solves, example, solved_case
from oracle import brute_force
from systems import WINDOWS

import ddt
from ddt.cli.signals import stopping_on_signal
from ddt.core.limits import StopRequest
from ddt.generators import generate
from ddt.methods.plugins import UsersFunction
from ddt.models.running.feed import Feed
from ddt.models.running.milp.backends import cplex, find_backend, gurobi, highs, other
from ddt.models.running.milp.backends.answer import Job, Listener, translate

backends = pytest.mark.parametrize("backend", MILP_BACKENDS)
licensed = pytest.mark.parametrize("backend", MILP_BACKENDS[-2:])


@pytest.mark.parametrize("backend", MILP_BACKENDS[1:])
@pytest.mark.parametrize("method", ["milp-flow", "milp-order", "milp-order+reduced", "milp"])
@pytest.mark.slow
def test_agrees_with_brute_force(method, backend):
    base, plus, variant = method.partition("+")
    for seed in range(25):
        assert_solves(f"{base}:{backend}{plus}{variant}", *solved_case(seed))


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


@pytest.mark.parametrize("backend", [*MILP_BACKENDS, "other"])
@pytest.mark.slow
def test_a_real_time_out_is_not_optimal(backend):
    problem, solve = market_split(), other.find_other("HiGHS") if backend == "other" else find_backend(backend)
    answer = solve(Job(problem, ddt.Limits(time_limit=1.5)))
    assert answer.status == "feasible"
    assert answer.bound <= pulp.value(problem.objective)
    assert answer.bound > 0.99 or backend == "other"


@licensed
@pytest.mark.slow
def test_a_request_to_stop_keeps_the_solution_and_the_bound(backend):
    stop = StopRequest()
    Timer(0.5, setattr, [stop, "reason", "it was asked to"]).start()
    answer = find_backend(backend)(Job(market_split(), ddt.Limits(stop=stop)))
    assert (answer.status, answer.detail) == ("feasible", "it was asked to") and answer.bound > 0.99


@licensed
@pytest.mark.slow
def test_ctrl_c_reaches_python_and_keeps_the_solution(backend):
    pressed = []

    def press_once(schedules, bound):
        if bound and not pressed:  # so the engine is in its search
            pressed.append(signal.raise_signal(signal.SIGINT) if WINDOWS else os.kill(os.getpid(), signal.SIGINT))

    listener = Listener(Feed(press_once), lambda: None, lambda bound: Fraction(bound > 0.99))
    with pytest.raises(SystemExit, match="130"), stopping_on_signal() as stop:
        answer = find_backend(backend)(Job(market_split(), ddt.Limits(time_limit=60, stop=stop), listener=listener))
    assert (answer.status, answer.detail) == ("feasible", "the run was interrupted")


@licensed
def test_the_solutions_before_the_optimum_are_reported_though_the_root_settles_it(backend):
    objectives = []
    model = ddt.Model(ddt.read("library:fixed-lanes-3-4.0"), "milp-flow")
    listener = Listener(Feed(lambda *_: None), lambda: objectives.append(pulp.value(model.native.objective)), Fraction)
    answer = find_backend(backend)(Job(model.native, ddt.Limits(threads=1), listener=listener))
    assert answer.status == "optimal" and objectives[0] > 1.01 * answer.bound


@pytest.mark.parametrize("backend", MILP_BACKENDS[:3])
@pytest.mark.slow
def test_a_run_that_is_cut_short_keeps_its_schedule_bound_and_gap(backend):
    result = ddt.solve(generate("islands-60-200"), f"milp:{backend}", time_limit=1)
    assert result.status == "feasible" and "time limit" in result.detail
    assert 0 < result.lower_bound < result.time and 0 < result.gap < 1


@backends
def test_infeasible_and_unbounded_are_told_apart(backend):
    model = ddt.Model(example("line"), f"milp-flow:{backend}")
    model.native += model.uses("truck") == 0
    assert model.solve().status == "infeasible"
    model = ddt.Model(example("line"), f"milp-flow:{backend}")
    model.native.setObjective(model.uses("truck") - model.native.add_variable("free", 0))
    with pytest.raises(ddt.MethodError, match="unbounded"):
        model.solve()


@backends
def test_a_time_far_below_the_others_does_not_mislead_presolve(backend):
    instance = ddt.read(FIXTURES / "solving/milp-tiny-times.json")
    assert_solves(f"milp-flow:{backend}", instance, brute_force(instance))
    problem = ddt.Model(instance, "milp-flow").native
    assert min(abs(factor) for row in problem.constraints() for _, factor in row.items()) > 1e-6


@licensed
@pytest.mark.slow
@pytest.mark.parametrize("command", [["solve", "--method"], ["validate", "--methods"]])
def test_a_model_too_large_for_a_free_licence_is_an_error_of_the_set_up(cli, backend, command):
    run = cli(command[0], "library:grid-12-20.0", command[1], f"milp-flow:{backend}")
    if run.exit_code == 0:
        pytest.skip("this licence has no limit")
    assert run.exit_code == 2 and "licence" in run.stderr and run.stderr.count("\n") == 1
    assert "too large" in run.stderr or "size limits exceeded" in run.stderr


def test_the_statuses_of_gurobi_and_cplex_exist():
    assert set(gurobi.MEANINGS) <= set(dir(pytest.importorskip("gurobipy").GRB.Status))
    assert set(cplex.MEANINGS) <= set(dir(pytest.importorskip("cplex").Cplex().solution.status))


@pytest.mark.parametrize(
    ("backend", "marks"),
    [
        ("gurobi", ["Threads to value 2", "Seed to value 77", "IntFeasTol to value 1e-07"]),
        ("cplex", ["Threads 2", "RandomSeed 77", "Integrality 9.9999999999999995e-08"]),
    ],
)
def test_gurobi_and_cplex_get_threads_seed_and_tolerance_and_print_no_banner(capfd, backend, marks):
    pytest.importorskip({"gurobi": "gurobipy"}.get(backend, backend))
    ddt.solve(example("line"), f"milp-flow:{backend}", seed=77, threads=2)
    assert capfd.readouterr() == ("", "")
    ddt.solve(example("line"), f"milp-flow:{backend}", seed=77, threads=2, verbose=True)
    out, err = capfd.readouterr()
    assert not out and [mark for mark in marks if mark not in " ".join(err.split())] == []


@pytest.mark.parametrize(
    ("backend", "mark"),
    [
        ("highs", "tolerances of 1e-07: feasible"),
        ("cbc", "MIPStart"),
        ("scip", "completesol heuristic"),
        ("gurobi", "Loaded user MIP start"),
        ("cplex", "MIP starts provided solutions"),
    ],
)
@pytest.mark.parametrize("as_formulation", [False, True])
def test_a_users_initial_values_reach_the_solver(capfd, backend, mark, as_formulation):
    pytest.importorskip({"gurobi": "gurobipy", "cplex": "cplex"}.get(backend, "pulp"))
    solved, model = ddt.Model(example("figure"), "milp-flow"), ddt.Model(example("figure"), f"milp-flow:{backend}")
    solved.solve()
    solved.solve(verbose=True)
    assert "Assessing feasibility" not in capfd.readouterr().err  # the last solution is no start
    values = {variable.name: variable.varValue for variable in solved.native.variables()}
    for variable in model.native.variables():
        variable.setInitialValue(round(values[variable.name]))
    if as_formulation:
        model.native += model.native.add_variable("end", 0, 0) <= 1, "unsafe_name_" + "y" * 90
        model.native.variablesDict()["end"].setInitialValue(0)
        method = UsersFunction(lambda _: ddt.Formulation(model.native, model.schedule), backend)
        result = method(example("figure"), ddt.Limits(verbose=True))
    else:
        result = model.solve(verbose=True)
    assert result.status == "optimal" and mark in capfd.readouterr().err


def test_statuses_are_mapped_one_by_one():
    assert set(highs.MEANINGS) <= set(highspy.HighsModelStatus.__members__)
    assert translate("X", "kTimeLimit", highs.MEANINGS, has_solution=False) == "unknown"
    with pytest.raises(ddt.MethodError, match="kSolveError"):
        translate("HiGHS", "kSolveError", highs.MEANINGS, has_solution=True)


def test_any_other_solver_of_pulp_proves_an_optimum_but_not_that_there_is_none():
    solver, model = other.find_other("SCIP_PY"), ddt.Model(example("line"), "milp-flow")
    answer = solver(Job(model.native, ddt.Limits()))
    assert answer.status == "optimal" and answer.bound == pytest.approx(14.1)
    model.native += model.uses("truck") == 0
    answer = solver(Job(model.native, ddt.Limits()))
    assert answer.status == "unknown" and "no proof" in answer.detail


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
