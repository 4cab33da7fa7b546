"""A mailbox for the schedules and bounds that an engine finds while it runs.

The engine runs in a thread of its own, but a user's `on_progress` must be called in the caller's thread. So the
engine's callbacks put what they find into a `Feed`, and the caller's thread empties it whenever it polls the engine.
"""

from collections import deque
from collections.abc import Callable
from fractions import Fraction

from ddt.core.schedule import Schedule


class Feed:
    """Passes new schedules and the best bound from the engine's thread to `receive`, in the caller's thread.

    The schedules are unchecked, and the bound holds only for the model that is running.
    """

    def __init__(self, receive: Callable[[list[Schedule], Fraction], None]) -> None:
        self._receive = receive
        self._schedules: deque[Schedule] = deque()
        self._bound = Fraction(0)
        self._delivered_bound = Fraction(0)

    def add_schedule(self, read: Callable[[], Schedule | None]) -> None:
        """In the engine's thread: queue the schedule that `read` makes of the engine's newest solution."""
        try:
            schedule = read()
        except Exception:  # a user's `read` may fail on an early solution, which must not end the run
            return
        if schedule is not None:
            self._schedules.append(schedule)

    def raise_bound(self, bound: Fraction) -> None:
        """In the engine's thread: note a lower bound on the delivery time."""
        self._bound = max(self._bound, bound)

    def deliver(self) -> None:
        """In the caller's thread: pass on what is new since the last call, if anything is."""
        # The engine may append meanwhile. Taking the schedules one by one loses none, and needs no lock.
        schedules = [self._schedules.popleft() for _ in range(len(self._schedules))]
        if schedules or self._bound > self._delivered_bound:
            self._delivered_bound = self._bound
            self._receive(schedules, self._delivered_bound)
