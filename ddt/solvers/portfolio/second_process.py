"""The program of the second process, which `second_core.py` starts to run a technique's compiled loops.

Its argument names a module with two functions: `load()` compiles the loops, and `job(task)` yields results.

The *run* is the solver's main process, whose *orders* come as pickles on standard input. Once this process has answered
`LOADED`, the first order gives the task, and says whether to *take turns*. A run with only one thread asks for that, so
that the two never work at once. Each later order is then a turn, which allows the job to work until its next result.
The results go to standard output, as does the text of an error.
"""

import importlib
import os
import signal
import sys
from threading import Semaphore, Thread
from typing import IO

from ddt.core.collector import collector_paused
from ddt.solvers.portfolio.messages import FIRST_LINE, LOADED, read, write


def _serve(module_name: str, from_run: IO[bytes], to_run: IO[bytes]) -> None:
    # The job's first schedule waits for the loading, a third of which would go to importing these two modules.
    # An entry of None makes their import fail, and Numba then does without them.
    sys.modules.update(dict.fromkeys(["scipy", "coverage"]))  # type: ignore[arg-type]
    with collector_paused():
        module = importlib.import_module(module_name)
        module.load()
    write(LOADED, to_run)

    orders = read(from_run)
    first_order = next(orders, None)
    if first_order is None:
        return
    task, takes_turns = first_order
    turns = Semaphore(0)

    def listen() -> None:
        for _ in orders:
            turns.release()
        os._exit(0)  # so that this process never outlives the run, however the run ends

    Thread(target=listen, daemon=True).start()
    job = module.job(task)
    while True:
        if takes_turns:
            turns.acquire()
        result = next(job, None)
        if result is None:
            return
        write(result, to_run)


def _main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the run, which then ends this process
    # From here on, what is printed goes to standard error, and cannot get among the messages.
    to_run = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    to_run.write(FIRST_LINE)
    try:
        _serve(sys.argv[1], sys.stdin.buffer, to_run)
    except Exception as error:
        write(f"{type(error).__name__}: {error}", to_run)
    finally:
        os._exit(0)


if __name__ == "__main__":
    _main()
