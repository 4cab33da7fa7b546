"""Tasks on Dask distributed. A task carries its instance, its methods and their files, so no disk is shared."""

import warnings
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any

from distributed import Client

from ddt.core.errors import InputError, SetUpError
from ddt.validation.campaigns.campaign import Submit, Task
from ddt.validation.campaigns.journal import Record
from ddt.validation.isolation import Runner
from ddt.validation.running.provenance import versions

_CONNECT_SECONDS = 10
_LOOK_SECONDS = 2


def _perform(task: Task) -> Record:
    return task.perform(Runner.shared()) | {"versions": versions()}


@contextmanager
def connect(address: str) -> Iterator[tuple[Submit, int]]:
    """The scheduler runs a task again elsewhere if its worker dies."""
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    remote: set[Any] = set()  # Dask drops a task once nothing refers to its future

    def submit(task: Task) -> "Future[Record]":
        local: Future[Record] = Future()

        def relay(future: Any) -> None:
            try:
                local.set_result(future.result())
            except SetUpError as error:
                local.set_exception(SetUpError(f"on a worker of the cluster at {address}, {error}"))
            except BaseException as error:
                local.set_exception(InputError(f"the cluster at {address} could not run a task: {error!r}"))
            remote.discard(future)

        remote.add(future := client.submit(_perform, task, pure=False))
        future.add_done_callback(relay)
        return local

    is_over = Event()
    with client:
        Thread(target=_warn_while_no_worker, args=[client, address, is_over], daemon=True).start()
        slots = 4 * max(4, sum(client.nthreads().values()))
        try:
            yield submit, slots
        finally:
            is_over.set()
            client.cancel(list(remote))


def _warn_while_no_worker(client: Client, address: str, is_over: Event) -> None:
    """At the start, and whenever the last worker has gone."""
    had_workers = True
    with suppress(Exception):  # the connection is closing; the tasks themselves report a broken one
        while not is_over.is_set():
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                warnings.warn(f"the scheduler at {address} has no worker; waiting for one to join", stacklevel=1)
            had_workers = has_workers
            is_over.wait(_LOOK_SECONDS)
