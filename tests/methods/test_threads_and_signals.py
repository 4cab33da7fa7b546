"""No work is lost to another thread, a fork, Ctrl-C or SIGTERM."""

import gc
import os
import signal
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from cases import EXAMPLES, example, line, wait_until
from systems import KILL, WINDOWS, has_ended, needs_fork, needs_signals

import ddt
from ddt.generators import generate
from ddt.methods.solve import solve_within
from ddt.methods.table import METHODS


def run_script(code):
    """In a process of its own, where nothing is imported yet and a hang can be ended."""
    start = f"import ddt\nfrom ddt.generators import generate\nline = ddt.read({str(EXAMPLES / 'line.json')!r})\n"
    subprocess.run([sys.executable, "-c", start + textwrap.dedent(code)], check=True, timeout=120)


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    path = tmp_path_factory.mktemp("hard") / "islands.json"
    ddt.write(generate("islands-150-400"), path)
    return path


def test_threads_write_into_one_folder(tmp_path):
    def write_and_read(index):
        ddt.write(line(0, index), tmp_path / f"{index}.json")
        return ddt.read(tmp_path / f"{index}.json").target

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(write_and_read, range(200))) == list(map(str, range(200)))
    assert len(list(tmp_path.iterdir())) == 200 and gc.isenabled()


def test_each_thread_may_ask_a_milp_for_other_threads(capfd):
    def solve(threads):
        return ddt.solve(example("line"), "milp", threads=threads, verbose=True).status

    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(solve, [3, 3, 1, 2, None, 3])) == {"optimal"}
    capfd.readouterr()
    os.write(1, b"back")
    assert capfd.readouterr().out == "back"


@pytest.mark.slow
def test_all_methods_with_milp_load_and_run_side_by_side():
    run_script("""
        from concurrent.futures import ThreadPoolExecutor
        methods = ["cpsat", "milp", "priced", "path", "milp-order:scip", "milp:cbc", "cpsat-order", "auto"] * 3
        with ThreadPoolExecutor(8) as pool:
            assert len(set(pool.map(lambda method: ddt.solve(line, method).time, methods))) == 1
    """)


@needs_fork
@pytest.mark.slow
def test_a_forked_child_solves_a_milp_and_validates_after_its_parent():
    run_script("""
        import multiprocessing, pulp
        from ddt.validation import cross_check

        def solve(method):
            if method == "check":
                return bool(cross_check(line, ["search", "path"]))
            return ddt.solve(generate("islands-3-6"), method, threads=4).proved

        pulp.HiGHS(msg=False, threads=4).actualSolve(ddt.Model(line, "milp-flow").native)
        methods = ["milp-flow", "milp", "priced", "cpsat", "milp:scip", "milp:cbc", "check"]
        assert all(map(solve, methods))
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert all(pool.map(solve, methods))
        assert solve("check")
    """)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["cpsat-flow", "milp-flow", "milp-flow:scip", "milp-flow:cbc"])
def test_ctrl_c_is_a_keyboard_interrupt_even_after_a_solve_in_another_thread(method):
    run_script(f"""
        import os, signal, threading, time
        signal.signal(signal.SIGINT, signal.default_int_handler)
        other = threading.Thread(target=ddt.solve, args=[line, {method!r}])
        other.start()
        other.join()

        def press():
            while not any(thread.name == "ddt engine" for thread in threading.enumerate()):
                time.sleep(0.01)
            time.sleep(0.5)
            signal.raise_signal(signal.SIGINT) if os.name == "nt" else os.kill(os.getpid(), signal.SIGINT)

        threading.Thread(target=press).start()
        try:
            ddt.solve(generate("islands-20-70"), {method!r})
        except KeyboardInterrupt:
            os._exit(0)
        raise SystemExit("it was not interrupted")
    """)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_hears_a_request_to_stop(method):
    limits = ddt.Limits()
    limits.stop.reason = "the run was interrupted"
    instance = line(0, 9, (1, 0, 9), (5, 2, 4), (5, 6, 8))
    result = solve_within(instance, method, None, limits)
    assert not result.proved and result.detail == "the run was interrupted"


@needs_signals
@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("method", ["auto", "cpsat", "milp"])
def test_the_command_hands_in_its_best_on_a_signal(tmp_path, hard, method, number):
    code = f"""
        import os, contextlib, ddt.cli.solve
        from ddt.cli import main
        sent = []
        def press(progress):
            if not sent and progress.time is not None:
                sent.append(os.kill(os.getpid(), {int(number)}))
        ddt.cli.solve.live_line = lambda quiet: contextlib.nullcontext(press)
        main(["solve", {str(hard)!r}, "-m", {method!r}, "-o", {str(tmp_path / "r.json")!r}])
    """
    done = subprocess.run([sys.executable, "-c", textwrap.dedent(code)], capture_output=True, text=True, timeout=120)
    result = ddt.read_result(tmp_path / "r.json")
    assert done.returncode == (130 if number == signal.SIGINT else -number) and "The run was interrupted" in done.stdout
    assert ddt.check(ddt.read(hard), result) and 0 < result.lower_bound < result.time


@needs_signals
@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGTERM, KILL])
def test_a_killed_program_leaves_no_milp_solver_and_no_file(tmp_path, number):
    code = "import ddt, ddt.generators as g; ddt.solve(g.generate('islands-30-100'), 'milp-flow:cbc')"
    parent = psutil.Popen([sys.executable, "-c", code], env=os.environ | {"TMPDIR": str(tmp_path)})
    wait_until(lambda: any("cbc" in child.name() for child in parent.children()))
    children = parent.children()
    parent.send_signal(number)
    parent.wait()
    wait_until(lambda: not list(tmp_path.iterdir()))
    wait_until(lambda: all(map(has_ended, children)))


@pytest.mark.slow
@pytest.mark.skipif(not WINDOWS, reason="the test before this one covers the other systems")
def test_a_killed_program_leaves_no_milp_solver_on_windows(tmp_path):
    code = (
        "import os, ddt, ddt.generators as g; print(os.getpid(), flush=True); "
        "ddt.solve(g.generate('islands-30-100'), 'milp-flow:cbc')"
    )
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", code], env=environment, stdout=subprocess.PIPE) as launcher:
        python = psutil.Process(int(launcher.stdout.readline()))
        wait_until(lambda: python.children() and any(log.stat().st_size for log in tmp_path.glob("*/log.txt")))
        children = python.children()
        python.kill()
    wait_until(lambda: all(map(has_ended, children)), 5)
