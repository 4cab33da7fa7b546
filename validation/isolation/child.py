"""The parent's handle on one worker process."""

import json
import math
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Lock, Thread
from time import perf_counter
from typing import IO, Any

from ddt.core.concurrency import after_fork
from ddt.core.errors import SetUpError
from ddt.core.limits import LimitReached, Limits
from ddt.core.windows_jobs import WindowsJob
from ddt.validation.isolation.external import describe_exit
from ddt.validation.isolation.meters import MemoryMeter
from ddt.validation.isolation.worker import Loaded, Refund, Request, kill_descendants
from ddt.validation.running.entrants import Entrant
from ddt.validation.running.runs import Run, Subject

_BOOT = (
    "import json, os, sys; os.chdir(sys.argv[1]); sys.path[:] = json.loads(sys.argv[2]); "
    "from ddt.validation.isolation.worker import serve; serve(int(sys.argv[3]), *sys.argv[4:])"
)
_LOADING_SECONDS = 60
_POLL_SECONDS = 0.02
# In a group of its own, a worker does not get the Ctrl-C of the terminal, which it would report as the method's crash.
_OWN_GROUP_ON_WINDOWS = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
_FATAL = ("Fatal Python", "Windows fatal exception")

_lifelines: set[int] = set()


def _drop_lifelines() -> None:
    """A worker ends when its lifeline closes, so a forked child must not hold it open."""
    while _lifelines:
        os.close(_lifelines.pop())


after_fork(_drop_lifelines)


class Child:
    def __init__(self, verbose: bool) -> None:
        self.verbose, self.search_path, self.is_alive = verbose, list(sys.path), True
        self._subject: Subject | None = None
        self._closing, self._born = Lock(), perf_counter()
        self._scratch = tempfile.mkdtemp(prefix="ddt-")
        self._log = Path(self._scratch, "log")
        self._job = WindowsJob()
        theirs, self._lifeline = os.pipe()
        arguments = [os.getcwd(), json.dumps(list(map(str, sys.path))), str(theirs), self._scratch, self._job.name]
        with self._log.open("ab") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, *arguments],
                cwd=self._scratch if sys.platform == "win32" else None,  # a launcher would lock the user's folder
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if verbose else log,
                env=os.environ | dict.fromkeys(["TMPDIR", "TEMP", "TMP"], self._scratch),
                pass_fds=[theirs] if os.name == "posix" else [],
                start_new_session=True,
                creationflags=_OWN_GROUP_ON_WINDOWS,
            )
        os.close(theirs)
        _lifelines.add(self._lifeline)
        self._replies: SimpleQueue[Any] = SimpleQueue()
        Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()

    def run(self, entrant: Entrant, subject: Subject, limits: Limits) -> Run:
        began, is_new, meter = perf_counter(), self._subject is None, None
        try:
            self._send(Request(entrant, None if subject is self._subject else subject, limits, os.getcwd()))
            self._subject = subject
            reply = self._await(_LOADING_SECONDS, limits.memory_limit, meter)
            if isinstance(reply, Loaded):
                began = perf_counter()
                meter = MemoryMeter(reply.worker, reply.guard, None if entrant.is_command else reply.idle_kilobytes)
                # A method gets the overrun that ours may take, and a little more, to hand in what it has.
                patience = math.inf if limits.time_limit is None else 1.1 * limits.time_limit + 1.5
                reply = self._await(patience, limits.memory_limit, meter)
            if isinstance(reply, SetUpError):
                raise SetUpError(f"{entrant.name} could not be run: {reply}")
            run = self._with_costs(Run.from_dict(reply), entrant, meter)
            if reply.get("is_spent") or entrant.is_measured:
                self.close()
            return run
        except LimitReached as stop:
            self.close()
            return Run.without_answer(entrant.name, str(stop), seconds=perf_counter() - began)
        except (EOFError, OSError):
            if entrant.is_foreign and is_new and meter is None:
                raise SetUpError(f"{entrant.name} could not be loaded: {self._post_mortem()}") from None
            return Run.without_answer(entrant.name, self._post_mortem(), "crashed", perf_counter() - began)
        except BaseException:
            self.close()
            raise

    def _with_costs(self, run: Run, entrant: Entrant, meter: MemoryMeter | None) -> Run:
        """Adds what only the parent can see."""
        stats = dict(run.result.stats)
        if meter is not None and isinstance(own_peak := stats.get("peak_mb"), int | float):
            stats["peak_mb"] = max(own_peak, meter.peak_kilobytes // 1024)
        if entrant.is_measured:
            stats["process_seconds"] = run.result.seconds if entrant.is_command else perf_counter() - self._born
        return replace(run, result=replace(run.result, stats=stats))

    def close(self) -> None:
        with self._closing:
            if not self.is_alive:
                return
            self.is_alive = False
            kill_descendants(self._process.pid)
            with suppress(OSError):
                if sys.platform == "win32":
                    self._job.close()
                    self._process.kill()
                else:
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            _lifelines.discard(self._lifeline)
            os.close(self._lifeline)
            with suppress(OSError):
                assert self._process.stdin is not None
                self._process.stdin.close()
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _send(self, request: Request) -> None:
        assert self._process.stdin is not None
        os.truncate(self._log, 0)
        self._process.stdin.write(pickle.dumps(request))
        self._process.stdin.flush()

    def _listen(self, pipe: IO[bytes]) -> None:
        with pipe, suppress(Exception):
            while True:
                self._replies.put(pickle.load(pipe))
        self._replies.put(None)

    def _await(self, seconds: float, megabytes: int, meter: MemoryMeter | None) -> Any:
        deadline = perf_counter() + seconds
        while True:
            with suppress(Empty):
                if (reply := self._replies.get(timeout=_POLL_SECONDS)) is None:
                    raise EOFError
                if not isinstance(reply, Refund):
                    return reply
                deadline += reply.seconds
            if self._process.poll() is not None:  # a process that it forked may hold the pipe open
                raise EOFError
            if perf_counter() > deadline:
                raise LimitReached("the time limit was reached, and the run was killed")
            if meter is not None:
                meter.sample()
                if meter.grown_megabytes > megabytes:
                    raise LimitReached(f"the memory limit of {megabytes} MB was reached, and the run was killed")

    def _post_mortem(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        try:
            lines = self._log.read_text(errors="replace").strip().splitlines()
        except OSError:
            lines = []
        self.close()
        telling = [line.strip() for line in lines if line.strip() and not line.startswith("Extension modules")]
        fatal = next((index for index, line in enumerate(telling) if line.startswith(_FATAL)), len(telling))
        last_words = "; ".join(telling[max(0, fatal - 2) : fatal + 3])[-400:]
        return f"its process {describe_exit(self._process.returncode)}{': ' if last_words else ''}{last_words}"
