"""A heuristic's ratios, and the search for its worst case."""

import json

import pytest
from cases import EXAMPLES, FIXTURES
from oracle import brute_force

import ddt
from ddt.generators import generate

GREEDY = f"{EXAMPLES / 'greedy.py'}:greedy"
VAN = FIXTURES / "solving/van.json"


@pytest.mark.slow
@pytest.mark.parametrize("command", ["validate", "compare"])
def test_a_heuristic_gets_its_ratio(cli, tmp_path, command):
    ddt.write(instance := generate("islands-4-10"), tmp_path / "hard.json")
    run = cli(command, VAN, tmp_path / "hard.json", "--methods", f"search,{GREEDY}", "--out", tmp_path / "out")
    [ratios] = json.loads((tmp_path / "out/report.json").read_text())["ratios"]
    assert ratios["worst"] > 1 and ratios["mean"] == pytest.approx((1 + ratios["worst"]) / 2) and "worst" in run.stdout
    assert [ddt.read(path) for path in (tmp_path / "out/worst").iterdir()] == [instance]


@pytest.mark.slow
def test_the_worst_case_of_the_greedy_heuristic(cli, tmp_path):
    run = cli("fuzz", "--worst-case", "-n", 80, "--methods", f"search,{GREEDY}", "--out", tmp_path, "--json")
    [worst] = json.loads(run.stdout)["worst_cases"]
    instance = ddt.read(worst["file"])
    time, optimum = ddt.solve(instance, GREEDY).time, brute_force(instance)
    assert run.exit_code == 0 and time > 5 * optimum and worst["agents"] <= 6
    assert worst["ratio"] == (pytest.approx(float(time / optimum)) if optimum else None)  # None stands for infinite
