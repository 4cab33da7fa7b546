import json
import subprocess
import sys

import pytest
from cases import EXAMPLES, FIXTURES, line

import ddt

FIGURE = EXAMPLES / "figure.json"
THREE = "search,cpsat-flow,milp-flow"


def test_solve_prints_an_itinerary(cli):
    run = cli("solve", EXAMPLES / "fixed-starts.json")
    assert run.exit_code == 0
    assert "hangar > island > pier  (leave by 0)" in run.stdout
    assert "optimal: delivered at time 9" in run.stdout


def test_loading_is_for_the_agents_that_have_none(cli, tmp_path):
    run = cli("solve", FIXTURES / "ddt-2.json", "--loading", "7/4", "-o", tmp_path / "plan.geojson")
    assert "delivered at time 33/4" in run.stdout
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert [feature["properties"]["loading"] for feature in features[1:7:2]] == [0.5, 1, 1.75]


def test_loading_takes_a_unit_if_the_instance_has_one(cli, tmp_path):
    van = ddt.Agent("van", 1, vertices=["a", "b"])
    ddt.write(ddt.Instance("a", "b", [van], edges=[("a", "b", 5)], time_unit="s"), tmp_path / "i.json")
    assert cli("solve", tmp_path / "i.json", "--loading", "2 min", "-o", tmp_path / "r.json").exit_code == 0
    assert ddt.read_result(tmp_path / "r.json").time == 125


def test_info_counts_the_terms(cli):
    report = json.loads(cli("info", FIXTURES / "ddt-2.json", "--json").stdout)
    assert report["terms"] == {"loading": 2, "range": 2, "returns": 1, "arcs": 1, "ready": 0}
    assert "agents with loading: 2" in cli("info", FIXTURES / "ddt-2.json").stdout


def test_solve_then_check(cli, tmp_path):
    saved = tmp_path / "result.json"
    printed = json.loads(cli("solve", FIGURE, "--json", "-o", saved).stdout)
    assert printed == json.loads(saved.read_text())
    assert (printed["format"], printed["time"], printed["time_float"]) == ("ddt-result/1", "5", 5)
    assert cli("check", FIGURE, saved).exit_code == 0
    saved.write_text(json.dumps(printed | {"time": "4"}))
    run = cli("check", FIGURE, saved)
    assert run.exit_code == 1 and "claims time 4" in run.stdout


def test_infeasible_is_an_answer_and_a_time_out_is_not(cli, tmp_path):
    ddt.write(line(0, 9, (1, 0, 4)), tmp_path / "gap.json")
    assert cli("solve", tmp_path / "gap.json").exit_code == 0
    assert cli("solve", FIGURE, "--method", "milp-flow", "--time-limit", 0).exit_code == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.json"], "missing.json: No such file"),
        (["solve", FIGURE, "--method", "magic"], "unknown method"),
        (["solve", FIGURE, "-o", "no/such/folder.json"], "does not exist"),
        (["solve", FIGURE, "--loading=-1"], "--loading: the time must be zero or more"),
        (["solve", FIGURE, "--loading", "2 min"], "the instance has no unit of time"),
        (["solve", FIGURE, "--loading", "2 km"], "unknown unit 'km'; use s, min or h"),
        (["solve", FIGURE, "--loading", "soon"], "--loading: 'soon' is not"),
        (["check", FIGURE, FIGURE], "not a schedule"),
        (["validate", FIGURE, "--methods", "search,magic"], "unknown method"),
        (["validate", "missing"], "no such file"),
    ],
)
def test_bad_input(cli, arguments, message):
    run = cli(*arguments)
    assert (run.exit_code, run.stdout) == (2, "")
    assert message in run.stderr


def test_validate(cli):
    run = cli("validate", FIGURE, "--methods", THREE, "--json")
    report = json.loads(run.stdout)
    assert (run.exit_code, report["verdict"]) == (0, "agree")
    assert [result["time"] for result in report["instances"][0]["results"]] == ["5"] * 3


def test_validate_runs_what_applies_and_says_what_it_left_out(cli):
    run = cli("validate", FIGURE)
    assert "left out auto" in run.stdout
    assert run.stdout.splitlines()[-1].startswith("agree")


@pytest.mark.parametrize("methods", ["search", "search,search", "search,auto"])
def test_one_method_alone_is_inconclusive(cli, methods):
    run = cli("validate", FIGURE, "--methods", methods)
    assert run.exit_code == 3
    assert run.stdout.splitlines()[-1].startswith("inconclusive")


def test_names_stay_text_on_the_terminal(cli, tmp_path):
    ddt.write(ddt.Instance(0, 1, [ddt.Agent("[/red]\x1b[2J:smile:", 1, interval=(0, 1))]), tmp_path / "i.json")
    assert r"[/red]\x1b[2J:smile:" in cli("solve", tmp_path / "i.json").stdout


@pytest.mark.parametrize(
    "arguments",
    [["--help"], ["solve", FIGURE], ["check", FIXTURES / "ddt-1-graph.json", FIXTURES / "ddt-result-1.json"]],
)
def test_light_commands_load_no_heavy_library(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "ddt", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {row.rpartition("|")[2].strip() for row in log.splitlines()}
    assert "click" in loaded
    assert not loaded & {"ortools", "pulp", "highspy", "numpy", "scipy", "networkx", "matplotlib"}


@pytest.mark.parametrize(
    ("name", "fault"),
    [("bound-above", "bound 99 is above"), ("false-float", "time_float is 21"), ("infeasible-with-legs", "infeasible")],
)
def test_check_rejects_a_result_that_contradicts_itself(cli, name, fault):
    run = cli("check", FIXTURES / "solving/van.json", FIXTURES / f"solving/van-{name}.json")
    assert run.exit_code == 1 and fault in run.stdout


@pytest.mark.parametrize(
    ("claims", "code"),
    [
        ({"status": "optimal", "lower_bound": 21}, 1),
        ({"status": "optimal", "gap": 0.3}, 1),
        ({"status": "feasible", "lower_bound": 21, "gap": 0}, 1),
        ({"time_float": 21}, 1),
        ({"status": "feasible", "lower_bound": 21, "gap": 0.3, "time_float": 30.0001}, 0),
    ],
)
def test_check_holds_each_figure_to_the_legs(cli, tmp_path, claims, code):
    (tmp_path / "r.json").write_text(json.dumps({**claims, "legs": [{"agent": "van", "route": [0, 30]}]}))
    assert cli("check", FIXTURES / "solving/van.json", tmp_path / "r.json").exit_code == code


@pytest.mark.parametrize(("name", "time"), [("line-fixed", "10"), ("line-fixed-plus-idle", "20/3")])
def test_a_line_with_fixed_starts_gets_a_note(cli, name, time):
    path = FIXTURES / f"solving/{name}.json"
    assert json.loads(cli("solve", path, "--json").stdout)["time"] == time
    assert all("never carries" in cli(command, path).stdout for command in ("solve", "info"))
    assert "never carries" not in cli("solve", FIXTURES / "solving/van.json").stdout


@pytest.mark.parametrize("other", ["ddt-1-line.json", "ddt-result-1.json", "edge-schedule-1.json", "../cases.py"])
def test_verify_takes_a_file_of_another_kind_as_bad_input(cli, other):
    assert cli("verify", FIXTURES / "ddt-1-line.json", FIXTURES / other).exit_code == 2


def test_solve_with_other_ends_and_fewer_agents(cli):
    van = FIXTURES / "solving/van.json"
    for words, time in [([], "11"), (["--without", "drone"], "20"), (["--target", "15"], "1/2")]:
        assert json.loads(cli("solve", van, "--source", 10, "--json", *words).stdout)["time"] == time
    assert "did you mean 'drone'" in cli("solve", van, "--without", "drones").stderr
    assert cli("solve", FIGURE, "--target", "nowhere").exit_code == 2


@pytest.mark.parametrize("words", [["--without", "drone"], ["--target", "15"], ["--loading", "3"]])
def test_a_what_if_can_be_verified_and_is_never_shown_as_the_plain_optimum(cli, tmp_path, words):
    van, words = FIXTURES / "solving/van.json", ["--source", "10", *words]
    result, proof, page = (tmp_path / name for name in ("result.json", "proof.json", "plan.html"))
    assert (
        f"verify it with {' '.join(words)}." in cli("solve", van, *words, "-o", result, "--certificate", proof).stderr
    )
    assert (cli("verify", van, proof, *words).exit_code, cli("verify", van, proof).exit_code) == (0, 1)
    assert cli("check", van, result, *words).exit_code == 0
    assert cli("plot", van, result, *words, "-o", page).exit_code == 0
    text = page.read_text(encoding="utf-8")
    assert "Optimal, for a what-if" in text and f"changed by {' '.join(words)}." in text


def test_the_picture_of_a_what_if_says_so(cli, tmp_path):
    from matplotlib.figure import Figure

    from ddt.plot import plot_timeline

    cli("solve", van := FIXTURES / "solving/van.json", "--without", "drone", "-o", result := tmp_path / "result.json")
    ax = plot_timeline(ddt.read(van), ddt.read_schedule(result), ax=Figure().subplots())
    assert ax.get_title().startswith("optimal, for a what-if: ")
