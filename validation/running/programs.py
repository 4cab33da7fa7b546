"""The file that the first word of a command stands for."""

import os
import shutil
import sys


def find_program(word: str) -> str | None:
    """The program as a shell would find it, or None.

    Left to itself, Windows looks beside the running Python before it looks on the PATH, so that `python` would be the
    base interpreter and not the virtual environment's. It also tries no ending but `.exe`.
    """
    candidates = [word]
    if sys.platform == "win32" and os.path.dirname(word):  # before Python 3.12, `which` adds no ending to a path
        endings = os.environ.get("PATHEXT", ".EXE").lower().split(os.pathsep)
        candidates = [*(word + ending for ending in endings), word]
    return next(filter(None, map(shutil.which, candidates)), None)


def is_batch_file(word: str) -> bool:
    """Windows hands such a program to its shell, which gives a meaning to `&` and the like in the arguments."""
    return sys.platform == "win32" and (find_program(word) or "").lower().endswith((".bat", ".cmd"))
