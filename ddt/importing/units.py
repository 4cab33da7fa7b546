"""Lengths in metres, and speeds in metres a second."""

import re
from fractions import Fraction

from ddt.core.errors import InputError

_MILE, _NAUTICAL_MILE = Fraction("1609.344"), Fraction(1852)

LENGTHS = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), Fraction(1)),
    **dict.fromkeys(("km", "kilometer", "kilometers", "kilometre", "kilometres"), Fraction(1000)),
    **dict.fromkeys(("mi", "mile", "miles"), _MILE),
    **dict.fromkeys(("ft", "foot", "feet"), Fraction("0.3048")),
    "nmi": _NAUTICAL_MILE,
}
SPEEDS = {
    **dict.fromkeys(("m/s", "mps"), Fraction(1)),
    **dict.fromkeys(("km/h", "km/hr", "kmh", "kph", "kmph"), Fraction(1000, 3600)),
    **dict.fromkeys(("mph", "mi/h"), _MILE / 3600),
    **dict.fromkeys(("kn", "kt", "knot", "knots"), _NAUTICAL_MILE / 3600),
}

_QUANTITY = re.compile(r"(.*[\d.,])\s*([^\W\d_][^\d]*)")


def split_unit(text: str) -> tuple[str, str | None]:
    """`60 km/h` as its number and its unit."""
    match = _QUANTITY.fullmatch(text.strip())
    return (match[1], match[2]) if match else (text, None)


def factor(unit: str, table: dict[str, Fraction], what: str) -> Fraction:
    if (found := table.get(unit.lower().replace(" ", "").rstrip("."))) is None:
        known = "m/s, km/h, mph or kn" if table is SPEEDS else "m, km, mi, ft or nmi"
        raise InputError(f"{what}: unknown unit {unit!r}; use {known}")
    return found


def split_heading(heading: str) -> tuple[str, str | None]:
    """`Speed (km/h)` and `length_km` as a name and a unit."""
    if match := re.fullmatch(r"(.+?)\s*[(\[](.+)[)\]]", heading):
        return match[1], match[2].strip()
    match = re.fullmatch(r"(.+?)[\s_]+(?:in[\s_])?([a-zA-Z/]+)", heading)
    return (match[1], match[2]) if match and match[2].lower() in LENGTHS | SPEEDS else (heading, None)
