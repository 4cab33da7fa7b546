"""Lengths in metres, times in seconds, and speeds in metres a second."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction

from ddt.core.errors import InputError
from ddt.core.numbers import exact

_MILE, _NAUTICAL_MILE = Fraction("1609.344"), Fraction(1852)

LENGTHS = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), Fraction(1)),
    **dict.fromkeys(("km", "kilometer", "kilometers", "kilometre", "kilometres"), Fraction(1000)),
    **dict.fromkeys(("mi", "mile", "miles"), _MILE),
    **dict.fromkeys(("ft", "foot", "feet"), Fraction("0.3048")),
    **dict.fromkeys(("yd", "yard", "yards"), Fraction("0.9144")),
    **dict.fromkeys(("nmi", "nm", "nauticalmile", "nauticalmiles"), _NAUTICAL_MILE),
}
TIMES = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), Fraction(1)),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), Fraction(60)),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(3600)),
}
SPEEDS = {
    **{f"{length}/{time}": LENGTHS[length] / TIMES[time] for length in LENGTHS for time in TIMES},
    "mps": Fraction(1),
    **dict.fromkeys(("kmh", "kph", "kmph"), Fraction(1000, 3600)),
    "mph": _MILE / 3600,
    **dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), _NAUTICAL_MILE / 3600),
}
del SPEEDS["m/h"]  # written for miles an hour as often as for metres

_QUANTITY = re.compile(r"(.*[\d.,])\s*([^\W\d_][^\d]*)")
_LENGTH, _TIME = "|".join(LENGTHS), "|".join(TIMES)
_UNIT = "|".join([rf"(?:{_LENGTH})(?:(?:/|_|[ _]per[ _])(?:{_TIME}))?", *(unit for unit in SPEEDS if "/" not in unit)])
_DURATION = r"(?:(?:un)?load(?:ing)?|handover|ready)(?:[\s_]?time)?|ready[\s_]?after|endurance"
_HEADINGS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        # The unit comes last, in `Range (loaded) (km)` and in `Speed (cruise, km/h)`.
        r"(.+?)\s*[(\[](?:.*[(\[,])?\s*(.+?)\s*[)\]]",
        rf"(.+?)[\s_]+(?:in[\s_])?({_UNIT})",
        rf"(length|len|distance|dist|radius|range|speed)[.:-]?({_UNIT})",
        rf"(.+?(?-i:[a-z]))(?=(?-i:[A-Z]))({_UNIT})",
        # Only after the name of a duration, since `speed_min` is no number of minutes.
        rf"({_DURATION})[\s_.:-]*(?:in[\s_])?({_TIME})",
    )
]


def split_unit(text: str) -> tuple[str, str | None]:
    """`60 km/h` as its number and its unit."""
    match = _QUANTITY.fullmatch(text.strip())
    return (match[1], match[2]) if match else (text, None)


def factor(unit: str, table: Mapping[str, Fraction], what: str) -> Fraction:
    """The size of a unit from `LENGTHS`, `TIMES` or `SPEEDS`."""
    spelling = re.sub(r"[ _]per[ _]|_", "/", unit.lower()).replace(" ", "").replace(".", "")
    if spelling not in table:
        usual = ("m", "km", "mi", "ft", "yd", "nmi", "s", "min", "h", "m/s", "km/h", "mph", "kn")
        *others, last = (name for name in usual if name in table)
        raise InputError(f"{what}: unknown unit {unit!r}; use {', '.join(others)} or {last}")
    return table[spelling]


def split_heading(heading: str) -> tuple[str, str | None]:
    """`Speed (km/h)`, `length_km` and `lengthKm` as a name and a unit."""
    heading = unicodedata.normalize("NFKC", heading)
    match = next(filter(None, (pattern.fullmatch(heading) for pattern in _HEADINGS)), None)
    return (match[1], match[2]) if match else (heading, None)


def quantity(value: object, what: str) -> tuple[Fraction, str | None]:
    """An option's number, and its unit if it has one."""
    number, unit = split_unit(value) if isinstance(value, str) else (value, None)
    return exact(number, what), unit
