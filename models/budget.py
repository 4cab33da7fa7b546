"""Sharing the time limit between an engine and the steps around it that cannot be interrupted."""

from ddt.core.limits import LimitReached, Limits

_GRACE = 0.3


def engine_seconds(limits: Limits, reserve: float) -> float:
    """The time for the engine, less a reserve for copying the model. Where that leaves none, it is not started.

    Callers size the reserve by the time that the model took to build, which scales with the model and the machine.
    """
    seconds = limits.remaining() - max(0, reserve - _GRACE)
    if seconds <= 0:
        raise LimitReached("the time limit leaves the engine no time for a model of this size")
    return seconds
