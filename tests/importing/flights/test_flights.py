import json
import math
from itertools import combinations, permutations, product
from random import Random

import networkx as nx
import pytest
import shapely
from cases import EXAMPLES
from import_cases import DRONE, PLACES, apart, box, features, moved, noted, seconds, table, warned

import ddt
from ddt.importing.flights import reach, sites

pytestmark = pytest.mark.filterwarnings("ignore::ddt.io.text.InputWarning")


def lengths(imported):
    return {frozenset((u, v)): float(length) for u, v, length in imported.instance.edges if u != v}


def brute_force(places, drones, source, target):
    """Over every order of drones, and every site for each handover."""
    far = {(u, v): apart(places[u], places[v]) for u in places for v in places}
    best = math.inf
    for order in (order for size in range(len(drones)) for order in permutations(drones, size + 1)):
        for stops in product(places, repeat=len(order) - 1):
            time = 0
            for (speed, loading, most, base, returns), u, v in zip(
                order, (source, *stops), (*stops, target), strict=True
            ):
                there, back = far[base, u] if base else 0, far[v, base] if returns else 0
                is_within = there + far[u, v] + back <= most
                time = max(time, there / speed) + loading + far[u, v] / speed if is_within else math.inf
            best = min(best, time)
    return best


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(n, marks=pytest.mark.slow) for n in range(4, 40))])
def test_the_optimum_equals_a_brute_force(fly, seed):
    rng = Random(seed)
    west, south = rng.choice([(8, 47), (179.7, -17), (-70, -54), (15, 78)])
    places = {name: ((west + rng.random() * 0.6 + 180) % 360 - 180, south + rng.random() * 0.3) for name in "ABCDEF"}
    direct, drones = apart(places["A"], places["B"]), []
    for _ in range(4):
        base = rng.choice([*places, "", ""])
        returns = bool(base) and rng.random() < 0.6
        most = round(direct * rng.uniform(0.5, 1.6) * (1 + returns))
        drones.append((rng.randint(10, 40), rng.choice([0, 30, 120]), most, base, returns))
    drones.append((2, 0, 10**6 if seed % 2 else 30_000, "", False))
    rows = (f"d{number},{','.join(map(str, drone))}" for number, drone in enumerate(drones))
    imported = fly(table(places), "\n".join(["name,speed (m/s),loading (s),range (m),start,returns", *rows]))
    assert (seconds(imported) or math.inf) == pytest.approx(brute_force(places, drones, "A", "B"), rel=1e-6)


@pytest.mark.parametrize(
    ("network", "options"),
    [
        (table(PLACES, "Hospital,Longitude,Latitude"), {}),
        (table(PLACES, "ident,longitude_deg,latitude_deg"), {}),
        (table(PLACES, "code,x,y"), {"crs": 4326}),
        (table(dict(zip(PLACES, moved(PLACES.values(), 3857), strict=True)), "id,x,y"), {"crs": 3857}),
        (features("Point", *((point, {"name": name}) for name, point in PLACES.items())), {}),
        ("id,name,wkt\n1,A,POINT (10 60)\n2,B,POINT (10.4 60)", {}),
        ("name,address1,address2,lat,lon\nA,x,y,60,10\nB,y,z,60,10.4", {}),
    ],
)
def test_any_table_of_points_is_measured_on_the_ellipsoid(fly, network, options):
    assert seconds(fly(network, **options)) == pytest.approx(apart(PLACES["A"], PLACES["B"]), abs=1e-3)


def test_plain_coordinates_are_in_a_plane(fly):
    assert seconds(fly("id,x_km,y_km\nA,0,0\nB,3,4")) == 5000
    assert seconds(fly("id,x,y\nA,0,0\nB,3,4", "name,speed,range\nd,2,5")) == 2.5


@pytest.mark.parametrize(
    ("network", "fleet", "message"),
    [
        (table(PLACES, "id,x,y"), DRONE, "may be longitude and latitude"),
        (table(PLACES) + "\nA,11,61", DRONE, r"several places: 'A \(row 2\)', 'A \(row 5\)'"),
        ("from,to,x,y\nA,B,100,200\nB,C,300,400", DRONE, "has no length"),
        (table(PLACES, "name,lgt,lat"), DRONE, "longitude and latitude for sites"),
        (table(PLACES), "name,speed,lon,lat\nd,1 m/s,10.2,60.1", "add it to the sites"),
        (table(PLACES), "name,speed,range\nd,1 m/s,1 km", "no drone can fly"),
        (table(PLACES), "name,speed,flies\nvan,1 m/s,no", "no agent flies"),
        (table(PLACES), "name,speed,base\nd,1 m/s,Z", "'Z' is neither"),
    ],
)
def test_what_cannot_be_meant_is_refused(fly, network, fleet, message):
    with pytest.raises(ddt.InputError, match=message):
        fly(network, fleet)


def test_the_limits_are_stated(fly, monkeypatch):
    monkeypatch.setattr(reach, "MOST_FLIGHTS", 3)
    assert len(lengths(fly())) == 3
    with pytest.raises(ddt.InputError, match="over 3 flights, which is the limit"):
        fly(table(PLACES | {"D": (10, 61)}))
    monkeypatch.setattr(sites, "MOST_SITES", 2)
    with pytest.raises(ddt.InputError, match="3 sites, and the limit is 2"):
        fly()


def test_only_the_flights_that_a_drone_could_use_are_made(fly):
    row = "id,x_m,y_m\nA,0,0\nB,4,0\nC,-4,0\nD,0,30"
    imported = fly(row, "name,speed,base,range\nd,1 m/s,A,8 m")
    assert lengths(imported).keys() == {frozenset("AB"), frozenset("AC")}
    assert "D" in imported.instance.vertices
    assert frozenset("BC") in lengths(fly(row, "name,speed,base,range\nd,1 m/s,A,16 m"))


def test_conditions_and_polygons_choose_a_drones_sites(fly):
    listed = "id,lon,lat,kind\nA,10,60,pad\nB,10.4,60,pad\nC,10.2,60.2,field"
    assert fly(listed, "name,speed,where\nd,1 m/s,kind=pad").instance.agents[0].vertices == ("A", "B")
    zone = features("Polygon", (box(9, 11, 59.9, 60.1), {"name": "d", "speed": "1 m/s"}))
    assert fly(listed, zone).instance.agents[0].vertices == ("A", "B")
    assert not warned(fly(listed, zone), "only chooses its sites")
    zone["features"][0]["geometry"]["coordinates"] += box(10.1, 10.3, 59.95, 60.05)
    assert warned(fly(listed, zone), "only chooses its sites")


def test_a_site_without_a_real_position_is_named(fly):
    assert warned(fly(table(PLACES | {"D": (0, 0)})), "the site 'D' is at 0,0")
    assert warned(fly(table(PLACES | {"D": ("", "")})), "no point: 1 (row 5)")


def test_a_list_without_a_header_is_said_to_be_read_as_edges(fly):
    imported = fly("1 2 3\n2 5 7\n3 4 1\n4 5 9\n5 1 6", source="1", target="4")
    assert noted(imported, "has no header")
    assert not noted(imported, "'from'")


def zones(*polygons, crs=None):
    return features("MultiPolygon", *(([polygon], {}) for polygon in polygons), crs=crs)


def test_a_flight_goes_round_a_zone_and_keeps_its_shape(fly):
    imported = fly(avoid=zones(diamond := [[[10.1, 60], [10.2, 59.9], [10.3, 60], [10.2, 60.05], [10.1, 60]]]))
    instance = imported.instance
    assert seconds(imported) == pytest.approx(apart(PLACES["A"], (10.2, 60.05), PLACES["B"]), abs=0.01)
    assert set(instance.vertices) == set(PLACES)
    assert instance.shapes == {("A", "B"): ((10.2, 60.05),)}
    assert shapely.hausdorff_distance(shapely.Polygon(*instance.no_fly_zones[0]), shapely.Polygon(*diamond)) < 1e-6
    assert ddt.Instance.from_dict(json.loads(instance.to_json())) == instance


def test_a_geodesic_is_not_straight_in_degrees(fly, tmp_path):
    ends = table({"A": (0, 60), "B": (8, 60)})  # half way, the geodesic is at 60.06 degrees
    on_the_parallel, on_the_geodesic = box(3.9, 4.1, 59.98, 60.02), box(3.9, 4.1, 60.04, 60.09)
    assert fly(ends, avoid=zones(on_the_geodesic)).instance.shapes
    instance = fly(ends, avoid=zones(on_the_parallel)).instance
    assert not instance.shapes
    ddt.write_geojson(instance, ddt.solve(instance), path := tmp_path / "plan.geojson")
    flown = shapely.geometry.shape(json.loads(path.read_text())["features"][1]["geometry"])
    assert flown.disjoint(shapely.Polygon(*on_the_parallel))


def test_no_flight_slips_between_zones_that_touch(fly):
    whole = seconds(fly(avoid=zones(box(10.1, 10.3, 59.9, 60.1))))
    across = table({"A": (179.8, 60.0), "B": (-179.8, 60.0)})
    halves = [box(10.1, 10.3, 59.9, 60.0), box(10.1, 10.3, 60.0, 60.1)]
    assert seconds(fly(avoid=zones(*halves))) == pytest.approx(whole, abs=0.01)
    split = [box(179.9, 180, 59.9, 60.1), box(-180, -179.9, 59.9, 60.1)]
    assert seconds(fly(across, avoid=zones(*split))) == pytest.approx(whole, abs=0.01)


def test_a_site_inside_a_zone_is_named_but_one_in_a_hole_is_not(fly):
    imported = fly(target="C", avoid=zones(box(10.1, 10.3, 60.1, 60.3)))
    assert warned(imported, "inside a no-fly zone have no flights: 1 ('C')")
    assert seconds(imported) is None
    imported = fly(avoid=zones(box(9, 11, 59, 60.15) + box(9.9, 10.5, 59.9, 60.1)))
    assert lengths(imported).keys() == {frozenset("AB")}
    assert not warned(imported, "inside")


def test_a_zone_may_be_a_bare_geometry_or_wkt(fly):
    wall = box(10.19, 10.21, 59.8, 60.1)
    for given in ({"type": "Polygon", "coordinates": wall}, f'name,wkt\nwall,"{shapely.Polygon(*wall)}"'):
        assert fly(avoid=given).instance == fly(avoid=zones(wall)).instance


def test_a_detour_counts_against_the_range(fly):
    fleet, wall = "name,speed,range\nd,1 m/s,26 km", zones(box(10.19, 10.21, 59.8, 60.1))
    assert frozenset("AB") in lengths(fly(fleet=fleet))
    assert frozenset("AB") not in lengths(fly(fleet=fleet, avoid=wall))


@pytest.mark.parametrize("seed", [*range(3), *(pytest.param(n, marks=pytest.mark.slow) for n in range(3, 30))])
def test_detours_equal_those_of_the_whole_visibility_graph(fly, seed):
    rng = Random(seed)

    def star(x, y):
        turns = [(2 * math.pi * step / 7, rng.uniform(80, 250)) for step in range(7)]
        shell = [(round(x + size * math.cos(turn)), round(y + size * math.sin(turn))) for turn, size in turns]
        return [shell, [(x - 30, y - 30), (x + 30, y - 30), (x, y + 30)]]

    polygons = [star(rng.randrange(1000), rng.randrange(1000)) for _ in range(5)]
    places = {name: (rng.randrange(-200, 1200), rng.randrange(-200, 1200)) for name in "ABCDEFGH"}
    places["H"] = polygons[0][0][0]
    union = shapely.union_all([shapely.Polygon(shell, holes) for shell, *holes in polygons])
    shapely.prepare(core := union.buffer(-1e-6))
    points = [*places.values(), *map(tuple, shapely.get_coordinates(union).tolist())]
    graph = nx.empty_graph(points)
    sights = (pair for pair in combinations(graph, 2) if not core.intersects(shapely.LineString(pair)))
    graph.add_weighted_edges_from([(p, q, math.dist(p, q)) for p, q in sights])
    ways = {name: nx.single_source_dijkstra_path_length(graph, point) for name, point in places.items()}
    expected = {frozenset((u, v)): ways[u][places[v]] for u, v in combinations(places, 2) if places[v] in ways[u]}
    assert lengths(fly(table(places, "id,x_m,y_m"), avoid=zones(*polygons))) == pytest.approx(expected, rel=1e-6)


STREETS = "from,to,length_m,oneway\na,b,3500,no\nb,c,1000,no\nc,d,1000,yes\nd,a,5000,no"
CORNERS = "id,x_m,y_m\na,0,0\nb,3000,0\nc,4000,0\nd,4000,1000"
PADS = "name,x_m,y_m\nPad,0,10\nRoof,3000,0"


@pytest.mark.parametrize("one_way", ["yes", "no"])
@pytest.mark.parametrize(("van", "drone", "time"), [(1, 10, 300 + 1000), (10, 1, 450), (10, 9, 3000 / 9 + 100)])
def test_vans_keep_to_streets_and_drones_to_flights(fly, van, drone, time, one_way):
    fleet = f"name,speed (m/s),flies,one_way\nvan,{van},,{one_way}\ndrone,{drone},yes,"
    assert seconds(fly(STREETS, fleet, "Pad", "c", nodes=CORNERS, sites=PADS)) == pytest.approx(time)


def test_a_drone_takes_no_street_where_a_zone_lengthens_its_flight(fly):
    fleet, wall = "name,speed,flies\ndrone,1 m/s,yes", zones(box(1499, 1501, -2000, 2000))
    assert seconds(fly(STREETS, fleet, "a", "b", nodes=CORNERS, sites=PADS, avoid=wall)) == pytest.approx(5000, abs=2)


def test_a_site_far_from_the_streets_is_reached_by_air(fly):
    fleet = "name,speed,flies,base,range\nvan,1 m/s,no,,\ndrone,10 m/s,yes,Roof,40 km"
    imported = fly(STREETS, fleet, "c", "Isle", nodes=CORNERS, sites=PADS + "\nIsle,3000,-20000")
    assert warned(imported, "reached only by air: 1 ('Isle'")
    assert seconds(imported) == 1000 + 2000


def test_a_drone_without_a_start_may_begin_in_any_group_of_sites(fly):
    pads = "name,x_m,y_m\nP,0,0\nQ,0,500\nR,0,-500\nS,4000,0\nT,4000,1000"
    fleet = "name,speed,flies,range\nvan,1 m/s,no,\ndrone,10 m/s,yes,1 km"
    imported = fly(STREETS, fleet, "b", "d", nodes=CORNERS, sites=pads, max_snap="1 m")
    assert seconds(imported) == 1000 + 100


def test_the_example_goes_to_a_certified_plan_in_two_commands(cli, tmp_path):
    folder, saved, proof = EXAMPLES / "drones", tmp_path / "medical.json", tmp_path / "proof.json"
    files = folder / "sites.csv", "--fleet", folder / "drones.csv", "--avoid", folder / "airfield.geojson"
    assert cli("import", *files, "--source", "Blood bank", "--target", "Hill clinic", "-o", saved).exit_code == 0
    assert cli("solve", saved, "--certificate", proof).exit_code == 0
    corner, district, mission = (32.22, -12.07), (32.42, -12.02), (32.66, -11.93)
    legs = {110: apart((32, -12), corner, district), 90: apart(district, mission), 75: apart(mission, (32.85, -11.99))}
    instance = ddt.read(saved)
    flown = sum(length / speed * 3.6 for speed, length in legs.items())
    assert float(ddt.verify(instance, proof).time) == pytest.approx(flown + (4 + 2 + 2) * 60)
