"""A command as one line of text and as a list of words, by the rules of POSIX or of Windows.

On Windows only double quotes group words, and inside them `""` stands for one. A backslash is a letter like any other,
except in a run that ends at a double quote. There each pair stands for one, and an odd one makes the quote a letter.
"""

import re
import shlex
import sys
from collections.abc import Iterable

ON_WINDOWS = sys.platform == "win32"

_WINDOWS_PIECE = re.compile(r'(?P<backslashes>\\*)(?P<quote>")|(?P<space>\s)|.')
_PLAIN_ON_WINDOWS = re.compile(r"[\w+=:,./\\-]+")


def split_command(command: str, on_windows: bool = ON_WINDOWS) -> list[str]:
    """The words of a command. A quote that is not closed is a `ValueError`."""
    return _split_on_windows(command) if on_windows else shlex.split(command)


def join_command(words: Iterable[str], on_windows: bool = ON_WINDOWS) -> str:
    """The line to type in a shell. Unlike `subprocess.list2cmdline`, it also hides `&` and `|` from that of Windows.

    >>> print(join_command(["ddt", "solve", "R&D.json"], on_windows=True))
    ddt solve "R&D.json"
    """
    return " ".join(map(_quoted_on_windows, words)) if on_windows else shlex.join(words)


def _quoted_on_windows(word: str) -> str:
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'


def _split_on_windows(command: str) -> list[str]:
    words: list[str] = []
    is_in_word = False
    is_quoted = False
    closed_at = None
    for piece in _WINDOWS_PIECE.finditer(command):
        if piece["space"] and not is_quoted:
            is_in_word = False
            continue
        if not is_in_word:
            words.append("")
            is_in_word = True
        if not piece["quote"]:
            words[-1] += piece[0]
            continue
        pairs, is_escaped = divmod(len(piece["backslashes"]), 2)
        words[-1] += "\\" * pairs
        if is_escaped:
            words[-1] += '"'
        else:
            is_quoted = not is_quoted
            if piece.start("quote") == closed_at:  # it directly follows a closing quote, so the two stand for one
                words[-1] += '"'
            closed_at = None if is_quoted else piece.end()
    if is_quoted:
        raise ValueError("No closing quotation")
    return words
