"""An engine's run, in a thread of its own, while the caller watches the clock, the memory and Ctrl-C.

Engines look at their limits only now and then, and Python sees no signal while one runs in its thread. A new thread
also gives HiGHS a new pool of workers: it keeps one for each calling thread, of one size, and a fork breaks it.
"""

import atexit
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Lock, Thread
from time import monotonic
from typing import Generic, TypeVar
from weakref import WeakSet

from ddt.core.limits import LimitReached, Limits
from ddt.models.running.feed import Feed

T = TypeVar("T")

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.6
_GRACE_SHARE = 0.04  # of the time limit, when that is why the engine must stop

_left_behind: WeakSet[Thread] = WeakSet()


class Watch(Generic[T]):
    """An engine that does not stop when told is left behind, to end by itself."""

    def __init__(self, limits: Limits, feed: Feed | None = None) -> None:
        self.limits = limits
        self.feed = feed
        self.interrupt: Callable[[], object] = lambda: None
        """Tells the engine to stop. It is called from the watching thread, again and again."""
        self.reason: str | None = None
        """Why the engine was told to stop, if it was."""
        self._is_left_behind = False
        self._interrupt_lock = Lock()
        self._done = Event()
        self._value: T | None = None
        self._error: BaseException | None = None

    def run(self, work: Callable[[], T]) -> T | None:
        """What `work` returns, or None if it had to be left behind."""
        resident_before = _resident_bytes()
        thread = Thread(target=self._perform, args=[work], name="ddt engine", daemon=True)
        try:
            thread.start()
            while not self._done.wait(_POLL_SECONDS):
                self._pass_on_progress()
                if reason := self._reason_to_stop(resident_before):
                    is_time_out = self.limits.stop.reason is None and not self.limits.remaining()
                    self._stop(reason, _GRACE_SECONDS + is_time_out * _GRACE_SHARE * self.limits.elapsed())
                    break
            self._pass_on_progress()
        except BaseException:
            self._stop("the run was interrupted", _GRACE_SECONDS)
            raise
        finally:
            if self._is_left_behind:
                _left_behind.add(thread)
        if self._is_left_behind:
            return None
        if self._error is not None:
            raise self._error
        return self._value

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """For the engine's thread, if it frees the engine afterwards: `interrupt` is called only within this block."""
        self.interrupt = interrupt
        try:
            yield
        finally:
            with self._interrupt_lock:
                self.interrupt = lambda: None

    def leave_if_unwanted(self) -> None:
        """For the engine's thread: once left behind, it must neither start the engine nor write to the model."""
        if self._is_left_behind:
            raise LimitReached(self.reason)

    def why_stopped(self) -> str:
        return self.reason or self.limits.stop.reason or "the time limit was reached"

    def _pass_on_progress(self) -> None:
        if self.feed is not None:
            self.feed.deliver()

    def _perform(self, work: Callable[[], T]) -> None:
        try:
            self._value = work()
        except BaseException as error:
            self._error = error
        finally:
            self._done.set()

    def _reason_to_stop(self, resident_before: int) -> str | None:
        if not self.limits.remaining():
            return self.why_stopped()
        if _resident_bytes() - resident_before > self.limits.memory_limit * 2**20:
            return f"the memory limit of {self.limits.memory_limit} MB was reached"
        return None

    def _stop(self, reason: str, grace: float) -> None:
        self.reason = reason
        deadline = monotonic() + grace
        while not self._done.is_set() and monotonic() < deadline:
            with self._interrupt_lock:
                self.interrupt()
            self._done.wait(_POLL_SECONDS)
        self._is_left_behind = not self._done.is_set()


def _resident_bytes() -> int:
    import psutil

    return psutil.Process().memory_info().rss


def engines_left_behind() -> list[Thread]:
    return [thread for thread in list(_left_behind) if thread.is_alive()]


@atexit.register
def _wait_for_engines() -> None:
    """A library that is unloaded under a running engine may crash. After Ctrl-C, Python ends without unloading."""
    if not isinstance(getattr(sys, "last_value", None), KeyboardInterrupt):
        for thread in engines_left_behind():
            thread.join()
