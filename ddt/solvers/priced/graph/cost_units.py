"""What the short numbers of a layered graph mean in ticks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

STEP_BITS = 40
EXACT_STEPS = 2**52
"""Sums of steps up to this are exact in floats."""
_BEYOND_ANY_PATH = 2**200


@dataclass(frozen=True, eq=False)
class CostUnits:
    """The size of a step, and the long numbers that were taken out of the costs. All of those are whole steps.

    An arc costs its time, plus the base price if it boards, plus the potential of its tail, less that of its head.
    A bound is short of the true one by the offset. Only `ddt.solvers.priced.prices.refinement` takes anything out.
    """

    step: Fraction
    """In ticks. It is a power of two."""
    base_prices: Sequence[int]
    offset: int = 0
    potential: Mapping[tuple[int, int], int] = field(default_factory=dict)
    """By group and vertex. A missing one is 0."""
    on_arrival: Mapping[int, int] = field(default_factory=dict)
    """For each handover that was required at the time, the potential of its double on the ground."""

    @property
    def is_plain(self) -> bool:
        """Whether nothing is taken out, so that a sum of costs is a time."""
        return not (self.offset or self.potential or any(self.base_prices))

    @staticmethod
    def step_for(ticks: int) -> Fraction:
        """The finest step in which that many ticks are a short number."""
        return Fraction(2) ** (ticks.bit_length() - STEP_BITS)

    def steps(self, ticks: int) -> int:
        """A time of delivery, rounded down, to compare with bounds. One that is too long for that passes them all."""
        steps = ticks * self.step.denominator // self.step.numerator - self.offset
        return _BEYOND_ANY_PATH if steps > EXACT_STEPS else max(steps, -_BEYOND_ANY_PATH)

    def delay_steps(self, ticks: int) -> int:
        """A loading or ready time in a plain gauge. One that no schedule can afford is cut short, to stay short."""
        return min(self.steps(ticks), 2 ** (STEP_BITS + 1))

    def proved_ticks(self, bound: float, to_beat: int) -> int:
        """A bound, rounded up to whole ticks. A graph holds only the schedules below `to_beat`, so it says no more."""
        if bound > self.steps(to_beat - 1):
            return to_beat
        steps = int(min(bound, EXACT_STEPS)) + self.offset
        return max(0, -(-steps * self.step.numerator // self.step.denominator))
