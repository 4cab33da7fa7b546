"""A table as spreadsheets save it: any usual separator, a title above the header, empty rows, decimal commas."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from ddt.core.errors import InputError, suggestion
from ddt.core.numbers import exact
from ddt.importing.units import split_heading, split_unit

_SEPARATORS = ",;\t|"
_HEADER_WITHIN = 50
_NOTHING = {"", "null", "na", "n/a", "#n/a", "nan", "none", "-"}
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


def key(heading: str) -> str:
    """What is left of a column's name without its case, spaces, punctuation and unit."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", split_heading(heading.strip())[0]).casefold())


def is_blank(cell: str) -> bool:
    return cell.lower() in _NOTHING


def identifier(cell: str) -> str:
    """A program that took the ids for numbers may have written 12 as 12.0."""
    return re.sub(r"^(-?\d+)[.,]0$", r"\1", cell)


@dataclass(frozen=True)
class Row:
    number: int
    cells: Sequence[str]


class Table:
    def __init__(self, text: str, is_header: Callable[[list[str]], object], needs: str, decimal: str | None) -> None:
        """The header is the first row that `is_header` accepts. `needs` describes such a row."""
        if text.startswith(("PK\x03\x04", "ÐÏ")):
            raise InputError("this is a workbook or an archive; save the sheet as CSV")
        self.decimal = decimal
        found = [
            (-row.number, len(row.cells), separator, row)
            for separator in _SEPARATORS
            for row in islice(_rows(text, separator, strict=False), _HEADER_WITHIN)
            if is_header([key(cell) for cell in row.cells])
        ]
        if not found:
            first = next((line.strip() for line in text.splitlines() if line.strip()), None)
            raise InputError(
                f"no header row has {needs}; " + (f"the file begins {first[:80]!r}" if first else "the file is empty")
            )
        *_, self.separator, header = max(found, key=lambda each: each[:2])
        self.headings = list(header.cells)
        self.keys = [key(cell) for cell in header.cells]
        self.rows = []
        for row in _rows(text, self.separator, strict=True):
            is_comment = len(row.cells) == 1 and row.cells[0].startswith("#")
            if row.number > header.number and row.cells != header.cells and not is_comment:
                if len(row.cells) > len(self.keys):
                    raise InputError(
                        f"row {row.number} has {len(row.cells)} cells, but the header has {len(self.keys)}; "
                        f"a cell with {self.separator!r} in it needs double quotes"
                    )
                self.rows.append(Row(row.number, [*row.cells, *[""] * (len(self.keys) - len(row.cells))]))
        if not self.rows:
            raise InputError("there is no row under the header")
        self._marks: dict[int, str | None] = {}

    def find(self, *names: str) -> int | None:
        """The column that has the first of these keys."""
        for name in names:
            if self.keys.count(name) > 1:
                both = " and ".join(repr(heading) for heading in self.headings if key(heading) == name)
                raise InputError(f"the columns {both} mean the same; rename or remove one")
            if name in self.keys:
                return self.keys.index(name)
        return None

    def named(self, heading: str) -> int:
        """The column that the user named."""
        same = [index for index, own in enumerate(self.headings) if own.casefold() == heading.strip().casefold()]
        if (column := same[0] if len(same) == 1 else self.find(key(heading))) is None:
            hint = suggestion(heading, self.headings) or f" (there are {', '.join(self.headings)})"
            raise InputError(f"there is no column {heading!r}{hint}")
        return column

    def where(self, row: Row, column: int) -> str:
        return f"row {row.number}, column {self.headings[column]!r}"

    def text(self, row: Row, column: int) -> str:
        if not row.cells[column]:
            raise InputError(f"{self.where(row, column)}: the cell is empty")
        return row.cells[column]

    def quantity(self, row: Row, column: int) -> tuple[Fraction, str | None]:
        """The number in a cell, and the unit beside it or in the heading."""
        number, unit = split_unit(self.text(row, column))
        number = _without_spaces(number)
        if "," in number or "." in number:
            if column not in self._marks:
                self._marks[column] = self.decimal or self._decimal_mark(column)
            if (mark := self._marks[column]) is None:
                raise InputError(
                    f"{self.where(row, column)}: {number!r} may have a decimal mark or a thousands mark; "
                    "give --decimal . or --decimal ,"
                )
            whole, _, rest = number.partition(mark)
            other = "," if mark == "." else "."
            if other in rest or (other in whole and not _GROUPED[other].fullmatch(whole)):
                raise InputError(
                    f"{self.where(row, column)}: {number!r} does not fit the column's decimal mark {mark!r}"
                )
            number = whole.replace(other, "") + (f".{rest}" if rest else "")
        return exact(number, self.where(row, column)), unit or split_heading(self.headings[column])[1]

    def _decimal_mark(self, column: int) -> str | None:
        """By the column's first number that can be read in one way only; or else by what goes with the separator."""
        marks: set[str] = set()
        for row in self.rows:
            number = _without_spaces(split_unit(row.cells[column])[0])
            if own := re.findall(r"[.,]", number):
                if len(own) > 1 and len(set(own)) == 1:
                    return "," if own[0] == "." else "."
                if len(own) > 1 or not _GROUPED[own[0]].fullmatch(number):
                    return str(own[-1])
                marks.update(own)
        usual = "," if self.separator == ";" else "."
        return usual if marks == {usual} else None


def _without_spaces(number: str) -> str:
    number = unicodedata.normalize("NFKC", number).replace("\N{MINUS SIGN}", "-").strip().lstrip("'")
    return re.sub(r"(?<=\d)[ '\N{RIGHT SINGLE QUOTATION MARK}](?=\d{3}(?!\d))", "", number)


def _rows(text: str, separator: str, strict: bool) -> Iterator[Row]:
    """The rows that are not empty, numbered as a spreadsheet shows them, without empty cells at their ends."""
    csv.field_size_limit(max(csv.field_size_limit(), 2**24))  # a geometry column can be long
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        for number, cells in enumerate(reader, 1):
            # A quote that is never closed swallows the rows after it, and looks like one long cell.
            if (
                strict
                and any(cell.count(separator) > 1 and re.search(r"[\r\n]", cell) for cell in cells)
                and text.count('"') % 2
            ):
                raise InputError(f"row {number}: a double quote is not closed")
            cleaned = [_clean(cell) for cell in cells]
            while cleaned and not cleaned[-1]:
                cleaned.pop()
            if cleaned:
                yield Row(number, cleaned)
    except csv.Error as error:
        if strict:
            raise InputError(f"line {reader.line_num}: {error}") from None


def _clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", re.sub("[\u200b\u200e\u200f\ufeff]", "", cell).replace("\xa0", " "))
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
