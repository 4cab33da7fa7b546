"""Programs, processes and their memory, which each operating system handles in its own way."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from cases import EXAMPLES, example, wait_until
from systems import has_ended, script

import ddt
from ddt.validation import cross_check
from ddt.validation.isolation import Runner, meters
from ddt.validation.isolation.external import command_solver, describe_exit
from ddt.validation.running.entrants import find_entrants
from ddt.validation.running.runs import Subject

LIMITS = ddt.Limits(time_limit=60)


def answer_of(words, scratch, path=EXAMPLES / "figure.json"):
    subject = Subject.from_file(path)
    return command_solver(words, subject, scratch, speaks_text=False)(subject.instance, LIMITS)


def test_python_in_a_command_is_the_one_on_the_path(tmp_path, monkeypatch):
    python = Path(sys.executable)
    monkeypatch.setenv("PATH", str(python.parent), prepend=os.pathsep)
    code = "import json, sys; print(json.dumps({'status': 'unknown', 'detail': sys.prefix}))"
    assert Path(answer_of([python.name.removesuffix(".exe"), "-c", code], tmp_path).detail).samefile(sys.prefix)


def test_a_script_is_found_without_its_ending_and_a_file_name_is_no_command_to_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script(tmp_path / "solver", posix="""echo '{"status": "unknown"}'""", windows='echo {"status": "unknown"}')
    path = tmp_path / "a&mkdir,made&.json"
    ddt.write(example("figure"), path)
    [entrant] = find_entrants([], {"mine": "./solver"})
    assert answer_of(entrant.payload, tmp_path, path).status == "unknown"
    assert not (tmp_path / "made").exists()


def test_a_command_has_a_peak_of_memory(tmp_path):
    code = """import time; time.sleep(0.1); print('{"status": "unknown"}')"""
    assert answer_of([sys.executable, "-c", code], tmp_path).stats["peak_mb"] >= 1


def test_a_run_has_its_own_peak_of_memory_and_not_that_of_the_one_before():
    def hoards(instance, limits):
        table = b"1" * (limits.seed << 20)
        print("→ \udc80")
        return {"status": "unknown", "detail": len(table)}

    before, large, after = (
        cross_check(example("figure"), [hoards], seed=megabytes).results[0].stats["peak_mb"]
        for megabytes in (0, 200, 0)
    )
    assert 10 < before < large - 150
    if sys.platform != "darwin":  # macOS may count freed pages as resident until it needs them
        assert after < large - 150


def test_macos_gives_its_peak_in_bytes_and_cannot_forget_it(monkeypatch):
    usage = SimpleNamespace(ru_maxrss=500 << 20)
    monkeypatch.setitem(sys.modules, "resource", SimpleNamespace(RUSAGE_SELF=0, getrusage=lambda _: usage))
    monkeypatch.setattr(meters, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(meters, "resident_kilobytes", lambda _: 70 << 10)
    peak = meters.OwnPeak()
    assert peak.kilobytes() == 70 << 10
    usage.ru_maxrss = 600 << 20
    assert peak.kilobytes() == 600 << 10


def test_a_crash_on_windows_is_named():
    assert describe_exit(3221225477) == "died of exception 0xC0000005 (access violation)"


def test_an_idle_worker_holds_no_folder_and_a_closed_one_leaves_no_orphan(tmp_path, monkeypatch):
    def leaves_an_orphan(instance):
        start = "import subprocess as s, sys; print(s.Popen(sys.argv[1:], stdout=s.DEVNULL, cwd=sys.prefix).pid)"
        pid = subprocess.check_output(
            [sys.executable, "-c", start, sys.executable, "-c", "import time; time.sleep(99)"]
        )
        return {"status": "unknown", "detail": int(pid)}

    folder = tmp_path / "project"
    folder.mkdir()
    monkeypatch.chdir(folder)
    [entrant] = find_entrants([leaves_an_orphan])
    with Runner() as runner:
        orphan = psutil.Process(int(runner.run(entrant, Subject("figure", example("figure")), LIMITS).result.detail))
        monkeypatch.chdir(tmp_path)
        folder.rmdir()
    wait_until(lambda: has_ended(orphan), 10)


@pytest.mark.slow
def test_the_last_words_of_a_worker_are_those_of_its_last_run():
    def talks(instance, limits):
        print(f"run {limits.seed}", file=sys.stderr, flush=True)
        return os._exit(7) if limits.seed else {"status": "unknown"}

    cross_check(example("figure"), [talks], seed=0)
    assert cross_check(example("figure"), [talks], seed=1).results[0].detail.endswith("code 7: run 1")
