"""Engines that run out of time or memory, fail, or meet their own tolerances, claim nothing false."""

import math
import subprocess
import sys
import tempfile
import threading
from fractions import Fraction

import highspy
import pulp
import pytest
from cases import FIXTURES, ROOT, example, line
from ortools.sat.python import cp_model
from systems import script

import ddt
from ddt.generators import generate
from ddt.models.running.milp.backends import cbc, cbc_report
from ddt.models.running.milp.backends.answer import Job
from ddt.models.running.watch import Watch, engines_left_behind
from ddt.validation.fuzzing.drafts import as_draft, scaled

CUT_IN_ITS_ROOT = """Continuous objective value is 543.458 - 0.013526 seconds
Cbc0010I After 0 nodes, 1 on tree, 571.29187 best solution, best possible 550.5 (0.10 seconds)
Cbc0010I After 9 nodes, 1 on tree, 571.29187 best solution, best possible 570 (0.29 seconds)
Cbc0005I Partial search - best objective 571.29187 (best possible 1.2570689e+11), took 881 iterations
Lower bound:                    571.292
"""


def case(name):
    return ddt.read(FIXTURES / "solving" / f"{name}.json")


def milp_job(**limits):
    return Job(ddt.Model(example("line"), "milp-flow").native, ddt.Limits(**limits))


@pytest.mark.parametrize(("seconds", "bound"), [(0.01, -math.inf), (0.05, 543.458), (0.22, 550.5)])
def test_milp_bounds_of_cbc_count_only_from_before_the_limit(seconds, bound):
    assert bound * 0.9999 <= cbc_report.bound_before(CUT_IN_ITS_ROOT, seconds) <= bound


@pytest.mark.parametrize(
    ("heading", "in_time", "late"),
    [
        ("Optimal - objective value 5", "optimal", "feasible"),
        ("Optimal (within gap tolerance) - objective value 5", "optimal", "feasible"),
        ("Infeasible - objective value 5", "infeasible", "unknown"),
        ("Stopped on time - objective value 5", "feasible", "feasible"),
        ("Stopped on time (no integer solution - continuous used) - objective value 5", "unknown", "unknown"),
        ("Stopped on time (LP relaxation not completed - no integer solution)", "unknown", "unknown"),
    ],
)
def test_milp_verdicts_of_cbc_count_only_in_time(heading, in_time, late):
    assert [cbc_report.read_heading(heading, flag)[0] for flag in (True, False)] == [in_time, late]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "method", "limits"),
    [("cbc-timeout-bound", "milp-flow:cbc", [0.3, 0.4, 0.5, 0.6]), ("cbc-timeout-status", "milp-order:cbc", [1, 2])],
)
def test_cbc_at_its_time_limit(name, method, limits):
    optimum = ddt.solve(case(name)).time
    for limit in limits:
        result = ddt.solve(case(name), method, time_limit=limit)
        assert result.status != "infeasible" and result.lower_bound <= optimum


def test_an_abort_of_the_milp_solver_is_one_line(tmp_path):
    complaint = "cbc: /src/Clp.cpp:7: int f(): Assertion 'x' failed."
    posix = f"echo \"{complaint}\"; echo 'cbc() [0x40]'; kill -ABRT $$"
    program = script(tmp_path / "cbc", posix, windows=f"echo {complaint}\nexit 3")
    with pytest.raises(ddt.MethodError, match=r"^CBC aborted on a failed assertion of its own, at Clp\.cpp:7; [^\n]*$"):
        cbc._solve(str(program), milp_job())


def test_a_milp_solver_that_cannot_be_run(tmp_path):
    (program := tmp_path / "cbc").write_bytes(b"\0 for another processor")
    program.chmod(0o755)
    with pytest.raises(ddt.NotApplicableError, match="cannot be run"):
        cbc._solve(str(program), milp_job())


def test_a_deaf_milp_solver_is_killed_and_leaves_nothing(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    program = script(tmp_path / "cbc", "trap '' INT; while :; do sleep 0.1; done", windows=":again\ngoto again")
    answer = cbc._solve(str(program), milp_job(time_limit=0.2))
    assert (answer.status, answer.bound) == ("unknown", -math.inf) and not list(scratch.iterdir())
    for thread in engines_left_behind():
        thread.join()  # it waits for the program


def test_a_deaf_engine_is_left_behind_and_told_so():
    release, watch = threading.Event(), Watch(ddt.Limits(time_limit=0))
    assert watch.run(release.wait) is None and engines_left_behind()
    release.set()
    with pytest.raises(Exception, match="time limit"):
        watch.leave_if_unwanted()


@pytest.mark.parametrize("method", ["milp-order:cbc", "milp-flow:cbc", "milp-order", "milp-order:scip"])
def test_a_native_model_resolves_a_near_tie(method):
    result = ddt.Model(case("cbc-near-tie"), method).solve()
    assert result.status == "optimal"
    assert result.time <= ddt.solve(case("cbc-near-tie")).time * (1 + Fraction(1, 10**6))


@pytest.mark.parametrize("unit", ["1e-12", "1e-5", "1", "1e15"])
def test_exported_milp_and_cpsat_models_are_right_under_default_settings(tmp_path, unit):
    instance = ddt.Instance(**scaled(as_draft(generate("islands-2-4")), Fraction(unit), Fraction(1)))
    optimum = pytest.approx(float(ddt.solve(instance).time), rel=1e-6, abs=0)
    (model := ddt.Model(instance, "cpsat-flow")).export(tmp_path / "m.pbtxt")
    saved, solver = cp_model.CpModel(), cp_model.CpSolver()
    saved.proto.parse_text_format((tmp_path / "m.pbtxt").read_text())
    assert solver.solve(saved) == cp_model.OPTIMAL and solver.objective_value * model.export_unit == optimum
    assert float(saved.name.split()[-1]) == pytest.approx(float(model.export_unit), rel=1e-12, abs=0)
    (model := ddt.Model(instance, "milp-flow")).export(tmp_path / "m.mps")
    reader = highspy.Highs()
    reader.readModel(str(tmp_path / "m.mps"))
    reader.run()
    assert reader.getObjectiveValue() * model.export_unit == optimum


def test_an_exported_cpsat_model_that_had_to_round_warns(tmp_path):
    with pytest.warns(UserWarning, match="64 bits"):
        ddt.Model(line(0, 1, (3, 0, 1), ("1e-30", 0, 1)), "cpsat-flow").export(tmp_path / "m.pb")


@pytest.mark.parametrize(
    ("method", "threads"), [("milp-flow:scip", 65), ("milp-flow:cbc", 100), ("milp-flow", 10**5), ("cpsat-flow", 10**5)]
)
def test_too_many_threads(method, threads):
    with pytest.raises(ddt.InputError, match="takes at most"):
        ddt.solve(example("line"), method, threads=threads)
    assert ddt.solve(example("line"), method, memory_limit=10**30).status == "optimal"


@pytest.mark.slow
def test_cpsat_keeps_to_the_memory_limit(tmp_path):
    ddt.write(generate("islands-30-100"), tmp_path / "i.json")
    words = ["solve", tmp_path / "i.json", "-m", "cpsat-flow", "--memory-limit", "5", "--time-limit", "60"]
    done = subprocess.run([sys.executable, "-m", "ddt", *words], capture_output=True, text=True)
    assert "memory limit of 5 MB" in done.stdout


@pytest.mark.slow
def test_a_sweep_of_time_limits_over_cpsat_and_milp():
    subprocess.run([sys.executable, ROOT / "benchmarks/time_limits.py", "--runs", "96", "--longest", "0.6"], check=True)


def test_highs_left_behind_while_pulp_sorts_its_variables_keeps_its_schedule(monkeypatch):
    def leave_behind(_, work):
        work()
        monkeypatch.setattr(pulp.LpProblem, "variables", lambda _: [])  # as a list looks while it is sorted

    model = ddt.Model(example("figure"), "milp-flow")
    monkeypatch.setattr(Watch, "run", leave_behind)
    result = model.solve()
    assert (result.status, result.time) == ("feasible", 5)
