"""Checks on the shape of values that come from users."""

from collections.abc import Collection, Iterable, Mapping
from numbers import Integral
from reprlib import repr as brief
from typing import Any

from ddt.core.errors import InputError, suggestion
from ddt.core.numbers import to_text

_KINDS = {"ddt": "an instance", "ddt-result": "a result", "ddt-certificate": "a certificate", "ddt-report": "a report"}


def require_format(found: object, expected: str) -> None:
    if found != expected:
        kind, wanted = (_KINDS.get(str(name).partition("/")[0]) for name in (found, expected))
        if kind not in (None, wanted):
            raise InputError(f"this is {kind} ({found!r}), but {wanted} is needed here")
        raise InputError(f"the format is {brief(found)}, but this version reads {wanted} in {expected!r}")


def label(value: object, what: str) -> str:
    """The name of a vertex or an agent: 7 and "7" are the same."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return to_text(int(value))
    raise InputError(f"{what}: expected a string or an integer, got {brief(value)}")


def labels(values: object, what: str) -> tuple[str, ...]:
    listed = items(values, what)
    if set(map(type, listed)) <= {int, str}:
        try:
            return tuple(map(str, listed))
        except ValueError:  # an integer too long for str()
            pass
    return tuple(label(value, what) for value in listed)


def items(value: object, what: str, size: int | None = None, shape: str = "a list") -> tuple[Any, ...]:
    """The items of a list, of which there must be `size` if that is given."""
    if isinstance(value, list | tuple) or (isinstance(value, Iterable) and not isinstance(value, str | bytes | dict)):
        listed = tuple(value)
        if size is None or len(listed) == size:
            return listed
    raise InputError(f"{what}: expected {shape}, got {brief(value)}")


def mapping(value: object, what: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{what}: expected an object, got {brief(value)}")
    return value


def record(value: object, what: str, required: Collection[str], optional: Collection[str] = ()) -> Mapping[str, Any]:
    """An object with all the required keys, and no unknown one."""
    found = mapping(value, what)
    known = [*required, *optional]
    for key in found:
        if key not in known:
            hint = suggestion(str(key), known) or f" (the keys are {', '.join(known)})"
            raise InputError(f"{what}: unknown key {key!r}{hint}")
    for key in required:
        if key not in found:
            raise InputError(f"{what}: the key {key!r} is missing")
    return found
