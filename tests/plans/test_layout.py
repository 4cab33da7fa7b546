from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import ddt
from ddt.plans.layout import Layout


def pair(first, second, length, crs):
    return Layout(ddt.Instance("s", "t", [], edges=[("s", "t", length)], positions={"s": first, "t": second}, crs=crs))


@pytest.mark.parametrize(
    ("first", "second", "crs", "metres"),
    [
        ((10, 60), (10.1, 60), "EPSG:4326", 5580),
        ((10, 60), (10, 60.1), "EPSG:4326", 11141),
        ((179.95, 0), (-179.95, 0), "EPSG:4326", 11132),
        ((0, 8399738), (10_000, 8399738), "EPSG:3857", 5013),  # at 60 degrees, Mercator doubles every length
        ((10, 60), (10.1, 60), None, 5580),
    ],
)
def test_coordinates_become_metres(first, second, crs, metres):
    layout = pair(first, second, metres, crs)
    assert (layout.scale, layout.is_metric) == (1, True)
    assert pdist(layout.points)[0] == pytest.approx(metres, rel=1e-3)


@pytest.mark.parametrize("crs", [None, "our own grid"])
def test_without_a_known_system_the_edges_give_the_scale(crs):
    layout = pair((0, 0), (3, 4), 500, crs)
    assert (layout.scale, layout.is_metric) == (100, False)


def test_an_invented_layout_keeps_branches_and_separate_parts_apart():
    graph = nx.cycle_graph(12)
    for hub in range(0, 12, 2):
        graph.add_edges_from(pairwise([hub, *(f"{hub}-{stop}" for stop in range(12))]))
    graph.add_edge("island", "islet")
    layout = Layout(ddt.Instance.from_networkx(graph, 0, 6, []))
    assert layout.is_invented and layout.scale is None
    assert pdist(layout.points).min() > np.ptp(layout.points, axis=0).max() / 100
