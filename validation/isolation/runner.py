"""Workers that are kept from run to run, so that small instances do not each pay for the imports."""

import os
import sys
from collections.abc import Callable, Iterable
from threading import Lock, current_thread, local
from typing import Self
from weakref import finalize

from ddt.core.limits import Limits
from ddt.validation.isolation.child import Child
from ddt.validation.running.entrants import Entrant
from ddt.validation.running.runs import Run, Subject

_this_thread = local()


class Runner:
    """One run at a time. Any thread may close it, which ends the run in progress."""

    def __init__(self, on_run: Callable[[str], None] | None = None) -> None:
        self._on_run = on_run
        self._children: dict[str, Child] = {}
        self._lock = Lock()
        self._is_closed = False
        self._owner = os.getpid()

    @classmethod
    def shared(cls) -> "Runner":
        """This thread's own, which lasts as long as the thread. A forked child gets another."""
        if getattr(_this_thread, "process", None) != os.getpid():
            _this_thread.process, _this_thread.runner = os.getpid(), cls()
            finalize(current_thread(), _this_thread.runner.close)
        runner: Runner = _this_thread.runner
        return runner

    def run(self, entrant: Entrant, subject: Subject, limits: Limits) -> Run:
        if entrant.is_unasked and subject.instance.numbered.has_terms:
            reason = "a plugin meets the practical terms and the handover rules only if it is named among the methods"
            return Run.without_answer(entrant.name, reason, "skipped")
        with self._lock:
            if self._is_closed:
                raise RuntimeError("the runner is closed")
            child = self._children.get(entrant.process)
            if child is not None and (child.verbose, child.search_path) != (limits.verbose, sys.path):
                child.close()
            if child is None or not child.is_alive:
                child = self._children[entrant.process] = Child(limits.verbose)
        if self._on_run is not None:
            self._on_run(entrant.name)
        return child.run(entrant, subject, limits)

    def keep_only(self, entrants: Iterable[Entrant]) -> None:
        for process in self._children.keys() - {"ours", *(entrant.process for entrant in entrants)}:
            self._children.pop(process).close()

    def close(self) -> None:
        if os.getpid() != self._owner:  # a forked copy must leave the parent's workers alone
            return
        with self._lock:
            self._is_closed = True
            for child in self._children.values():
                child.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
