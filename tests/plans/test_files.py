"""The movements of a schedule, held to the checker; and the plan in words, tables and maps."""

import csv
import json
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest
from cases import EXAMPLES, line

import ddt
from ddt.core.features import RULES, Feature
from ddt.generators.rules import with_rules
from ddt.generators.tricky import crowded, tricky
from ddt.generators.variants import with_terms
from ddt.io.display import show_clock, show_distance, show_number, show_route
from ddt.plans.movements import Activity, movements

AT = {"depot": (8.5, 47.0), "lab": (8.51, 47.0), "pier": (8.52, 47.0), "isle": (8.6, 47.05), "hangar": (8.55, 46.98)}


@pytest.fixture
def town():
    """The van must go round a one-way ring, and has time to spare, as the drone comes from far away."""
    ring = [("depot", "lab"), ("lab", "pier"), ("pier", "depot")]
    van = ddt.Agent('=van, "Zoë"', 10, arcs=ring, start="pier", loading=60)
    air = [("hangar", "pier"), ("pier", "isle"), ("isle", "hangar")]
    drone = ddt.Agent("drone", 20, edges=air, start="hangar", loading=30, range=100_000, returns=True)
    edges = [(*ends, length) for ends, length in zip(ring + air, (800, 700, 1600, 12_000, 62_500, 20_000), strict=True)]
    shapes = {("pier", "hangar"): [(8.53, 46.9)]}
    drawing = {"positions": AT, "shapes": shapes, "crs": "EPSG:4326", "time_unit": "s"}
    return ddt.Instance("lab", "isle", [van, replace(drone, edges=None, arcs=air)], edges=edges, **drawing)


@pytest.fixture
def saved(town, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ddt.write(town, "town.json")
    return "town.json"


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def features(path):
    with open(path) as file:
        return json.load(file)["features"]


def edge_by_edge(instance, plan):
    """The movements in the paper's form, of which the checker has a separate check."""
    lengths = {ends: length for u, v, length in instance.edges for ends in ((u, v), (v, u))}
    speeds, trips, package = {agent.name: agent.speed for agent in instance.agents}, {}, []
    for move in plan:
        now = move.start
        for u, v in pairwise(move.route):
            trips.setdefault(move.agent, []).append((u, v, now))
            package += [(u, v, move.agent, now)] * (move.kind is Activity.CARRYING)
            now += (abs(Fraction(u) - Fraction(v)) if instance.is_line else lengths[u, v]) / speeds[move.agent]
        assert move.distance == (now - move.start) * speeds[move.agent]
        assert now == move.end or not move.route[1:]
    return ddt.EdgeSchedule({}, trips, package)


def delivery_after_delay(instance, schedule, number, pickup):
    legs = [ddt.Leg(leg.agent, leg.route, pickup if at == number else None) for at, leg in enumerate(schedule.legs, 1)]
    return ddt.check(instance, ddt.Schedule(legs)).time


def test_movements_satisfy_the_checker_on_random_instances():
    seen = set()
    for seed in range(150):
        rng = Random(seed)
        plain = crowded(rng, fixed=True) if seed % 2 else tricky(rng)
        instance = with_terms(rng, plain, [Feature.LOADING, Feature.RANGE, Feature.ARCS])
        plan = movements(instance, result := ddt.solve(instance, "search"))
        if not plan:
            assert not result.time
            continue
        assert ddt.check(instance, edge_by_edge(instance, plan)).time == result.time
        package = [move for move in plan if move.kind not in (Activity.EMPTY, Activity.HOME)]
        assert [0, *(move.end for move in package)] == [*(move.start for move in package), result.time]
        for agent in instance.agents:
            own = [move for move in plan if move.agent == agent.name]
            if own and agent.range:
                assert own[-1].range_left == agent.range - sum(move.distance for move in own) >= 0
                assert own[-1].destination == agent.start or not agent.returns
        for move in plan:
            if move.kind is Activity.CARRYING:
                latest = result.schedule.legs[move.leg - 1].pickup + move.slack
                assert delivery_after_delay(instance, result.schedule, move.leg, latest) == result.time
                assert delivery_after_delay(instance, result.schedule, move.leg, latest + 1) == result.time + 1
        seen |= {move.kind for move in plan} | {"slack" for move in plan if move.slack}
    assert seen == {*Activity, "slack"}


def test_no_agent_moves_or_loads_before_it_is_ready():
    kinds_at_once = set()
    for seed in range(40):
        plain = with_terms(rng := Random(seed), crowded(rng, fixed=seed % 2), [Feature.LOADING])
        instance = with_rules(rng, plain, RULES)
        if plan := movements(instance, result := ddt.solve(instance, "search")):
            assert ddt.check(instance, edge_by_edge(instance, plan)).time == result.time
        ready = {agent.name: agent.ready or 0 for agent in instance.agents}
        for move in (move for move in plan if move.kind is not Activity.WAITING):
            assert ready[move.agent] <= move.start <= move.latest_start
            kinds_at_once |= {move.kind} if 0 < ready[move.agent] == move.start else set()
    assert kinds_at_once == {Activity.EMPTY, Activity.LOADING, Activity.CARRYING}


def test_an_agent_that_carries_twice_runs_empty_between_and_goes_home_once():
    van = ddt.Agent("van", 1, interval=(0, 9), start=0, range=20, returns=True)
    instance = ddt.Instance(0, 9, [van, ddt.Agent("drone", 4, interval=(2, 6))])
    plan = movements(instance, ddt.Schedule([ddt.Leg("van", [0, 2]), ddt.Leg("drone", [2, 6]), ddt.Leg("van", [6, 9])]))
    assert [(move.kind, move.start, move.end, move.slack, move.range_left) for move in plan] == [
        ("carrying", 0, 2, 0, 18),
        ("carrying", 2, 3, 3, None),
        ("empty run", 2, 6, 0, 14),
        ("waiting", 3, 6, None, None),
        ("carrying", 6, 9, 0, 11),
        ("way home", 9, 18, None, 2),
    ]


def test_numbers_for_people(town):
    plain = line(-3, 9, (1, -3, 9))
    values = 62_500, Fraction(1, 40_000), Fraction(123_456_789), Fraction(1, 3), 0, Fraction(10**400)
    assert [show_number(value, 3) for value in values] == ["62500", "0.000025", "123456789", "0.333", "0", "1e+400"]
    assert [show_distance(town, metres) for metres in (12.34, 999.6, 62_500)] == ["12.3 m", "1 km", "62.5 km"]
    assert [show_clock(town, seconds) for seconds in (0, 3599.6, 90_061)] == ["0:00:00", "1:00:00", "25:01:01"]
    assert show_clock(plain, 62_500) == show_distance(plain, 62_500) == "62500"
    assert show_route(plain, ["0", "1", "5/2", "2", "-3"]) == "0 > 2.5 > -3"


def test_the_itinerary(cli, saved):
    lines = [" ".join(text.split()) for text in cli("solve", saved).stdout.splitlines()]
    assert lines[2] == '1 =van, "Zoë" empty run 0:00:00 0:04:00 2.4 km pier > depot > lab (leave by 0:03:50)'
    assert lines[7:11] == [
        "2 drone waiting 0:06:10 0:10:00 the package waits at pier",
        "2 drone loading 0:10:00 0:10:30 88 km pier",
        "2 drone carrying 0:10:30 1:02:35 62.5 km 25.5 km pier > isle",
        "2 drone way home 1:02:35 1:19:15 20 km 5.5 km isle > hangar",
    ]


def test_the_table(cli, saved, tmp_path):
    assert cli("solve", saved, "-o", "plan.CSV").exit_code == 0
    assert (tmp_path / "plan.CSV").read_bytes().startswith(b"\xef\xbb\xbf")
    first, *_, last = rows("plan.CSV")
    assert (first["agent"], first["latest start (s)"], first["range left (m)"]) == ('\'=van, "Zoë"', "230", "")
    assert (last["activity"], last["end (h:mm:ss)"], last["range left (m)"]) == ("way home", "1:19:15", "5500")


def test_on_a_line_places_are_numbers(tmp_path):
    instance = line(-3, "5/2", (1, -3, 9))
    ddt.write_plan(instance, ddt.solve(instance), tmp_path / "plan.csv")
    [row] = rows(tmp_path / "plan.csv")
    assert (row["from"], row["to"], row["distance"], row["route"]) == ("-3", "2.5", "5.5", "'-3 > 2.5")


def test_the_map_has_the_legs_first_and_then_the_other_movements(town, tmp_path):
    ddt.write_plan(town, ddt.solve(town), path := tmp_path / "plan.geojson")
    found = [feature["properties"] | feature["geometry"] for feature in features(path)]
    assert [each["kind"] for each in found] == [
        *("source", "leg", "handover", "leg", "target"),
        *["empty run", "waiting", "loading"] * 2,
        "way home",
    ]
    flight = {"pickup": 600, "start": 630, "dropoff": 3755, "distance": 62_500, "range_left": 25_500}
    assert found[3].items() >= (flight | {"length_unit": "m"}).items()
    assert found[8]["coordinates"] == [[8.55, 46.98], [8.53, 46.9], [8.52, 47.0]]


def test_the_map_leaves_out_vertices_without_a_position(town, tmp_path):
    partly = replace(town, positions={name: AT[name] for name in ("lab", "isle")})
    with pytest.warns(UserWarning, match="without a position"):
        ddt.write_plan(partly, ddt.solve(partly), path := tmp_path / "plan.geojson")
    assert [feature["geometry"] is None for feature in features(path)[:5]] == [False, False, True, False, False]


def test_a_result_without_a_schedule_replaces_an_old_plan(cli, saved):
    for name in ("plan.csv", "plan.geojson"):
        cli("solve", saved, "-o", name)
        run = cli("solve", saved, "--without", "drone", "-o", name)
        assert run.exit_code == 0 and "has no movements" in run.stderr
    assert rows("plan.csv") == []
    assert [feature["properties"]["kind"] for feature in features("plan.geojson")] == ["source", "target"]


def test_a_solve_and_a_plan_from_its_result_load_no_heavy_library(saved):
    solve = ["solve", saved, "-m", "search", "--target", "isle", "-o", "result.json"]
    code = f"""
import sys
from ddt.cli import main
for arguments in ({solve}, ["plot", "{saved}", "result.json", "-o", "plan.csv"]):
    try:
        main(arguments)
    except SystemExit as exit:
        assert not exit.code
assert not sys.modules.keys() & {{"matplotlib", "pyproj", "shapely", "networkx"}}
"""
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
    assert len(rows("plan.csv")) == 9


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *((["solve", "town.json", "-o", f"plan.{ending}"], ".json, .csv") for ending in ("kml", "XLSX", "gpx", "pdf")),
        (["solve", "town.json", "-o", "plan.json.gz"], "cannot be saved as .gz"),
        (["solve", "town.json", "--certificate", "proof.csv"], "end the name in .json"),
        (["solve", EXAMPLES / "line.json", "-o", "plan.geojson"], "GeoJSON needs positions"),
        (["generate", "line", 5, "-o", "line.csv"], "cannot be saved as .csv"),
        (["shrink", "town.json", "-o", "small.png"], "cannot be saved as .png"),
        (["import", "a.csv", "--fleet", "b.csv", "--source=a", "--target=b", "-o", "c.gpkg"], "saved as .gpkg"),
        (["plot", "town.json", "-o", "plan.kml"], ".pdf, .csv"),
        (["plot", "town.json", "-o", "plan.csv"], "needs a RESULT"),
        (["solve", "town.json", "--source", "47.0,8.51"], "write the longitude first"),
        (["solve", "town.json", "--source", "8.511,47", "--max-snap", "10 m"], "far from the network"),
        (["solve", "town.json", "--target", "peir"], "'pier'"),
    ],
)
def test_a_bad_request_is_refused_before_any_work(cli, saved, tmp_path, arguments, message):
    run = cli(*arguments)
    assert (run.exit_code, run.stdout) == (2, "") and message in run.stderr
    assert [file.name for file in tmp_path.iterdir()] == [saved]


@pytest.mark.parametrize("name", ["run.out", "run.result", "run", "run.txt", "run.1"])
def test_an_ending_that_names_no_format_gets_json(cli, saved, name):
    assert cli("solve", saved, "-o", name).exit_code == 0
    assert ddt.read_result(name).time == 3755


@pytest.mark.parametrize(
    ("crs", "point"), [("EPSG:4326", "8.5201, 47"), ("EPSG:32632", "8.5201,47"), (None, "8.52 47")]
)
def test_an_end_may_be_a_point(cli, town, saved, crs, point):
    from ddt.plans.geojson import reproject

    positions = dict(zip(AT, reproject(list(AT.values()), "EPSG:4326", crs or "EPSG:4326"), strict=True))
    ddt.write(replace(town, positions=positions, crs=crs), saved)
    run = cli("solve", saved, "--source", "depot", "--target", point, "--json")
    assert json.loads(run.stdout)["legs"][0]["route"] == ["depot", "lab", "pier"]
    assert "the target is the vertex 'pier'" in run.stderr
