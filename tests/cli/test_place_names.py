"""Places go by their names on the command line and in the files, and an option that changes nothing says so."""

import csv
import json
import shlex
from dataclasses import replace

import pytest

import ddt

TOWN = ddt.Instance(
    "101",
    "104",
    [
        ddt.Agent("101", 7, vertices=["101", "101~102", "102", "103"], start="101", loading=60),
        ddt.Agent("d2", 30, vertices=["102", "104", "105"], range=50_000, loading=30),
    ],
    edges=[
        ("101", "101~102", 0),
        ("101~102", "102", 1100.26),
        ("102", "103", 900),
        ("102", "104", 9763.628),
        ("102", "105", 500),
    ],
    names={"101": "Lab", "102": ["Pad, north", "Pad"], "104": ["=Clínica", "Post"], "105": ["Mill", "Post", "103"]},
    positions={"101": (33, -13), "102": (33.01, -13), "103": (33.02, -13), "104": (33.123456789, -13.1)},
    crs="EPSG:4326",
    time_unit="s",
    max_handovers=2,
    handover_places=["102", "103"],
)


@pytest.fixture
def town(tmp_path):
    ddt.write(TOWN, tmp_path / "town.json")
    return tmp_path / "town.json"


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_the_itinerary_has_names_and_says_where_an_agent_must_stand(cli, town):
    shown = cli("solve", town).stdout
    assert "Lab > Pad, north" in shown
    assert "Pad, north  (d2 must already be at Pad, north)" in shown
    assert shown.count("must already") == 1


def test_the_table_has_names_positions_and_round_numbers(cli, town, tmp_path):
    cli("solve", town, "-o", tmp_path / "plan.csv")
    *_, loading, flight = rows_of(tmp_path / "plan.csv")
    assert loading["note"] == "d2 must already be at Pad, north"
    assert (flight["from"], flight["to"]) == ("Pad, north", "'=Clínica")
    assert (flight["start (s)"], flight["distance (m)"], flight["range left (m)"]) == ("247.2", "9764", "40236")
    assert list(flight.items())[13:] == [
        ("route", "Pad, north > =Clínica"),
        ("from latitude", "-13"),
        ("from longitude", "33.01"),
        ("to latitude", "-13.1"),
        ("to longitude", "33.123457"),
        ("from vertex", "102"),
        ("to vertex", "104"),
        ("note", ""),
    ]


def test_a_table_without_a_schedule_has_the_same_headings(tmp_path):
    projected = replace(TOWN, crs="EPSG:32636")
    ddt.write_plan(projected, ddt.solve(projected), tmp_path / "plan.csv")
    ddt.write_plan(projected, ddt.Result("infeasible"), tmp_path / "none.csv")
    assert (tmp_path / "none.csv").read_bytes().splitlines() == (tmp_path / "plan.csv").read_bytes().splitlines()[:1]


def test_geojson_keeps_the_ids_beside_the_names(cli, town, tmp_path):
    cli("solve", town, "-o", tmp_path / "plan.geojson")
    source, leg, *_ = (each["properties"] for each in json.loads((tmp_path / "plan.geojson").read_text())["features"])
    assert (source["vertex"], source["name"]) == ("101", "Lab")
    assert (leg["from"], leg["to"], leg["from_name"], leg["to_name"]) == ("101", "102", "Lab", "Pad, north")


def test_reach_lists_the_named_sites(cli, town, tmp_path):
    assert "4 of 4 places reached" in cli("reach", town, "-o", tmp_path / "reach.csv").stdout
    places = [(row["place"], row["vertex"]) for row in rows_of(tmp_path / "reach.csv")]
    assert places == [("Lab", "101"), ("Pad, north", "102"), ("Mill", "105"), ("'=Clínica", "104")]


def test_check_names_places_but_leaves_an_agent_alone(cli, town, tmp_path):
    (tmp_path / "legs.json").write_text(json.dumps({"legs": [{"agent": "101", "route": ["101", "104"]}]}))
    shown = cli("check", town, tmp_path / "legs.json").stdout
    assert "agent '101', edge 'Lab' (id 101)-'=Clínica' (id 104)" in shown


@pytest.mark.parametrize(
    ("typed", "vertex"), [("Pad", "102"), ("pad,  NORTH", "102"), ("MILL", "105"), ("103", "103"), ("33.02,-13", "103")]
)
def test_a_target_goes_by_any_name(cli, town, typed, vertex):
    run = cli("solve", town, "--json", "--target", typed)
    assert json.loads(run.stdout)["legs"][-1]["route"][-1] == vertex
    assert ("the id of '103', but is also a name of 'Mill' (id 105)" in run.stderr) == (typed == "103")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--target post", "names several places: '=Clínica' (id 104), 'Mill' (id 105)"),
        ("--source Mil", "did you mean 'Mill'?"),
        ("--handover-at Lab,Padd", "did you mean 'Pad'?"),
    ],
)
def test_an_unclear_name_is_refused(cli, town, words, message):
    run = cli("solve", town, *shlex.split(words))
    assert run.exit_code == 2
    assert message in run.stderr


@pytest.mark.parametrize("typed", ["Pad, north", '"Pad, north",mill', "pad,Mill"])
def test_handover_places_go_by_name(cli, town, typed):
    assert json.loads(cli("solve", town, "--json", "--handover-at", typed).stdout)["legs"][1]["route"][0] == "102"


@pytest.mark.parametrize(
    "words",
    [
        "--loading '10 min'",
        "--source lab",
        "--target 33.1234,-13.1",
        "--max-snap '5 km'",
        "--max-handovers 2",
        "--handover-at 103,Pad",
    ],
)
def test_an_option_that_changes_nothing_says_so(cli, town, words):
    run = cli("solve", town, "--json", *shlex.split(words))
    assert f"Warning: {words.split()[0]} changes nothing, as " in run.stderr
    assert "what_if" not in json.loads(run.stdout)["stats"]


def test_a_result_records_only_the_options_that_changed_something(cli, town):
    run = cli("solve", town, "--json", "--source", "Lab", "--target", "33.02,-13", "--max-snap", "1km")
    assert json.loads(run.stdout)["stats"]["what_if"] == "--target 33.02,-13 --max-snap 1km"


def test_reach_needs_no_target(cli, town):
    run = cli("reach", town, "--json", "--target", "Mill")
    assert "--target changes nothing" in run.stderr
    assert json.loads(run.stdout)["what_if"] == ""


def test_a_line_keeps_the_names_of_the_vertices_that_it_keeps(cli, tmp_path):
    agents = [ddt.Agent("van", 1, interval=(0, 6)), ddt.Agent("bike", 2, interval=(1, 2))]
    line = ddt.Instance(0, 6, agents, names={"1": "Gate", "2": "Mill"})
    assert not line.without("bike").names
    assert replace(line, agents=agents[:1], target=2).names == {"2": ("Mill",)}
    with pytest.raises(ddt.InputError, match="unknown vertex '7'"):
        replace(line, names={"7": "Nowhere"})
    ddt.write(line, tmp_path / "line.json")
    assert "0 > Mill" in cli("solve", tmp_path / "line.json", "--without", "bike", "--target", "mill").stdout
