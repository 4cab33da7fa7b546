"""A second process, in which a technique runs its compiled loops beside all the others.

Numba takes most of a second to load, and some seconds to compile after an install. In a process of its own, neither
holds up the run, and a time limit need not wait for a loop to end. This file is also that process's program.
"""

import importlib
import os
import pickle
import signal
import subprocess
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from queue import SimpleQueue
from threading import Event, Semaphore, Thread
from time import sleep
from typing import IO, Any, ClassVar

from ddt.core.collector import collector_paused
from ddt.core.limits import Limits

_LOADED, _ENDED = "loaded", "ended"
_PAUSE_SECONDS = 0.002


class SecondCore:
    """One job in a process of its own. Close it when the run ends.

    The module has two functions: `load()` compiles its loops, and `job(task)` is a generator of results.
    """

    _left_to_load: ClassVar["subprocess.Popen[bytes] | None"] = None

    def __init__(self, module: str, limits: Limits) -> None:
        self._limits, self._is_loaded = limits, Event()
        self.takes_turns = limits.threads == 1
        """With one thread, the job only works while this process waits for it."""
        self.has_ended = False
        self._orders, self._results = SimpleQueue[object](), SimpleQueue[object]()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
        )
        Thread(target=self._send, args=[self._process.stdin], daemon=True).start()
        Thread(target=self._receive, args=[self._process.stdout], daemon=True).start()

    def start(self, task: object) -> None:
        self._orders.put((task, self.takes_turns))

    def results(self, may_wait: bool = True) -> list[Any]:
        """Those that have come in since the last call. Where it takes turns, the job now works until it has one."""
        if self.takes_turns and may_wait and self._is_loaded.is_set() and not self.has_ended:
            self._orders.put(True)
            while self._results.empty():
                self._limits.check_time()
                sleep(_PAUSE_SECONDS)
        results = [self._results.get() for _ in range(self._results.qsize())]
        if endings := [result for result in results if isinstance(result, str)]:
            if not self.has_ended and endings[0] != _ENDED:
                warnings.warn(f"the run goes on without its compiled heuristic: {endings[0]}", RuntimeWarning, 1)
            self.has_ended = True
        return results[: len(results) - len(endings)]

    def close(self) -> None:
        """A process that may be compiling is left to finish, or short runs would never fill the cache. But only one."""
        other = SecondCore._left_to_load
        self._orders.put(None)
        if self._is_loaded.is_set() or (other is not None and other.poll() is None):
            self._process.kill()
            self._process.wait()
        else:
            SecondCore._left_to_load = self._process

    def _send(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while (order := self._orders.get()) is not None:
                _write(order, pipe)

    def _receive(self, pipe: IO[bytes]) -> None:
        with pipe:
            for message in _messages(pipe):
                self._is_loaded.set() if message == _LOADED else self._results.put(message)
        self._results.put(_ENDED if (code := self._process.wait()) == 0 else f"its process ended with code {code}")


def _write(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _messages(pipe: IO[bytes]) -> Iterator[Any]:
    with suppress(EOFError, pickle.UnpicklingError):  # the other side has gone, perhaps in the middle of one
        while True:
            yield pickle.load(pipe)


def _serve(module_name: str, orders: IO[bytes], results: IO[bytes]) -> None:
    # Loading is what the first schedule waits for. Numba does without these two, and they take a third of the time.
    sys.modules.update(dict.fromkeys(["scipy", "coverage"]))  # type: ignore[arg-type]
    with collector_paused():
        module = importlib.import_module(module_name)
        module.load()
    _write(_LOADED, results)
    (task, takes_turns), turns = next(messages := _messages(orders)), Semaphore(0)

    def listen() -> None:
        for _ in messages:
            turns.release()
        os._exit(0)  # so that it never outlives the run, however that ends

    Thread(target=listen, daemon=True).start()
    job = module.job(task)
    while (not takes_turns or turns.acquire()) and (result := next(job, None)) is not None:
        _write(result, results)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the run, which then ends this
    answers, sys.stdout = os.fdopen(os.dup(1), "wb"), sys.stderr
    try:
        _serve(sys.argv[1], sys.stdin.buffer, answers)
    except Exception as error:
        _write(f"{type(error).__name__}: {error}", answers)
    os._exit(0)
