"""The memory that the techniques of a run hold together, by their own estimates."""

from ddt.core.limits import Limits

MEGABYTE = 2**20


class MemoryBudget:
    """Techniques say what they hold. When the sum passes the limit, the scheduler stops the one that holds the most."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._held: dict[str, float] = {}
        self._reasons: dict[str, str] = {}
        self.holder = ""
        """The technique whose turn it is."""

    def hold(self, size: float, what: str) -> None:
        """The technique whose turn it is now holds that many bytes, for `what`."""
        self._limits.check_memory(size, what)
        self._held[self.holder] = size
        self._reasons[self.holder] = what

    def release(self, holder: str) -> None:
        self._held.pop(holder, None)

    def spare_megabytes(self) -> int:
        """What the other techniques leave to the one whose turn it is. It is at least 1."""
        held_by_others = sum(size for holder, size in self._held.items() if holder != self.holder)
        return max(1, int(self._limits.memory_limit - held_by_others / MEGABYTE))

    def overdraft(self) -> tuple[str, str] | None:
        """If the limit is passed: the technique that has to stop, and the reason to give."""
        if sum(self._held.values()) <= self._limits.memory_limit * MEGABYTE:
            return None
        largest = max(self._held, key=self._held.__getitem__)
        return largest, f"{self._reasons[largest]} would outgrow {self._limits.memory_limit} MB"
