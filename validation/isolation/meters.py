"""What a run costs in memory and processor time. Only Linux tells the memory."""

import os
from contextlib import suppress
from pathlib import Path
from time import process_time


def cpu_seconds() -> float:
    """Of this process with all its threads, and of the programs that it has waited for."""
    times = os.times()
    return process_time() + times.children_user + times.children_system


def forget_peak_memory() -> None:
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def peak_kilobytes(process: int | str = "self") -> int:
    """0 if it is not known."""
    with suppress(OSError, IndexError):
        return int(Path(f"/proc/{process}/status").read_text().split("VmHWM:")[1].split()[0])
    return 0


def as_megabytes(kilobytes: int) -> dict[str, float]:
    return {"peak_mb": max(1, kilobytes // 1024)} if kilobytes else {}
