import json
from fractions import Fraction

import networkx as nx
import pytest
from cases import FIXTURES
from import_cases import ANYWHERE, EDGES, FLEET, NODES, box, features, noted

import ddt
from ddt.io.text import InputWarning

pytestmark = pytest.mark.filterwarnings("ignore::ddt.io.text.InputWarning")


def test_a_clean_table(load):
    imported = load()
    assert ddt.solve(imported.instance).time == Fraction("1250.5") / Fraction("12.5") + Fraction("800.25") / 30
    assert noted(imported, "from = 'from', to = 'to', length = 'length' (no unit)")


SAVINGS = {
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "quoted decimal commas": lambda text: text.replace("1250.5", '"1250,5"').replace("800.25", '"800,25"'),
    "thousands": lambda text: text.replace("1250.5", '"1,250.5"').replace("2400", '"2,400"'),
    "german thousands": lambda text: (
        text.replace(",", ";").replace(".", ",").replace("1250", "1.250").replace("2400", "2.400")
    ),
    "capitals": lambda text: text.partition("\n")[0].upper() + "\n" + text.partition("\n")[2].replace("road", "Road"),
    "spaces": lambda text: text.replace(",", " ,\xa0 "),
    "empty rows and columns": lambda text: "\n" + text.replace("\n", ",,\n,,,,\n\n"),
    "a title": lambda text: "Exported on Monday, 9:00\n\n" + text,
    "a separator hint": lambda text: "sep=|\n" + text.replace(",", "|"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "decomposed accents": lambda text: text.replace("å", "a\u030a"),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_tables_as_spreadsheets_save_them(load, saving):
    edges, fleet, nodes = map(SAVINGS[saving], (EDGES, FLEET, NODES))
    assert load(edges, fleet, nodes=nodes).instance == load(nodes=NODES).instance


def test_encodings(load):
    clean = load().instance
    assert load(saved_as="utf-8-sig").instance == load(saved_as="utf-16").instance == clean
    assert load(saved_as="mac-roman", encoding="mac-roman").instance == clean
    with pytest.warns(InputWarning):
        assert load(saved_as="cp1252").instance == clean


@pytest.mark.parametrize(
    "header",
    [
        "u,v,dist",
        "Source,Target,Weight",
        "from_node_id,to_node_id,Length (m)",
        "from_node_,to_node_id,length_m",
        "station1,station2,time",
    ],
)
def test_usual_column_names(load, header):
    assert load(f"{header}\n1,2,7\n", ANYWHERE, 1, 2).instance.edges == (("1", "2", 7),)


def test_named_columns_and_coordinates_that_are_not_ends(load):
    assert (
        load("a,b,c,length\n1,2,7,8\n", ANYWHERE, 1, 2, from_column="A", to_column="b", length="c").instance.edges[0][2]
        == 7
    )
    assert load("x1,x2,stop1,stop2,cost\n5,6,1,2,7\n", ANYWHERE, 1, 2).instance.edges == (("1", "2", 7),)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"network": "from;to;length\nAå;C;1.250\n"}, "row 2, column 'length'.*thousands"),
        ({"network": 'from,to,length\nAå,C,"1,250"\n'}, "row 2.*--decimal"),
        ({"network": "from;to;length\nAå;B;1,5\nB;C;2.5\n"}, "row 3.*does not fit"),
        ({"network": "from,to,length\nAå,C,1,5\n"}, "row 2 has 4 cells"),
        ({"network": "from,to,length\n\nAå,,1\n"}, "row 3, column 'to'.*empty"),
        ({"network": "from,to,length\nAå,C,-1\n"}, "row 2.*negative"),
        ({"network": "from,to,length\nAå,C,1 km\nC,D,5\n"}, "rows 2 and 3 have different units"),
        ({"network": "from,to,length,Length\nAå,C,1,2\n"}, "mean the same"),
        ({"network": 'from,to,length,kind\nAå,C,1,"road\nC,D,2,rail\n'}, "quote is not closed"),
        ({"network": "stop1,stop2,zone1,zone2\n1,2,3,4\n"}, "choose with --from and --to"),
        ({"network": "a,b,c\n1,2,3\n"}, "no header row"),
        ({"network": "from,to\nAå,C\n"}, "--length"),
        ({"network": "u,v,time\nAå,C,2\n", "fleet": "name,speed\na,5 km/h\n"}, "'time' is no distance"),
        ({"length": "lenght"}, "did you mean 'length'"),
        ({"source": "X"}, "the source: 'X' is neither"),
        ({"source": "1,2"}, "no coordinates"),
        ({"fleet": "name,speed\na,0\n"}, "row 2.*above zero"),
        ({"fleet": "name,speed\na,1\na,2\n"}, "row 3.*also in row 2"),
        ({"fleet": "name,speed\na,5 km/h\nb,2\n"}, "row 3.*no unit"),
        ({"fleet": "name,speed\na,5 furlongs\n"}, "unknown unit"),
        ({"fleet": "name,speed\na,1\nb,2\nTotal,3\n"}, "row 4 looks like a total"),
        ({"fleet": "name,speed,where\na,1,knid=road\n"}, "row 2.*no attribute 'knid'"),
        ({"fleet": "name,speed,where\na,1,kind=air\n"}, "row 2.*no edge has"),
        ({"fleet": "name,speed,where\na,1,length>3\n"}, "expected NAME=VALUE"),
        ({"fleet": "name,speed,center\na,1,B\n"}, "needs a radius"),
        ({"fleet": "name,speed,where,start\na,1,kind=rail,D\n"}, "row 2.*outside the area"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(load, changes, message):
    with pytest.raises(ddt.InputError, match=message):
        load(**changes)


def test_the_decimal_mark_can_be_given(load):
    lengths = [load("from;to;length\n1;2;1.250\n", ANYWHERE, 1, 2, decimal=mark).instance.edges[0][2] for mark in ".,"]
    assert lengths == [Fraction(5, 4), 1250]


def test_nothing_changes_silently(load):
    edges = "u,v,length,line,oneway\n1,2,5,a,yes\n1,2,9,b,no\n2,1,11,b,no\n2,2,1,a,no\n2,3,1,a,yes\n7,8,1,a,no\n"
    imported = load(edges, "name,speed,where,colour\nslow,1,line=a|c,red\nfast,3,line=b,\n", 1, 3)
    for text in [
        "two-way: 1",
        "loops dropped: 1",
        "shortest: 1",
        "only those: 1",
        "'slow' keeps 3 of 5",
        "2 separate parts",
        "'colour' is not used",
        "no edge has line=c",
    ]:
        assert noted(imported, text), (text, imported.notes)
    assert ddt.solve(imported.instance).time == 9 / 3 + 1


def test_a_longer_parallel_edge_is_no_new_place_to_meet(load):
    fleet = "name,speed,where,start\nslow,1,line=b,1\nfast,2,line=b,2\n"
    assert ddt.solve(load("u,v,length,line\n1,2,5,a\n1,2,12,b\n", fleet, 1, 2).instance).time == 12


def test_units_give_durations(load, cli, tmp_path):
    instance = load("from,to,length_km\n1,2,90\n", "name,Speed (km/h)\nvan,60\n", 1, 2).instance
    assert instance == load("from,to,length\n1,2,90\n", "name\nvan\n", 1, 2, speed="60 km/h", length_unit="km").instance
    ddt.write(instance, tmp_path / "i.json")
    assert "delivered after 1 h 30 min 00 s" in cli("solve", tmp_path / "i.json").stdout
    assert ddt.read(FIXTURES / "ddt-1-imported.json").time_unit == "s"


CROSSING = features(
    "LineString", ([[8, 50], [8.01, 50], [8.02, 50]], {}), ([[8.01, 49.99, 120], [8.01, 50], [8.01, 50.01]], {})
)


def test_geojson_lines_are_joined_at_inner_points_and_measured_on_the_globe(load):
    instance = load(CROSSING, ANYWHERE, "8,50", "8.01,50.01").instance
    assert float(ddt.solve(instance).time) == pytest.approx(716.96 + 1112.29, abs=0.05)
    with pytest.raises(ddt.InputError, match="longitude first"):
        load(CROSSING, ANYWHERE, "50,8", "8.01,50.01")


def test_polygons(load):
    fleet = features("Polygon", (box(7, 8.015), {"Name": "west"}), (box(8.015, 9), {"name": "east", "speed": "20 m/s"}))
    apart, joined = (
        load(CROSSING, fleet, "8,50", "8.02,50", speed="36 km/h", overlap=overlap) for overlap in (False, True)
    )
    assert noted(apart, "no edge is in their area: 1 ('east')") and ddt.solve(apart.instance).status == "infeasible"
    assert float(ddt.solve(joined.instance).time) == pytest.approx(716.96 / 10 + 716.96 / 20, abs=0.01)


def osmnx_graph():
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((node, {"x": 8 + node / 100, "y": 50.0}) for node in (1, 2, 3))
    graph.add_edge(1, 2, length=717.5, highway=["primary", "service"])
    graph.add_edge(2, 1, length=717.5, highway="primary")
    graph.add_edge(2, 3, length=720.1, highway="path")
    return graph


def test_graphml_as_osmnx_saves_it_equals_the_live_graph(load):
    fleet, saved = "name,speed,where\nvan,10,highway=service\nfoot,1,highway!=primary\n", osmnx_graph()
    for data in [*saved.nodes.values(), *saved.edges.values()]:
        data.update({name: str(value) for name, value in data.items()})
    live = load(osmnx_graph(), fleet, 1, 3)
    assert live == load("\n".join(nx.generate_graphml(saved)), fleet, 1, 3)
    assert ddt.solve(live.instance).time == Fraction("791.85") and noted(live, "two-way: 1")


def test_xml_entities_are_refused(load):
    with pytest.raises(ddt.InputError, match="entities"):
        load('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml><graph>&b;</graph></graphml>')


def test_dimacs(load):
    assert ddt.solve(load("c roads\np sp 3 2\na 1 2 5\na 3 2 6\n", ANYWHERE, 1, 3).instance).time == 11
    with pytest.raises(ddt.InputError, match="announces 3 arcs"):
        load("p sp 3 3\na 1 2 5\n", ANYWHERE, 1, 2)


def test_a_result_as_geojson_is_in_longitude_and_latitude(load, tmp_path):
    nodes = "id,x,y\n1,500000,0\n2,500100,0\n"
    instance = load("u,v\n1,2\n", ANYWHERE, 1, 2, nodes=nodes, crs="EPSG:32632").instance
    ddt.write_geojson(instance, ddt.solve(instance), tmp_path / "r.geojson")
    source, leg, target = json.loads((tmp_path / "r.geojson").read_text())["features"]
    assert source["geometry"]["coordinates"] == pytest.approx([9, 0])
    assert (leg["properties"]["agent"], target["properties"]["time"]) == ("foot", 100.04)  # on the ground, not the map
