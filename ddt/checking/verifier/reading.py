"""JSON, and the shapes and exact numbers in it. No number passes through floating point."""

import json
import re
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import log2
from reprlib import repr as brief
from typing import Any

MOST_BYTES = 2**30
MOST_DIGITS = 200_000
"""In a number of a certificate, as reading one takes time quadratic in its digits."""

_DECIMAL = re.compile(r"\s*[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?0*\d{1,4})?\s*", re.ASCII)
_TOO_LONG = f"a number has over {MOST_DIGITS:,} digits, which is the limit"
_SHORT = 600  # digits; `int` and `str` may refuse to convert more, and `Decimal` does not


class Rejected(Exception):
    """The certificate proves nothing. The message names the check that fails."""


def parse_json(content: bytes) -> Any:
    try:
        text = content.decode("utf-8-sig")  # given bytes, `json` would guess, and could merge two names
        return json.loads(text, parse_float=Decimal, parse_int=_integer, object_pairs_hook=_without_repeats)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise Rejected(f"reading: this is not valid JSON: {error}") from None


def _integer(digits: str) -> int | str:
    return int(digits) if len(digits) < _SHORT else digits


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise Rejected("reading: a key is given twice in one object")
    return dict(pairs)


def fields(value: object, what: str, required: Collection[str], optional: Collection[str] = ()) -> Mapping[str, Any]:
    """An object with all the required keys, and no unknown one."""
    if not isinstance(value, Mapping):
        raise Rejected(f"reading: {what}: expected an object")
    for key in value:
        if key not in required and key not in optional:
            raise Rejected(f"reading: {what}: unknown key {brief(key)}")
    for key in required:
        if key not in value:
            raise Rejected(f"reading: {what}: the key {key!r} is missing")
    return value


def items(value: object, what: str, size: int | None = None) -> Sequence[Any]:
    if not isinstance(value, (list, tuple)) or size not in (None, len(value)):
        raise Rejected(f"reading: {what}: expected a list{f' of {size}' if size else ''}")
    return value


def flag(value: object, what: str) -> bool:
    if not isinstance(value, bool):
        raise Rejected(f"reading: {what}: expected true or false")
    return value


def name(value: object, what: str) -> str:
    """That of a vertex or an agent. 7 and "7" are the same."""
    if isinstance(value, str):
        return value
    if type(value) is not int:
        raise Rejected(f"reading: {what}: expected a string or an integer")
    return in_digits(value)


def number(value: object, what: str, most_digits: float = MOST_DIGITS) -> Fraction:
    """From a JSON number, or from a string such as "0.1", "22/7" or "1e-12"."""
    if isinstance(value, (int, Fraction)) and not isinstance(value, bool):
        if max(value.numerator.bit_length(), value.denominator.bit_length()) > most_digits * log2(10):
            raise Rejected(f"reading: {what}: {_TOO_LONG}")
        return Fraction(value)
    parts = str(value).split("/") if isinstance(value, (str, Decimal, float)) else []
    if any(len(part) > most_digits for part in parts):
        raise Rejected(f"reading: {what}: {_TOO_LONG}")
    if len(parts) not in (1, 2) or not all(map(_DECIMAL.fullmatch, parts)):
        raise Rejected(f"reading: {what}: expected a number such as 3, 0.25, 22/7 or 1e-12")
    top = Fraction(Decimal(parts[0]))
    if len(parts) == 1:
        return top
    bottom = Fraction(Decimal(parts[1]))
    if bottom == 0:
        raise Rejected(f"reading: {what}: it divides by zero")
    return top / bottom


def natural(value: object, what: str, most_digits: float = MOST_DIGITS) -> int:
    """A whole number of zero or more."""
    if isinstance(value, str) and len(value) <= MOST_DIGITS and value.isascii() and value.isdigit():  # by far the most
        return from_digits(value)
    found = value if type(value) is int and value.bit_length() < MOST_DIGITS else number(value, what, most_digits)
    if found.denominator != 1 or found < 0:
        raise Rejected(f"reading: {what}: expected a whole number of zero or more")
    return found.numerator


def from_digits(digits: str) -> int:
    """By halves, which is many times quicker for a long number."""
    if len(digits) < _SHORT:
        return int(digits)
    half = len(digits) // 2
    power: int = 10**half
    return from_digits(digits[:-half]) * power + from_digits(digits[-half:])


def in_digits(value: int) -> str:
    return str(value) if value.bit_length() < 3 * _SHORT else f"{Decimal(value):f}"
