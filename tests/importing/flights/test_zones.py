"""Every zone is avoided, or is named."""

import math

import geopandas
import openpyxl
import pytest
import shapely
from import_cases import DRONE, GLOBE, PLACES, apart, box, features, noted, seconds, table, warned

import ddt
from ddt.importing.flights import detours

pytestmark = pytest.mark.filterwarnings("ignore::ddt.io.text.InputWarning")

A_TO_B = apart(PLACES["A"], PLACES["B"])
MIDDLE = list(GLOBE.npts(*PLACES["A"], *PLACES["B"], 1)[0])
WALL, ASIDE = box(10.19, 10.21, 59.9, 60.1), box(10.0, 10.01, 60.1, 60.11)
PLANE = "name,x_m,y_m\nA,0,0\nB,1000,0"


def layer(*geometries, **properties):
    listed = [{"type": "Feature", "properties": properties, "geometry": geometry} for geometry in geometries]
    return {"type": "FeatureCollection", "features": listed}


def polygon(rings):
    return {"type": "Polygon", "coordinates": rings}


def wkt(*shells):
    return "\n".join(["wkt", *(f'"{shapely.Polygon(shell)}"' for shell in shells)])


def round_a_circle(distance, radius):
    """The length of the way between two points on either side of it."""
    return 2 * math.sqrt((distance / 2) ** 2 - radius**2) + 2 * radius * math.asin(2 * radius / distance)


CIRCLE = {"type": "Point", "coordinates": MIDDLE, "extent": {"subType": "Circle", "radius": 3000}}


@pytest.mark.parametrize(
    "zones",
    [
        layer(CIRCLE),
        layer({"type": "GeometryCollection", "geometries": [polygon(ASIDE), CIRCLE]}),
        layer({"type": "Point", "coordinates": MIDDLE}, radius_km=3),
        f"name,lon,lat,radius\nmast,{MIDDLE[0]},{MIDDLE[1]},{3000 / 1852} NM",
    ],
)
def test_a_circle_is_a_zone_and_no_flight_cuts_it(fly, zones):
    imported = fly(avoid=zones)
    least = round_a_circle(A_TO_B, 3000)
    assert least - 0.01 <= seconds(imported) <= least * 1.0001 and not warned(imported, "")


def test_a_circle_in_a_plane_and_one_on_the_antimeridian(fly):
    in_a_plane = fly(PLANE, avoid="x,y,radius_km\n500,0,0.1")
    assert seconds(in_a_plane) == pytest.approx(round_a_circle(1000, 100), rel=1e-3)
    ends = {"A": (179.9, 0), "B": (-179.9, 0)}
    across = fly(table(ends), avoid="lon,lat,radius_m\n180,0,3000")
    assert seconds(across) == pytest.approx(round_a_circle(apart(*ends.values()), 3000), rel=1e-3)


@pytest.mark.parametrize(
    ("part", "named"),
    [
        ({"type": "Point", "coordinates": MIDDLE}, "a Point"),
        ({"type": "LineString", "coordinates": WALL[0]}, "a LineString"),
        ({"type": "Circle", "center": MIDDLE, "radius": 5}, "a Circle"),
    ],
)
def test_a_part_that_is_not_avoided_is_named(fly, part, named):
    mixed = {"type": "GeometryCollection", "geometries": [polygon(ASIDE), part]}
    assert warned(fly(avoid=layer(mixed, name="Port")), f"the zone 'Port' in feature 1 has {named}")
    assert warned(fly(avoid=layer(polygon(ASIDE), None)), "the zone in feature 2 has no area")


def test_the_walls_of_a_solid_and_the_point_of_a_label_lie_in_their_zone(fly):
    first, second, *_ = WALL[0]
    upright = [[[*first, 0], [*second, 0], [*second, 99], [*first, 99], [*first, 0]]]
    label = {"type": "Point", "coordinates": [10.2, 60]}
    solid = {"type": "GeometryCollection", "geometries": [polygon(WALL), polygon(upright), label]}
    assert not warned(fly(avoid=layer(solid)), "")
    assert warned(fly(avoid=layer(polygon(ASIDE), polygon(upright))), "encloses nothing")


def test_the_zones_of_all_files_count(fly):
    alone = seconds(fly(avoid=layer(polygon(WALL))))
    assert alone > A_TO_B + 1000
    assert seconds(fly(avoid=[layer(polygon(WALL)), layer(polygon(ASIDE))])) == alone
    assert seconds(fly(avoid=[layer(polygon(ASIDE)), layer(polygon(WALL))])) == alone


def test_a_layer_that_is_left_out_is_named(load, tmp_path):
    path = tmp_path / "zones.gpkg"
    geopandas.GeoDataFrame(geometry=[shapely.Polygon(*WALL)], crs=4326).to_file(path, layer="areas")
    geopandas.GeoDataFrame(geometry=[shapely.Point(MIDDLE)], crs=4326).to_file(path, layer="masts")
    assert warned(load(table(PLACES), DRONE, "A", "B", avoid=path), "zones.gpkg: the layer 'masts' is not avoided")


@pytest.mark.parametrize("address", ["airport/zones1", "zones1"])
def test_a_link_is_named_even_if_it_looks_like_the_file_itself(fly, address):
    ring = " ".join(f"{x},{y}" for x, y in ASIDE[0])
    shape = f"<LinearRing><coordinates>{ring}</coordinates></LinearRing>"
    link = f"<NetworkLink><Link><href>{address}</href></Link></NetworkLink>"
    assert warned(fly(avoid=f"<kml><Document><Placemark>{shape}</Placemark>{link}</Document></kml>"), address)


def test_a_condition_picks_zones_and_names_the_others(fly):
    zones = features(
        "Polygon", (box(9, 11, 59, 61), {"name": "upper", "lower": 900}), (WALL, {"name": "field", "lower": 0})
    )
    with pytest.raises(ddt.InputError, match="they are in the zone 'upper' in feature 1 of zones1"):
        fly(avoid=zones)
    imported = fly(avoid=[zones, layer(polygon(ASIDE))], avoid_where="lower=0")
    assert seconds(imported) == seconds(fly(avoid=layer(polygon(WALL))))
    assert warned(imported, "not avoided: 1 ('upper' in feature 1)") and noted(imported, "all its zones are avoided")
    with pytest.raises(ddt.InputError, match="the zones have no attribute 'floor'"):
        fly(avoid=zones, avoid_where="floor=0")


def test_ed_269_is_named_with_the_way_to_convert_it(fly):
    zone = {"message": "long " * 999, "geometry": [{"horizontalProjection": polygon(WALL)}]}
    for given in ({"UASZoneList": [zone]}, {"features": [zone]}):
        with pytest.raises(ddt.InputError, match=r"ED-269.*radius_m"):
            fly(avoid=given)


@pytest.mark.parametrize(
    "lower", [[(500, 0), (600, -300), (400, -300)], [(400, 0), (600, 0), (600, -300), (400, -300)]]
)
def test_no_flight_slips_through_a_point_at_which_zones_touch(fly, lower):
    upper = [(500, 0), (600, 300), (400, 300)]
    assert seconds(fly(PLANE, avoid=wkt(upper, lower))) == pytest.approx(1200, abs=0.01)


def test_only_the_zones_that_a_way_meets_count_toward_the_limit(fly, monkeypatch):
    monkeypatch.setattr(detours, "MOST_CORNERS", 12)
    hook = [(400, -300), (600, -300), (600, 5000), (9000, 5000), (9000, 5100), (400, 5100)]
    in_the_detour = [(150, -100), (250, -100), (250, -200), (150, -200)]
    far = [shapely.Point(5000, y).buffer(50).exterior.coords for y in range(3000, 4500, 200)]
    expected = math.hypot(150, 200) + math.hypot(250, 100) + 200 + 500
    assert seconds(fly(PLANE, avoid=wkt(hook, in_the_detour, *far))) == pytest.approx(expected)


STREETS, CORNERS = "from,to,length_m\na,b,1000", "id,x_m,y_m\na,0,0\nb,1000,0"
BOTH = "name,speed,flies\nvan,1 m/s,no\ndrone,10 m/s,yes"


def test_snapping_moves_no_site_out_of_a_zone_or_into_one(fly):
    pads = "name,x_m,y_m\nA,0,0\nP,0,5000\nB,1100,0"
    round_the_site = fly(STREETS, BOTH, nodes=CORNERS, sites=pads, avoid=wkt(box(1050, 1200, -50, 50)[0]))
    assert seconds(round_the_site) == 1100 and warned(round_the_site, "have no flights: 1 ('B')")
    round_the_vertex = fly(STREETS, BOTH, nodes=CORNERS, sites=pads, avoid=wkt(box(990, 1010, -1, 1)[0]))
    assert seconds(round_the_vertex) == pytest.approx(110, abs=0.01)
    assert round_the_site.instance.positions["B"] == round_the_vertex.instance.positions["B"] == (1100, 0)


LON, LAT = MIDDLE
ROUND_THE_CIRCLE = pytest.approx(round_a_circle(A_TO_B, 3000), rel=1e-3)


def test_a_circle_with_a_lost_sign_draws_a_warning(fly):
    imported = fly(avoid=f"name,lon,lat,radius_km\nnear,10,60.1,1\nlost,{LON},{-LAT},3")
    assert warned(imported, "the zone 'lost' in row 3 is far off")


def test_a_radius_beside_a_polygon_draws_a_warning(fly):
    assert warned(fly(avoid=layer(polygon(ASIDE), radius_km=3)), "'radius_km' is not used")


def test_a_radius_in_the_geometry_has_a_known_unit_only_in_an_extent(fly):
    imported = fly(avoid=layer({"type": "Point", "coordinates": MIDDLE, "radius": 3000}))
    assert seconds(imported) == ROUND_THE_CIRCLE
    assert warned(imported, "taken as metres")
    assert not warned(fly(avoid=layer(CIRCLE)), "")


def test_chosen_columns_give_the_centre_of_a_circle(fly):
    zones = layer({"type": "Point", "coordinates": [10, 60.2]}, cx=LON, cy=LAT, radius_km=3)
    assert seconds(fly(avoid=zones, columns=["longitude=cx", "latitude=cy"])) == ROUND_THE_CIRCLE


def test_circles_in_degrees_beside_projected_polygons(fly):
    aside = shapely.box(555000, 6670000, 556000, 6671000)
    zones = f'wkt,lon,lat,radius_km\n"SRID=32632;{aside}",,,\n,{LON},{LAT},3'
    assert seconds(fly(avoid=zones)) == ROUND_THE_CIRCLE


def test_circles_without_a_radius_get_an_offer(fly):
    with pytest.raises(ddt.InputError, match="--column radius=buffer_m"):
        fly(avoid=f"lon,lat,buffer_m\n{LON},{LAT},3000")


def test_names_in_two_languages_and_the_position_of_a_label_are_no_rivals(fly):
    properties = {"Name (en)": "Lake", "Name (fr)": "Lac", "lon": 10.001, "lat": 60.101}
    assert not warned(fly(avoid=layer(polygon(ASIDE), **properties)), "is not used")


@pytest.mark.parametrize("condition", ["lower=0|GND", "floor.value=0"])
def test_a_condition_reads_nested_heights_and_names_only_what_it_leaves_out(fly, condition):
    low = layer({**CIRCLE, "layer": {"lower": 0}}, floor={"value": 0})
    high = layer({**polygon(WALL), "layer": {"lower": 900}}, floor={"value": 900})
    imported = fly(avoid=[low, high], avoid_where=condition)
    assert seconds(imported) == ROUND_THE_CIRCLE
    assert len([note for note in imported.notes if note.startswith("warning")]) == 1


def test_a_condition_picks_a_folder_of_a_kml_file(fly):
    def folder(name, radius):
        data = f'<ExtendedData><Data name="radius_km"><value>{radius}</value></Data></ExtendedData>'
        point = f"<Point><coordinates>{LON},{LAT}</coordinates></Point>"
        return f"<Folder><name>{name}</name><Placemark>{data}{point}</Placemark></Folder>"

    zones = f"<kml><Document>{folder('Red', 3)}{folder('Amber', 8)}</Document></kml>"
    assert seconds(fly(avoid=zones, avoid_where="folder=Red")) == ROUND_THE_CIRCLE


def test_one_workbook_holds_the_sites_the_fleet_and_the_circles(tmp_path):
    sheets = {
        "sites": [["name", "lon", "lat"], ["A", *PLACES["A"]], ["B", *PLACES["B"]]],
        "fleet": [["name", "speed"], ["drone", "1 m/s"]],
        "circles": [["lon", "lat", "radius_km"], [LON, LAT, 3]],
    }
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "all.xlsx")
    imported = ddt.import_network(path, path, "A", "B", avoid=path, layer="sites")
    assert seconds(imported) == ROUND_THE_CIRCLE
    assert not noted(imported, "the sheet")
