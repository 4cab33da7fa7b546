"""The second process: its results arrive, its failure is only a warning, and it never outlives the run."""

import subprocess
import sys
from contextlib import closing

import psutil
import pytest
from cases import wait_until

import ddt
from ddt.solvers.portfolio.second_core import SecondCore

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


@pytest.fixture(autouse=True)
def jobs(tmp_path, monkeypatch):
    (tmp_path / "some_jobs.py").write_text(JOBS)
    monkeypatch.syspath_prepend(tmp_path)


def all_results(task, threads=None):
    results = []
    with closing(SecondCore("some_jobs", ddt.Limits(threads=threads))) as core:
        core.start(task)
        wait_until(lambda: results.append(core.results()) or core.has_ended)
    return [batch for batch in results if batch]


def test_the_results_arrive_in_order_and_one_at_a_time_with_one_thread():
    assert [result for batch in all_results("end") for result in batch] == [1, 2, 3]
    assert all_results("end", threads=1) == [[1], [2], [3]]


def test_a_job_that_fails_gives_a_warning_with_the_cause():
    with pytest.warns(RuntimeWarning, match="ValueError: no good"):
        assert [result for batch in all_results("fail") for result in batch] == [1, 2, 3]


def test_it_ends_when_the_run_is_killed(tmp_path):
    code = (
        "import ddt, time; from ddt.solvers.portfolio.second_core import SecondCore\n"
        "core = SecondCore('some_jobs', ddt.Limits()); core.start('hang')\n"
        "while not core.results(): time.sleep(0.01)\n"
        "print(flush=True); time.sleep(600)"
    )
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, cwd=tmp_path) as run:
        run.stdout.readline()
        [child] = psutil.Process(run.pid).children()
        run.kill()
    wait_until(lambda: not child.is_running() or child.status() == psutil.STATUS_ZOMBIE)
