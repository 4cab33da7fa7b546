"""The compiled heuristic is ready before a timed run that may use it."""

import json
import os
import subprocess
import sys
from importlib.util import find_spec

import pytest
from cases import example

import ddt
from ddt.validation.crosscheck import RunTask
from ddt.validation.running import compiling
from ddt.validation.running.entrants import find_entrants
from ddt.validation.running.runs import Run, Subject


@pytest.fixture
def events(monkeypatch):
    """The fillings of the cache, to which a test adds its runs."""
    seen = []
    monkeypatch.setattr(compiling, "fill_cache", seen.append)
    compiling._fill_once.cache_clear()
    yield seen
    compiling._fill_once.cache_clear()


def perform(methods, instance, events):
    class Recorder:
        def run(self, entrant, subject, limits):
            events.append(entrant.name)
            return Run.without_answer(entrant.name, "it was only recorded")

    for entrant in find_entrants(methods):
        RunTask(Subject("instance", instance), entrant, ddt.Limits()).perform(Recorder())


@pytest.mark.parametrize("method", ["auto", "priced", "auto@cut", "mine=priced"])
def test_the_cache_is_filled_once_and_before_the_first_run_that_may_use_it(events, method):
    perform(["search", method, "other=auto"], ddt.read("library:lanes-8-16.0"), events)
    assert events == ["search", compiling._COMPILED_MODULE, method.partition("=")[0], "other"]
    assert find_spec(compiling._COMPILED_MODULE)


def test_a_tiny_instance_does_not_wait_for_the_compiler(events):
    perform(["auto", "priced"], example("figure"), events)
    assert events == ["auto", "priced"]


@pytest.mark.slow
def test_a_short_comparison_after_an_install_fills_the_cache_outside_its_clock(tmp_path):
    words = ["compare", "library:lanes-8-16.0", "--methods", "auto", "--time-limit", "0.2", "--json"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-m", "ddt", *words], env=environment, stdout=subprocess.PIPE)
    [row] = json.loads(done.stdout)["rows"]
    assert row["seconds"] < 2 and list(tmp_path.rglob("*.nbc"))
