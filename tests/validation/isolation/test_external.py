"""Solvers that are commands: what they read and print, and the example in C++."""

import shutil
import subprocess
import sys

import pytest
from cases import EXAMPLES, FIXTURES, example

import ddt
from ddt.io.flat import flat_instance, read_flat_answer
from ddt.validation import cross_check, fuzz

VAN = FIXTURES / "solving/van.json"


def compiled(tmp_path, agents_seen=None):
    """With `agents_seen`, its dominance ignores the agents after that many."""
    if not shutil.which("g++"):
        pytest.skip("there is no C++ compiler")
    source, bound = (EXAMPLES / "solver.cpp").read_text(), "agent < (int)later.used.size()"
    assert bound in source
    faulty_source = source.replace(bound, f"{bound} && agent < {agents_seen}")
    (tmp_path / "solver.cpp").write_text(faulty_source if agents_seen else source)
    subprocess.run(["g++", "-O2", "-o", tmp_path / "solver", tmp_path / "solver.cpp"], check=True)
    return {"mine": [tmp_path / "solver"]}


def test_the_flat_text_form():
    assert flat_instance(ddt.read(VAN)) == (FIXTURES / "ddt-text-1.txt").read_text()
    answer = read_flat_answer(
        ddt.read(VAN), "Licence: optimal use only\r\n\r\nfeasible\r\nleg 0 0 1 2 3\nbound 21\nbye"
    )
    assert (answer.status, answer.lower_bound, ddt.check(ddt.read(VAN), answer).time) == ("feasible", 21, 30)
    for text, message in [
        ("done", "no line is one of"),
        ("optimal\nleg 2 0 1", "agent '2'"),
        ("optimal\nleg 0 -1", "-1"),
    ]:
        with pytest.raises(ddt.InputError, match=message):
            read_flat_answer(ddt.read(VAN), text)


def test_a_banner_around_the_result_is_no_wrong_answer(tmp_path):
    result = ddt.solve(example("figure")).to_json()
    (tmp_path / "out").write_bytes(b"Academic licence \x81 {2026}\n{ not JSON\n" + result.encode() + b"\nFreeing\n")
    cat = [sys.executable, "-c", "import sys; sys.stdout.buffer.write(open(sys.argv[1], 'rb').read())"]
    assert cross_check(example("figure"), ["search"], external={"mine": [*cat, tmp_path / "out"]})


@pytest.mark.slow
def test_the_example_in_cpp_passes_and_the_verdict_says_how_far(tmp_path):
    report = fuzz(["search"], external_text=compiled(tmp_path), count=80)
    assert report and report.coverage()["mine"]["most_agents"] > 64 and "mine proved 50 small" in report.reason


@pytest.mark.slow
@pytest.mark.parametrize("agents_seen", [9, 64])
def test_a_fault_that_needs_many_agents_is_caught(tmp_path, agents_seen):
    [failure] = fuzz(["search"], external_text=compiled(tmp_path, agents_seen)).failures
    assert failure.finding.method == "mine" and agents_seen < len(failure.instance.agents) < agents_seen + 20
