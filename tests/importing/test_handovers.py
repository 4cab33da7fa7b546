"""The handover rules of an import."""

import networkx as nx
import pytest
from import_cases import noted, warned

import ddt

pytestmark = pytest.mark.filterwarnings("ignore::ddt.io.text.InputWarning")

ROADS = "from,to,length_km\na,b,1\nb,c,1\nc,d,1\n"
NODES = "id,lon,lat,kind\na,8,47,\nb,8.013,47,Clinic\nc,8.026,47,depot\nd,8.039,47,home\n"
SITES = "name,lon,lat,kind\nNorth,8,47,home\nMill,8.0131,47,clinic\nPier,8.026,47,depot\nEnd,8.039,47,home\n"
VAN = "name,speed\nvan,10 m/s\n"


@pytest.mark.parametrize(
    "fleet",
    [
        "name,speed,ready\nd,10 m/s,1.5 min",
        "Name,Speed (km/h),Ready (min)\nd,36,1.5",
        "name,speed_mps,ready_s\nd,10,90",
        "name,speed_mps,ready_in_min\nd,10,1.5",
        "name,speed_mps,Ready after min\nd,10,1.5",
        "name;speed;Ready time [h]\nd;36 km/h;0,025",
    ],
)
def test_a_ready_time_with_a_unit(load, fleet):
    assert load(ROADS, fleet, "a", "d").instance.agents[0].ready == 90
    assert load(SITES, fleet, "North", "End").instance.agents[0].ready == 90


def test_a_ready_time_without_a_unit(load):
    imported = load(ROADS, "name,speed,ready\nd,1 m/s,5", "a", "d")
    assert imported.instance.agents[0].ready == 5 and warned(imported, "ready time without a unit is taken as seconds")


def test_a_fleet_that_is_ready_at_once_keeps_the_first_format(load):
    assert load(ROADS, "name,speed,ready\nd,1,0\ne,1,", "a", "d").instance.to_dict()["format"] == "ddt/1"


@pytest.mark.parametrize(
    ("cell", "complaint"),
    [("2 min", "the speed has none"), ("-1", "zero or more"), ("08:30", "08:30"), ("yes", "yes")],
)
def test_a_ready_time_that_cannot_be_meant(load, cell, complaint):
    with pytest.raises(ddt.InputError, match=f"column 'ready'.*{complaint}"):
        load(ROADS, f"name,speed,ready\nd,1,{cell}", "a", "d")


def test_a_column_that_may_be_meant_as_the_ready_time_gets_a_hint(load):
    assert warned(load(ROADS, "name,speed,available_from\nd,1,5", "a", "d"), "'ready'")


@pytest.mark.parametrize(
    ("condition", "places"), [("kind=clinic|depot", ("b", "c")), ("kind!=home & id!=a", ("b", "c")), ("id=c", ("c",))]
)
def test_the_places_are_the_vertices_that_match(load, condition, places):
    imported = load(ROADS, VAN, "a", "d", nodes=NODES, handover_at=condition, max_handovers=0)
    assert (imported.instance.handover_places, imported.instance.max_handovers) == (places, 0)
    assert noted(imported, f"allowed at {len(places)} of the 4 vertices")


def test_a_vertex_without_a_position_can_be_a_place(load):
    nodes = NODES.replace("8.013,47", ",")
    assert load(ROADS, VAN, "a", "d", nodes=nodes, handover_at="kind=clinic").instance.handover_places == ("b",)


def test_the_nodes_of_a_graph_have_attributes_too(load):
    graph = nx.Graph([("a", "b", {"length": 1}), ("b", "c", {"length": 1})])
    graph.nodes["b"]["hub"] = True
    assert load(graph, "name,speed\nvan,1", "a", "c", handover_at="hub=yes").instance.handover_places == ("b",)


def test_with_sites_the_places_are_the_sites_that_match(load, tmp_path):
    assert load(SITES, VAN, "North", "End", handover_at="kind=clinic").instance.handover_places == ("Mill",)
    (sites := tmp_path / "sites.csv").write_text(SITES)
    fleet = "name,speed,flies\nvan,10 m/s,no\ndrone,20 m/s,yes"
    beside = load(ROADS, fleet, "a", "d", nodes=NODES, sites=sites, handover_at="name=Mill")
    assert beside.instance.handover_places == ("b",)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"handover_at": "kind=clinic"}, "--handover-at: the vertices have no attributes"),
        ({"nodes": NODES, "handover_at": "kinds=clinic"}, "the vertices have no attribute 'kinds'.*'kind'"),
        ({"nodes": NODES, "handover_at": "kind=school"}, "no vertex has 'kind=school'"),
        ({"nodes": NODES + "e,8.04,47,school", "handover_at": "kind=school"}, "is on the network"),
        ({"nodes": NODES, "handover_at": "b,c"}, "expected NAME=VALUE"),
        ({"nodes": NODES, "handover_at": ["b"]}, "handover_at: expected a condition"),
        ({"max_handovers": -1}, "max_handovers: expected a whole number"),
    ],
)
def test_rules_that_cannot_be_meant(load, options, complaint):
    with pytest.raises(ddt.InputError, match=complaint):
        load(ROADS, VAN, "a", "d", **options)


def test_the_command_saves_the_rules(cli, tmp_path):
    (sites := tmp_path / "sites.csv").write_text(SITES)
    (fleet := tmp_path / "fleet.csv").write_text(VAN)
    words = ["--source", "North", "--target", "End", "--handover-at", "kind=depot", "--max-handovers", "2"]
    assert cli("import", sites, "--fleet", fleet, *words, "-o", tmp_path / "out.json").exit_code == 0
    saved = ddt.read(tmp_path / "out.json")
    assert (saved.handover_places, saved.max_handovers) == (("Pier",), 2)
