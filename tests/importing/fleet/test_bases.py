"""A fleet of points, and the tables of nodes that give a network its positions."""

import geopandas
import pytest
from import_cases import area, features, warned

import ddt

pytestmark = pytest.mark.filterwarnings("ignore::ddt.io.text.InputWarning")

ROADS = "from,to\n1,2\n2,3\n3,4"
NODES = "id,lon,lat\n1,8.00,47\n2,8.01,47\n3,8.02,47\n4,8.03,47"
VAN = "name,speed\nvan,1 m/s"
DRONE = {"name": "drone", "speed": "10 m/s", "radius": 900, "range_km": 5, "base": "Town hall"}
LAYER = features("Point", ([8.0101, 47], DRONE))


def projected():
    return geopandas.GeoDataFrame.from_features(LAYER, crs=4326).to_crs(2056)


def assert_is_based_at_2(imported):
    drone = imported.instance.agents[0]
    assert (drone.start, drone.returns, drone.range) == ("2", True, 5000)
    assert area(imported.instance, "drone") == {"1", "2", "3"} and not warned(imported, "")


@pytest.mark.parametrize(
    "fleet",
    [
        LAYER,
        projected(),
        "name,speed,radius,range_km,Latitude,Longitude\ndrone,10 m/s,900,5,47,8.0101",
        "name;speed;radius;range_km;base_lat;base_lon\ndrone;10 m/s;900;5;47;8,0101",
        "name,speed,radius,range_km,WKT\ndrone,10 m/s,900,5,POINT (8.0101 47)",
        "name,speed,radius,range_km,base\ndrone,10 m/s,900,5,2",
    ],
)
def test_a_point_is_a_base_and_the_center_of_a_radius(load, fleet):
    assert_is_based_at_2(load(ROADS, fleet, 1, 3, NODES))


def test_a_geopackage_of_bases(load, tmp_path):
    projected().to_file(tmp_path / "bases.gpkg")
    assert_is_based_at_2(load(ROADS, tmp_path / "bases.gpkg", 1, 3, NODES))


@pytest.mark.parametrize(
    ("fleet", "complaint"),
    [
        (features("MultiPoint", ([[8, 47], [8.01, 47]], DRONE)), "a place is one point"),
        ("name,speed,lat,lon\nd,1,47,", "both its coordinates"),
        ("name,speed,lat,lon\nd,1,8,47", "longitude first"),
    ],
)
def test_points_that_are_no_base(load, fleet, complaint):
    with pytest.raises(ddt.InputError, match=complaint):
        load(ROADS, fleet, 1, 3, NODES)


def test_the_ids_of_nodes_are_found_under_any_heading(load):
    nodes = "code,name,lon,lat\nA,Newport,8,47\nB,Oldport,8.01,47\nC,Newport,8.02,47"
    imported = load("from,to\nA,B\nB,C", VAN, "A", "C", nodes)
    assert imported.instance.positions["C"] == (8.02, 47) and not warned(imported, "")
    counted = "fid,id,lon,lat\n1,a,8,47\n2,b,8.01,47"
    assert warned(load("from,to\n1,2", VAN, 1, 2, counted), "named by 'fid'")
    with pytest.raises(ddt.InputError, match="no column has the network's vertices, such as '1'"):
        load(ROADS, VAN, 1, 2, nodes)


def test_a_vertex_that_the_nodes_lack(load):
    with pytest.raises(ddt.InputError, match="nodes: the vertex '9' is missing"):
        load(ROADS + "\n3,9", VAN, 1, 3, NODES)
    assert warned(load("from,to,length\n1,2,760\n2,9,5", LAYER, 1, 2, NODES), "'9' have no position")
