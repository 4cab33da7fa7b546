"""The models' own shortest paths and rules of a leg."""

from itertools import permutations, product
from math import inf
from random import Random

import ddt
from ddt.models.data.travel import Travel, distance_shifts


def test_shifts_are_the_distances_from_the_source_but_at_most_that_of_the_target():
    rng = Random(0)
    vertices = range(7)
    for _ in range(50):
        arcs = [(u, v, rng.randrange(10)) for u, v in permutations(vertices, 2) if rng.random() < 0.3]
        distance = dict.fromkeys(vertices, inf) | {0: 0}
        for _, (u, v, time) in product(vertices, arcs):  # Bellman-Ford
            distance[v] = min(distance[v], distance[u] + time)
        highest = 0 if distance[6] == inf else distance[6]
        shift = distance_shifts(arcs, source=0, target=6)
        assert [shift[v] for v in vertices] == [min(distance[v], highest) for v in vertices]
        assert all(shift[v] - shift[u] <= time for u, v, time in arcs)


def test_a_range_counts_the_approach_and_the_way_home_in_the_directions_of_the_arcs():
    """On a one-way ring of length 4, a leg that passes the start needs a second lap."""
    ring = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]
    drone = ddt.Agent("drone", 1, arcs=ring, start="a", range=4, returns=True)
    numbered = ddt.Instance("b", "d", [drone], edges=[(u, v, 1) for u, v in ring]).numbered
    times = Travel(numbered, 0).times_from(numbered.number["c"])
    assert {numbered.names[v]: ticks * numbered.tick for v, ticks in times.items()} == {"c": 0, "d": 1, "a": 2}
