"""Ctrl-C and SIGTERM, without loss of work and without leftovers."""

import atexit
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from ddt.core.limits import StopRequest
from ddt.models.running.watch import engines_left_behind

Handler = Callable[[int, FrameType | None], None]

_TERMINATED = 128 + signal.SIGTERM


@contextmanager
def _handling(numbers: list[signal.Signals], handler: Handler) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    before = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, old in before.items():
            signal.signal(number, old)


def _exit_now(number: int, _frame: FrameType | None) -> None:
    if number == signal.SIGINT:
        raise KeyboardInterrupt
    raise SystemExit(128 + number)


@contextmanager
def orderly_exit() -> Iterator[None]:
    """SIGTERM unwinds the stack, which cleans up. The process then ends without waiting for a deaf engine."""
    try:
        with _handling([signal.SIGTERM], _exit_now):
            yield
    except SystemExit as leaving:
        if leaving.code == _TERMINATED or engines_left_behind():
            atexit.register(_leave, leaving.code if isinstance(leaving.code, int) else 1)
        raise


def _leave(code: int) -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    if code == _TERMINATED:  # whoever sent the signal expects to see a death by it
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTERM)
    if engines_left_behind():
        os._exit(code)


@contextmanager
def stopping_on_signal() -> Iterator[StopRequest]:
    """The first signal asks the method to hand in what it has, and sets the exit code. A third ends it at once.

    A second does not, since `timeout` and the like send each signal twice: to the process and to its group.
    """
    request = StopRequest()
    received: list[int] = []

    def ask_to_stop(number: int, frame: FrameType | None) -> None:
        received.append(number)
        request.reason = "the run was interrupted"
        if len(received) > 2:
            _exit_now(number, frame)

    with _handling([signal.SIGINT, signal.SIGTERM], ask_to_stop):
        yield request
    if received:
        raise SystemExit(128 + received[0])
