"""A longitude or a latitude as people write it: `-10.5`, `10.5 S`, `10°30'00"S`, or `103000S` as in aviation."""

import math
import re
from typing import NamedTuple

from ddt.importing.tables.cells import plain_number

SAME_DEGREES = 1e-3  # about 100 m, which allows for rounding and for another datum

_HEMISPHERE = "N(?:ORTH)?|S(?:OUTH)?|E(?:AST)?|W(?:EST)?"
_DECIMAL = r"\d+(?:[.,]\d*)?|[.,]\d+"
_ANGLE = re.compile(
    rf"(?P<before>{_HEMISPHERE})?\s*(?P<sign>[+-])?(?P<degrees>(?:{_DECIMAL})(?:E[+-]?\d+)?)"
    rf"(?:(?: *[°\u030aOD: ]|-(?=\d.*[NSEW]))\s*(?:(?P<minutes>{_DECIMAL})(?:(?:['\u2032\u2019: ]|-(?=\d))\s*"
    rf"(?:(?P<seconds>{_DECIMAL})(?:\"|\u201d|['\u2032\u2019]{{2}})?)?)?)?)?\s*(?P<after>{_HEMISPHERE})?"
)
# Aviation writes no separators, but always two digits for a latitude's degrees, and three for a longitude's.
_PACKED = re.compile(r"(\d\d(?=.*[NS])|\d{3}(?=.*[EW]))(\d\d)(\d\d)?(\.\d+)? ?([NSEW])")


class Angle(NamedTuple):
    degrees: float
    """With the sign that is written, whatever the hemisphere."""
    hemispheres: set[str]
    """The letters that stand beside the number."""


def angle_in(cell: str) -> Angle | None:
    """A mark is always a decimal one, as degrees never reach a thousand."""
    text = plain_number(cell).upper()
    if packed := _PACKED.fullmatch(text):
        text = " ".join(filter(None, packed.group(1, 2, 3))) + (packed[4] or "") + packed[5]
    if (match := _ANGLE.fullmatch(text)) is None:
        return None
    parts = [float(part.replace(",", ".")) for part in match.group("degrees", "minutes", "seconds") if part]
    size = sum(part / 60**place for place, part in enumerate(parts))
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]) or not math.isfinite(size):
        return None
    return Angle(-size if match["sign"] == "-" else size, {word[0] for word in match.group("before", "after") if word})


def hemisphere_in(text: str) -> str | None:
    """The letter of a cell or a unit that names a hemisphere and nothing else, such as `South` or `°W`."""
    match = re.fullmatch(rf"(?:°|DEG(?:REES)?)?[ _]?({_HEMISPHERE})", text.upper())
    return match[1][0] if match else None
