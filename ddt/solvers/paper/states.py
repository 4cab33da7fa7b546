"""The work of a dynamic program, counted in states. It is only reported: no answer depends on it."""

from collections.abc import Callable
from dataclasses import replace

from ddt.core.limits import LimitReached
from ddt.core.result import Result

_LARGEST_FLOAT = 10**308


class StateCount:
    def __init__(self) -> None:
        self.stats: dict[str, float] = {"states": 0, "largest_table": 0}

    def add_table(self, states: int) -> None:
        self.stats["states"] += states
        self.stats["largest_table"] = max(self.stats["largest_table"], states)

    def set_bound(self, states: int) -> None:
        """The most states that the paper's analysis allows for this instance."""
        if states < _LARGEST_FLOAT:
            self.stats["states_bound"] = float(states)


def with_state_count(solve: Callable[[StateCount], Result]) -> Result:
    """The count goes into the result's `stats`, or else into the exception that a limit raises."""
    count = StateCount()
    try:
        result = solve(count)
    except LimitReached as stop:
        stop.stats |= count.stats
        raise
    return replace(result, stats={**result.stats, **count.stats})
