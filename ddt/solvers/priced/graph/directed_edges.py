"""The graph and the agents' areas as arrays. A way is an edge in one of its two directions."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ddt.core.numbered import Numbered
from ddt.solvers.priced.graph.arrays import Flags, Floats, Integers

_SLIGHTLY_LESS = 1 - 2.0**-50  # outweighs the rounding of the few operations that give a time
_LARGEST_FACTOR = 1e300


class AreaEdges(NamedTuple):
    """All the ways that leave the vertices of one area, whether they stay in it or not."""

    vertices: Integers
    edges: Integers
    tails: Integers
    """For each way, the place of its tail among the vertices."""
    is_open: Flags
    """Whether the agent may ride the way."""
    is_open_back: Flags
    """Whether it may ride that edge in the other direction."""


class DirectedEdges:
    """The ways, in the order of their tails."""

    def __init__(self, numbered: Numbered) -> None:
        self.numbered = numbered
        ends = np.array(numbered.ends, np.intp).reshape(-1, 2)
        order = np.argsort(ends.ravel(), kind="stable")
        self.tails: Integers = ends.ravel()[order]
        self.heads: Integers = ends[:, ::-1].ravel()[order]
        self.edges: Integers = order // 2
        self._first = np.searchsorted(self.tails, np.arange(len(numbered.names) + 1))
        self.length_unit = 1 << max(numbered.lengths, default=0).bit_length()
        """A power of two, so that lengths in floats are exact wherever they are short enough."""
        self.lengths: Floats = np.array([length / self.length_unit for length in numbered.lengths])[self.edges]
        self.adds_exactly = sum(numbered.lengths) < 2**53
        """Whether floats hold the length of every route that has no loop."""
        self.relative_error = (len(numbered.names) + 8) * 2.0**-52
        """More than that of such a route's length, or of three such lengths together."""

    def around(self, agent: int) -> AreaEdges:
        numbered, size = self.numbered, len(self.numbered.names)
        vertices = np.fromiter(numbered.areas[agent], np.intp)
        degrees = self._first[vertices + 1] - self._first[vertices]
        tails = np.repeat(np.arange(len(vertices)), degrees)
        ways = np.arange(len(tails)) + (self._first[vertices] - degrees.cumsum() + degrees)[tails]
        if agent in numbered.one_way:
            arcs, u, v = [u * size + v for u, v in numbered.one_way[agent]], self.tails[ways], self.heads[ways]
            return AreaEdges(vertices, ways, tails, np.isin(u * size + v, arcs), np.isin(v * size + u, arcs))
        if (listed := numbered.listed_edges[agent]) is None:
            is_open = _flags(vertices, size)[self.heads[ways]]
        else:
            is_open = _flags(listed, len(numbered.ends))[self.edges[ways]]
        return AreaEdges(vertices, ways, tails, is_open, is_open)

    def times(self, agent: int, ways: Integers, unit: Fraction) -> Floats:
        """The agent's time for each of the ways, in a unit of that many ticks. It is never more than the true time."""
        return self._times(agent, self.lengths[ways], unit)

    def times_of_sums(self, agent: int, lengths: Floats, unit: Fraction) -> Floats:
        """The same for routes, whose lengths were added up in floats."""
        return self._times(agent, lengths if self.adds_exactly else lengths * (1 - self.relative_error), unit)

    def _times(self, agent: int, lengths: Floats, unit: Fraction) -> Floats:
        try:  # a `Fraction` would be reduced first, which takes long where ticks have thousands of digits
            factor = self.numbered.paces[agent] * self.length_unit * unit.denominator / unit.numerator
        except OverflowError:
            factor = _LARGEST_FACTOR
        return lengths * (min(factor, _LARGEST_FACTOR) * _SLIGHTLY_LESS)

    def empty_runs(self, agent: int, ways: Integers) -> tuple[Floats, Floats]:
        """For each vertex, the lengths that the agent travels along these ways before a pickup and after a drop-off."""
        start = self.numbered.starts[agent]
        approach = self.from_start(agent, ways, self.lengths[ways])
        if start is None or not self.numbered.returns[agent]:
            return approach, np.zeros(len(approach))
        return approach, self.distances(start, ways, self.lengths[ways], backward=True)

    def from_start(self, agent: int, ways: Integers, times: Floats) -> Floats:
        """When the agent can be at each vertex, if it rides these ways in these times. 0 for a free start."""
        if (start := self.numbered.starts[agent]) is None:
            return np.zeros(len(self.numbered.names))
        return self.distances(start, ways, times)

    def distances(self, vertex: int, ways: Integers, times: Floats, backward: bool = False) -> Floats:
        """From the vertex, or to it."""
        ends = self.tails[ways].astype(np.int32), self.heads[ways].astype(np.int32)
        matrix = csr_array((times, ends[::-1] if backward else ends), shape=(len(self.numbered.names),) * 2)
        return dijkstra(matrix, indices=[vertex], min_only=True)


def _flags(members: Integers | list[int], size: int) -> Flags:
    flags = np.zeros(size, bool)
    flags[members] = True
    return flags
