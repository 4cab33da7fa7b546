"""Which column fills a role, what becomes of its rivals, and what the summary says of them."""

import pytest
from import_cases import PLACES, WALKER, apart, features, moved, noted, seconds, table, warned

import ddt

pytestmark = pytest.mark.filterwarnings("ignore::ddt.io.text.InputWarning")

ROAD = "from,to,length_m\nA,B,1000\n"
A_TO_B = apart(PLACES["A"], PLACES["B"])


@pytest.mark.parametrize(
    ("network", "fleet", "columns"),
    [
        ("von,nach,weg_m\nA,B,1000", WALKER, ["from=von", "to=nach", "length=weg_m"]),
        (ROAD, "Typ,Tempo\nfoot,1 m/s", {"name": "Typ", "speed": "tempo"}),
        (ROAD, "name,speed,top\nfoot,5 m/s,1 m/s", ["speed=top"]),
        ("Ort,Ost_m,Nord_m\nA,0,0\nB,600,800", WALKER, ["x=Ost_m", "y=Nord_m", "name=Ort"]),
        ("n,kind,x_m,y_m\n1,A,0,0\n2,B,600,800", "kind,n,speed\nfoot,7,1 m/s", ["sites.id=kind", "fleet.name=n"]),
        ('n,spot\nA,"POINT (0 0)"\nB,"POINT (600 800)"', WALKER, ["geometry=spot"]),
    ],
)
def test_any_heading_can_be_given_its_role(load, network, fleet, columns):
    assert seconds(load(network, fleet, "A", "B", columns=columns)) == 1000


def test_a_direction_under_another_heading(load):
    roads = "from,to,length_m,einbahn\nB,A,1,yes\nA,C,4,no\nC,B,5,no"
    assert seconds(load(roads, WALKER, "A", "B", one_way=True, columns=["oneway=einbahn"])) == 9


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (["speed"], "expected ROLE=HEADING"),
        (["sped=x"], "did you mean 'speed'"),
        (["vans.speed=x"], "none of the tables"),
        (["range=raech"], r"no table with that role has such a column \(did you mean 'reach'"),
        (["range=reach", "range=other"], "to both 'reach' and 'other'"),
        (["length=a", "length=b"], "given as both"),
    ],
)
def test_a_choice_that_cannot_be_meant(load, columns, message):
    with pytest.raises(ddt.InputError, match=message):
        load(ROAD, "name,speed,reach,other\nfoot,1 m/s,1,2", "A", "B", columns=columns)


@pytest.mark.parametrize(
    ("network", "fleet", "offer"),
    [
        (ROAD, "name,sped\nfoot,1", "did you mean --column speed=sped"),
        (ROAD, "name,Max speed (km/h)\nfoot,1", r'--column "speed=Max speed \(km/h\)"'),
        ("name,gps_lon,lattitude\nA,10,60", WALKER, "--column longitude=gps_lon --column latitude=lattitude"),
        ("Ort,Ost,Nord\nA,10,60", WALKER, "--column ROLE=HEADING"),
        ("A, 1000, -2000\nB, 4000, 2000", WALKER, "header .* name,x,y"),
        ("from,to,weg\nA,B,1", WALKER, "--column length=HEADING"),
    ],
)
def test_a_refusal_for_a_missing_heading_offers_the_option(load, network, fleet, offer):
    with pytest.raises(ddt.InputError, match=offer):
        load(network, fleet, "A", "B")


def test_rivals_agree_or_are_both_named(load):
    agreeing = load(ROAD, "name,speed_kmh,speed_mps\nfoot,36,10\nbike,,20", "A", "B")
    assert seconds(agreeing) == 50 and not warned(agreeing, "")
    plainer = load(ROAD, "name,cruise_speed,speed\nfoot,5 m/s,10 m/s", "A", "B")
    assert seconds(plainer) == 100
    assert warned(plainer, "the speed is 'speed', so 'cruise_speed' is not used, though row 2 has 10 m/s and 5 m/s")
    with pytest.raises(ddt.InputError, match=r"'range_km' and 'range_mi' mean the same, but row 2 has 5 and 5"):
        load(ROAD, "name,speed,range_km,range_mi\nfoot,1 m/s,5,5", "A", "B")


def test_a_second_pair_of_ends_is_named(load):
    imported = load("from,to,origin,destination,length_m\nA,B,P,Q,5", WALKER, "A", "B")
    assert warned(imported, "--column from=origin --column to=destination")


def test_the_summary_has_each_role_with_its_column_and_unit_and_all_other_columns(load):
    imported = load("u,v,length_km,toll\nA,B,1,2", "model,speed_kmh,range\nHeron,36,2 mi\nHeron,72,", "A", "B")
    assert [agent.name for agent in imported.instance.agents] == ["Heron (row 2)", "Heron (row 3)"]
    assert noted(imported, "columns of the fleet: name = 'model', speed = 'speed_kmh' (kmh), range = 'range' (mi)")
    assert noted(imported, "the network's 'toll' is not used")


def test_a_column_that_a_condition_reads_is_used(load):
    imported = load("u,v,length,kind\nA,B,1,road\nB,C,1,rail", "name,speed,where\nvan,1,kind=road", "A", "B")
    assert not noted(imported, "'kind' is not used")


def test_a_near_miss_says_what_follows(load):
    imported = load(ROAD, "name,speed,rnage_km\nd,1 m/s,5", "A", "B")
    assert warned(imported, "--column range=rnage_km takes it) is not used, so the agents have no range limit")


def test_two_values_in_one_cell_are_no_fraction(load):
    with pytest.raises(ddt.InputError, match="two values or a fraction"):
        load(ROAD, "name,speed (km/h)\nd,72/90", "A", "B")
    assert seconds(load("u,v,length\nA,B,22/7", "name,speed\nd,11/7", "A", "B")) == 2


def test_longitude_and_latitude_go_before_x_and_y_unless_a_system_speaks_of_those(fly):
    rows = [
        f"{name},{lon},{lat},{x},{y}"
        for (name, (lon, lat)), (x, y) in zip(PLACES.items(), moved(PLACES.values(), 3857), strict=True)
    ]
    sites = "\n".join(["name,lon,lat,X,Y", *rows])
    imported = fly(sites)
    assert seconds(imported) == pytest.approx(A_TO_B, abs=0.01) and warned(imported, "'X' and 'Y' are not used")
    projected = fly(sites, crs=3857)
    assert projected.instance.crs == "EPSG:3857" and not warned(projected, "")
    assert seconds(fly(sites, columns=["x=X"])) == pytest.approx(2 * A_TO_B, rel=0.01)


def test_a_geometry_goes_before_attributes_that_differ(fly):
    def layer(shift):
        return features(
            "Point", *(((x, y), {"name": name, "lon": x + shift, "lat": y}) for name, (x, y) in PLACES.items())
        )

    assert not warned(fly(layer(0)), "")
    assert warned(fly(layer(1)), "the positions are from the geometry, so 'lon' and 'lat' are not used")
    assert fly(layer(1), columns=["longitude=lon"]).instance.positions["A"] == (11, 60)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("lon;lat", "-10.5;-0.255"),
        ("lon;lat", "10,5 W;0,255 s"),
        ("lon;lat", "W10.500;S 0.255"),
        ("lon;lat", "10°30\u203200\u2033W;0°15\u203218\u2033S"),
        ("lon;lat", "-10º30';-0°15.3'"),
        ("lon;lat", "010 30 00 W;-0:15:18"),
        ("lon;E/W;lat;N/S", "10.5;W;0.255;South"),
    ],
)
def test_degrees_as_people_write_them(fly, header, cells):
    other = "-10;W;1;N" if "E/W" in header else "-10;1"
    assert fly(f"name;{header}\nA;{cells}\nB;{other}").instance.positions["A"] == pytest.approx((-10.5, -0.255))


@pytest.mark.parametrize("latitude", ["10 E", "-10 N", "10°61'", "10.5°30'", "10.123.456", "ten"])
def test_what_is_no_latitude(fly, latitude):
    with pytest.raises(ddt.InputError, match=r"row 2, column 'lat'.*latitude"):
        fly(f"name,lon,lat\nA,10,{latitude}\nB,10,11")


def test_hemispheres_under_an_unknown_heading_are_named(fly):
    sites = "name,lat,side,lon\nA,0.1,S,32\nB,0.2,N,32"
    assert warned(fly(sites), "--column north_south=side")
    assert fly(sites, columns=["north_south=side"]).instance.positions["A"] == (32, -0.1)


def test_a_row_of_tags_is_left_out_and_named(fly):
    imported = fly(table(PLACES, "name,lon,lat\n#loc+name,#geo+lon,#geo+lat"))
    assert seconds(imported) == pytest.approx(A_TO_B, abs=0.01) and noted(imported, "which begin with #: 2")


@pytest.mark.parametrize(
    "options", [{"decimal": ","}, {"max_snap": 5}, {"reserve": "10%"}, {"avoid_where": "a=b"}, {"split_areas": True}]
)
def test_an_option_that_changes_nothing_says_so(load, options):
    [name] = options
    assert warned(load(ROAD, WALKER, "A", "B", **options), f"--{name.replace('_', '-')} is not used")


def test_two_values_are_no_default_speed_either(load):
    with pytest.raises(ddt.InputError, match="two values or a fraction"):
        load(ROAD, "name\nd", "A", "B", speed="72/90 km/h")


def test_sites_without_a_header_do_not_pass_for_edges_in_silence(load):
    assert warned(load("A 10.1 60\nB 10.4 60.2", WALKER, "A", "B"), "look like sites")
