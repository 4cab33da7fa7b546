import csv
import json
import math
import shutil
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack
from xml.etree import ElementTree

import psutil
import pytest
from cases import EXAMPLES, FIXTURES, ROOT, line, wait_until
from imports import SOURCES, reached_from
from systems import WINDOWS, python_command

import ddt
from ddt.validation.campaigns.journal import Journal
from ddt.validation.comparison.rows import ComparisonRow, summarise
from ddt.validation.running.provenance import own_files
from ddt.validation.running.runs import Run

NASTY = "=<script>alert(1)</script>&\x1b[0m"
GATED = """import os, pathlib, sys, time
os.chdir(os.path.dirname(__file__))
pathlib.Path(f"call-{os.urandom(8).hex()}").write_text(sys.argv[1])
if '"target": 5' in pathlib.Path(sys.argv[1]).read_text():
    pathlib.Path("pid").write_text(str(os.getpid()))
    os.replace("pid", "waiting")
    while not os.path.exists("gate"):
        time.sleep(0.05)
print('{"status": "unknown"}')
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    for index in range(1, 9):
        ddt.write(line(0, index, (1, 0, index)), tmp_path / "in" / f"{index}.json")
    return tmp_path / "in"


def runs_in(out):
    path = out / "journal.jsonl"
    whole_lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [entry for entry in map(json.loads, whole_lines) if "key" in entry]


def gated_solver(tmp_path):
    """It logs each call, and holds at the instance 5.json for as long as the gate file is missing."""
    (tmp_path / "gated.py").write_text(GATED)
    return f"gated={python_command('-S', tmp_path / 'gated.py')}"


@pytest.mark.slow
def test_resume_after_a_kill_loses_and_repeats_nothing(cli, tmp_path, folder):
    out = tmp_path / "out"
    words = ["validate", folder, "--methods", "search,tree", "--external", gated_solver(tmp_path), "--out", out]
    with subprocess.Popen([sys.executable, "-m", "ddt", *words]) as first:
        wait_until(lambda: (tmp_path / "waiting").exists() and len(runs_in(out)) == 14)
        first.kill()
    with (out / "journal.jsonl").open("a") as journal:
        journal.write('{"key": "torn')
    (tmp_path / "gate").touch()
    run = cli(*words, "--resume", "--jobs", 2, "--json")
    assert run.exit_code == 0
    assert [check["results"][0]["time"] for check in json.loads(run.stdout)["instances"]] == list("12345678")
    assert len({entry["key"] for entry in runs_in(out)}) == len(runs_in(out)) == 24
    assert sorted(Counter(call.read_text() for call in tmp_path.glob("call-*")).values()) == [1] * 7 + [2]


@pytest.mark.slow
def test_what_has_changed_is_not_taken_as_done(cli, tmp_path, folder):
    out = tmp_path / "out"
    (tmp_path / "gate").touch()
    words = ["validate", folder, "--methods", "search", "--external", gated_solver(tmp_path), "--out", out, "--resume"]

    def new_runs(*more):
        before = len(runs_in(out))
        cli(*words, *more)
        return len(runs_in(out)) - before

    assert (new_runs(), new_runs()) == (16, 0)
    ddt.write(line(0, 99, (1, 0, 99)), folder / "1.json")
    assert new_runs() == 2
    with (tmp_path / "gated.py").open("a") as script:
        script.write("\n# edited")
    assert new_runs() == 8
    assert new_runs("--time-limit", 7) == 16


@pytest.mark.slow
def test_fuzz_resumes(cli, tmp_path):
    for count in (4, 10):
        run = cli("fuzz", "--count", count, "--methods", "search,enumerate", "--out", tmp_path, "--resume", "--json")
        assert len(runs_in(tmp_path)) == json.loads(run.stdout)["summary"]["search"]["proved"] == count


def test_a_change_to_any_code_that_solves_makes_a_journal_stale():
    solving = {SOURCES[name] for name in reached_from("ddt.methods", "ddt.validation.running.trials")}
    packaged = {file for file in solving if file.parent != ROOT / "ddt" and "importing" not in file.parts}
    # The contents are compared, since the package under test may be an installed copy of the checkout.
    counted = {file.read_bytes() for file in own_files()}
    assert len(packaged) > 50 and [file for file in packaged if file.read_bytes() not in counted] == []


def test_a_journal_of_each_format_version_still_opens(tmp_path):
    shutil.copy(FIXTURES / "ddt-journal-1.jsonl", tmp_path / "journal.jsonl")
    runs = map(Run.from_dict, Journal(tmp_path, True, {}).done.values())
    assert [ddt.check(ddt.read(EXAMPLES / "figure.json"), run.result).time for run in runs] == [5, 5]


def test_an_unreadable_file_does_not_stop_the_rest(cli, folder):
    (folder / "0.json").write_text("{oops")
    run = cli("validate", folder, "--methods", "search,tree", "--json")
    report = json.loads(run.stdout)
    assert run.exit_code == 2 and "0.json: not valid JSON" in run.stderr
    assert [check["verdict"] for check in report["instances"]] == ["inconclusive"] + ["agree"] * 8
    assert report["settings"]["time_limit"] == 30 and "ortools" in report["versions"]


def test_reports_keep_names_as_text(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "=b&.json" if WINDOWS else "=<b>&.json"  # Windows allows no angle bracket in the name of a file
    ddt.write(ddt.Instance(0, 1, [ddt.Agent(NASTY, 1, interval=(0, 1))]), name)
    liar = f"{NASTY[1:]}=" + python_command("-c", """print('{"status": "infeasible"}')""")
    run = cli("compare", name, "--methods", "search", "--external", liar, "--out", "out")
    assert run.exit_code == 1 and "\x1b" not in run.stdout
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert page.count("<script") == 1 and "<b>" not in page and "&lt;script&gt;" in page  # ours sorts the tables
    assert "://" not in page and "the checked schedule of search takes 1" in page
    suites = ElementTree.parse(tmp_path / "out/junit.xml").getroot()
    assert (suites.get("tests"), suites.get("failures"), suites[0].get("name")) == ("2", "1", name)
    with (tmp_path / "out/compare.csv").open(encoding="utf-8-sig") as table:
        assert [(row["instance"], row["status"]) for row in csv.DictReader(table)] == [
            (f"'{name}", "optimal"),
            (f"'{name}", "wrong"),
            (f"'{name}", "optimal"),  # the virtual best
        ]


@pytest.mark.slow
def test_compare(cli, tmp_path):
    methods = "milp-flow,cpsat-flow,cpsat-order,path"
    run = cli("compare", EXAMPLES / "fixed-starts.json", "--methods", methods, "--out", tmp_path)
    assert run.exit_code == 0 and "root gap" in run.stdout
    milp, cpsat, order, path = json.loads((tmp_path / "compare.json").read_text())["rows"]
    native = ddt.Model(ddt.read(EXAMPLES / "fixed-starts.json"), "milp-flow").native
    assert (milp["variables"], milp["constraints"]) == (len(native.variables()), len(native.constraints()))
    assert milp["nonzeros"] == sum(len(list(row.items())) for row in native.constraints())
    assert 0 < milp["lp_bound"] == cpsat["lp_bound"] < 9 and milp["root_gap"] == pytest.approx(1 - milp["lp_bound"] / 9)
    assert (order["lp_bound"], order["nodes"], path["status"]) == (None, None, "skipped") and order["conflicts"] >= 0
    assert (tmp_path / "profile.png").read_bytes().startswith(b"\x89PNG")


def test_an_unsolved_instance_counts_as_the_time_limit():
    [summary] = summarise(
        [ComparisonRow("a", "m", "optimal", seconds=1), ComparisonRow("b", "m", "feasible", seconds=2)], ["m"], 7
    )
    assert (summary.solved, summary.shifted_geometric_mean) == (1, pytest.approx(math.sqrt(2 * 8) - 1))


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker(tmp_path, folder):
    from distributed import Client

    def start(*words, **options):
        process = stack.enter_context(subprocess.Popen([sys.executable, "-m", *map(str, words)], **options))
        stack.callback(process.kill)
        return process

    # The workers' folder holds no instance, and the paths are relative, so the tasks must carry them.
    (elsewhere := tmp_path / "elsewhere").mkdir()
    local = [
        "--host",
        "127.0.0.1",
        "--dashboard-address",
        "127.0.0.1:0",
        "--no-dashboard",
        "--scheduler-file",
        tmp_path / "s",
    ]
    with ExitStack() as stack:
        start("distributed.cli.dask_scheduler", "--port", 0, *local, cwd=elsewhere)
        one_process = ["--no-nanny", "--nthreads", 1]
        workers = [start("distributed.cli.dask_worker", *one_process, *local, cwd=elsewhere) for _ in range(2)]
        with Client(scheduler_file=str(tmp_path / "s"), timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        words = ["--methods", "search,tree", "--external", gated_solver(tmp_path), "--out", "out", "--json"]
        campaign = start("ddt", "validate", "in", "--scheduler", address, *words, cwd=tmp_path, stdout=subprocess.PIPE)
        wait_until((tmp_path / "waiting").exists)
        above = {parent.pid for parent in psutil.Process(int((tmp_path / "waiting").read_text())).parents()}
        [victim] = [worker for worker in workers if worker.pid in above]
        victim.kill()
        victim.wait()
        (tmp_path / "gate").touch()
        report = json.loads(campaign.communicate(timeout=90)[0])
    assert (campaign.returncode, report["verdict"], len(report["instances"])) == (0, "agree", 8)
    assert len({entry["key"] for entry in runs_in(tmp_path / "out")}) == len(runs_in(tmp_path / "out")) == 24


@pytest.mark.slow
def test_a_scheduler_without_a_worker_says_that_we_wait():
    from distributed import LocalCluster

    with LocalCluster(n_workers=0, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None) as idle:
        words = ["validate", EXAMPLES / "figure.json", "--scheduler", idle.scheduler_address]
        with subprocess.Popen([sys.executable, "-m", "ddt", *words], stderr=subprocess.PIPE, text=True) as waiting:
            said = waiting.stderr.readline()
            waiting.terminate()
    assert "has no worker; waiting" in said and waiting.returncode == (1 if WINDOWS else -15)


def test_an_lp_that_is_cut_short_gives_no_bound():
    row, *_ = ddt.validation.compare([EXAMPLES / "figure.json"], ["milp-flow"], time_limit=1e-9)
    assert (row.status, row.lp_bound, row.root_gap) == ("unknown", None, None)
