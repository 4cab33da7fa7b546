"""An agent's range, held against lengths that were added up in floats."""

import sys
from fractions import Fraction

from ddt.solvers.priced.graph.arrays import Flags, Floats, Integers
from ddt.solvers.priced.graph.directed_edges import DirectedEdges

_UNDERFLOW = 1e-300  # more than all lengths together that are too small for floats


class Battery:
    """Lengths are in the unit of `DirectedEdges`. Each is that of an approach, a ride and a way home together."""

    def __init__(self, ways: DirectedEdges, agent: int) -> None:
        self._ways = ways
        most = ways.numbered.ranges[agent]
        if most is None:  # its legs are listed only because they must run between handover places
            self.longest = self._longest_without_doubt = sys.float_info.max
            return
        # True lengths are whole, so with half a unit to spare, a leg that just uses the range up is in no doubt.
        limit = float((most + Fraction(1, 2)) / ways.length_unit)
        error = limit * ways.relative_error + _UNDERFLOW
        self.longest = limit + error
        """A length past this is out of range for certain."""
        self._longest_without_doubt = limit - error

    def may_last(self, lengths: Floats) -> Flags:
        return lengths <= self.longest

    def may_cross(self, ways: Integers, approach: Floats, way_home: Floats) -> Flags:
        """For each of the ways, whether it may last for a leg on that way alone, given the empty runs."""
        tails, heads = self._ways.tails[ways], self._ways.heads[ways]
        return self.may_last(approach[tails] + self._ways.lengths[ways] + way_home[heads])

    def surely_lasts(self, lengths: Floats) -> Flags:
        return lengths <= self._longest_without_doubt
