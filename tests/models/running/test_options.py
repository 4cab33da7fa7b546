"""`METHOD+KEY=VALUE`, and what the engines report while they run."""

import threading
from itertools import pairwise

import pytest
from cases import EXAMPLES, example, line

import ddt
from ddt.generators import generate
from ddt.models.running.milp.backends.answer import Listener


def require_backend(method):
    for backend, package in (("gurobi", "gurobipy"), ("cplex", "cplex")):
        if backend in method:
            pytest.importorskip(package)


def log_of(capfd, method):
    require_backend(method)
    assert ddt.solve(example("figure"), method, verbose=True).time == 5
    return " ".join(capfd.readouterr().err.split())


@pytest.mark.parametrize(
    ("method", "option", "mark"),
    [
        ("milp-flow", "presolve=off", "Presolve is switched off"),
        ("milp-flow", "presolve_reduction_limit=7", "permitted reductions"),
        ("milp-flow:cbc", "gomoryCuts=off", "-gomoryCuts off"),
        ("milp-flow:cbc", "presolve=off", "-preprocess off"),
        ("milp-flow:scip", "presolve=off", "presolving (0 rounds"),
        ("milp-flow:scip", "presolving/maxrounds=0", "presolving (0 rounds"),
        ("milp-flow:gurobi", "Cuts=0", "Cuts to value 0"),
        ("milp-flow:gurobi", "presolve=off", "Presolve to value 0"),
        ("milp-flow:cplex", "mip.cuts.gomory=-1", "Cuts_Gomory -1"),
        ("milp-flow:cplex", "presolve=off", "Preprocessing_Presolve 0"),
        ("cpsat-flow", "presolve=on", "cp_model_presolve: true"),
        ("cpsat-order", "linearization_level=1", "linearization_level: 1"),
        (f"{EXAMPLES}/formulation.py:build", "presolve=off", "Presolve is switched off"),
    ],
)
def test_an_option_reaches_the_engine(capfd, method, option, mark):
    assert mark not in log_of(capfd, method) and mark in log_of(capfd, f"{method}+{option}")


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("milp-flow+presolv=off", "did you mean 'presolve'"),
        ("milp-flow+presolve=maybe", "cannot be 'maybe'"),
        ("milp-flow+objective_bound=1", "the proof"),
        ("milp-flow+presolve=on+presolve=off", "two values"),
        ("milp-flow+presolve", "KEY=VALUE"),
        ("milp-flow+reduced", "only cpsat-order and milp-order"),
        ("milp-order+whole+reduced", "either"),
        ("milp-flow:cbc+ratio=0.5", "no option 'ratio'"),
        ("milp-flow:cbc+cuts=maybe", "cannot be 'maybe'"),
        ("milp-flow:scip+limits/gap=0.5", "the proof"),
        ("milp-flow:scip+separating/maxrounds=many", "cannot be 'many'"),
        ("milp-flow:scip+cuts=off", "no option 'cuts'"),
        ("milp-flow:gurobi+Cutoff=1", "the proof"),
        ("milp-flow:gurobi+Cuts=9", "its range is -1 to 3"),
        ("milp-flow:gurobi+Cutz=0", "did you mean 'cuts'"),
        ("milp-flow:cplex+mip.tolerances.uppercutoff=1", "the proof"),
        ("milp-flow:cplex+mip.cuts.gomory=9", "cannot be '9'"),
        ("cpsat-flow+fix_variables_to_their_hinted_value=true", "the proof"),
        ("cpsat-flow+linearisation_level=1", "did you mean 'linearization_level'"),
        ("milp-flow:cplex+presolve=maybe", "on or off"),
        ("cpsat-flow+presolve=0", "on or off"),
        ("cpsat-flow+cut_level=high", "cannot be 'high'"),
        ("search+presolve=off", "only a model"),
        (f"{EXAMPLES}/formulation.py:build+nothing=1", "no option 'nothing'"),
        (f"{EXAMPLES}/greedy.py:greedy+presolve=off", "only a function that returns a model"),
    ],
)
def test_a_bad_option_is_named(cli, method, message):
    require_backend(method)
    run = cli("solve", EXAMPLES / "figure.json", "--method", method)
    assert run.exit_code == 2 and message in run.stderr


def test_cpsat_refuses_presolve_where_it_may_lose_the_optimum():
    with pytest.raises(ddt.NotApplicableError, match="31 bits"):
        ddt.solve(line(0, 10**12, (1, 0, 1), (1, 1, 10**12)), "cpsat-flow+presolve=on")


@pytest.mark.parametrize(
    "method",
    [
        "milp-order+mip_max_nodes=1",
        "milp-order:scip+limits/nodes=1",
        "milp-order:gurobi+NodeLimit=0",
        "milp-order:cplex+mip.limits.nodes=0",
        "cpsat-order+stop_after_first_solution=true",
    ],
)
@pytest.mark.slow
def test_a_limit_among_the_options_gives_no_proof(method):
    require_backend(method)
    result = ddt.solve(generate("fixed-lanes-3-4"), method)
    assert not result.proved and "options" in result.detail


@pytest.mark.parametrize(
    "method",
    [
        *(f"milp-flow:{backend}" for backend in ("highs", "scip", "gurobi", "cplex")),
        "cpsat-flow",
        "cpsat-order",
        "cpsat",
        f"{EXAMPLES}/formulation.py:build",
    ],
)
def test_an_engine_reports_true_times_and_bounds_in_the_callers_thread(method):
    require_backend(method)
    instance = generate("measured-lanes-4-6" if ".py" in method else "fixed-lanes-3-4")
    seen, optimum = [], ddt.solve(instance).time
    result = ddt.solve(instance, method, on_progress=lambda state: seen.append((state, threading.current_thread())))
    states = [state for state, thread in seen if thread is threading.current_thread()]
    assert len(states) == len(seen) and states[-1].time == result.time
    assert all(state.lower_bound <= optimum <= (state.time or optimum) for state in states)
    assert all(before.lower_bound <= after.lower_bound for before, after in pairwise(states))


@pytest.mark.parametrize("engine", ["milp-order:highs", "milp-order:scip", "cpsat-order"])
@pytest.mark.slow
def test_an_engine_reports_before_it_ends_and_an_exception_ends_it(engine):
    def stop_at_a_gap(state):
        if state.time is not None and 0 < state.lower_bound < state.time * 0.99:
            raise StopIteration

    with pytest.raises(StopIteration):
        ddt.solve(generate("fixed-line-8"), f"{engine}+whole", on_progress=stop_at_a_gap)


@pytest.mark.slow
def test_scip_reports_its_bound_between_the_cuts_at_the_root_and_searches_the_same(monkeypatch):
    require_backend("milp-flow:scip")
    instance, bounds = generate("fixed-lattice-2-5"), []
    monkeypatch.setattr(Listener, "on_bound", lambda _, bound: bounds.append(bound))
    method = "milp-flow:scip+limits/totalnodes=1"
    followed = ddt.solve(instance, method, on_progress=lambda state: None)
    alone = ddt.solve(instance, method)
    assert len({bound for bound in bounds if bound > 0}) > 3
    assert (followed.time, followed.lower_bound) == (alone.time, alone.lower_bound)
