"""The child's side. It reads a request, says when the method is loaded, runs it, and sends the run back."""

import ctypes
import faulthandler
import io
import os
import pickle
import shutil
import signal
import sys
import traceback
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

from ddt.core.errors import DDTError, NotApplicableError, SetUpError
from ddt.core.limits import Limits
from ddt.core.loading import loading_time
from ddt.core.windows_jobs import join_job
from ddt.methods.loaders import Solver
from ddt.methods.plugins import UsersFunction
from ddt.methods.portfolios import preload
from ddt.methods.proofs import verified_proof
from ddt.methods.solve import run
from ddt.methods.table import find_method
from ddt.models.running.watch import engines_left_behind
from ddt.validation.isolation.external import command_solver
from ddt.validation.isolation.meters import (
    OwnPeak,
    as_megabytes,
    cpu_seconds,
    resident_kilobytes,
)
from ddt.validation.judging.outcome import LABEL_OF
from ddt.validation.running.entrants import Entrant
from ddt.validation.running.progress import ProgressLog
from ddt.validation.running.runs import Run, Subject
from ddt.validation.running.trials import find_trial

if sys.platform == "win32":
    import msvcrt

_PR_SET_CHILD_SUBREAPER = 36


@dataclass(frozen=True)
class Request:
    entrant: Entrant
    subject: Subject | None
    """None for the same as in the last request."""
    limits: Limits
    folder: str


@dataclass(frozen=True)
class Loaded:
    """The first reply: the method is about to run. The last is the run, or a `SetUpError`."""

    worker: int
    """On Windows it is not the process that the parent started, which in a virtual environment is a launcher."""
    guard: int | None
    """The one process below the worker that is not the method's."""
    idle_kilobytes: int


@dataclass(frozen=True)
class Refund:
    """A reply in between: our imports have held up a user's model, so its time limit ends that much later."""

    seconds: float


def serve(lifeline: int, scratch: str, job: str) -> None:
    """Once the parent is gone, this process is ended by its guard, or on Windows by the parent's job."""
    guard = None
    if sys.platform == "win32":
        join_job(job)
        # A solver that crashes or lacks a DLL must end, and not wait behind a dialog.
        msvcrt.SetErrorMode(msvcrt.SEM_FAILCRITICALERRORS | msvcrt.SEM_NOGPFAULTERRORBOX)
    else:
        guard = _start_guard(lifeline, scratch)
    # The pipes move aside, so that a solver may print or read without garbling the messages.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a solver is not wrong for printing what the code page lacks
        sys.stdout.reconfigure(errors="backslashreplace")

    def send(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    subject = None
    while requests.peek(1):
        request: Request = pickle.load(requests)
        subject = request.subject or subject
        assert subject is not None
        with suppress(OSError):  # the parent has emptied the log, and Windows would go on at the old position
            os.lseek(2, 0, os.SEEK_END)
        try:
            with _working_in(request.folder, scratch):
                reply = _perform(request, subject, Path(scratch), guard, send)
        except SetUpError as error:
            send(error)
            continue
        if request.entrant.is_command:
            kill_descendants(os.getpid(), spare=[guard])
        send(reply | {"is_spent": bool(engines_left_behind())})  # a deaf engine would slow the next run


@contextmanager
def _working_in(folder: str, scratch: str) -> Iterator[None]:
    """Windows cannot delete or rename a folder that a process is in, so an idle worker leaves the user's."""
    os.chdir(folder)
    try:
        yield
    finally:
        if sys.platform == "win32":
            os.chdir(scratch)


def _perform(
    request: Request, subject: Subject, scratch: Path, guard: int | None, send: Callable[[object], None]
) -> dict[str, object]:
    name = request.entrant.name
    try:
        if request.entrant.is_foreign:
            solver = _load_foreign(request.entrant, subject, scratch, send)
        else:
            solver = _load_ours(request.entrant, subject)
        peak = OwnPeak()
        send(Loaded(os.getpid(), guard, resident_kilobytes(os.getpid())))
        cpu_before = cpu_seconds() - loading_time().cpu_seconds
        log = ProgressLog()
        result = run(name, solver, subject.instance, replace(request.limits, on_progress=log))
        stats = {**result.stats, "cpu_seconds": max(0.0, cpu_seconds() - loading_time().cpu_seconds - cpu_before)}
        if request.entrant.is_foreign:  # it must not pass itself off as another method
            stats.pop("proved_by", None)
            stats.pop(LABEL_OF, None)
        if request.entrant.label_of is not None:
            stats[LABEL_OF] = request.entrant.label_of
        if not request.entrant.is_command:
            stats |= as_megabytes(peak.kilobytes())
        result = replace(result, stats=stats)
        return Run(result, progress=tuple(log.moments)).to_dict()
    except SetUpError:
        raise
    except NotApplicableError as error:
        return Run.without_answer(name, str(error), "skipped").to_dict()
    except MemoryError:
        return Run.without_answer(name, "it ran out of memory").to_dict()
    except (Exception, SystemExit) as error:
        was_left_behind = isinstance(error, FileNotFoundError) and request.entrant.parcels
        if was_left_behind or (isinstance(error, ModuleNotFoundError) and request.entrant.is_foreign):
            raise SetUpError(_describe(error)) from None
        return Run.without_answer(name, _describe(error), "crashed").to_dict()


def _describe(error: BaseException) -> str:
    if isinstance(error, DDTError):
        return str(error)
    if isinstance(error, SyntaxError | OSError):  # these name their file, but not in their repr
        return f"it raised {type(error).__name__}: {error}"
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"it raised {error!r} at {Path(place.filename).name}, line {place.lineno}"


def _load_foreign(entrant: Entrant, subject: Subject, scratch: Path, send: Callable[[object], None]) -> Solver:
    """Until it is loaded, it has not seen the instance, so no failure is a wrong answer."""
    try:
        paths = {parcel.path: parcel.unpack(scratch) for parcel in entrant.parcels}
        if isinstance(entrant.payload, bytes):
            function = UsersFunction(pickle.loads(entrant.payload))
        elif entrant.is_command:
            words = [paths.get(word, word) for word in entrant.payload]
            return command_solver(words, subject, scratch, speaks_text=entrant.kind == "text command")
        else:
            function = _load_plugin(entrant.payload[0], paths)
    except (NotApplicableError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise SetUpError(_describe(error)) from None
    function.on_refund = lambda seconds: send(Refund(seconds))
    return function.relaxation if entrant.is_relaxed else function


def _load_plugin(name: str, paths: Mapping[str, str]) -> UsersFunction:
    for original, here in paths.items():
        # First on the path, as the worker's own folder may hold other files of the same names.
        if (folder := str(Path(here).resolve().parent)) != sys.path[0]:
            sys.path.insert(0, folder)
        if original.endswith(".py") and name.startswith(f"{original}:"):
            name = here + name.removeprefix(original)
    function = find_method(name).load()
    assert isinstance(function, UsersFunction)
    return function


def _load_ours(entrant: Entrant, subject: Subject) -> Solver:
    assert not isinstance(entrant.payload, bytes)
    if entrant.kind == "certificate":
        return verified_proof
    method, load_trial = (
        find_trial(entrant.method) if entrant.kind == "trial" else (find_method(entrant.payload[0]), None)
    )
    if obstacle := method.obstacle(subject.instance):
        raise NotApplicableError(obstacle)
    if entrant.kind == "relaxation":
        from ddt.methods.catalog import relaxation

        return relaxation(method.name)
    if method.name == "auto":
        preload()
    return (load_trial or method.load)()


def _start_guard(lifeline: int, scratch: str) -> int:
    """A process that ends this one and all below it once the parent is gone, however that came about.

    A thread would not do: a solver that hangs in compiled code may never let it run.
    """
    worker = os.getpid()
    if guard := os.fork():
        os.close(lifeline)
        if sys.platform == "linux":  # orphans stay below this process, where they can be found
            ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
        return guard
    try:
        os.closerange(0, 3)
        os.read(lifeline, 1)
        kill_descendants(worker, spare=[os.getpid()])
        shutil.rmtree(scratch, ignore_errors=True)
    finally:
        os.killpg(worker, signal.SIGKILL)
    raise AssertionError("the guard is in the group that it kills")


def kill_descendants(pid: int, spare: Container[int | None] = ()) -> None:
    with suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            if process.pid not in spare:
                with suppress(psutil.Error):
                    process.kill()
