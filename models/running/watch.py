"""Running an engine in a thread of its own, while the caller's thread watches the time, the memory and Ctrl-C.

An engine, CP-SAT or a MILP solver, looks at its limits only now and then, and Python sees no signal while an engine
runs in the main thread. So the caller polls, and tells the engine to stop when a limit is reached. A thread cannot be
killed, so an engine that has not stopped after a grace period is *left behind*: the caller goes on without its answer,
and the engine ends by itself.

A new thread also gives HiGHS a new pool of workers. HiGHS keeps one pool for each calling thread, whose size cannot be
changed, and which a fork breaks.
"""

import atexit
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Lock, Thread
from time import perf_counter
from typing import Generic, TypeVar
from weakref import WeakSet

from ddt.core.limits import LimitReached, Limits
from ddt.models.running.feed import Feed

T = TypeVar("T")

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.6
"""How long an engine has to stop, once it is told to."""
_GRACE_SHARE = 0.04
"""At the time limit, the grace period is longer by this share of the run's time."""
_BYTES_PER_MEGABYTE = 2**20

_left_behind: WeakSet[Thread] = WeakSet()


class Watch(Generic[T]):
    """Watches over one run of an engine, and passes on the progress that the engine puts into `feed`."""

    def __init__(self, limits: Limits, feed: Feed | None = None) -> None:
        self.limits = limits
        self.feed = feed
        self.interrupt: Callable[[], object] = _do_nothing
        """Tells the engine to stop. The engine's code sets it, and the caller's thread calls it again and again."""
        self.reason: str | None = None
        """Why the engine was told to stop, if it was."""
        self._is_left_behind = False
        self._interrupt_lock = Lock()
        self._done = Event()
        self._value: T | None = None
        self._error: BaseException | None = None

    # For the caller's thread.

    def run(self, work: Callable[[], T]) -> T | None:
        """Call `work` in a new thread, and return or raise what it does. Return None if it had to be left behind."""
        resident_before = _resident_bytes()
        thread = Thread(target=self._perform, args=[work], name="ddt engine", daemon=True)
        try:
            thread.start()
            self._poll_until_done_or_stopped(resident_before)
        except BaseException:  # such as Ctrl-C, or an error in the user's `on_progress`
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

    def why_stopped(self) -> str:
        """The reason to give for a run that ended without a proof."""
        return self.reason or self.limits.stop.reason or "the time limit was reached"

    def _poll_until_done_or_stopped(self, resident_before: int) -> None:
        while not self._done.wait(_POLL_SECONDS):
            self._pass_on_progress()
            reason = self._reason_to_stop(resident_before)
            if reason:
                self._stop(reason, self._grace_seconds())
                break
        self._pass_on_progress()

    def _pass_on_progress(self) -> None:
        if self.feed is not None:
            self.feed.deliver()

    def _reason_to_stop(self, resident_before: int) -> str | None:
        """The limit that is reached, if any. The engine's memory is taken to be the growth of the whole process."""
        if not self.limits.remaining():  # a request to stop also leaves no time
            return self.why_stopped()
        if _resident_bytes() - resident_before > self.limits.memory_limit * _BYTES_PER_MEGABYTE:
            return f"the memory limit of {self.limits.memory_limit} MB was reached"
        return None

    def _grace_seconds(self) -> float:
        is_time_out = self.limits.stop.reason is None and not self.limits.remaining()
        if is_time_out:
            return _GRACE_SECONDS + _GRACE_SHARE * self.limits.elapsed()
        return _GRACE_SECONDS

    def _stop(self, reason: str, grace_seconds: float) -> None:
        """Keep telling the engine to stop, and leave it behind if it has not done so within the grace period."""
        self.reason = reason
        deadline = perf_counter() + grace_seconds
        while not self._done.is_set() and perf_counter() < deadline:
            with self._interrupt_lock:
                self.interrupt()
            self._done.wait(_POLL_SECONDS)
        self._is_left_behind = not self._done.is_set()

    # For the engine's thread.

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Let `interrupt` be called only within this block, so that the engine can safely be freed after it."""
        self.interrupt = interrupt
        try:
            yield
        finally:
            with self._interrupt_lock:  # waits for a call that is under way
                self.interrupt = _do_nothing

    def leave_if_unwanted(self) -> None:
        """End the work if it was left behind, as it must then neither start the engine nor write to the model."""
        if self._is_left_behind:
            raise LimitReached(self.reason)

    def _perform(self, work: Callable[[], T]) -> None:
        try:
            self._value = work()
        except BaseException as error:
            self._error = error
        finally:
            self._done.set()


def _do_nothing() -> None:
    """The `interrupt` of an engine that cannot be interrupted at present."""


def _resident_bytes() -> int:
    import psutil

    return psutil.Process().memory_info().rss


def engines_left_behind() -> list[Thread]:
    """The threads of the engines that did not stop when told, and are still running."""
    return [thread for thread in list(_left_behind) if thread.is_alive()]


@atexit.register
def _wait_for_engines() -> None:
    """At exit, wait for the engines that were left behind: a library that is unloaded under one may crash.

    After an uncaught Ctrl-C, Python ends without unloading libraries, so there is no need to wait.
    """
    ends_by_ctrl_c = isinstance(getattr(sys, "last_value", None), KeyboardInterrupt)
    if not ends_by_ctrl_c:
        for thread in engines_left_behind():
            thread.join()
