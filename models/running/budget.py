"""How much time, memory and how many threads an engine gets, out of the limits of the whole run."""

from ddt.core.errors import NotApplicableError
from ddt.core.limits import LimitReached, Limits

_ALLOWED_OVERRUN_SECONDS = 0.3
"""Copying may go this far past the time limit, so a small model needs no reserve at all."""
_MOST_MEGABYTES = 2**40
"""Every engine accepts this memory limit, and no machine has as much."""


def engine_seconds(limits: Limits, reserve: float) -> float:
    """The time limit for the engine: the seconds that are left, less a reserve. Raise `LimitReached` if none remain.

    The reserve is for copying the model into the engine and the solution back, which cannot be interrupted. Callers
    estimate it from the time that the model took to build, which scales with both the model and the machine.
    """
    limits.check_time()
    seconds = limits.remaining() - max(0, reserve - _ALLOWED_OVERRUN_SECONDS)
    if seconds <= 0:
        raise LimitReached("the time limit leaves the engine no time for a model of this size")
    return seconds


def engine_threads(limits: Limits, engine: str, most: int) -> int | None:
    """The number of threads that the user asked for, if any. More than the engine's `most` are refused."""
    if limits.threads is None:
        return None
    if limits.threads > most:
        raise NotApplicableError(f"{engine} takes at most {most:,} threads, not {limits.threads:,}")
    return int(limits.threads)


def engine_megabytes(limits: Limits) -> int:
    """The memory limit, as a number that every engine accepts."""
    return int(min(limits.memory_limit, _MOST_MEGABYTES))
