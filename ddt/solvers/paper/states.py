"""The work of a dynamic program, counted in states.

The counts appear in a result's `stats`, where they can be compared with the bounds that the paper proves. They are only
reported: no answer depends on them.
"""

from collections.abc import Callable
from dataclasses import replace

from ddt.core.limits import LimitReached
from ddt.core.result import Result

_LARGEST_FLOAT = 10**308


class StateCount:
    """The states in all tables so far, and in the largest."""

    def __init__(self) -> None:
        self.stats: dict[str, float] = {"states": 0, "largest_table": 0}

    def add_table(self, states: int) -> None:
        """Count one more table, which has that many states."""
        self.stats["states"] += states
        self.stats["largest_table"] = max(self.stats["largest_table"], states)

    def set_bound(self, states: int) -> None:
        """Note the most states that the paper's analysis allows for this instance, unless no float can hold that."""
        if states < _LARGEST_FLOAT:
            self.stats["states_bound"] = float(states)


def with_state_count(solve: Callable[[StateCount], Result]) -> Result:
    """Run a solver with a new count, and add that to the `stats` of its result, or of the limit that stops it."""
    count = StateCount()
    try:
        result = solve(count)
    except LimitReached as stop:
        stop.stats |= count.stats
        raise
    return replace(result, stats={**result.stats, **count.stats})
