"""The best time and bound of a run, over its seconds."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ddt.core.limits import Progress
from ddt.core.numbers import to_float

_MOST_MOMENTS = 200
_CLOSE = 1.03  # moments whose seconds differ by less than this factor look the same in a plot


class Moment(NamedTuple):
    seconds: float
    time: float | None
    lower_bound: float


def read_moments(listed: Iterable[Sequence[Any]]) -> tuple[Moment, ...]:
    return tuple(Moment(*moment) for moment in listed)


class ProgressLog:
    """An `on_progress` that keeps each improvement. A bound may rise thousands of times, so those are thinned."""

    def __init__(self) -> None:
        self.moments: list[Moment] = []

    def __call__(self, progress: Progress) -> None:
        last = self.moments[-1] if self.moments else Moment(0, None, 0)
        time = None if progress.time is None else to_float(Fraction(progress.time))
        best = min((known for known in (time, last.time) if known is not None), default=None)
        bound = max(last.lower_bound, to_float(Fraction(progress.lower_bound or 0)) or 0.0)
        if (best, bound) == (last.time, last.lower_bound):
            return
        if len(self.moments) >= _MOST_MOMENTS and progress.seconds < _CLOSE * self.moments[-2].seconds:
            self.moments.pop()
        self.moments.append(Moment(round(progress.seconds, 4), best, bound))
