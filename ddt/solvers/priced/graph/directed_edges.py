"""The instance's graph and the agents' areas as NumPy arrays, with each edge in both of its directions.

The layered graph and the corridor are built from these arrays. A directed edge is known by its position in them, so a
set of directed edges is an array of integers.

Exact lengths, and exact times in ticks, are integers of any size. Here they are floats, and the times are made a hair
too short rather than too long, so that lower bounds can rest on them.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ddt.core.numbered import Numbered
from ddt.solvers.priced.graph.arrays import Flags, Floats, Integers

_EXACT_IN_FLOATS = 2**53  # floats hold every whole number up to this
_EPSILON = 2.0**-52  # twice the relative error of one operation on floats
_SLIGHTLY_LESS = 1 - 2.0**-50  # this factor outweighs the rounding of the few operations that give a time
_LARGEST_FACTOR = 1e300  # a larger factor from length to time is cut to this, so that times stay finite


class AreaEdges(NamedTuple):
    """All directed edges that leave the vertices of one agent's area, whether they stay in the area or not."""

    vertices: Integers
    edges: Integers
    """The directed edges. Each field below has an entry for each of them."""
    tail_positions: Integers
    """The position of its tail in `vertices`."""
    is_open: Flags
    """Whether the agent may ride it."""
    is_open_back: Flags
    """Whether the agent may ride the same edge in the other direction."""


class DirectedEdges:
    """Both directions of every edge of an instance, in the order of their tails."""

    def __init__(self, numbered: Numbered) -> None:
        self.numbered = numbered
        vertex_count = len(numbered.names)
        # Before they are sorted, the two directions of the edge e are at 2e and 2e + 1.
        ends = np.array(numbered.ends, np.intp).reshape(-1, 2)
        unsorted_tails = ends.ravel()
        unsorted_heads = ends[:, ::-1].ravel()
        order = np.argsort(unsorted_tails, kind="stable")
        self.tails: Integers = unsorted_tails[order]
        self.heads: Integers = unsorted_heads[order]
        self.undirected: Integers = order // 2
        """For each directed edge, the number of its edge in the instance."""
        self._first_from = np.searchsorted(self.tails, np.arange(vertex_count + 1))
        """The directed edges that leave the vertex v are those from `_first_from[v]` up to `_first_from[v + 1]`."""

        self.length_unit = 1 << max(numbered.lengths, default=0).bit_length()
        """The unit of `lengths`, which is longer than any edge. It is a power of two, so it adds no rounding."""
        self.lengths: Floats = np.array([length / self.length_unit for length in numbered.lengths])[self.undirected]
        self.adds_exactly = sum(numbered.lengths) < _EXACT_IN_FLOATS
        """Whether floats give the exact length of every route that has no loop."""
        self.relative_error = (vertex_count + 8) * _EPSILON
        """More than the relative error of such a route's length in floats, or of the sum of three such lengths."""

    def of_area(self, agent: int) -> AreaEdges:
        """The directed edges that leave the vertices of the agent's area, and which of them it may ride."""
        numbered = self.numbered
        vertex_count = len(numbered.names)
        vertices = np.fromiter(numbered.areas[agent], np.intp)
        leaving, tail_positions = self._leaving(vertices)
        if agent in numbered.one_way:  # which then has all directions that the agent may ride
            # Each pair of vertices becomes one integer, so that NumPy can look it up.
            allowed = [u * vertex_count + v for u, v in numbered.one_way[agent]]
            tails = self.tails[leaving]
            heads = self.heads[leaving]
            is_open = np.isin(tails * vertex_count + heads, allowed)
            is_open_back = np.isin(heads * vertex_count + tails, allowed)
            return AreaEdges(vertices, leaving, tail_positions, is_open, is_open_back)
        own_edges = numbered.listed_edges[agent]
        if own_edges is None:  # the agent has every edge between its vertices
            is_open = _flags(vertices, vertex_count)[self.heads[leaving]]
        else:
            is_open = _flags(own_edges, len(numbered.ends))[self.undirected[leaving]]
        return AreaEdges(vertices, leaving, tail_positions, is_open, is_open_back=is_open)

    def _leaving(self, vertices: Integers) -> tuple[Integers, Integers]:
        """The directed edges that leave these vertices, and for each the position of its tail among them."""
        first_edges = self._first_from[vertices]
        degrees = self._first_from[vertices + 1] - first_edges
        tail_positions = np.repeat(np.arange(len(vertices)), degrees)
        # Each vertex has one run of the result, which counts up from its first edge.
        run_starts = degrees.cumsum() - degrees
        leaving = np.arange(len(tail_positions)) + (first_edges - run_starts)[tail_positions]
        return leaving, tail_positions

    def times(self, agent: int, chosen: Integers, unit: Fraction) -> Floats:
        """The agent's time for each chosen directed edge, in a unit of that many ticks. It is never too long."""
        return self._times(agent, self.lengths[chosen], unit)

    def times_of_sums(self, agent: int, lengths: Floats, unit: Fraction) -> Floats:
        """As `times`, but for routes whose lengths were added up in floats, and so may have been rounded up."""
        if not self.adds_exactly:
            lengths = lengths * (1 - self.relative_error)
        return self._times(agent, lengths, unit)

    def _times(self, agent: int, lengths: Floats, unit: Fraction) -> Floats:
        # This divides two integers. A `Fraction` would be reduced first, which is slow with thousands of digits.
        try:
            factor = self.numbered.paces[agent] * self.length_unit * unit.denominator / unit.numerator
        except OverflowError:
            factor = _LARGEST_FACTOR
        return lengths * (min(factor, _LARGEST_FACTOR) * _SLIGHTLY_LESS)

    def empty_runs(self, agent: int, chosen: Integers) -> tuple[Floats, Floats]:
        """How far the agent travels without the package, along the chosen directed edges.

        For each vertex, these are the approach before a pickup there, and the way home after a drop-off there.
        They are in the unit of `lengths`, and may be off by `relative_error`.
        """
        start = self.numbered.starts[agent]
        lengths = self.lengths[chosen]
        approach = self.from_start(agent, chosen, lengths)
        if start is None or not self.numbered.returns[agent]:
            return approach, np.zeros(len(approach))
        return approach, self.distances(start, chosen, lengths, backward=True)

    def from_start(self, agent: int, chosen: Integers, weights: Floats) -> Floats:
        """The `distances` from the agent's start. They are all 0 if it may start anywhere."""
        start = self.numbered.starts[agent]
        if start is None:
            return np.zeros(len(self.numbered.names))
        return self.distances(start, chosen, weights)

    def distances(self, vertex: int, chosen: Integers, weights: Floats, backward: bool = False) -> Floats:
        """The distances from the vertex, or if `backward` to it, along the chosen directed edges with these weights."""
        vertex_count = len(self.numbered.names)
        tails = self.tails[chosen].astype(np.int32)
        heads = self.heads[chosen].astype(np.int32)
        if backward:
            tails, heads = heads, tails
        matrix = csr_array((weights, (tails, heads)), shape=(vertex_count, vertex_count))
        return dijkstra(matrix, indices=[vertex], min_only=True)


def _flags(members: Integers | list[int], size: int) -> Flags:
    """For each number below `size`, whether it is one of the members."""
    flags = np.zeros(size, bool)
    flags[members] = True
    return flags
