import json
from fractions import Fraction

import networkx as nx
import pytest
from cases import FIXTURES, REFERENCE, reference

import ddt
from ddt.io.text import InputWarning

EDGES = "from,to,length,kind\nAå,B,1250.5,road\nB,C,800.25,rail\nC,D,90,road\nAå,D,2400,road\n"
NODES = "id,x,y\nAå,0,0\nB,1000.5,0\nC,1500,600\nD,1500,700\n"
FLEET = "name,speed,where\nvän,12.5,kind=road\ntrain,30,kind=rail\nfoot,1,\n"
ANYWHERE = "name,speed\nfoot,1\n"


@pytest.fixture
def load(tmp_path):
    def run(network=EDGES, fleet=FLEET, source="Aå", target="C", nodes=None, saved_as="utf-8", **options):
        def file(name, text):
            (tmp_path / name).write_bytes((text if isinstance(text, str) else json.dumps(text)).encode(saved_as))
            return tmp_path / name

        network = network if isinstance(network, nx.Graph) else file("network", network)
        return ddt.import_network(
            network, file("fleet", fleet), source, target, nodes=nodes and file("nodes", nodes), **options
        )

    return run


def noted(imported, text):
    return any(text in note for note in imported.notes)


def area(instance, name):
    numbered = instance.numbered
    return {numbered.names[vertex] for vertex in numbered.areas[numbered.agent_names.index(name)]}


def test_a_clean_table(load):
    imported = load()
    assert ddt.solve(imported.instance).time == Fraction("1250.5") / Fraction("12.5") + Fraction("800.25") / 30
    assert noted(imported, "'from' to 'to', with 'length'")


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


def test_circles_and_snapping(load):
    fleet = 'name,speed,center,radius,start\na,1,B,1.0005 km,"900,10"\nb,1,1500 650,50,\n'
    imported = load(fleet=fleet, nodes=NODES, source=(3, 4))
    assert (area(imported.instance, "a"), area(imported.instance, "b")) == ({"Aå", "B", "C", "D"}, {"C", "D"})
    assert imported.instance.agents[0].start == "B" and noted(imported, "'Aå', at a distance of 5.0 from")
    assert area(load(fleet="name,speed,center,radius\na,1,D,900\n").instance, "a") == {"B", "C", "D"}


def features(kind, *rows):
    listed = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": shape}, "properties": own} for shape, own in rows
    ]
    return {"type": "FeatureCollection", "features": listed}


def box(west, east):
    return [[[west, 49], [east, 49], [east, 51], [west, 51], [west, 49]]]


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
    assert (leg["properties"]["agent"], target["properties"]["time"]) == ("foot", 100)


NETWORKS = REFERENCE / "networks"
STREETS = "name,speed,where\nwalk,5 km/h,\nvan,25 km/h,highway=primary|secondary|tertiary\n"
REAL = {
    "piedmont.graphml": (STREETS, 703006798, 53065785, []),
    "campinas.graphml": (STREETS, 1313679990, 8166427410, []),
    "lowermanhattan.graphml": ("manhattan_neighborhoods.geojson", "-74.01,40.708", "-73.985,40.73", ["--overlap"]),
    "edinburgh_roads.geojson": ("edinburgh_zones.geojson", "-3.205,55.943", "-3.19,55.95", ["--overlap"]),
    "rome99.gr": ("name,speed,center,radius\nwalk,1,,\nvan,5,1494,5000\n", 2969, 2966, []),
    "cambridge_link.csv": (
        "name,speed,where\nwalk,5 km/h,\nbike,15 km/h,allowed_us=bike\n",
        0,
        1312,
        ["--nodes", NETWORKS / "cambridge_node.csv"],
    ),
    "london.connections.csv": (None, 117, 267, ["--nodes", NETWORKS / "london.stations.csv"]),
}


@pytest.mark.reference
@pytest.mark.parametrize("name", REAL)
def test_real_networks_import_solve_and_plot(cli, tmp_path, name):
    fleet, source, target, more = REAL[name]
    if fleet is None:
        fleet = "name,speed,where\n" + "".join(
            f"{a.name},{a.speed},line={a.name[4:]}\n" for a in reference("tube").agents
        )
    (tmp_path / "fleet.csv").write_text(fleet)
    more = [
        *more,
        "--fleet",
        *([tmp_path / "fleet.csv"] if "\n" in fleet else [NETWORKS / fleet, "--speed", "30 km/h"]),
    ]
    instance, result = tmp_path / "i.json", tmp_path / "r.json"
    assert cli("import", NETWORKS / name, "--source", source, "--target", target, *more, "-o", instance).exit_code == 0
    assert (
        cli("solve", instance, "-o", result).exit_code
        == cli("plot", instance, result, "-o", tmp_path / "p.png").exit_code
        == 0
    )
    assert ddt.read_result(result).status == "optimal"
    assert not name.startswith("london") or ddt.read_result(result).time == Fraction(1129, 56)
