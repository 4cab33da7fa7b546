"""A second process, in which a technique runs its compiled loops beside all the others.

Numba takes most of a second to load, and some seconds to compile after an install. In a process of its own, neither
holds up the run, and a time limit need not wait for a loop to end. If that process cannot start, or fails, the run
goes on without it, and warns.

This file is the run's side. The other side is `second_process.py`, and `messages.py` has what the two exchange.
"""

import os
import subprocess
import sys
import warnings
from contextlib import closing, suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Event, Lock, Thread
from time import sleep
from typing import IO, Any, ClassVar, NamedTuple

from ddt.core.limits import Limits
from ddt.solvers.portfolio.messages import CACHE_VARIABLE, LOADED, TURN, CacheUse, read_answers, write

_PROGRAM = "ddt.solvers.portfolio.second_process"
_PAUSE_SECONDS = 0.002
_LONGEST_COMPILATION_SECONDS = 300


class _Ending(NamedTuple):
    """The last item in the queue of results."""

    failure: str | None


class SecondCore:
    """One job in a process of its own. Close it when the run ends.

    `module` has two functions: `load()` compiles its loops, and `job(task)` is a generator of results.
    """

    _left_to_load: ClassVar["SecondCore | None"] = None
    """A core that was closed while it was still loading, and whose process was left to finish."""

    def __init__(self, module: str, limits: Limits) -> None:
        self.takes_turns = limits.threads == 1
        """With one thread, the job only works while this process waits for it."""
        self.has_ended = False
        self._module = module
        self._limits = limits
        self._orders = SimpleQueue[object]()
        self._results = SimpleQueue[object]()
        self._is_loaded = Event()
        self._is_gone = Event()
        self._is_closed = False
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = Lock()
        """Keeps `close` apart from the thread that marks the process as loaded."""
        try:
            self._process = _start_process(module, CacheUse.READ)
            Thread(target=self._attend, daemon=True).start()
        except (OSError, ValueError, RuntimeError) as error:
            self._kill()
            self._end(f"its process could not start: {error}")

    def start(self, task: object) -> None:
        self._orders.put((task, self.takes_turns))

    def results(self, may_wait: bool = True) -> list[Any]:
        """The results that have come in since the last call. A job that takes turns now works until it has one."""
        if self.takes_turns and may_wait and self._is_loaded.is_set() and not self.has_ended:
            self._orders.put(TURN)
            while self._results.empty():
                self._limits.check_time()
                sleep(_PAUSE_SECONDS)

        results = []
        for _ in range(self._results.qsize()):
            result = self._results.get()
            if not isinstance(result, _Ending):
                results.append(result)
                continue
            self.has_ended = True
            if result.failure is not None:
                warnings.warn(f"the run goes on without its compiled heuristic: {result.failure}", RuntimeWarning, 1)
        return results

    def wait_until_loaded(self) -> None:
        """Return once the loops are compiled, the process has failed for good, or the time is up."""
        while self._limits.remaining() and not self._is_loaded.is_set() and not self._is_gone.is_set():
            sleep(_PAUSE_SECONDS)

    def close(self) -> None:
        """End the job. One process at a time is left to finish compiling, or short runs would never fill the cache."""
        self._orders.put(None)
        with self._lock:
            self._is_closed = True
            other = SecondCore._left_to_load
            is_other_loading = other is not None and not other._is_gone.is_set()
            if self._is_loaded.is_set() or is_other_loading:
                self._kill()
            else:
                SecondCore._left_to_load = self

    def _kill(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()

    def _end(self, failure: str | None) -> None:
        self._results.put(_Ending(failure))
        self._is_gone.set()

    def _attend(self) -> None:
        """Listen to the process, in a thread, and start it again if it fails to load.

        A damaged or full cache can fail in many ways, even by a crash. So whatever the cause, the second try empties
        the cache, and the third does without one.
        """
        failure = self._listen()
        for cache_use in (CacheUse.RENEW, CacheUse.NONE):
            with self._lock:
                is_wanted = not self._is_closed or SecondCore._left_to_load is self
                if self._is_loaded.is_set() or not is_wanted:
                    break
                try:
                    self._process = _start_process(self._module, cache_use)
                except OSError:
                    break
            failure = self._listen()
        self._end(failure)

    def _listen(self) -> str | None:
        """Pass on the results of the present process until it ends. Return why it failed, if it did."""
        process = self._process
        assert process is not None and process.stdin is not None and process.stdout is not None
        failure = None
        with process.stdout:
            for message in read_answers(process.stdout):
                if not isinstance(message, str):
                    self._results.put(message)
                elif message == LOADED:
                    self._begin_to_send(process.stdin)
                else:
                    failure = message
        if not self._is_loaded.is_set():
            process.stdin.close()
        code = process.wait()
        if failure is None and code != 0:
            return f"its process ended with code {code}"
        if failure is None and not self._is_loaded.is_set():
            return "its process ended before it had loaded"
        return failure

    def _begin_to_send(self, pipe: IO[bytes]) -> None:
        """The orders wait until a process has loaded, so that none is lost with one that has to be started again."""
        with self._lock:
            self._is_loaded.set()
            if self._is_closed:
                pipe.close()  # which ends the process
            else:
                Thread(target=self._send, args=[pipe], daemon=True).start()

    def _send(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while (order := self._orders.get()) is not None:
                write(order, pipe)


def fill_cache(module: str) -> None:
    """Have the module's loops compiled now, so that no later run spends its time on that. A failure is silent."""
    with closing(SecondCore(module, Limits(time_limit=_LONGEST_COMPILATION_SECONDS))) as core:
        core.wait_until_loaded()


def _start_process(module: str, cache_use: CacheUse) -> "subprocess.Popen[bytes]":
    # Imports pass over the entries of `sys.path` that are not strings, such as a `Path`.
    folders = [entry for entry in sys.path if isinstance(entry, str)]
    settings = {"PYTHONPATH": os.pathsep.join(folders), "OPENBLAS_NUM_THREADS": "1", CACHE_VARIABLE: cache_use.value}
    return subprocess.Popen(
        [_interpreter(), "-P", "-m", _PROGRAM, module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | settings,
    )


def _interpreter() -> str:
    """In a program with Python built in, `sys.executable` is empty, or is that program, which must not start again."""
    name = Path(sys.executable or "").name
    if "python" not in name.lower() or getattr(sys, "frozen", False):
        raise OSError(f"sys.executable is {sys.executable!r}, which is no Python interpreter")
    return sys.executable
