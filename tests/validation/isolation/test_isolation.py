import ctypes
import faulthandler
import importlib.util
import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
from cases import EXAMPLES, example, wait_until
from systems import KILL, WINDOWS, has_ended, needs_signals, python_command

import ddt
from ddt.validation import assert_correct, cross_check

FIGURE = EXAMPLES / "figure.json"


def segfault(instance, limits):
    faulthandler._read_null() if WINDOWS else ctypes.string_at(0)  # on Windows, ctypes catches the fault


def quits(instance, limits):
    os._exit(7)


def raises(instance, limits):
    raise KeyError("lost")


def returns_nothing(instance, limits):
    return None


def hangs(instance, limits):
    """It sleeps in C, and holds the interpreter's lock."""
    ctypes.PyDLL("kernel32").Sleep(600_000) if WINDOWS else ctypes.PyDLL(None).sleep(600)


def hoards(instance, limits):
    heap = [bytearray(b"x") * 2**23 for _ in range(40)]
    time.sleep(60)
    return heap


def sabotages(instance, limits):
    print("noise on standard output")
    result = ddt.solve(instance, "enumerate")
    sys.modules["ddt.solvers.search"] = None
    return result


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solver", "verdict", "detail"),
    [
        (segfault, "disagree", "access violation" if WINDOWS else "Segmentation fault"),
        (quits, "disagree", "code 7"),
        (raises, "disagree", "KeyError('lost')"),
        (returns_nothing, "disagree", "got None"),
        (hangs, "agree", "time limit"),
        (hoards, "agree", "memory limit"),
        (sabotages, "agree", ""),
    ],
)
def test_trouble_costs_one_row(solver, verdict, detail):
    limits = {"time_limit": 0.5} if solver is hangs else {"memory_limit": 100}
    check = cross_check(example("figure"), [solver, "search", "enumerate"], **limits)
    assert check.verdict == verdict and detail in check.results[0].detail
    assert [result.time for result in check.results[1:]] == [5, 5]


def test_workers_are_reused():
    def pid(instance):
        return {"status": "unknown", "detail": os.getpid()}

    pids = {cross_check(example(name), [pid]).results[0].detail for name in ("figure", "line")}
    assert len(pids) == 1 and str(os.getpid()) not in pids


@pytest.mark.slow
def test_two_lambdas_keep_apart():
    check = cross_check(example("figure"), [lambda i, _: ddt.solve(i), lambda i, _: ddt.Result("infeasible")])
    assert [finding.method for finding in check.findings] == ["<lambda>-2"]


@pytest.mark.parametrize(
    "stop", [*(pytest.param(each, marks=needs_signals) for each in (signal.SIGINT, signal.SIGTERM)), KILL]
)
@pytest.mark.slow
def test_no_process_outlives_the_command(tmp_path, stop):
    script = tmp_path / "spawner.py"
    script.write_text(
        "import pathlib, subprocess, sys, time\n"
        "subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(99)'], start_new_session=True)\n"
        "pathlib.Path(sys.argv[0]).with_name('started').touch()\ntime.sleep(99)"
    )
    words = [
        "validate",
        FIGURE,
        "--methods",
        "search",
        "--external",
        f"slow={python_command(script)}",
        "--out",
        tmp_path,
    ]
    hear_ctrl_c = None if WINDOWS else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    command = subprocess.Popen([sys.executable, "-m", "ddt", *words], preexec_fn=hear_ctrl_c)
    wait_until((tmp_path / "started").exists)
    family = psutil.Process(command.pid).children(recursive=True)
    command.send_signal(stop)
    killed = 1 if WINDOWS else -stop
    assert command.wait(30) == (130 if stop == signal.SIGINT else killed)
    assert len(family) >= 4
    wait_until(lambda: all(map(has_ended, family)))
    assert "crashed" not in (tmp_path / "journal.jsonl").read_text()


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("print('hello')", "not a result"),
        ("pass", "empty"),
        ("print('[1]')", "expected an object"),
        ("""print('{"status": "great"}')""", "expected one of"),
        ("""print('{"status": "optimal", "legs": 3}')""", "expected a list"),
        ("""print('{"status": "optimal"}')""", "not at the target"),
        ("import sys; sys.stdout.buffer.write(bytes(range(256)))", "not a result"),
        ("import sys; sys.exit('out of coffee')", "code 1: out of coffee"),
    ],
)
@pytest.mark.slow
def test_garbage_from_a_command_is_a_failure(code, message):
    check = cross_check(example("figure"), ["search"], external={"x": [sys.executable, "-c", code]})
    assert check.verdict == "disagree" and message in check.findings[0].message


def test_the_example_solver_as_a_command_on_a_path_that_a_shell_would_misread(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-a b;$(touch x).json").write_bytes(FIGURE.read_bytes())
    external = f"mine={python_command(EXAMPLES / 'my_solver.py')}"
    run = cli("validate", ".", "--methods", "search", "--external", external)
    assert run.exit_code == 0 and len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize(
    ("of_drone", "of_instance"), [({"ready": 9}, {}), ({}, {"max_handovers": 0}), ({}, {"handover_places": [4]})]
)
def test_the_example_solver_declines_each_handover_rule(monkeypatch, of_drone, of_instance):
    monkeypatch.syspath_prepend(EXAMPLES)
    from my_solver import my_solver

    agents = [ddt.Agent("van", 1, interval=(0, 6)), ddt.Agent("drone", 4, interval=(2, 6), **of_drone)]
    assert my_solver(ddt.Instance(0, 6, agents, **of_instance), ddt.Limits()).status == "unknown"


@pytest.mark.slow
def test_the_example_solver_as_a_function(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    from my_solver import my_solver

    assert_correct(my_solver, count=40)
    with pytest.raises(AssertionError, match="no proof came from"):
        assert_correct(lambda instance: ddt.Result("unknown"), count=3)


@pytest.mark.parametrize("external", ["nameless", "x=", "x=no-such-program-here", "search=ls", "x='open", 'x="open'])
def test_bad_external(cli, external):
    assert cli("validate", FIGURE, "--external", external).exit_code == 2


@pytest.mark.slow
def test_an_entry_point(cli, tmp_path, monkeypatch):
    (tmp_path / "their_package.py").write_text("import ddt\ndef run(instance, limits):\n    return ddt.solve(instance)")
    (info := tmp_path / "theirs-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: theirs\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[ddt.methods]\ntheirs = their_package:run\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert cli("validate", FIGURE, "--methods", "enumerate,theirs").exit_code == 0
    assert json.loads(cli("solve", FIGURE, "--method", "theirs", "--json").stdout)["time"] == "5"


@pytest.mark.parametrize("name", ["json.mine", "colorsys"])
def test_a_function_runs_though_another_package_has_the_name_of_its_module(name, tmp_path, monkeypatch):
    path = tmp_path / "mine.py"
    path.write_text("import ddt\ndef mine(instance, limits):\n    return ddt.solve(instance, 'enumerate')\n")
    spec = importlib.util.spec_from_file_location(name, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    monkeypatch.setitem(sys.modules, name, module)
    check = cross_check(example("figure"), [module.mine, "search"])
    assert check.verdict == "agree" and check.results[0].proved
