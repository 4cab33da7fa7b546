"""Short numbers for instances whose exact times have very many digits.

Solvers count time in *ticks*, a unit in which every ride takes a whole number. An agent's *pace* is its ticks for one
unit of length. With many different speeds, a tick is so small that each pace has as many digits as all the speeds
together, and arithmetic on times becomes slow.

A *short* timebase drops the same number of low bits from every pace. That rounds each pace down, so each agent is a
hair faster than it truly is, and a lower bound in the short timebase is a lower bound for the true times.
"""

from collections.abc import Sequence

_KEPT_BITS = 90
"""A short timebase keeps this many bits of the smallest pace."""
_WORTH_DROPPING = 200
"""The fewest bits that are worth dropping. Adding numbers is no slower until they are far longer than this."""


class Timebase:
    """A unit of time of `2 ** dropped_bits` ticks, and the agents' paces in it. With no bits dropped, it is exact."""

    def __init__(self, paces: Sequence[int], dropped_bits: int = 0) -> None:
        self.dropped_bits = dropped_bits
        self.paces = [pace >> dropped_bits for pace in paces] if dropped_bits else paces

    @classmethod
    def short(cls, paces: Sequence[int]) -> "Timebase":
        """A short timebase for these paces if that saves enough, and otherwise the exact one."""
        spare_bits = min(paces, default=0).bit_length() - _KEPT_BITS
        return cls(paces, spare_bits if spare_bits >= _WORTH_DROPPING else 0)

    def ticks(self, time: int) -> int:
        """Convert a time in this timebase to ticks. A path that takes `time` here truly takes at least that."""
        return time << self.dropped_bits

    def cutoff(self, ticks: int) -> int:
        """Convert ticks to this timebase, rounding up. A path that takes that long or longer cannot beat `ticks`."""
        return ((ticks - 1) >> self.dropped_bits) + 1
