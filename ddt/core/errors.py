"""Errors that the package raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib.util import find_spec

_LONGEST_QUOTE = 200


class DDTError(Exception):
    """Base of every error that ddt raises on purpose.

    >>> from ddt import Agent
    >>> try:
    ...     Agent("van", 0, interval=(0, 6))
    ... except DDTError as error:
    ...     print(error)
    agent 'van': the speed must be above zero, not 0
    """


class InputError(DDTError, ValueError):
    """A file, argument or instance is invalid. The message names the place and the cause.

    >>> from ddt import Agent
    >>> Agent("van", 1, vertices=[])
    Traceback (most recent call last):
    ddt.core.errors.InputError: agent 'van': the area is empty
    """


class NotApplicableError(InputError):
    """The chosen method cannot solve this instance, or is not installed.

    >>> from ddt import Agent, Instance, solve
    >>> star = Instance(1, 2, [Agent("van", 1, vertices=range(4))], edges=[(0, 1, 1), (0, 2, 1), (0, 3, 1)])
    >>> try:
    ...     result = solve(star, "path")
    ... except NotApplicableError:
    ...     result = solve(star, "search")
    >>> result.method
    'search'
    """


class SetUpError(InputError):
    """A solver could not be started: it lacks a file, a library or a licence, or an option of it is wrong.

    That says nothing of its answers, so it is no finding.
    """


class MethodError(DDTError, RuntimeError):
    """A method failed, or returned something that the checker rejects. The input is not at fault.

    >>> issubclass(MethodError, DDTError), issubclass(MethodError, InputError)
    (True, False)
    """


def require_extra(module: str, extra: str, purpose: str) -> None:
    if find_spec(module) is None:
        raise NotApplicableError(f"{purpose} needs {module}. In a clone of ddt, run: pip install -e '.[{extra}]'")


def in_brief(message: object) -> str:
    """The start of another program's message, on one line. An engine may quote a whole model."""
    line = " ".join(str(message).split())
    return line if len(line) <= _LONGEST_QUOTE else f"{line[:_LONGEST_QUOTE]} ..."


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A clause to append to a message about a misspelt word; empty when no choice is close."""
    close = get_close_matches(word.strip().lower(), list(choices), n=1)
    return f" (did you mean {close[0]!r}?)" if close else ""
