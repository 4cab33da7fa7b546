"""Which column of a table fills each role.

This is the place of the rule that **rivals are never settled in silence**. The user's `--column` comes first.
Otherwise, columns that agree count as one. Of those that differ, the one with the plainer heading is taken, with a
warning that names both. If neither is plainer, that is an error.
"""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from ddt.core.errors import InputError
from ddt.importing.tables import Row, Table
from ddt.importing.tables.angles import SAME_DEGREES, angle_in
from ddt.importing.tables.cells import identifier, is_blank, truth_of
from ddt.importing.tables.roles import HEMISPHERES, LENGTH, Role, X, Y
from ddt.importing.tables.units import factor
from ddt.io.text import warn

_AGREEMENT = Fraction(1, 100)  # of two quantities that are given in different units


def find_column(table: Table, role: Role) -> int | None:
    """The column that fills the role, if any does."""
    return next(iter(find_columns(table, role)), None)


def find_columns(table: Table, role: Role) -> list[int]:
    """The column that fills the role, and then those that agree with it, and so may fill its gaps."""
    if role not in table.filled_by:
        table.filled_by[role] = [table.chosen[role]] if role in table.chosen else _settle(table, role)
    return table.filled_by[role]


def candidates(table: Table, role: Role) -> list[int]:
    """The columns that could fill the role, the plainest first. Looking at them uses none."""
    if role in table.chosen:
        return [table.chosen[role]]
    free = [column for column in table.columns(*role.keys, *role.makeshifts) if column not in table.chosen.values()]
    proper = [column for column in free if table.keys[column] in role.keys]
    return proper or [column for column in free if table.keys[column] == table.keys[free[0]]]


def pass_over(table: Table, roles: Sequence[Role], taken: str, rivals: Sequence[int], doubt: str) -> None:
    """Warn that the roles are filled as `taken` says, and not by the rivals, of which there is one for each role."""
    headings = " and ".join(repr(table.headings[column]) for column in rivals)
    remedy = " ".join(role.option_for(table.headings[column]) for role, column in zip(roles, rivals, strict=True))
    verb = "is" if len(rivals) == 1 else "are"
    warn(f"{taken}, so {headings} {verb} not used, though {doubt}; {remedy} would change that for {table.title}")
    table.mentioned.update(rivals)


def _settle(table: Table, role: Role) -> list[int]:
    found = candidates(table, role)
    if len(found) < 2:
        return found
    found = [column for column in found if any(row.cells[column] for row in table.rows)] or found[:1]
    first, *others = sorted(found, key=lambda column: _plainness(table, role, column))
    agreeing = [first]
    for other in others:
        row = next((row for row in table.rows if _differ(table, role, row, first, other)), None)
        if row is None:
            agreeing.append(other)
            continue
        difference = f"{table.label(row)} has {row.cells[first]} and {row.cells[other]}"
        if _plainness(table, role, other) == _plainness(table, role, first):
            raise InputError(
                f"the columns {table.headings[first]!r} and {table.headings[other]!r} mean the same, but {difference}; "
                f"choose one, as with {role.option_for(table.headings[first])}"
            )
        pass_over(table, [role], f"the {role.name} is {table.headings[first]!r}", [other], difference)
    if role.units:
        agreeing.sort(key=lambda column: _coarseness(table, column, table.keys[first]))
    return agreeing


def _plainness(table: Table, role: Role, column: int) -> tuple[int, bool, bool]:
    """Lower is plainer.

    A network's `length` goes before a `length_km` that someone has added. A program also tells it from `Length`.
    """
    has_unit = role is LENGTH and table.units[column] is not None
    is_variant = table.noun != "row" and table.kind != "fleet" and table.headings[column] != table.keys[column]
    return (role.keys + role.makeshifts).index(table.keys[column]), has_unit, is_variant


def _coarseness(table: Table, column: int, plainest_key: str) -> tuple[bool, Fraction, bool]:
    """Of the same quantity in several units, the one with the largest numbers has lost least to rounding."""
    total = Fraction(0)
    for row in table.rows:
        with suppress(InputError):
            total += table.quantity(row, column)[0]
    return table.keys[column] != plainest_key, -total, table.units[column] is None


def _differ(table: Table, role: Role, row: Row, first: int, second: int) -> bool:
    cells = row.cells[first], row.cells[second]
    if any(map(is_blank, cells)):
        return False
    if role in HEMISPHERES and len(angles := list(filter(None, map(angle_in, cells)))) == 2:
        negative = HEMISPHERES[role].negative
        signed = [-abs(degrees) if negative in letters else degrees for degrees, letters in angles]
        return abs(signed[0] - signed[1]) > SAME_DEGREES
    if role.units is None:
        return _plain(cells[0]) != _plain(cells[1])
    try:
        (one, one_unit), (other, other_unit) = table.quantity(row, first), table.quantity(row, second)
        one_scale = factor(one_unit, role.units, "") if one_unit else 1
        other_scale = factor(other_unit, role.units, "") if other_unit else 1
    except InputError:
        return cells[0] != cells[1] or table.units[first] != table.units[second]
    if one_scale == other_scale or not (one_unit and other_unit):
        if one == other:
            return False
        if one_scale == other_scale and role in (X, Y):  # a share of a coordinate says nothing
            return True
    rounding = max(_half_of_last_digit(one) * one_scale, _half_of_last_digit(other) * other_scale)
    return abs(one * one_scale - other * other_scale) > rounding + _AGREEMENT * abs(one * one_scale)


def _plain(cell: str) -> object:
    truth = truth_of(cell)
    return identifier(cell).casefold() if truth is None else truth


def _half_of_last_digit(number: Fraction) -> Fraction:
    digits = next((digits for digits in range(10) if (number * 10**digits).denominator == 1), 10)
    return Fraction(1, 2 * 10**digits) if number else Fraction(0)
