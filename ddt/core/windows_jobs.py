"""Job objects, with which Windows ends a group of processes, even if the one that started them is killed.

A process that is in a job has all that it starts in the job too. On other systems, nothing here does anything.
"""

import ctypes
import os
import sys
from functools import cache
from time import perf_counter, sleep
from typing import Any

_ACCOUNTING = 1  # JobObjectBasicAccountingInformation
_EXTENDED_LIMITS = 9  # JobObjectExtendedLimitInformation
_KILL_ON_CLOSE = 0x2000
_RIGHT_TO_ASSIGN = 0x0001
_RIGHTS_TO_ADOPT = 0x0101  # PROCESS_SET_QUOTA and PROCESS_TERMINATE
_TICKS_PER_SECOND = 10**7
_SECONDS_TO_END = 5
_PAUSE_SECONDS = 0.005


class _ExtendedLimits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which only the flags are set."""

    _fields_ = (
        ("time_limits", ctypes.c_int64 * 2),
        ("flags", ctypes.c_uint32),
        ("working_set_limits", ctypes.c_size_t * 2),
        ("most_processes", ctypes.c_uint32),
        ("affinity", ctypes.c_size_t),
        ("priorities", ctypes.c_uint32 * 2),
        ("transfers", ctypes.c_uint64 * 6),
        ("memory", ctypes.c_size_t * 4),
    )


class _Accounts(ctypes.Structure):
    """JOBOBJECT_BASIC_ACCOUNTING_INFORMATION."""

    _fields_ = (
        ("user_ticks", ctypes.c_int64),
        ("kernel_ticks", ctypes.c_int64),
        ("ticks_of_this_period", ctypes.c_int64 * 2),
        ("page_faults", ctypes.c_uint32),
        ("all_processes", ctypes.c_uint32),
        ("active_processes", ctypes.c_uint32),
        ("ended_processes", ctypes.c_uint32),
    )


class WindowsJob:
    """Its processes are killed when it is closed, or when the process that made it ends in any way."""

    def __init__(self) -> None:
        self.name = f"ddt-{os.urandom(8).hex()}"
        self._handle: int | None = None
        if sys.platform == "win32":
            self._handle = _kernel().CreateJobObjectW(None, self.name)
            limits = _ExtendedLimits(flags=_KILL_ON_CLOSE)
            _kernel().SetInformationJobObject(
                self._handle, _EXTENDED_LIMITS, ctypes.byref(limits), ctypes.sizeof(limits)
            )

    def adopt(self, pid: int) -> None:
        """Put a process in the job. What it has started before now stays outside; `join_job` has no such gap."""
        if self._handle is not None:
            _assign(self._handle, pid)

    def close(self) -> None:
        """It waits for the processes to end, as Windows cannot delete the files that they have open."""
        handle = self._handle
        if handle is None:
            return
        self._handle = None
        _kernel().TerminateJobObject(handle, 1)
        deadline = perf_counter() + _SECONDS_TO_END
        while _accounts(handle).active_processes and perf_counter() < deadline:
            sleep(_PAUSE_SECONDS)
        _kernel().CloseHandle(handle)


def join_job(name: str) -> None:
    """Put this process in a job that another has made. It keeps no handle, which would keep the job open."""
    if sys.platform == "win32" and (handle := _kernel().OpenJobObjectW(_RIGHT_TO_ASSIGN, False, name)):
        _assign(handle, os.getpid())
        _kernel().CloseHandle(handle)


def cpu_seconds_of_own_job() -> float:
    """The processor time of all processes that are or were in this one's job, and 0 if there is no job."""
    if sys.platform == "win32":
        accounts = _accounts(None)
        return float(accounts.user_ticks + accounts.kernel_ticks) / _TICKS_PER_SECOND
    return 0


def _assign(job: int, pid: int) -> None:
    if process := _kernel().OpenProcess(_RIGHTS_TO_ADOPT, False, pid):
        _kernel().AssignProcessToJobObject(job, process)
        _kernel().CloseHandle(process)


def _accounts(job: int | None) -> _Accounts:
    accounts = _Accounts()
    _kernel().QueryInformationJobObject(job, _ACCOUNTING, ctypes.byref(accounts), ctypes.sizeof(accounts), None)
    return accounts


@cache
def _kernel() -> Any:
    """The functions of Windows that are used here, with their types. Without those, ctypes would cut a handle short."""
    if sys.platform != "win32":
        raise AssertionError("only Windows has job objects")
    from ctypes.wintypes import BOOL, DWORD, HANDLE, INT, LPCWSTR, LPVOID, UINT

    signatures: dict[str, tuple[Any, list[Any]]] = {
        "CreateJobObjectW": (HANDLE, [LPVOID, LPCWSTR]),
        "OpenJobObjectW": (HANDLE, [DWORD, BOOL, LPCWSTR]),
        "OpenProcess": (HANDLE, [DWORD, BOOL, DWORD]),
        "SetInformationJobObject": (BOOL, [HANDLE, INT, LPVOID, DWORD]),
        "QueryInformationJobObject": (BOOL, [HANDLE, INT, LPVOID, DWORD, LPVOID]),
        "AssignProcessToJobObject": (BOOL, [HANDLE, HANDLE]),
        "TerminateJobObject": (BOOL, [HANDLE, UINT]),
        "CloseHandle": (BOOL, [HANDLE]),
    }
    kernel = ctypes.WinDLL("kernel32")
    for name, (returned, arguments) in signatures.items():
        getattr(kernel, name).restype = returned
        getattr(kernel, name).argtypes = arguments
    return kernel
