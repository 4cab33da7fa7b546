"""Places and routes are shown by their names."""

from itertools import pairwise

import pytest

from ddt import Agent, Instance
from ddt.io.display import show_place, show_route

ROAD = [f"v{index}" for index in range(10)]


def road(**names: str) -> Instance:
    edges = [(u, v, 1) for u, v in pairwise(ROAD)]
    return Instance("v0", "v9", [Agent("van", 1, vertices=ROAD)], edges=edges, names=names)


@pytest.mark.parametrize(
    ("names", "shown"),
    [
        ({}, "v0 > v1 > (7 more) > v9"),
        ({"v0": "Lab", "v9": "Clinic"}, "Lab > v1 > (7 more) > Clinic"),
        ({"v4": "Pad", "v8": "Gate"}, "v0 > (3 more) > Pad > (3 more) > Gate > v9"),
        ({vertex: vertex.upper() for vertex in ROAD}, "V0 > V1 > V2 > V3 > V4 > (4 more) > V9"),
    ],
)
def test_a_shortened_route_keeps_named_places(names: dict[str, str], shown: str) -> None:
    assert show_route(road(**names), ROAD) == shown


def test_a_line_shows_the_named_places_that_are_passed() -> None:
    agents = [Agent("van", 1, interval=(0, 6)), Agent("bike", 1, interval=(1, 2.5))]
    line = Instance(0, 6, agents, names={"5/2": ["Mill", "M"]})
    assert show_place(line, "5/2") == "Mill"
    assert show_route(line, line.vertices) == "0 > Mill > 6"
