"""The options that a user sets on an engine with `METHOD+KEY=VALUE`, and the checks on them that all engines share.

Each engine has its own keys, but all take `presolve=on` and `presolve=off`.
"""

import re
from collections.abc import Iterable, Mapping
from types import MappingProxyType

from ddt.core.errors import SetUpError, in_brief, suggestion

Options = Mapping[str, str]
"""Keys and values, as the user wrote them."""
NO_OPTIONS: Options = MappingProxyType({})

_SWITCH = {"on": True, "off": False}


def split_presolve(options: Options) -> tuple[bool | None, dict[str, str]]:
    """Whether `presolve` is on or off, or None if it is neither; and the options that are left for the engine.

    Any other value of `presolve` is left among the options, as an engine may have a key of that name itself.
    """
    presolve = _SWITCH.get(options.get("presolve", "").lower())
    left = dict(options)
    if presolve is not None:
        del left["presolve"]
    return presolve, left


def require_known(engine: str, key: str, known: Iterable[str]) -> None:
    """Refuse a key that is not among the engine's `known` keys."""
    names = list(known)
    if key in names:
        return
    if key == "presolve":  # `split_presolve` has taken "on" and "off", so here the value is at fault
        raise SetUpError(f"the option 'presolve' of {engine} must be on or off")
    raise SetUpError(f"{engine} has no option {key!r}{suggestion(key, names)}")


def require_harmless(engine: str, key: str, reserved: str) -> None:
    """Refuse a key that we set ourselves, or that could make the engine's proof false. `reserved` is their pattern."""
    if re.search(reserved, key, re.IGNORECASE):
        raise SetUpError(
            f"the option {key!r} of {engine} cannot be set, as the limits or the proof depend on it; "
            "the time limit, the threads and the seed have options of their own"
        )


def bad_value(engine: str, key: str, value: str, cause: object = "") -> SetUpError:
    """The error for a value that the engine does not accept. `cause` is the engine's own complaint, if it has one."""
    message = f"the option {key!r} of {engine} cannot be {value!r}"
    complaint = in_brief(cause)
    return SetUpError(f"{message}: {complaint}" if complaint else message)
