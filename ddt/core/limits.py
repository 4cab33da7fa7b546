"""What a method may spend, how it is asked to stop, and how it reports its progress.

A method has to stop itself. It gets a `Limits`, and calls `check_time` often, and `check_memory` before it builds
something large. Those raise `LimitReached`, which ends the method, or the part of it that was running.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Real
from time import perf_counter
from typing import TypeVar

from ddt.core.errors import InputError
from ddt.core.frozen import assign
from ddt.core.numbers import TOLERANCE, approximate, exact

DEFAULT_MEMORY_MB = 4096

_BYTES_PER_MB = 2**20
_SEED_COUNT = 2**31 - 1  # the engines take a 32-bit integer
_ITEMS_PER_TIME_CHECK = 256

T = TypeVar("T")


class LimitReached(Exception):
    """Raised inside a method that must stop. The message says which limit, and why."""

    def __init__(self, message: str | None, stats: Mapping[str, float] | None = None) -> None:
        super().__init__(message)
        self.stats = dict(stats or {})
        """The work that was done, for the result."""


@dataclass
class StopRequest:
    """Set by a signal handler. A method then ends as at its time limit, with the best that it has."""

    reason: str | None = None


@dataclass(frozen=True)
class Progress:
    """The state of a running method, as `on_progress` gets it.

    Attributes:
        time: The best delivery time so far; None before the first schedule.
        lower_bound: The proved lower bound.
        seconds: The wall time since the run began.
        gap: The share of `time` that a better schedule might still save; None without a `time`.

    >>> Progress(time=Fraction(4), lower_bound=Fraction(3), seconds=0.1).gap
    0.25
    """

    time: Fraction | None
    lower_bound: Fraction
    seconds: float

    @property
    def gap(self) -> float | None:
        if self.time is None:
            return None
        if self.time == 0:
            return 0.0
        return float(1 - self.lower_bound / self.time)


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Limits and settings for one run, as a method gets them. The clock starts when the object is made.

    Args:
        time_limit: Seconds of wall time; None for no limit.
        memory_limit: Megabytes.
        threads: For an engine; None leaves the number to the method.
        seed: For an engine's random choices.
        verbose: Whether a method shows its log.
        on_progress: Called with a `Progress` by `report`.
        started: When the run began, on the clock of `time.perf_counter`.
        stop: A request to end early, which a signal handler may set.
        tolerance: The relative error that a result may have if it is not exact. A float is taken too.

    >>> Limits().remaining(), Limits(time_limit=0).remaining()
    (inf, 0.0)
    """

    time_limit: float | None = None
    memory_limit: int = DEFAULT_MEMORY_MB
    threads: int | None = None
    seed: int = 0
    verbose: bool = False
    on_progress: Callable[[Progress], None] | None = field(default=None, compare=False)
    started: float = field(default_factory=perf_counter, compare=False, repr=False)
    stop: StopRequest = field(default_factory=StopRequest, compare=False, repr=False)
    tolerance: Fraction = TOLERANCE

    def __post_init__(self) -> None:
        if self.time_limit is not None and not (isinstance(self.time_limit, Real) and self.time_limit >= 0):
            raise InputError(f"the time limit must be zero or more seconds, not {self.time_limit!r}")
        if self.memory_limit < 1:
            raise InputError(f"the memory limit must be at least 1 MB, not {self.memory_limit}")
        if self.threads is not None and self.threads < 1:
            raise InputError(f"the number of threads must be at least 1, not {self.threads}")
        if not 0 <= self.seed < _SEED_COUNT:
            raise InputError(f"the seed must be from 0 to {_SEED_COUNT - 1}, not {self.seed}")
        assign(self, tolerance=exact(self.tolerance, "tolerance"))
        if not 0 <= self.tolerance < 1:
            raise InputError(f"the tolerance must be at least 0 and below 1, not {approximate(self.tolerance)}")

    def elapsed(self) -> float:
        """The seconds since the run began."""
        return perf_counter() - self.started

    def remaining(self) -> float:
        """The seconds that are left: infinite without a time limit, and zero after a request to stop."""
        if self.stop.reason is not None:
            return 0.0
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed())

    def check_time(self) -> None:
        """Raise `LimitReached` if the time is up, or a stop is requested."""
        if self.stop.reason is not None:
            raise LimitReached(self.stop.reason)
        if self.time_limit is not None and perf_counter() - self.started >= self.time_limit:
            raise LimitReached("the time limit was reached")

    def check_memory(self, needed_bytes: float, what: str) -> None:
        """Raise `LimitReached` if the bytes would pass the memory limit. `what` names what needs them."""
        if needed_bytes > self.memory_limit * _BYTES_PER_MB:
            raise LimitReached(f"{what} would outgrow {self.memory_limit} MB")

    def paced(self, items: Iterable[T]) -> Iterator[T]:
        """The items, with a call of `check_time` now and then, so that a long loop over them keeps to the limit."""
        for count, item in enumerate(items):
            if count % _ITEMS_PER_TIME_CHECK == 0:
                self.check_time()
            yield item

    def report(self, time: Fraction | None, lower_bound: Fraction) -> None:
        """Tell `on_progress` of the best time so far, or None, and the best bound."""
        if self.on_progress is not None:
            self.on_progress(Progress(time, lower_bound, self.elapsed()))
