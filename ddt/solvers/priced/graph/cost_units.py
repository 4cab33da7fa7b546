"""What the costs of a layered graph mean in exact time.

A schedule is a path in the *layered graph*, whose arcs board, ride and alight. A *group* is a set of identical agents,
and its *price* is a Lagrangian charge for each boarding. A cheapest priced path, less the *refund*, which is the most
that a schedule can be charged, is a lower bound.

Exact times are whole *ticks*, which may have thousands of digits. The layered graph keeps its costs in floats, as whole
numbers of *steps*, where a step is a power of two ticks. Times are rounded down to steps, so a lower bound in steps is
true in ticks too.

When the steps are too coarse for the gap that is left, `ddt.solvers.priced.prices.refinement` makes a *refined* graph.
It takes the part that is beyond question out of the costs, and counts the small rest in finer steps.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

STEP_BITS = 40
"""A step is chosen so that the times of interest have this many bits. That leaves room to add thousands exactly."""
EXACT_STEPS = 2**52
"""Sums of steps up to this are exact in floats."""
_BEYOND_ANY_PATH = 2**200  # in steps: more than any finite bound, and still within what a float can hold
_LONGEST_DELAY = 2 ** (STEP_BITS + 1)  # in steps: more than any schedule of interest takes


@dataclass(frozen=True, eq=False)
class CostUnits:
    """The size of a step, and the long numbers that refinement has taken out of the costs, all in whole steps.

    The cost of an arc is

        its time + the base price, if it boards + the shift of its tail - the shift of its head

    The shifts change every path from the source to the target by the same amount, so the best path stays the best.
    In a graph that is not refined, all but the time is 0.
    """

    step: Fraction
    """The ticks in a step. It is a power of two, and may be less than 1."""
    base_prices: Sequence[int]
    """For each group, the part of its price that is built into the costs of its boardings."""
    offset: int = 0
    """What must be added to a bound in this graph to give the true bound. It puts back what the shifts take out of
    every path, and takes off the refund of the base prices."""
    node_shift: Mapping[tuple[int, int], int] = field(default_factory=dict)
    """For a node, given as (group, vertex), its distance from the source at the base prices. A missing one is 0."""
    arrival_shift: Mapping[int, int] = field(default_factory=dict)
    """Branch and price may require a handover at a vertex. That splits it in two: one node where the package arrives,
    and one from which it leaves. For each vertex that was split when the graph was refined, this is the shift of the
    node where the package arrives."""

    @property
    def is_plain(self) -> bool:
        """Whether the graph is not refined: nothing is taken out, so a sum of costs is a time."""
        return not (self.offset or self.node_shift or any(self.base_prices))

    @staticmethod
    def step_for(ticks: int) -> Fraction:
        """The finest step in which that many ticks are fewer than 2^STEP_BITS steps."""
        return Fraction(2) ** (ticks.bit_length() - STEP_BITS)

    def steps(self, ticks: int) -> int:
        """A time of delivery in steps, rounded down and less the offset, so that it can be compared with bounds.

        A time that is too long for floats to be exact counts as later than every bound, so it rules nothing out.
        """
        steps = ticks * self.step.denominator // self.step.numerator - self.offset
        if steps > EXACT_STEPS:
            return _BEYOND_ANY_PATH
        return max(steps, -_BEYOND_ANY_PATH)

    def delay_steps(self, ticks: int) -> int:
        """A loading time or a ready time in steps, rounded down. The units must be plain.

        A delay that no schedule can afford is cut short, so that sums with it stay exact.
        """
        return min(self.steps(ticks), _LONGEST_DELAY)

    def proved_ticks(self, bound: float, to_beat: int) -> int:
        """The lower bound in ticks that follows from a bound in steps. It is rounded up, as true times are whole ticks.

        A graph holds only the schedules that take less than `to_beat` ticks, so it can prove no more than that.
        """
        if bound > self.steps(to_beat - 1):
            return to_beat
        steps = int(min(bound, EXACT_STEPS)) + self.offset
        ticks_rounded_up = -(-steps * self.step.numerator // self.step.denominator)
        return max(0, ticks_rounded_up)
