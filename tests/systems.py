"""What the tests have to do differently on Linux, macOS and Windows."""

import ctypes
import multiprocessing
import signal
import sys

import psutil
import pytest

from ddt.io.command_lines import join_command

WINDOWS = sys.platform == "win32"
WINE = WINDOWS and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version")

needs_signals = pytest.mark.skipif(WINDOWS, reason="on Windows, sending a signal kills the process at once")
needs_sh = pytest.mark.skipif(WINDOWS, reason="it runs a script of a POSIX shell")
needs_fork = pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="Windows has no fork")

KILL = signal.SIGTERM if WINDOWS else signal.SIGKILL
"""The signal that no process can catch."""


def python_command(*arguments):
    """The line that `--external` takes for this Python."""
    return join_command([sys.executable, *map(str, arguments)])


def script(path, posix, windows):
    """A program of the system's shell. On Windows its name gets the ending `.bat`."""
    if WINDOWS:
        path = path.with_name(f"{path.name}.bat")
        path.write_text(f"@echo off\n{windows}\n")
    else:
        path.write_text(f"#!/bin/sh\n{posix}\n")
        path.chmod(0o755)
    return path


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
