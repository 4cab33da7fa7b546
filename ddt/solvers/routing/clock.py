"""Short numbers for instances whose ticks are long.

A tick has as many digits as all the different speeds together. With the low bits of every pace dropped, each agent is a
hair faster, so a bound for the short paces is a bound for the true ones.
"""

from collections.abc import Sequence

_KEPT_BITS = 90
_WORTH_DROPPING = 200  # bits; adding numbers is no slower until they are far longer than this


class Clock:
    def __init__(self, paces: Sequence[int], dropped_bits: int = 0) -> None:
        self.dropped_bits = dropped_bits
        self.paces = [pace >> dropped_bits for pace in paces] if dropped_bits else paces

    @classmethod
    def short(cls, paces: Sequence[int]) -> "Clock":
        spare = min(paces, default=0).bit_length() - _KEPT_BITS
        return cls(paces, spare if spare >= _WORTH_DROPPING else 0)

    def ticks(self, time: int) -> int:
        """No more than the true time of what takes that long by this clock."""
        return time << self.dropped_bits

    def cutoff(self, ticks: int) -> int:
        """What takes this long by this clock, or longer, truly takes at least that many ticks."""
        return ((ticks - 1) >> self.dropped_bits) + 1
