"""Many tasks: side by side on this machine or on a cluster, with a journal from which to resume."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, Protocol, TypeVar

from ddt.core.errors import InputError, require_extra
from ddt.validation.campaigns.journal import Journal, Record
from ddt.validation.isolation import Runner
from ddt.validation.running.provenance import versions

_WAIT_SECONDS = 0.2


class Task(Protocol):
    @property
    def key(self) -> str:
        """A digest of all that the record depends on."""

    def perform(self, runner: Runner) -> Record: ...


Submit = Callable[[Task], "Future[Record]"]
Watch = Callable[[Iterable[Any]], Iterable[Any]]
"""Passes the finished tasks through, as a progress bar does."""
SomeTask = TypeVar("SomeTask", bound=Task)


@dataclass(frozen=True, kw_only=True)
class Campaign:
    """Where tasks run, and where they are recorded."""

    jobs: int = 1
    scheduler: str | None = None
    out: Path | None = None
    resume: bool = False
    on_run: Callable[[str], None] | None = None
    """Gets the name of each method as it starts on this machine."""

    def __post_init__(self) -> None:
        if self.jobs < 1:
            raise InputError(f"the number of jobs must be at least 1, not {self.jobs}")
        if self.resume and self.out is None:
            raise InputError("to resume, give the folder of the earlier campaign as --out")
        if self.scheduler is not None:
            require_extra("distributed", "cluster", "a campaign on a scheduler")

    def run(self, tasks: Iterable[SomeTask], settings: Mapping[str, Any]) -> Iterator[tuple[SomeTask, Record]]:
        """Each task with its record, as it finishes. Tasks are drawn only as they are needed."""
        journal = self.out and Journal(Path(self.out), self.resume, {**settings, "versions": versions()})
        finished: SimpleQueue[Future[Record]] = SimpleQueue()
        running: dict[Future[Record], SomeTask] = {}

        def submit_and_record(submit: Submit, task: SomeTask) -> None:
            def record(future: "Future[Record]") -> None:
                # Here, not in the loop below, which may be busy with a large file when a kill comes.
                try:
                    if journal and not future.cancelled() and future.exception() is None:
                        journal.append({"key": task.key, **future.result()})
                finally:
                    finished.put(future)

            future = submit(task)
            running[future] = task
            future.add_done_callback(record)

        def collect() -> tuple[SomeTask, Record]:
            future = None
            while future is None:
                with suppress(Empty):  # on Windows, Ctrl-C does not end a wait, so each is kept short
                    future = finished.get(timeout=_WAIT_SECONDS)
            return running.pop(future), future.result()

        with self._executor() as (submit, backlog):
            for task in tasks:
                if journal and task.key in journal.done:
                    yield task, journal.done[task.key]
                    continue
                submit_and_record(submit, task)
                while len(running) >= backlog or not finished.empty():
                    yield collect()
            while running:
                yield collect()

    def _executor(self) -> AbstractContextManager[tuple[Submit, int]]:
        if self.scheduler is None:
            return _threads(self.jobs, self.on_run)
        from ddt.validation.campaigns.cluster import connect

        return connect(self.scheduler)


@contextmanager
def _threads(jobs: int, on_run: Callable[[str], None] | None) -> Iterator[tuple[Submit, int]]:
    """The work is in child processes; a thread only waits for one."""
    runners = [Runner(on_run) for _ in range(jobs)]
    idle = list(runners)
    is_over = False

    def perform(task: Task) -> Record:
        runner = idle.pop()
        try:
            record = task.perform(runner)
        finally:
            idle.append(runner)
        if is_over:
            raise InterruptedError("the campaign killed this run, so it is not the method's crash")
        return record

    pool = ThreadPoolExecutor(jobs)
    try:
        yield (lambda task: pool.submit(perform, task)), 2 * jobs
    finally:
        is_over = True
        pool.shutdown(wait=False, cancel_futures=True)
        for runner in runners:
            runner.close()
        pool.shutdown()
