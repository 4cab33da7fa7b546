"""The columns or attributes of any format, and the one place where they become names, numbers and units."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ddt.core.errors import InputError, suggestion
from ddt.core.numbers import exact
from ddt.importing.tables.cells import (
    StoredNumber,
    cell_of,
    fault_of,
    identifier,
    is_error,
    is_rounded_id,
    key,
    plain_number,
)
from ddt.importing.tables.roles import Choice, Role, offer_of_columns
from ddt.importing.tables.units import split_heading, split_unit
from ddt.io.text import warn

_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


@dataclass(frozen=True)
class Wanted:
    """How to tell the table that is looked for, among the rows, sheets or layers of a file."""

    kind: str
    """A key of `ROLES_OF`."""
    needs: str
    needed_roles: Sequence[Role]
    """Those that `needs` speaks of."""
    fits: Callable[[list[str]], object]
    """Takes the keys of a header's cells."""
    shape: str
    """The kind of geometry that a layer must have."""
    bare_headings: Sequence[str] = ()
    """What the columns of a list without a header mean, if there may be one."""
    other_shape: str | None = None
    """The kind that will do if no layer has the first."""
    may_be_matrix: bool = False
    """Whether a square matrix of distances will do."""
    choices: Sequence[Choice] = ()

    def is_header(self, keys: list[str]) -> bool:
        """A column that the user chose for a role counts as if it had the role's usual heading."""
        chosen = [choice.role_in(self.kind) for choice in self.choices if key(choice.heading) in keys]
        return bool(self.fits([*keys, *(role.keys[0] for role in chosen if role and role.keys)]))

    def offer(self, headings: Sequence[str]) -> str:
        """What to do about a table whose header does not fit."""
        return offer_of_columns(self.needed_roles, headings)


@dataclass(slots=True)
class Row:
    number: int
    cells: Sequence[str]
    geometry: Any = None
    """As in GeoJSON, or a Shapely object."""
    name: str | None = None


@dataclass
class Table:
    headings: list[str]
    rows: list[Row]
    noun: str = "row"
    usual_mark: str = "."
    decimal: str | None = None
    is_layer: bool = False
    """Whether it is a layer of a GIS, in which the geometry comes first and the attributes second."""
    crs: object = None
    has_header: bool = True
    kind: str = "network"
    title: str = "the network"
    """How messages call it: by its kind, or by its file where there may be several of that kind."""
    chosen: dict[Role, int] = field(default_factory=dict)
    """The columns that `--column` gives to roles."""

    # What is used of it, and what is not. `accounts.py` reports that.
    filled_by: dict[Role, list[int]] = field(default_factory=dict)
    """The columns of each role that was looked for."""
    mentioned: set[int] = field(default_factory=set)
    """The further columns that are accounted for: a condition reads them, or a warning has named them."""
    left_out: list[str] = field(default_factory=list)
    """What else its file holds, such as another layer."""
    file: str | None = None
    """The path that it was read from. Another table from there may be what this one leaves out."""
    comment_rows: list[str] = field(default_factory=list)
    choices_taken: list[Choice] = field(default_factory=list)
    used_decimal: bool = False

    _marks: dict[int, str | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.keys = list(map(key, self.headings))
        self.units = [split_heading(heading.strip())[1] for heading in self.headings]

    @classmethod
    def of_records(cls, records: Iterable[Mapping[Any, object]], noun: str) -> "Table":
        listed = list(records)
        heading = {name: str(name) for record in listed for name in record}
        if all(len({heading[name].casefold() for name in record}) == len(record) for record in listed):
            first: dict[str, str] = {}  # `Name` in one record is `name` in another
            heading = {name: first.setdefault(text.casefold(), text) for name, text in heading.items()}
        names = list(dict.fromkeys(heading.values()))
        cells = ({heading[name]: cell_of(value) for name, value in record.items()} for record in listed)
        rows = [Row(number, [own.get(name, "") for name in names]) for number, own in enumerate(cells, 1)]
        return cls(names, rows, noun)

    def columns(self, *names: str) -> list[int]:
        """All that have one of these keys, in the order of the keys."""
        return [column for name in names for column, own in enumerate(self.keys) if own == name]

    def take_choices(self, choices: Sequence[Choice]) -> None:
        """Those that name one of its roles and one of its headings."""
        for choice in choices:
            role = choice.role_in(self.kind)
            if role is None or (column := self.spelled(choice.heading)) is None:
                continue
            if self.chosen.setdefault(role, column) != column:
                raise InputError(
                    f"--column gives the role {role.name} to both {self.headings[self.chosen[role]]!r} and "
                    f"{self.headings[column]!r}; put the table in front, as in {self.kind}.{role.name}={choice.heading}"
                )
            self.choices_taken.append(choice)

    def spelled(self, heading: str) -> int | None:
        """The column that the user means. One that has another unit in its name is not it."""
        for fold in (str.strip, lambda text: text.strip().casefold()):
            if len(same := [column for column, own in enumerate(self.headings) if fold(own) == fold(heading)]) == 1:
                return same[0]
        unit = (split_heading(heading)[1] or "").lower()
        alike = [column for column in self.columns(key(heading)) if unit in ("", (self.units[column] or "").lower())]
        if len(alike) > 1:
            both = " and ".join(repr(self.headings[column]) for column in alike)
            raise InputError(f"{heading!r} may be the columns {both}; spell out the one that is meant, or rename it")
        return alike[0] if alike else None

    def named(self, heading: str, complaint: str = "there is no column") -> int:
        if (column := self.spelled(heading)) is None:
            hint = suggestion(heading, self.headings) or f" (there are {', '.join(self.headings) or 'none'})"
            raise InputError(f"{complaint} {heading!r}{hint}")
        return column

    def label(self, row: Row) -> str:
        return row.name or f"{self.noun} {row.number}"

    def where(self, row: Row, column: int) -> str:
        return f"{self.label(row)}, {'column' if self.noun == 'row' else 'attribute'} {self.headings[column]!r}"

    def cell(self, row: Row, column: int) -> str:
        """Its text, which may be empty. A cell that could not be read is refused."""
        if is_error(cell := row.cells[column]):
            raise InputError(f"{self.where(row, column)}: {fault_of(cell)}")
        return cell

    def warn_of_errors(self, name: str) -> None:
        """Of the cells that could not be read, whether or not they will be asked for."""
        found = [(row, column) for row in self.rows for column, cell in enumerate(row.cells) if is_error(cell)]
        faults = [f"the header: {fault_of(heading)}" for heading in self.headings if is_error(heading)]
        count = len(faults) + len(found)
        faults += [f"{self.where(row, column)}: {fault_of(row.cells[column])}" for row, column in found[:1]]
        if faults:
            warn(f"{name}: {faults[0]}; cells that cannot be read: {count:,}")

    def text(self, row: Row, column: int) -> str:
        if not self.cell(row, column):
            raise InputError(f"{self.where(row, column)}: the cell is empty")
        return row.cells[column]

    def vertex(self, row: Row, column: int) -> str:
        if is_rounded_id(cell := self.text(row, column)):
            raise InputError(
                f"{self.where(row, column)}: the id {cell!r} has lost digits, as in a spreadsheet, so several "
                "vertices may have become one; export the ids again, as text"
            )
        return identifier(cell)

    def quantity(self, row: Row, column: int) -> tuple[Fraction, str | None]:
        """The number in a cell, and the unit beside it or in the heading."""
        if isinstance(cell := self.text(row, column), StoredNumber):
            return exact(str(cell), self.where(row, column)), self.units[column]
        number, unit = split_unit(cell)
        number = plain_number(number)
        if "/" in number and (unit or self.units[column]):
            raise InputError(
                f"{self.where(row, column)}: {cell!r} may be two values or a fraction; write the one number that counts"
            )
        if "," in number or "." in number:
            if column not in self._marks:
                self._marks[column] = self._decimal_mark(column)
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
        return exact(number, self.where(row, column)), unit or self.units[column]

    def _decimal_mark(self, column: int) -> str | None:
        """By the column's first number that can be read in one way only; or else by the option, or the separator."""
        marks: set[str] = set()
        for row in self.rows:
            number = plain_number(split_unit(row.cells[column])[0])
            if not isinstance(row.cells[column], StoredNumber) and (own := re.findall(r"[.,]", number)):
                if len(own) > 1 or not _GROUPED[own[0]].fullmatch(number):
                    is_repeated = len(own) > 1 and len(set(own)) == 1
                    mark = ("," if own[0] == "." else ".") if is_repeated else str(own[-1])
                    if self.decimal not in (None, mark):
                        self.used_decimal = True  # so that this is the only warning
                        warn(f"--decimal is not used for {self.headings[column]!r}, as it does not fit {number!r}")
                    return mark
                marks.update(own)
        self.used_decimal = True
        return self.decimal or (self.usual_mark if marks == {self.usual_mark} else None)


@dataclass
class Listing:
    """What a format's reader gives: a row for each edge or line, and whatever else the format fixes."""

    table: Table
    arcs: list[tuple[str, str, bool]] | None = None
    """For each row, its ends and whether it is one-way; None if those are among its columns."""
    nodes: dict[str, Row] = field(default_factory=dict)
    node_table: Table | None = None
    aliases: dict[str, str] = field(default_factory=dict)
    """Other names by which the user may call vertices."""
    zones: set[str] = field(default_factory=set)
    """Vertices that no route may pass through."""
    asymmetries: list[str] = field(default_factory=list)
    """Warnings for the agents that do not obey directions."""
