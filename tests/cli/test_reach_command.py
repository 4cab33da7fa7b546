import csv
import json
import signal

import pytest
from cases import EXAMPLES

import ddt
from ddt.methods.reach import find_arrivals

EDGES = [("depot", "=pier", 600), ("=pier", "$clinic$", 6000), ("$clinic$", "peak", 100)]
POSITIONS = {"depot": (8.5, 47.3), "=pier": (8.508, 47.3), "$clinic$": (8.56, 47.34), "peak": (8.561, 47.34)}


@pytest.fixture
def town(tmp_path):
    agents = [ddt.Agent("@van", 10, vertices=["depot", "=pier"]), ddt.Agent("drone", 20, edges=[EDGES[1][:2]])]
    instance = ddt.Instance("depot", "=pier", agents, edges=EDGES, positions=POSITIONS, crs="EPSG:4326", time_unit="s")
    ddt.write(instance, tmp_path / "town.json")
    return tmp_path / "town.json"


def rows_of(run):
    return {row["place"]: row for row in json.loads(run.stdout)["places"]}


def test_it_prints_a_row_for_each_place_and_a_summary(cli, town):
    run = cli("reach", town)
    lines = [" ".join(line.split()) for line in run.stdout.splitlines()]
    assert run.exit_code == 0
    assert "$clinic$ optimal 0:06:00 @van > drone" in lines
    assert "peak infeasible no agent covers it" in lines
    assert lines[-1].startswith("3 of 4 places reached; 1 without any schedule")


@pytest.mark.parametrize(("within", "status"), [("6 min", "optimal"), ("360", "optimal"), ("359.9 s", "too late")])
def test_within_takes_a_unit_and_includes_its_end(cli, town, within, status):
    assert rows_of(cli("reach", town, "--within", within, "--json"))["$clinic$"]["status"] == status


def test_it_takes_the_what_if_options(cli, town):
    run = cli("reach", town, "--source", "$clinic$", "--max-handovers", 0, "--json")
    assert rows_of(run)["=pier"]["time"] == "300"
    assert "there is one with 1 handover" in rows_of(run)["depot"]["reason"]
    assert "--max-handovers 0" in json.loads(run.stdout)["what_if"]


def test_a_saved_row_passes_check(cli, town, tmp_path):
    cli("reach", town, "-o", tmp_path / "all.json")
    row = json.loads((tmp_path / "all.json").read_text())["places"][2]
    (tmp_path / "row.json").write_text(json.dumps(row))
    assert cli("check", town, tmp_path / "row.json", "--target", row["place"]).exit_code == 0


def test_the_table_has_plain_numbers_and_no_formulas(cli, town, tmp_path):
    cli("reach", town, "-o", tmp_path / "times.csv")
    text = (tmp_path / "times.csv").read_text(encoding="utf-8-sig")
    header, *rows = csv.reader(text.splitlines(), quoting=csv.QUOTE_NONNUMERIC)
    assert header[:2] == ["place", "time (s)"]
    assert [row[:2] for row in rows] == [["depot", 0], ["'=pier", 60], ["$clinic$", 360], ["peak", ""]]
    assert rows[2][header.index("carriers")] == "'@van > drone"


def test_the_geojson_has_a_point_for_each_place(cli, town, tmp_path):
    cli("reach", town, "-o", tmp_path / "times.geojson")
    features = json.loads((tmp_path / "times.geojson").read_text())["features"]
    assert {each["properties"]["place"]: tuple(each["geometry"]["coordinates"]) for each in features} == POSITIONS
    assert [each["properties"]["time"] for each in features] == [0, 60, 360, None]


@pytest.mark.slow
def test_the_map_keeps_names_as_text(cli, town, tmp_path):
    cli("reach", town, "--within", "5 min", "-o", tmp_path / "times.svg")
    picture = (tmp_path / "times.svg").read_text()
    assert all(text in picture for text in ("$clinic$", "0:01:00", "too late", "no schedule exists", "2 of 4 places"))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "ending"), [("line", "png"), ("figure", "pdf")])
def test_an_instance_without_positions_has_a_picture_too(cli, tmp_path, name, ending):
    assert cli("reach", EXAMPLES / f"{name}.json", "-o", tmp_path / f"times.{ending}").exit_code == 0
    assert (tmp_path / f"times.{ending}").stat().st_size


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--within", "5 min"], "no unit of time"),
        (["--within", "-1"], "zero or more"),
        (["--within", "soon"], "--within"),
        (["--time-limit", "-1"], "time limit"),
        (["-o", "times.xlsx"], "cannot be saved as .xlsx"),
        (["-o", "times.geojson"], "needs positions"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, options, message):
    run = cli("reach", EXAMPLES / "line.json", *options)
    assert (run.exit_code, run.stdout) == (2, "")
    assert message in run.stderr


def test_a_place_without_an_answer_sets_the_exit_code(cli, town):
    run = cli("reach", town, "--time-limit", 0, "--json")
    assert run.exit_code == 3
    assert [row["status"] for row in rows_of(run).values()] == ["optimal", "unknown", "unknown", "unknown"]


def test_ctrl_c_hands_in_what_there_is(cli, town, tmp_path, monkeypatch):
    def interrupted(instance, within, limits, _):
        return find_arrivals(
            instance, within, limits, lambda share: share == 0.75 and signal.raise_signal(signal.SIGINT)
        )

    monkeypatch.setattr("ddt.cli.reach.find_arrivals", interrupted)
    run = cli("reach", town, "--json", "-o", tmp_path / "times.csv")
    assert run.exit_code == 130
    assert rows_of(run)["=pier"]["status"] == "optimal"
    assert "the run was interrupted" in (tmp_path / "times.csv").read_text(encoding="utf-8-sig")
