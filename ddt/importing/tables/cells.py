"""Single cells and headings, as text."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real

from ddt.core.numbers import to_text
from ddt.importing.tables.units import split_heading

YES = {"1", "true", "yes", "y", "t", "-1", "x", "ja", "wahr", "oui", "vrai"}
NO = {"0", "false", "no", "n", "f", "nein", "falsch", "non", "faux"}

_NOTHING = {"", "null", "na", "n/a", "nan", "none", "-"}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_SCIENTIFIC = re.compile(r"-?\d(?:[.,](\d+))?[eE]\+(\d{1,3})")
_WHOLE = re.compile(r"(-?\d+)[.,](?!000$)0+")  # 2.000 may be two thousand
# As spreadsheets show them in any language: #REF!, #¿NOMBRE?, #N/A, #NV, Err:502, and #### for a narrow column.
_ERROR = re.compile(
    r"#([¡¿]?[^\W\d][\w/.]*[!?]|[^\W\d]/[^\W\d]( .*)?|NV|YOK|GETTING_DATA|##+)|(Err|Fehler): ?\d{3}", re.I
)
_SURE_DIGITS = 15  # of a number in a spreadsheet, or in a float


class StoredNumber(str):
    """A number that the file held as one, so that its decimal mark is not in doubt."""


class Unread(str):
    """A workbook's cell whose value is not known."""

    fault: str


def stored(text: str) -> str:
    """A cell that its format declares to be a number."""
    return StoredNumber(text) if _NUMBER.fullmatch(text) else clean(text)


def cell_of(value: object) -> str:
    """A value of a format that has types."""
    if isinstance(value, str):
        return value if isinstance(value, StoredNumber | Unread) else clean(value)
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, Integral | Decimal):
        return StoredNumber(value)
    if isinstance(value, Fraction):
        return StoredNumber(to_text(value))
    if isinstance(value, Real):
        return "" if value != value else StoredNumber(str(value).removesuffix(".0"))
    if isinstance(value, list | tuple):
        return f"[{', '.join(repr(item) if isinstance(item, str) else str(item) for item in value)}]"
    return "" if value is None else str(value)


def clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", re.sub("[\u200b\u200e\u200f\ufeff]", "", cell).replace("\xa0", " "))
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def key(heading: str) -> str:
    """What is left of a column's name without its case, spaces, punctuation and unit."""
    return re.sub(r"[\W_]", "", split_heading(heading.strip())[0].casefold())


def is_blank(cell: str) -> bool:
    return cell.lower() in _NOTHING


def truth_of(cell: str) -> bool | None:
    """None if it is neither a yes nor a no."""
    word = identifier(cell).lower()
    return word in YES if word in YES | NO else None


def plain_number(number: str) -> str:
    """With an ASCII minus and ASCII digits, and without the spaces or apostrophes that group thousands."""
    number = unicodedata.normalize("NFKC", number).replace("\N{MINUS SIGN}", "-").strip().lstrip("'")
    return re.sub(r"(?<=\d)[ '\N{RIGHT SINGLE QUOTATION MARK}](?=\d{3}(?!\d))", "", number)


def is_error(cell: str) -> bool:
    return isinstance(cell, Unread) or bool(_ERROR.fullmatch(cell))


def fault_of(error: str) -> str:
    return error.fault if isinstance(error, Unread) else f"{error!r} is a spreadsheet's error"


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.replace(",", ".")))


def identifier(cell: str) -> str:
    """A program that took the ids for numbers may have written 12 as 12.00, or as 1.2e+01."""
    if _SCIENTIFIC.fullmatch(cell) and not is_rounded_id(cell):
        cell = format(Decimal(cell.replace(",", ".")).normalize(), "f")
    return match[1] if (match := _WHOLE.fullmatch(cell)) else str(cell)


def is_rounded_id(cell: str) -> bool:
    match = _SCIENTIFIC.fullmatch(cell)
    return match is not None and int(match[2]) > min(len(match[1] or ""), _SURE_DIGITS)


def likeness(vertex: str) -> str:
    """The same for ids that a spreadsheet or a typist may have made of one: 002, 2 and 2.000; or Pier and pier."""
    if re.fullmatch(r"\d{1,3}([.,' ]\d{3})+", vertex) and not re.fullmatch(r"\d+\.000", vertex):
        return re.sub(r"\D", "", vertex)
    return re.sub(r"^'?0*(\d+)(\.000)?$", r"\1", vertex).casefold()
