"""A solver is charged for what it uses, and is never blamed for what its surroundings lack."""

import json
import multiprocessing
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from cases import EXAMPLES, example
from systems import needs_sh

import ddt
from ddt.validation import cross_check
from ddt.validation.running import parcels
from ddt.validation.running.entrants import find_entrants

FIGURE = EXAMPLES / "figure.json"
HOG = "import time; table = b'1' * (300 << 20); time.sleep(2)"
POOL = """import multiprocessing, time
table = b'1' * (150 << 20)
with multiprocessing.get_context('fork').Pool(6) as pool:
    pool.map(time.sleep, [2] * 6)
print('{"status": "unknown"}')
"""


def with_program(instance):
    subprocess.run([sys.executable, "-c", HOG])
    return ddt.solve(instance, "search")


def with_pool(instance):
    table = b"1" * (150 << 20)  # noqa: F841, shared by the forks
    with multiprocessing.get_context("fork").Pool(6) as pool:
        pool.map(time.sleep, [2] * 6)
    return ddt.solve(instance, "search")


@pytest.mark.slow
def test_the_memory_of_a_program_that_a_solver_starts_counts():
    assert cross_check(example("figure"), [with_program]).results[0].stats["peak_mb"] > 300
    assert "memory limit" in cross_check(example("figure"), [with_program], memory_limit=200).results[0].detail


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells which pages are shared")
@pytest.mark.slow
def test_pages_that_a_pool_shares_count_once():
    command = {"command": [sys.executable, "-c", POOL]}
    function, program = cross_check(example("figure"), [with_pool], external=command, memory_limit=400).results
    assert function.proved and 150 < function.stats["peak_mb"] < 400
    assert not program.detail and 150 < program.stats["peak_mb"] < 250


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def other(instance): ...", "no function 'solve'"),
        pytest.param("import not_installed", "not_installed", marks=pytest.mark.slow),
        pytest.param("def solve(instance):\n    import not_installed", "not_installed", marks=pytest.mark.slow),
        pytest.param("def solve(instance)", "mine.py, line 1", marks=pytest.mark.slow),
        pytest.param("import os; os._exit(9)", "exited with code 9", marks=pytest.mark.slow),
    ],
)
def test_a_function_that_cannot_be_run_is_not_wrong(cli, tmp_path, source, cause):
    (tmp_path / "mine.py").write_text(source)
    run = cli("validate", FIGURE, "--methods", f"{tmp_path}/mine.py:solve", "--out", tmp_path)
    assert run.exit_code == 2 and cause in run.stderr and "wrong" not in run.stdout
    assert '"key"' not in (tmp_path / "journal.jsonl").read_text()


@needs_sh
@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("#!/no/such/interpreter", "does not start"),
        ("#!/bin/sh\nno-such-program", "not found"),
        (f"#!/bin/sh\n'{sys.executable}' misspelt.py", "can't open file"),
        (f"#!/bin/sh\n'{sys.executable}' -c 'import not_installed'", "not_installed"),
    ],
)
def test_a_command_that_cannot_be_run_is_not_wrong(tmp_path, script, cause):
    (program := tmp_path / "solver").write_text(script)
    program.chmod(0o700)
    with pytest.raises(ddt.InputError, match=cause):
        cross_check(example("figure"), [], external={"mine": [program]})


@pytest.fixture
def project(tmp_path):
    (folder := tmp_path / "project" / "parts").mkdir(parents=True)
    (folder / "choice.py").write_text("METHOD = 'enumerate'")
    (folder.parent / "helper.py").write_text("from parts.choice import METHOD")
    (folder.parent / "unrelated.py").touch()
    (folder.parent / "table.csv").touch()
    (folder.parent / "mine.py").write_text(
        "import ddt, helper\n"
        "def solve(instance):\n    return ddt.solve(instance, helper.METHOD)\n"
        "def reads(instance):\n    open('table.csv')\n"
    )
    return folder.parent


def test_a_parcel_holds_what_the_file_imports_and_a_change_to_that_is_seen(project):
    [before] = find_entrants([f"{project}/mine.py:solve"], local=False)
    assert list(before.parcels[0].contents) == ["mine.py", "helper.py", "parts/choice.py"]
    (project / "parts/choice.py").write_text("METHOD = 'search'")
    assert find_entrants([f"{project}/mine.py:solve"])[0].fingerprint != before.fingerprint


def test_a_file_that_is_too_large_to_travel_must_be_in_place(project, tmp_path, monkeypatch):
    monkeypatch.setattr(parcels, "_MOST_BYTES", 10)
    parcel = parcels.Parcel.pack(path := str(project / "mine.py"))
    assert parcel.unpack(tmp_path) == path
    (project / "helper.py").unlink()
    with pytest.raises(ddt.InputError, match="is not sent"):
        parcel.unpack(tmp_path)


@needs_sh
@pytest.mark.slow
def test_files_travel_to_a_worker_in_another_folder(project, tmp_path):
    from distributed import Client

    (elsewhere := tmp_path / "elsewhere").mkdir()
    (elsewhere / "helper.py").write_text("raise SystemExit('a stale copy')")
    shutil.copy(EXAMPLES / "my_solver.py", project)
    (project / "run.sh").write_text("""#!/bin/sh\necho '{"status": "unknown"}'""")
    address_file = str(tmp_path / "scheduler.json")
    local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard", "--scheduler-file"]
    with ExitStack() as stack:
        for words in (["distributed.cli.dask_scheduler", "--port", "0"], ["distributed.cli.dask_worker", "--no-nanny"]):
            process = subprocess.Popen([sys.executable, "-m", *words, *local, address_file], cwd=elsewhere)
            stack.callback(stack.enter_context(process).kill)
        with Client(scheduler_file=address_file, timeout=60) as client:
            client.wait_for_workers(1, timeout=60)
            command = [sys.executable, "-m", "ddt", "validate", FIGURE, "--scheduler", client.scheduler.address]
        external = ["--external", f"script='{sys.executable}' my_solver.py", "--external", "program=./run.sh"]
        sent, lacking = (
            subprocess.run([*command, "--json", "--methods", *more], cwd=project, capture_output=True, text=True)
            for more in (["mine.py:solve,mine:solve", *external], ["mine.py:reads"])
        )
    assert sent.returncode == 0, sent.stderr
    assert [result["time"] for result in json.loads(sent.stdout)["instances"][0]["results"]] == ["5", "5", "5", None]
    assert lacking.returncode == 2 and "on a worker" in lacking.stderr and "table.csv" in lacking.stderr
