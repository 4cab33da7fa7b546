"""What a map leaves out of a crowded network, and the names of places."""

from dataclasses import replace
from itertools import combinations
from math import dist
from random import Random

import pytest
from cases import example
from matplotlib.collections import LineCollection
from matplotlib.text import Text

import ddt
from ddt import Agent, Instance, Leg, Schedule
from ddt.generators import generate
from ddt.plans.layout import Layout
from ddt.plans.network import VisibleNetwork
from ddt.plans.page.chart import Chart
from ddt.plot.arrivals import draw_arrivals
from ddt.plot.figures import draw


def sites(count, drones=1):
    """Invented sites with a flight between any two."""
    rng = Random(1)
    positions = {str(site): (rng.uniform(0, 900), rng.uniform(0, 600)) for site in range(count)}
    flights = [(u, v, round(dist(positions[u], positions[v])) + 1) for u, v in combinations(positions, 2)]
    fleet = [Agent(f"d{drone}", 1 + drone, vertices=list(positions)[: count // 2]) for drone in range(drones)]
    return Instance("0", "1", fleet, edges=flights, positions=positions)


def network_of(instance):
    return VisibleNetwork(instance.numbered, Layout(instance).points)


def words_of(figure):
    figure.draw_without_rendering()
    return {text.get_text() for text in figure.findobj(Text) if text.get_visible()}


def lines_in(figure):
    return sum(len(lines.get_segments()) for lines in figure.axes[0].findobj(LineCollection) if lines.axes)


@pytest.mark.parametrize("instance", [sites(12), example("valley"), generate("grid-40-5")])
def test_streets_and_a_few_flights_are_all_drawn(instance):
    network = network_of(instance)
    assert len(network.edges) == len(instance.edges) and not network.sites and not network.note


def test_streets_stay_where_flights_are_left_out():
    side = 30
    positions = {v: divmod(v, side) for v in range(side**2)}
    streets = [(u, v) for u, v in combinations(positions, 2) if dist(positions[u], positions[v]) == 1]
    flights = [
        pair for pair in combinations(Random(1).sample(range(side**2), 60), 2) if tuple(sorted(pair)) not in streets
    ]
    agents = [Agent("van", 1, edges=streets), Agent("drone", 2, edges=flights)]
    both = Instance(0, 1, agents, edges=[(u, v, 1) for u, v in streets + flights], positions=positions)
    network = network_of(both)
    assert network.area(0) == (network.edges, []) and len(network.edges) == len(streets)
    edges, ringed = network.area(1)
    assert not edges and sorted(ringed) == network.sites and len(ringed) == 60


@pytest.mark.parametrize(("drones", "shown"), [(1, Schedule([Leg("d0", ["0", "1"])])), (8, None)])
def test_a_picture_of_many_flights_shows_the_sites_and_says_so(drones, shown):
    figure = draw(sites(60, drones), shown, "map")
    assert "1,770 possible flights\nare not drawn" in words_of(figure)
    assert lines_in(figure) == 0


def test_the_page_of_244_sites_holds_no_flights_and_says_so():
    chart = Chart(sites(244), [])
    data = chart.to_dict()
    assert not data["map"]["edges"] and len(data["map"]["sites"]) == 244 and len(data["agents"][0]["sites"]) == 122
    assert "29,646 possible flights" in chart.note


@pytest.mark.parametrize(
    ("name", "kind"), [("valley", "map"), ("figure", "map"), ("line", "intervals"), ("line", "map")]
)
def test_every_picture_shows_places_by_their_names(name, kind):
    instance = example(name)
    vertices = instance.numbered.names
    middle = next(vertex for vertex in vertices[len(vertices) // 2 :] if vertex != instance.target)
    named = replace(instance, names={instance.source: "Lab", instance.target: ["Ward", "W7"], middle: "Pad"})
    assert {"Lab", "Ward", "Pad"} <= words_of(draw(named, ddt.solve(named), kind))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["valley", "line"])
def test_the_picture_of_reach_shows_places_by_their_names(name):
    instance = example(name)
    named = replace(instance, names={instance.source: "Lab", instance.target: "Ward"})
    words = words_of(draw_arrivals(named, ddt.reach(named), None, "reach"))
    assert {"Lab", "Ward"} <= {word.partition("\n")[0] for word in words}
