"""Errors that the package raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib.util import find_spec


class DDTError(Exception):
    """Base of every error that ddt raises on purpose."""


class InputError(DDTError, ValueError):
    """A file, argument or instance is invalid. The message names the place and the cause."""


class NotApplicableError(InputError):
    """The chosen method cannot solve this instance, or is not installed."""


class MethodError(DDTError, RuntimeError):
    """A method failed, or returned something that the checker rejects."""


def require_extra(module: str, extra: str, purpose: str) -> None:
    if find_spec(module) is None:
        raise NotApplicableError(f"{purpose} needs {module}. In a clone of ddt, run: pip install -e '.[{extra}]'")


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A clause to append to a message about a misspelt word; empty when no choice is close."""
    close = get_close_matches(word.strip().lower(), list(choices), n=1)
    return f" (did you mean {close[0]!r}?)" if close else ""
