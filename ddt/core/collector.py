"""A pause for the garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from ddt.core.concurrency import after_fork

_is_paused = False


@contextmanager
def collector_paused() -> Iterator[None]:
    """Python's cycle collector would otherwise rescan millions of new objects, none of which is in a cycle.

    Only a caller that finds it running touches it, so no order of threads leaves it off.
    """
    global _is_paused
    if not gc.isenabled():
        yield
        return
    _is_paused = True
    gc.disable()
    try:
        yield
    finally:
        _is_paused = False
        gc.enable()


def _resume() -> None:
    if _is_paused:
        gc.enable()


after_fork(_resume)
