"""Reading the numbers of a certificate, which are exact and may be very long.

Reading a number takes time quadratic in its digits, so a hostile file could stall the reader. The verifier therefore
has a limit on digits, and the same limit holds here. In each function, `what` names the field for an error message.
"""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from math import log2
from reprlib import repr as brief
from typing import TypeGuard

from ddt.checking.verifier.reading import MOST_DIGITS, from_digits
from ddt.core.errors import InputError
from ddt.core.numbers import exact

_MOST_BITS = int(MOST_DIGITS * log2(10)) + 1


def read_fraction(value: object, what: str) -> Fraction:
    require_short(value, what)
    return exact(value, what)


def read_integer(value: object, what: str) -> int:
    if _is_plain_digits(value):
        return from_digits(value)
    number = read_fraction(value, what)
    if number.denominator != 1:
        raise InputError(f"{what}: expected a whole number, got {brief(value)}")
    return number.numerator


def read_number(value: object, what: str) -> int | Fraction:
    """Any exact number, as an `int` if it is whole."""
    if _is_plain_digits(value):
        return from_digits(value)
    return int_if_whole(read_fraction(value, what))


def int_if_whole(value: Fraction) -> int | Fraction:
    """The same number. Arithmetic on an `int` is many times faster than on a `Fraction`."""
    return value.numerator if value.denominator == 1 else value


def require_short(value: object, what: str) -> None:
    """Raise `InputError` if a number has too many digits, or any number within a list or a mapping."""
    if isinstance(value, Mapping):
        for item in value.values():
            require_short(item, what)
    elif isinstance(value, list | tuple):
        for item in value:
            require_short(item, what)
    elif _is_too_long(value):
        raise InputError(f"{what}: a number has over {MOST_DIGITS:,} digits, which is the limit")


def _is_too_long(value: object) -> bool:
    """The numerator and the denominator of a fraction each count alone."""
    if isinstance(value, str | Decimal):
        text = str(value)
        return len(text) > MOST_DIGITS and any(len(part) > MOST_DIGITS for part in text.split("/"))
    if isinstance(value, int | Fraction):
        return any(part.bit_length() > _MOST_BITS for part in value.as_integer_ratio())
    return False


def _is_plain_digits(value: object) -> TypeGuard[str]:
    """Nearly all numbers of a certificate are plain digits, which can be read faster than the general form."""
    return isinstance(value, str) and len(value) <= MOST_DIGITS and value.isascii() and value.isdigit()
