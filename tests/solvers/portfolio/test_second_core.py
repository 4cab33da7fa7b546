"""The second process: its results arrive, its failure is only a warning, and it never outlives the run."""

import os
import subprocess
import sys
from contextlib import closing

import psutil
import pytest
from cases import wait_until
from systems import has_ended

import ddt
from ddt.solvers.portfolio.second_core import SecondCore, fill_cache

JOBS = """
import time

def load():
    print("this must not get among the results")

def job(task):
    yield from range(1, 4)
    if task == "fail":
        raise ValueError("no good")
    time.sleep(600 if task == "hang" else 0)
"""


COMPILED_JOBS = """
from ddt.solvers.portfolio.compiling import compiled

@compiled
def double(number):
    return 2 * number

def load():
    double(0)

def job(task):
    yield double(task)
    yield {"is from the cache": bool(double.stats.cache_hits)}
"""
COMPILED_ANEW = [6, {"is from the cache": False}]
FROM_THE_CACHE = [6, {"is from the cache": True}]


@pytest.fixture(autouse=True)
def jobs(tmp_path, monkeypatch):
    (tmp_path / "some_jobs.py").write_text(JOBS)
    (tmp_path / "compiled_jobs.py").write_text(COMPILED_JOBS)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.syspath_prepend(tmp_path)


def all_results(task, threads=None, module="some_jobs"):
    results = []
    with closing(SecondCore(module, ddt.Limits(threads=threads))) as core:
        core.start(task)
        wait_until(lambda: results.append(core.results()) or core.has_ended)
    return [batch for batch in results if batch]


def compiled_results():
    return [result for batch in all_results(3, module="compiled_jobs") for result in batch]


def test_the_results_arrive_in_order_and_one_at_a_time_with_one_thread():
    assert [result for batch in all_results("end") for result in batch] == [1, 2, 3]
    assert all_results("end", threads=1) == [[1], [2], [3]]


def test_a_job_that_fails_gives_a_warning_with_the_cause():
    with pytest.warns(RuntimeWarning, match="ValueError: no good"):
        assert [result for batch in all_results("fail") for result in batch] == [1, 2, 3]


def test_it_ends_when_the_run_is_killed(tmp_path):
    code = (
        "import ddt, os, time; from ddt.solvers.portfolio.second_core import SecondCore\n"
        "core = SecondCore('some_jobs', ddt.Limits()); core.start('hang')\n"
        "while not core.results(): time.sleep(0.01)\n"
        "print(os.getpid(), flush=True); time.sleep(600)"
    )
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, cwd=tmp_path) as run:
        python = psutil.Process(int(run.stdout.readline()))  # on Windows, `run` may be only its launcher
        child = python.children(recursive=True)[-1]
        python.kill()
    wait_until(lambda: has_ended(child))


def test_a_path_object_among_the_folders_and_printing_at_start_up_do_no_harm(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('welcome', end='', flush=True)")
    monkeypatch.setattr(sys, "path", [tmp_path, None, *sys.path])
    assert all_results("end", threads=1) == [[1], [2], [3]]


@pytest.mark.parametrize("executable", ["", None, "/nowhere/python", "/opt/gis/qgis"])
def test_without_an_interpreter_the_run_only_warns(executable, monkeypatch):
    monkeypatch.setattr(sys, "executable", executable)
    with pytest.warns(RuntimeWarning, match="its process could not start"):
        assert all_results("end", threads=1) == []


def test_a_crash_while_loading_is_tried_again_and_then_reported(tmp_path):
    tries = tmp_path / "tries"
    (tmp_path / "crashing_jobs.py").write_text(
        f"import os\nwith open({str(tries)!r}, 'a') as file: print(os.environ['DDT_CACHE_USE'], file=file)\nos._exit(9)"
    )
    with pytest.warns(RuntimeWarning, match="ended with code 9"):
        assert all_results("end", module="crashing_jobs") == []
    assert tries.read_text().split() == ["read", "renew", "none"]


@pytest.mark.slow
@pytest.mark.parametrize("damaged", ["*.nbi", "*.nbc"], ids=["index", "code"])
def test_a_damaged_cache_is_filled_again(tmp_path, damaged):
    fill_cache("compiled_jobs")
    assert compiled_results() == FROM_THE_CACHE
    [file] = (tmp_path / "__pycache__").glob(damaged)
    file.write_bytes(file.read_bytes()[:100])
    assert compiled_results() == COMPILED_ANEW
    assert compiled_results() == FROM_THE_CACHE


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="no variable moves the user's folder for caches on Windows")
@pytest.mark.parametrize("is_temporary_folder_private", [True, False])
def test_without_a_writable_cache_the_loops_still_run(tmp_path, monkeypatch, is_temporary_folder_private):
    (tmp_path / "__pycache__").write_text("a file, in which not even root can make a folder")
    for variable in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "__pycache__"))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    if not is_temporary_folder_private:
        folder = tmp_path / f"ddt-numba-{os.getuid()}"
        folder.mkdir()
        folder.chmod(0o777)
    assert compiled_results() == COMPILED_ANEW
    assert compiled_results() == (FROM_THE_CACHE if is_temporary_folder_private else COMPILED_ANEW)
