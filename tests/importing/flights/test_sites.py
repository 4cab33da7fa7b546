"""The names of sites, and an instance that holds for any question."""

from dataclasses import replace
from itertools import permutations

import pytest
import shapely
from import_cases import PLACES, WALKER, apart, box, features, noted, seconds, table, warned

import ddt

pytestmark = pytest.mark.filterwarnings("ignore::ddt.io.text.InputWarning")

CODES = "id,ident,name,lon,lat,gps_code,icao\n1,Q1,Depot,10,60,Q1,\n2,Q2,Far,10.4,60,,ENXA\n3,Q3,Near,10.1,60,Q2,Far"


def test_the_instance_keeps_every_name_and_shows_the_plainest(fly):
    imported = fly(CODES, source="Depot", target="Q3")
    assert dict(imported.instance.names) == {"1": ("Depot", "Q1"), "2": ("Far", "Q2"), "3": ("Near", "Q3", "Q2")}
    assert not fly().instance.names


def test_a_name_that_two_sites_have_is_never_settled_in_silence(fly):
    with pytest.raises(ddt.InputError, match=r"'2' \(Far, row 3\), '3' \(Near, row 4\)"):
        fly(CODES, source="Q1", target="Q2")
    assert warned(fly(CODES, source="Q1", target="Far"), "taken as '2' (Far, row 3), though '3' (Near, row 4)")
    with pytest.raises(ddt.InputError, match="it stands in 'icao'"):
        fly(CODES, source="Q1", target="ENXA")
    assert fly(CODES, source="Q1", target="ENXA", columns=["name=icao"]).instance.target == "2"


def test_a_repeated_name_spoils_no_other(fly):
    sites = "Region,FacilityName,lon,lat\nN,A,10,60\nN,B,10.4,60\nN,Post,10,60.1\nS,Post,10,59.9"
    assert fly(sites).instance.vertices == ("A", "B", "Post (row 4)", "Post (row 5)")
    with pytest.raises(ddt.InputError, match="'Post' is the name of several places"):
        fly(sites, target="Post")
    coded = fly("code,name,lon,lat\nA,Post,10,60\nB,Post,10.4,60").instance
    assert dict(coded.names) == {"A": ("Post (A)", "Post"), "B": ("Post (B)", "Post")}


def test_a_site_may_be_the_outline_of_a_building(fly):
    layer = features("Point", (PLACES["A"], {"name": "A"}))
    layer["features"] += features("Polygon", (box(10.399, 10.401, 59.999, 60.001), {"name": "B"}))["features"]
    imported = fly(layer)
    assert seconds(imported) == pytest.approx(apart(PLACES["A"], PLACES["B"]), abs=0.01)
    assert warned(imported, "polygons taken as sites")


def test_solve_takes_the_names_that_import_took_and_shows_them(fly, cli, tmp_path):
    streets, nodes = "from,to,length_m\n7,8,900\n8,9,900", "id,name,x_m,y_m\n7,,0,0\n8,Square,900,0\n9,,1800,0"
    sites = "code,name,x_m,y_m\nL,Lab,1,0\nP,Pharmacy,2,0\nC,Clinic,1800,1"
    fleet = "name,speed,flies\nvan,10 m/s,no\ndrone,1 m/s,yes"
    imported = fly(streets, fleet, "Lab", "Square", nodes=nodes, sites=sites)
    ddt.write(imported.instance, saved := tmp_path / "instance.json")
    for name in ("Clinic", "C"):
        assert (
            "Lab / Pharmacy > Square > Clinic" in cli("solve", saved, "--source", "Pharmacy", "--target", name).output
        )


RING = shapely.box(-100, -100, 200, 100).difference(shapely.box(-50, -50, 150, 50))


@pytest.mark.parametrize("zones", [(), f'wkt\n"{RING}"'])
def test_an_instance_answers_any_question_as_a_new_import_does(fly, zones):
    places = {"A": (0, 0), "B": (100, 0), "C": (5000, 0), "D": (5100, 0), "E": (5200, 0)}
    sites, fleet = table(places, "name,x_m,y_m"), "name,speed,range\nd,1 m/s,150 m\ne,2 m/s,100 m"
    first = fly(sites, fleet, "A", "B", avoid=zones).instance
    for source, target in permutations(places, 2):
        assert replace(first, source=source, target=target) == fly(sites, fleet, source, target, avoid=zones).instance
    assert ddt.solve(first).time == 50
    assert ddt.solve(replace(first, source="C", target="E")).time == 150


@pytest.mark.parametrize("reserve", ["15%", "15 %", 0.15])
def test_a_reserve_is_kept_from_each_range(load, reserve):
    imported = load("u,v,length_km\na,b,9", "name,speed,range\nd,9 m/s,10 km\nfoot,1 m/s,", "a", "b", reserve=reserve)
    assert [agent.range for agent in imported.instance.agents] == [8500, None]
    assert seconds(imported) == 9000 and noted(imported, "reserve of 15%")


@pytest.mark.parametrize("reserve", [15, "100%", "-1%", "some"])
def test_a_reserve_that_is_no_share(load, reserve):
    with pytest.raises(ddt.InputError, match="--reserve"):
        load("u,v,length\na,b,9", WALKER, "a", "b", reserve=reserve)


def test_a_drone_without_a_base_among_others_is_named(fly):
    assert warned(fly(fleet="name,speed,base\nd1,1 m/s,A\nd2,1 m/s,"), "never goes home: 'd2'")


def test_a_delivery_to_a_site_at_which_nobody_may_hand_over(fly):
    sites = "name,x_km,y_km,staffed\nA,0,0,yes\nH,20,0,yes\nB,30,0,no"
    fleet = "name,speed,base,range,where\nd1,1 m/s,A,50 km,{0}\nd2,1 m/s,H,50 km,{0}"
    assert warned(fly(sites, fleet.format("staffed=yes")), "give --handover-at")
    assert seconds(fly(sites, fleet.format(""), handover_at="staffed=yes")) == 30_000


def test_the_command_shows_the_fleet(cli, tmp_path):
    (sites := tmp_path / "sites.csv").write_text(table(PLACES))
    (fleet := tmp_path / "fleet.csv").write_text("name,speed (m/s)\nwing,110")
    output = cli("import", sites, "--fleet", fleet, "--source", "A", "--target", "B", "-o", tmp_path / "i.json").output
    assert "396 km/h" in output and "anywhere" in output
