"""What an import was given, held against what it used.

This is the place of the rule that **everything is accounted for**. The readers only mark what they use, on the table.
Here, every other column, layer, link and row is named. What may change the instance is a warning, and the rest is a
note. The parts of a zone's geometry are accounted for in the same way by `flights/zone_shapes.py`.
"""

from ddt.core.errors import InputError, suggestion
from ddt.importing.options import Notes, Options, some_of
from ddt.importing.summary import roles_in_words
from ddt.importing.tables import Table
from ddt.importing.tables.angles import hemisphere_in
from ddt.importing.tables.roles import HEMISPHERES, Role

_MOST_COLUMNS_NAMED = 30


def account_for_everything(options: Options, notes: Notes) -> None:
    """An option that is for one step alone is accounted for by that step."""
    tables = notes.tables
    for choice in options.columns:
        if not any(choice in table.choices_taken for table in tables):
            headings = [heading for table in tables if choice.role_in(table.kind) for heading in table.headings]
            raise InputError(
                f"{choice}: no table with that role has such a column{suggestion(choice.heading, headings)}"
            )
    for table in tables:
        if roles := roles_in_words(table):
            notes.add(f"columns of {table.title}: {roles}")
        _account_for_rest_of_file(table, tables, notes)
        _account_for(table, notes)
    if not any(table.used_decimal for table in tables):
        notes.unused(options.decimal, "--decimal", "no number's decimal mark is in doubt")
    if not notes.has_snapped:
        notes.unused(options.max_snap, "--max-snap", "no place is given as a point")


def _account_for_rest_of_file(table: Table, tables: list[Table], notes: Notes) -> None:
    """One workbook may hold the sites and the fleet. A sheet or a layer is unused only if every table leaves it out."""
    siblings = [other for other in tables if other.file == table.file]
    say = notes.warn if table.kind == "zones" else notes.add
    for thing in table.left_out:
        if all(thing in other.left_out for other in siblings):
            say(f"{table.title}: {thing} {'is not avoided' if table.kind == 'zones' else 'is not used'}")


def _account_for(table: Table, notes: Notes) -> None:
    if table.comment_rows:
        notes.add(f"{table.title}: rows left out as comments, which begin with #: {some_of(table.comment_rows)}")
    owner = table.title + ("'" if table.title.endswith("s") else "'s")
    others = []
    for column in _unused_columns(table):
        heading = table.headings[column]
        if role := _role_perhaps_meant(table, column):
            remedy = f"did you mean {role.name!r}? {role.option_for(heading)} takes it"
            consequence = f", so {role.if_missing}" if role.if_missing else ""
            notes.warn(f"{owner} {heading!r} ({remedy}) is not used{consequence}")
        else:
            others.append(repr(heading))
    if others:
        # A fleet's table is written for us, so each of its columns was probably meant to count.
        say = notes.warn if table.kind == "fleet" else notes.add
        say(f"{owner} {some_of(others, _MOST_COLUMNS_NAMED)} {'is' if len(others) == 1 else 'are'} not used")


def _unused_columns(table: Table) -> list[int]:
    used = table.mentioned.union(*table.filled_by.values())
    columns = (column for column in range(len(table.headings)) if column not in used)
    return [column for column in columns if any(row.cells[column] for row in table.rows)]


def _role_perhaps_meant(table: Table, column: int) -> Role | None:
    """One that the reader looked for in vain."""
    missing = [role for role, columns in table.filled_by.items() if not columns]
    for axis, (role, *letters) in HEMISPHERES.items():
        if role in missing:
            missing.remove(role)  # a column of hemispheres shows in its cells, whatever its heading
            cells = filter(None, (row.cells[column] for row in table.rows))
            if table.filled_by.get(axis) and all(hemisphere_in(cell) in letters for cell in cells):
                return role
    return next((role for role in missing if role.may_be_meant_by(table.headings[column])), None)
