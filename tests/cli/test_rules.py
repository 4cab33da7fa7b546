"""The handover rules on the command line."""

import json
import shlex

import pytest
from cases import FIXTURES

import ddt
from ddt.io.command_lines import join_command

RULED = FIXTURES / "ddt-3.json"


def solved(cli, *words, instance=RULED):
    return json.loads(cli("solve", instance, "--method", "search", "--json", *words).stdout)


def test_info_names_the_rules(cli):
    report, text = json.loads(cli("info", RULED, "--json").stdout), cli("info", RULED).stdout
    assert (report["handover_places"], report["max_handovers"], report["terms"]["ready"]) == (2, 1, 2)
    assert "with ready: 2\nhandover places: 2\nat most 1 handover\n" in text


@pytest.mark.parametrize(
    ("words", "pickups"),
    [
        ("", ["depot", "yard"]),
        ("--max-handovers 0", ["depot"]),
        ("--max-handovers 2", ["depot", "yard", "pier"]),
        ("--handover-at pier", ["depot", "pier"]),
        ("--max-handovers 2 --handover-at market,pier", ["depot", "market", "pier"]),
        ("--max-handovers 2 --handover-at market --handover-at pier", ["depot", "market", "pier"]),
        ("--handover-at 8.0201,47", ["depot", "market"]),
        ("""--max-handovers 2 --handover-at '"8.0201,47",pier'""", ["depot", "market", "pier"]),
    ],
)
def test_a_what_if_replaces_the_rule_of_the_file(cli, words, pickups):
    result = solved(cli, *shlex.split(words))
    assert [leg["route"][0] for leg in result["legs"]] == pickups
    assert result["stats"].get("what_if", "") == join_command(shlex.split(words))


def test_on_a_line_a_place_is_a_coordinate(cli, tmp_path):
    agents = [ddt.Agent("van", 1, interval=(0, 6)), ddt.Agent("drone", 2, interval=(1, 6))]
    ddt.write(ddt.Instance(0, 6, agents), line := tmp_path / "line.json")
    assert solved(cli, "--handover-at", "2.5,4", instance=line)["legs"][1]["route"][0] == "5/2"


def test_check_takes_the_what_ifs(cli, tmp_path):
    (saved := tmp_path / "result.json").write_text(json.dumps(solved(cli, "--max-handovers", "2")))
    assert cli("check", RULED, saved, "--max-handovers", "2").exit_code == 0
    assert "max_handovers is 1" in cli("check", RULED, saved).output


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--max-handovers -1", "--max-handovers"),
        ("--max-handovers 1.5", "--max-handovers"),
        ("--handover-at yard,peir", "'peir'"),
        ("--handover-at ,", "--handover-at"),
        ("--handover-at 9,48", "far from the network"),
    ],
)
def test_a_bad_what_if_is_named(cli, words, message):
    run = cli("solve", RULED, *words.split())
    assert run.exit_code == 2 and message in run.stderr


def test_a_late_agent_leaves_when_it_is_ready(cli, tmp_path):
    assert "market > yard  (leave by 3)" in cli("solve", RULED, "-o", tmp_path / "plan.html").stdout
    assert "ready at 7.5" in (tmp_path / "plan.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_map_shows_the_places_and_the_ready_times():
    from matplotlib.figure import Figure

    from ddt.plot import plot_map

    instance = ddt.read(RULED)
    ax = plot_map(instance, ddt.solve(instance), ax=Figure().subplots())
    key = [text.get_text() for text in ax.get_legend().get_texts()]
    assert "handover place" in key and any("ready at 3" in entry for entry in key)
