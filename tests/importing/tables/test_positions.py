"""Positions as lists of sites write them, and rival sources of a position."""

import pytest
from import_cases import PLACES, apart, features, seconds, warned

import ddt

pytestmark = pytest.mark.filterwarnings("ignore::ddt.io.text.InputWarning")

A_TO_B = pytest.approx(apart(PLACES["A"], PLACES["B"]))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("lat,lon", "103000S,0001500W"),
        ("lat,lon", "1030S,00015W"),
        ("lat,lon", "1030.0S,00015.0W"),
        ("lat,lon", "10-30-00.0S,000-15-00.0W"),
        ("lat,lon", "10.5 °S,0.25 °W"),
        ("lat,lon", "10\N{RING ABOVE}30'S,0\N{RING ABOVE}15'W"),
        ("lat,lon", "10.5 South,0.25 West"),
        ("Latitude (°S),Longitude (W)", "10.5,0.25"),
        ("Latitude (°N),Longitude (°E)", "-10.5,-0.25"),
        ("lat,lon,NS,EW", "-10.5,-0.25,12,13"),
        ("Lat (DD),Lon (DD),Lat (DMS),Lon (DMS)", "-10.5,-0.25,10°30'S,0°15'W"),
        ("lat,lon,latitude,longitude", "-10.50001,-0.25001,-10.5,-0.25"),
    ],
)
def test_spellings_of_one_position(fly, headings, cells):
    imported = fly(f"name,{headings}\nA,{cells}\nB,10.6 S,0.3 W")
    assert imported.instance.positions["A"] == pytest.approx((-0.25, -10.5))
    assert not warned(imported, "")


@pytest.mark.parametrize(
    ("sites", "warning"),
    [
        ("name,wkt,lon,lat\nA,POINT (10 60),10,60\nB,POINT (11 60),10.4,60", "--column geometry=wkt"),
        ("name,x,y,Lat_DD,Long_DD\nA,0,0,60,10\nB,44528,0,60,10.4", "--column latitude=Lat_DD"),
        ("name,lat_deg,lat_min,lon_deg,lon_min\nA,60,0,10,0\nB,60,0,11,24", "whole degrees, as 'lat_min' is not used"),
        ("name,lat,Hemisphere,lon\nA,0.1,North,10\nB,0.2,South,10", "--column north_south=Hemisphere"),
    ],
)
def test_a_column_that_would_move_the_sites_draws_a_warning(fly, sites, warning):
    assert warned(fly(sites), warning)


def test_a_source_that_is_empty_throughout_is_no_rival(fly):
    assert seconds(fly("name,x,y,lon,lat\nA,10,60,,\nB,10.4,60,,", crs=4326)) == A_TO_B
    layer = features("Point", *(([], {"name": name, "lon": x, "lat": y}) for name, (x, y) in PLACES.items()))
    for feature in layer["features"]:
        feature["geometry"] = None
    assert seconds(fly(layer)) == A_TO_B


def test_sites_with_numbered_columns_are_no_edges(fly):
    assert seconds(fly("OrganisationName,Address1,Address2,lon,lat\nA,a,b,10,60\nB,c,d,10.4,60")) == A_TO_B


def test_a_column_for_sites_settles_that_a_table_lists_sites(fly):
    sites = "name,from,to,weight,lon,lat\nA,8,17,2,10,60\nB,9,18,3,10.4,60"
    with pytest.raises(ddt.InputError, match="'A' is neither"):
        fly(sites)
    assert seconds(fly(sites, columns=["sites.name=name"])) == A_TO_B


def test_bases_and_zones_in_a_plane_keep_the_unit_of_their_headings(fly):
    sites = "name,x_km,y_km\nA,1,0\nB,2,0\nC,1000,0"
    assert seconds(fly(sites, "name,speed,x_m,y_m\ndrone,1 m/s,1000,0")) == 1000
    assert seconds(fly(sites, avoid="x_m,y_m,radius_m\n1500,0,100")) == pytest.approx(1020.1, abs=0.1)
