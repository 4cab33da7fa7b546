"""What keeps the package's few pieces of shared state right across threads and forks."""

import os
from collections.abc import Callable
from threading import RLock
from typing import Any, Generic, TypeVar

T = TypeVar("T")


def after_fork(reset: Callable[[], None]) -> None:
    """Call `reset` in each forked child, which has the parent's state but only one of its threads."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=reset)


class ProcessLock:
    """A lock for a module's state. A forked child gets a new one, as the thread that held it is not there."""

    def __init__(self) -> None:
        self._renew()
        after_fork(self._renew)

    def _renew(self) -> None:
        self._lock = RLock()

    def __enter__(self) -> None:
        self._lock.acquire()

    def __exit__(self, *_: object) -> None:
        self._lock.release()


class computed_once(Generic[T]):
    """`functools.cached_property`, without the lock that Python 3.11 shares among all objects and across a fork."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, owner: object, _: type | None = None) -> T:
        if owner is None:
            return self  # type: ignore[return-value]
        value = vars(owner)[self._compute.__name__] = self._compute(owner)
        return value
