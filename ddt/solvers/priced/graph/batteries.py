"""Checking legs against an agent's range, when their lengths were added up in floats.

A sum of floats may be a little off, so there are two tests. A leg that fails `may_last` is certainly out of range, and
one that passes `surely_lasts` is certainly in range. The few legs between must be measured again in integers.
"""

import sys
from fractions import Fraction

from ddt.solvers.priced.graph.arrays import Flags, Floats, Integers
from ddt.solvers.priced.graph.directed_edges import DirectedEdges

_UNDERFLOW = 1e-300  # more than the sum of all lengths that are too small for floats


class Battery:
    """One agent's range, with a margin for rounding on either side.

    The lengths that it is given are in the unit of `DirectedEdges.lengths`. Each is all that the agent travels for one
    leg: the approach from its start, the ride with the package, and the way home if it must return.
    """

    def __init__(self, edges: DirectedEdges, agent: int) -> None:
        self._edges = edges
        whole_range = edges.numbered.ranges[agent]
        if whole_range is None:  # such an agent's legs are listed only because they must run between handover places
            self.longest = sys.float_info.max
            self._longest_without_doubt = sys.float_info.max
            return
        # Before they are divided by `length_unit`, the range and all true lengths are whole. So adding a half lets no
        # other leg in, and keeps a leg that just uses the range up clear of the limit.
        limit = float((whole_range + Fraction(1, 2)) / edges.length_unit)
        error = limit * edges.relative_error + _UNDERFLOW
        self.longest = limit + error
        """A length past this is out of range for certain."""
        self._longest_without_doubt = limit - error

    def may_last(self, lengths: Floats) -> Flags:
        """For each length, False only if it is certainly out of range."""
        return lengths <= self.longest

    def surely_lasts(self, lengths: Floats) -> Flags:
        """For each length, True only if it is certainly in range."""
        return lengths <= self._longest_without_doubt

    def may_cross(self, chosen: Integers, approach: Floats, way_home: Floats) -> Flags:
        """For each chosen directed edge, whether the range may last for a leg on that edge alone.

        If not, then no leg at all can use that edge. `approach` and `way_home` have a length for each vertex.
        """
        tails = self._edges.tails[chosen]
        heads = self._edges.heads[chosen]
        return self.may_last(approach[tails] + self._edges.lengths[chosen] + way_home[heads])
