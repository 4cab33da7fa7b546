"""What an engine finds while it runs, on its way from the engine's thread to the caller's."""

from collections import deque
from collections.abc import Callable
from fractions import Fraction

from ddt.core.schedule import Schedule


class Feed:
    """The schedules are unchecked, and the bound holds only for the model that is running."""

    def __init__(self, receive: Callable[[list[Schedule], Fraction], None]) -> None:
        self._receive = receive
        self._schedules: deque[Schedule] = deque()
        self._bound = self._delivered_bound = Fraction(0)

    def add_schedule(self, read: Callable[[], Schedule | None]) -> None:
        """For the engine's thread. A user's `read` may fail on an early solution, which must not end the run."""
        try:
            schedule = read()
        except Exception:
            return
        if schedule is not None:
            self._schedules.append(schedule)

    def raise_bound(self, bound: Fraction) -> None:
        """For the engine's thread."""
        self._bound = max(self._bound, bound)

    def deliver(self) -> None:
        """For the caller's thread."""
        schedules = [self._schedules.popleft() for _ in range(len(self._schedules))]
        if schedules or self._bound > self._delivered_bound:
            self._delivered_bound = self._bound
            self._receive(schedules, self._delivered_bound)
