"""The memory that the techniques of a run hold together, by their own estimates.

The techniques run in turns, and each reports what it holds during its own turn. After every turn, the scheduler asks
whether the sum has passed the memory limit. If it has, the technique that holds the most has to stop.
"""

from typing import NamedTuple

from ddt.core.limits import Limits

MEGABYTE = 2**20


class Overdraft(NamedTuple):
    """What to do about a memory limit that has been passed."""

    holder: str
    """The name of the technique that has to stop."""
    reason: str
    """The explanation for the user."""


class MemoryBudget:
    """The bytes that each technique holds, by the technique's name."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._bytes_held: dict[str, float] = {}
        self._held_for: dict[str, str] = {}
        self.holder = ""
        """The name of the technique whose turn it is. The scheduler sets it."""

    def hold(self, size: float, what: str) -> None:
        """Record that the technique whose turn it is now holds `size` bytes in all. `what` names them in messages.

        Raises `LimitReached` at once if that size alone is over the limit.
        """
        self._limits.check_memory(size, what)
        self._bytes_held[self.holder] = size
        self._held_for[self.holder] = what

    def release(self, holder: str) -> None:
        """Record that the named technique holds nothing any more."""
        self._bytes_held.pop(holder, None)

    def spare_megabytes(self) -> int:
        """The megabytes that the other techniques leave to the one whose turn it is, but at least 1."""
        held_by_others = sum(size for holder, size in self._bytes_held.items() if holder != self.holder)
        return max(1, int(self._limits.memory_limit - held_by_others / MEGABYTE))

    def overdraft(self) -> Overdraft | None:
        """The technique that has to stop because the sum is over the limit, or None if the sum is within it."""
        if sum(self._bytes_held.values()) <= self._limits.memory_limit * MEGABYTE:
            return None
        largest = max(self._bytes_held, key=lambda holder: self._bytes_held[holder])
        return Overdraft(largest, f"{self._held_for[largest]} would outgrow {self._limits.memory_limit} MB")
