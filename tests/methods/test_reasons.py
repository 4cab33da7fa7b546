"""A reason for "no schedule" speaks of sites, zones and ranges, in the user's units."""

from dataclasses import replace

import pytest

import ddt
from ddt.methods.zones import inside_zones

DRONE = ddt.Agent("d", 25, vertices=["1", "2"], start="2", range=50_000, returns=True)
SITES = ddt.Instance(
    "1",
    "2",
    [DRONE],
    edges=[("1", "2", 27_121.19), ("2", "3", 31_000), ("4", "4", 0)],
    names={"1": "Post", "2": "Hub", "3": "Mill", "4": "Isle"},
    positions={"1": (179.5, 0), "2": (179.7, 0), "3": (179.9, 0), "4": (-179.9, 0)},
    no_fly_zones=[[[(179.95, -1), (-179.8, -1), (-179.8, 1), (179.95, 1)]]],
    crs="EPSG:4326",
    time_unit="s",
)


@pytest.mark.parametrize(
    ("target", "reason"),
    [
        (
            "2",
            "the areas join up, but the ranges are too short: the package gets stuck at 'Post', and needs one more "
            "agent from there to 'Hub', a length of 27.1 km; the longest range at 'Post' is that of 'd', 50 km from "
            "'Hub' and back",
        ),
        (
            "3",
            "the package can reach at most 2 of 4 sites, and gets no nearer to the target than 'Hub'; no agent covers "
            "the 31 km from there to 'Mill'; the longest range at 'Hub' is that of 'd', 50 km from 'Hub' and back",
        ),
        (
            "4",
            "the package can reach at most 2 of 4 sites; no flights or streets join 'Post' to 'Isle'; the longest "
            "range is that of 'd', 50 km from 'Hub' and back; the target 'Isle' lies inside a no-fly zone",
        ),
    ],
)
def test_the_reason_is_in_the_users_words(target, reason):
    assert ddt.solve(replace(SITES, target=target)).detail == reason


def test_ranges_go_unmentioned_beside_an_agent_without_one():
    van = ddt.Agent("van", 9, vertices=["1", "2"])
    assert "range" not in ddt.solve(replace(SITES, target="3", agents=[DRONE, van])).detail


def test_a_missing_handover_place_is_named():
    agents = [ddt.Agent("a", 9, vertices=["1", "2"]), ddt.Agent("b", 9, vertices=["2", "3"])]
    assert ddt.solve(replace(SITES, target="3", agents=agents, handover_places=[])).detail.endswith("hands at 'Hub'")


def test_reach_says_which_places_lie_in_a_zone():
    arrivals = ddt.reach(SITES)
    assert arrivals["3"].reason == "no agent covers it"
    assert arrivals["4"].reason == "no agent covers it; it lies inside a no-fly zone"


def test_a_hole_is_not_in_the_zone():
    ring = [(179.4, -1), (179.8, -1), (179.8, 1), (179.4, 1)]
    hole = [(179.6, -0.5), (179.75, -0.5), (179.75, 0.5), (179.6, 0.5)]
    assert inside_zones(replace(SITES, no_fly_zones=[[ring, hole]]), SITES.vertices) == {"1"}
