"""What a run costs in memory and processor time."""

import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from time import perf_counter, process_time

import psutil

from ddt.core.windows_jobs import cpu_seconds_of_own_job

_SURVEY_PAUSE = 0.05
_PAUSE_PER_SURVEY_SECOND = 10  # surveys take at most a tenth of the time


class MemoryMeter:
    """The memory of a worker and of all that it has started, seen from outside."""

    def __init__(self, worker: int, guard: int | None, idle_kilobytes: int | None) -> None:
        """Without `idle_kilobytes`, the worker only waits for a command, and its own memory does not count."""
        self._worker, self._guard = worker, guard
        self._own = [] if idle_kilobytes is None else [worker]
        self._idle = self.peak_kilobytes = idle_kilobytes or 0
        self._next_survey = perf_counter() + _SURVEY_PAUSE

    def sample(self) -> None:
        """The worker is quick to read. A survey of the processes below it is slow, and so is made less often."""
        kilobytes = sum(map(resident_kilobytes, self._own))
        if (began := perf_counter()) >= self._next_survey:
            if (surveyed := self._survey()) > self.peak_kilobytes:
                # A process that starts or ends during a survey can make pages count twice, so a second must confirm it.
                kilobytes = max(kilobytes, min(surveyed, self._survey()))
            self._next_survey = perf_counter() + max(_SURVEY_PAUSE, _PAUSE_PER_SURVEY_SECOND * (perf_counter() - began))
        self.peak_kilobytes = max(self.peak_kilobytes, kilobytes)

    @property
    def grown_megabytes(self) -> float:
        return (self.peak_kilobytes - self._idle) / 1024

    def _survey(self) -> int:
        try:
            below = [child.pid for child in psutil.Process(self._worker).children(recursive=True)]
        except psutil.Error:
            return 0
        return _held_together([*self._own, *(process for process in below if process != self._guard)])


def _held_together(processes: Sequence[int]) -> int:
    """Kilobytes, with each shared page counted once.

    Linux splits a page among the processes that share it (the proportional set size). For the pages of libraries that
    would depend on what else runs on the machine, so these count in full, for the process that has the most.
    """
    shares = [_figures(process, "smaps_rollup") for process in processes] if len(processes) > 1 else []
    if not any("Pss_Anon" in share for share in shares):
        return sum(map(resident_kilobytes, processes))
    libraries = max(_figures(process, "status").get("RssFile", 0) for process in processes)
    return libraries + sum(share.get("Pss_Anon", 0) + share.get("Pss_Shmem", 0) for share in shares)


def resident_kilobytes(process: int) -> int:
    try:
        return int(psutil.Process(process).memory_info().rss) // 1024
    except psutil.Error:
        return 0


def _figures(process: int, file: str) -> dict[str, int]:
    """The kilobytes that a file under /proc lists; none if the process has gone, or on another system."""
    try:
        text = Path(f"/proc/{process}/{file}").read_text(errors="replace")
    except OSError:
        return {}
    return {name: int(value) for name, value in re.findall(r"^(\w+):\s+(\d+) kB$", text, re.MULTILINE)}


def cpu_seconds() -> float:
    """Of this worker with all its threads, and of the programs that it has waited for."""
    times = os.times()
    # Windows does not add a child's time to its parent's, but it keeps the account of the worker's job.
    return max(process_time() + times.children_user + times.children_system, cpu_seconds_of_own_job())


class OwnPeak:
    """The most memory that this process holds from now on."""

    def __init__(self) -> None:
        self._earlier_peak = 0 if _forget_peak() else peak_kilobytes(os.getpid())

    def kilobytes(self) -> int:
        """A peak from before hides a lower one. The present memory then stands in, beside the parent's samples."""
        peak = peak_kilobytes(os.getpid())
        return peak if peak > self._earlier_peak else resident_kilobytes(os.getpid())


def _forget_peak() -> bool:
    """Whether it worked, which it does only on Linux."""
    if sys.platform == "linux":
        with suppress(OSError):
            Path("/proc/self/clear_refs").write_text("5")
            return True
    return False


def peak_kilobytes(process: int) -> int:
    """Of one process alone, however brief the peak was. Where the system does not tell, it is the present memory."""
    if sys.platform == "win32":
        with suppress(psutil.Error):
            return int(psutil.Process(process).memory_info().peak_wset) // 1024
    if sys.platform == "darwin" and process == os.getpid():
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024  # macOS counts it in bytes
    return _figures(process, "status").get("VmHWM") or resident_kilobytes(process)


def as_megabytes(kilobytes: int) -> dict[str, float]:
    return {"peak_mb": max(1, kilobytes // 1024)} if kilobytes else {}
