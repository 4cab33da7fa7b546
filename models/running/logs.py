"""Engines log to standard output, where our results go."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ddt.core.concurrency import ProcessLock, after_fork

_lock = ProcessLock()
_loggers = 0
_real_output: int | None = None
_real_stream = sys.stdout


@contextmanager
def logs_to_stderr(active: bool) -> Iterator[None]:
    """Redirect the file descriptor, for C++, and Python's stream. They are put back when the last engine ends."""
    global _loggers, _real_output, _real_stream
    if not active:
        yield
        return
    with _lock:
        if not _loggers:
            sys.stdout.flush()
            _real_output = os.dup(1)
            os.dup2(2, 1)
            _real_stream = sys.stdout
            sys.stdout = sys.stderr
        _loggers += 1
    try:
        yield
    finally:
        with _lock:
            _loggers -= 1
            if not _loggers:
                sys.stdout.flush()
                _put_back()


def _put_back() -> None:
    global _loggers, _real_output
    if _real_output is not None:
        os.dup2(_real_output, 1)
        os.close(_real_output)
        sys.stdout = _real_stream
    _loggers, _real_output = 0, None


after_fork(_put_back)
