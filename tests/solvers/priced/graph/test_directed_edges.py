"""Times in floats, against exact fractions."""

from fractions import Fraction
from random import Random

import numpy as np

import ddt
from ddt.solvers.priced.graph.directed_edges import DirectedEdges


def test_a_time_in_floats_is_never_too_long_and_hardly_too_short():
    rng = Random(0)
    for _ in range(20):
        edges = [(vertex, vertex + 1, 1 + rng.getrandbits(70)) for vertex in range(5)]
        agents = [ddt.Agent(name, 1 + rng.getrandbits(60), vertices=range(6)) for name in "ab"]
        numbered = ddt.Instance(0, 5, agents, edges=edges).numbered
        directed = DirectedEdges(numbered)
        unit = Fraction(2) ** rng.randint(-20, 80)
        times = directed.times(0, np.arange(len(directed.tails)), unit)
        for time, edge in zip(times.tolist(), directed.undirected.tolist(), strict=True):
            exact = numbered.lengths[edge] * numbered.paces[0] / unit
            assert exact * (1 - Fraction(1, 10**14)) < Fraction(time) <= exact
