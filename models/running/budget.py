"""What an engine may have of the time and the threads."""

from ddt.core.errors import NotApplicableError
from ddt.core.limits import LimitReached, Limits

_GRACE = 0.3
_MOST_MEGABYTES = 2**40  # every engine takes this, and no machine has it


def engine_seconds(limits: Limits, reserve: float) -> float:
    """The time for the engine, less a reserve for copying the model. Where that leaves none, it is not started.

    Callers size the reserve by the time that the model took to build, which scales with the model and the machine.
    """
    limits.check_time()
    seconds = limits.remaining() - max(0, reserve - _GRACE)
    if seconds <= 0:
        raise LimitReached("the time limit leaves the engine no time for a model of this size")
    return seconds


def engine_threads(limits: Limits, engine: str, most: int) -> int | None:
    if limits.threads is not None and limits.threads > most:
        raise NotApplicableError(f"{engine} takes at most {most:,} threads, not {limits.threads:,}")
    return None if limits.threads is None else int(limits.threads)


def engine_megabytes(limits: Limits) -> int:
    return int(min(limits.memory_limit, _MOST_MEGABYTES))
