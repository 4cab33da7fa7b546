"""What a user sets on an engine with `METHOD+KEY=VALUE`. Each engine has its own keys, but all take `presolve`."""

import re
from collections.abc import Iterable, Mapping
from types import MappingProxyType

from ddt.core.errors import SetUpError, in_brief, suggestion

Options = Mapping[str, str]
NO_OPTIONS: Options = MappingProxyType({})

_SWITCH = {"on": True, "off": False}


def split_presolve(options: Options) -> tuple[bool | None, dict[str, str]]:
    """Whether `presolve` is on or off, or None if it is neither; and the options that are left for the engine."""
    switch = _SWITCH.get(options.get("presolve", "").lower())
    return switch, {key: value for key, value in options.items() if key != "presolve" or switch is None}


def require_known(engine: str, key: str, known: Iterable[str]) -> None:
    names = list(known)
    if key == "presolve" and key not in names:  # `split_presolve` has taken the values that every engine knows
        raise SetUpError(f"the option 'presolve' of {engine} must be on or off")
    if key not in names:
        raise SetUpError(f"{engine} has no option {key!r}{suggestion(key, names)}")


def require_harmless(engine: str, key: str, reserved: str) -> None:
    """`reserved` is a pattern for the options that we set ourselves, or that could make the engine's proof false."""
    if re.search(reserved, key, re.IGNORECASE):
        raise SetUpError(
            f"the option {key!r} of {engine} cannot be set, as the limits or the proof depend on it; "
            "the time limit, the threads and the seed have options of their own"
        )


def bad_value(engine: str, key: str, value: str, cause: object = "") -> SetUpError:
    return SetUpError(f"the option {key!r} of {engine} cannot be {value!r}{in_brief(cause) and ': '}{in_brief(cause)}")
