"""A folder for a solver that is a program. Neither outlasts the run, even if this process is killed."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

# The shell waits for a line. If its input closes without one, this process is dead, and it runs this file.
_GUARD = 'trap "" INT TERM HUP; read -r _ || exec "$@"'
_SECONDS_TO_END = 5


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A program counts as the run's own if its command names a file in the folder."""
    folder = tempfile.mkdtemp(prefix="ddt-")
    guard = None
    try:
        if os.name == "posix":
            words = ["/bin/sh", "-c", _GUARD, "guard", sys.executable, "-P", __file__, folder]
            guard = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        yield Path(folder)
    finally:
        _clear(folder, psutil.Process().children(recursive=True))
        if guard is not None:
            guard.communicate(b"\n")


def _clear(folder: str, suspects: Iterable[psutil.Process]) -> None:
    killed = []
    for process in suspects:
        with suppress(psutil.Error):
            if any(folder + os.sep in word for word in process.cmdline()):
                process.kill()
                killed.append(process)
    if sys.platform == "win32":  # it cannot delete the files that a dying program still has open
        psutil.wait_procs(killed, timeout=_SECONDS_TO_END)
    shutil.rmtree(folder, ignore_errors=True)


def _in_this_group() -> Iterator[psutil.Process]:
    for process in psutil.process_iter():
        with suppress(OSError):
            if os.getpgid(process.pid) == os.getpgrp():
                yield process


if __name__ == "__main__":
    _clear(sys.argv[1], _in_this_group())
