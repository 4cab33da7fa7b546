"""Whether some label of a list is no later than a state, and bars nothing that the state permits."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction

_FEW = 12


class Covers:
    """Each label is a time and a set of bits. Most states are a label themselves; the rest take one sieve."""

    def __init__(self, labels: Iterable[tuple[int | Fraction, int]]) -> None:
        self._soonest = {barred: time for time, barred in sorted(labels, reverse=True)}
        self._labels = sorted((time, barred) for barred, time in self._soonest.items())
        self._barring: dict[int, int] | None = None

    def __call__(self, time: int | Fraction, barred: int) -> bool:
        """Whether a label has at most this time, and only bits among these."""
        if barred in self._soonest and self._soonest[barred] <= time:
            return True
        if any(sooner <= time and not fewer & ~barred for sooner, fewer in self._labels[:_FEW]):
            return True
        candidates = (1 << bisect_right(self._labels, time, key=lambda label: label[0])) - 1
        for position, labels in self._labels_by_bit().items():
            if not (barred >> position) & 1:
                candidates &= ~labels
        return candidates != 0

    def _labels_by_bit(self) -> dict[int, int]:
        """For each bit, the set of the labels that have it."""
        if self._barring is None:
            rows: dict[int, bytearray] = {}
            for index, (_, barred) in enumerate(self._labels):
                for position in _positions(barred):
                    if position not in rows:
                        rows[position] = bytearray(len(self._labels) // 8 + 1)
                    rows[position][index // 8] |= 1 << index % 8
            self._barring = {position: int.from_bytes(row, "little") for position, row in rows.items()}
        return self._barring


def _positions(bits: int) -> Iterator[int]:
    return (position for position, digit in enumerate(reversed(f"{bits:b}")) if digit == "1")
