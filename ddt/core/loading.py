"""The time that our own imports take. A run is not charged for it, even if a user's function brings them about."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import local
from time import perf_counter, process_time
from typing import NamedTuple

from ddt.core.concurrency import ProcessLock

_lock = ProcessLock()  # two threads that import one library by different ways may each see half of it
_this_thread = local()


class LoadingTime(NamedTuple):
    seconds: float = 0.0
    cpu_seconds: float = 0.0


def loading_time() -> LoadingTime:
    """What this thread has spent in `loading` so far."""
    return getattr(_this_thread, "spent", LoadingTime())


@contextmanager
def loading() -> Iterator[None]:
    before = loading_time()
    began = perf_counter()
    cpu_began = process_time()
    try:
        with _lock:
            yield
    finally:
        seconds = before.seconds + perf_counter() - began
        _this_thread.spent = LoadingTime(seconds, before.cpu_seconds + process_time() - cpu_began)
