"""Compiling the loops of the second process with Numba, whatever state its cache on disk is in.

Only that process imports this file. `second_core.py` tells it how to use the cache, and starts it again if it fails.
"""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import gettempdir
from typing import Any, TypeVar

from numba import config, njit

from ddt.solvers.portfolio.messages import CACHE_VARIABLE, CacheUse

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """A decorator that compiles the function on its first call, and keeps the machine code for later runs."""
    use = CacheUse(os.environ.get(CACHE_VARIABLE, CacheUse.READ))
    loop: Any = njit(nogil=True)(function)
    if use is not CacheUse.NONE:
        _enable_cache(loop)
    if use is CacheUse.RENEW:
        loop.recompile()  # nothing is compiled yet, so this only empties the function's cache
    result: Function = loop
    return result


def _enable_cache(loop: Any) -> None:
    try:
        loop.enable_caching()
    except RuntimeError:  # Numba can write neither beside the source nor in the user's folder for caches
        config.CACHE_DIR = str(_private_temporary_folder())  # type: ignore[attr-defined]
        loop.enable_caching()


def _private_temporary_folder() -> Path:
    """A folder that stays the same from run to run. A cache holds code, so nobody else may be able to write there."""
    if sys.platform == "win32":
        return Path(gettempdir(), "ddt-numba")  # each user has a temporary folder of their own
    folder = Path(gettempdir(), f"ddt-numba-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    is_open_to_others = status.st_mode & 0o077 != 0
    if status.st_uid != os.getuid() or is_open_to_others:
        raise PermissionError(f"{folder} is not private")
    return folder
