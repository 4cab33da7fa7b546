"""The id of each site, and the names by which people call it."""

from collections import Counter

from ddt.importing.options import Notes, some_of
from ddt.importing.tables import Row, Table
from ddt.importing.tables.cells import identifier, is_blank
from ddt.importing.tables.columns import candidates
from ddt.importing.tables.roles import ID, NAME

ID_KEYS = ("siteid", "id", "site", "code", "sitecode", "nodeid", "stopid", "name", "sitename", "label", "title")

_NAME_ENDINGS = ("name", "label", "title")
_ID_ENDINGS = ("id", "code", "ident", "identifier", "ref")


def name_sites(table: Table, rows: list[Row], notes: Notes) -> tuple[dict[str, Row], dict[str, list[str]]]:
    """The row of each site and its names, both by its id. The first name is the one to show."""
    columns = _naming_columns(table, rows)
    id_column = table.chosen.get(ID, max(columns, key=lambda column: _count_apart(rows, column), default=None))
    name_column = _name_column(table, rows, columns)
    table.filled_by[ID] = [] if id_column is None else [id_column]
    further = [column for column in columns if column not in (id_column, name_column)]
    table.filled_by[NAME] = ([] if name_column is None else [name_column]) + further
    sites = _with_ids(table, rows, id_column, notes)
    names: dict[str, list[str]] = {site: [] for site in sites}
    for column in table.filled_by[NAME] + table.filled_by[ID]:
        cells = {site: identifier(row.cells[column]) for site, row in sites.items()}
        counts = Counter(cells.values())
        for site, name in cells.items():
            # In a further column, a value that several sites share is no name, but something like their district.
            is_name = counts[name] == 1 or column in (id_column, name_column)
            if is_name and not is_blank(name):
                names[site].append(name)
            elif column == name_column:
                names[site].append(site)
    if name_column is None:
        names = {site: [site, *own] for site, own in names.items()}
    return sites, {site: list(dict.fromkeys(own)) for site, own in names.items()}


def _naming_columns(table: Table, rows: list[Row]) -> list[int]:
    """Those that may hold ids or names, the most usual first."""
    taken = table.mentioned.union(*table.filled_by.values())
    free = [column for column in range(len(table.keys)) if column not in taken and _count_apart(rows, column)]
    usual = [column for column in table.columns(*ID_KEYS) if column in free]
    alike = [column for column in free if table.keys[column].endswith(_NAME_ENDINGS + _ID_ENDINGS)]
    # A heading such as `hospital` is taken only if its column comes first, as a column of ids does.
    first = [] if usual else [column for column in free[:1] if 2 * _count_apart(rows, column) > len(rows)]
    chosen = [table.chosen[role] for role in (ID, NAME) if role in table.chosen]
    return list(dict.fromkeys([*usual, *alike, *first, *chosen]))


def _count_apart(rows: list[Row], column: int) -> int:
    return len({identifier(row.cells[column]) for row in rows} - {""})


def _name_column(table: Table, rows: list[Row], columns: list[int]) -> int | None:
    """Of several, such as the names of the sites and of their districts, the one that tells most sites apart."""
    named = candidates(table, NAME) or [column for column in columns if table.keys[column].endswith(_NAME_ENDINGS)]
    return max(named, key=lambda column: _count_apart(rows, column), default=None)


def _with_ids(table: Table, rows: list[Row], column: int | None, notes: Notes) -> dict[str, Row]:
    """A site whose id is missing, or is another's too, is told apart by its row."""
    if column is None:
        notes.add(f"the sites are named by the number of their {table.noun}; --column name=HEADING names a column")
        return {str(row.number): row for row in rows}
    given = [table.vertex(row, column) if row.cells[column] else "" for row in rows]
    counts = Counter(given)
    ids = [
        site if site and counts[site] == 1 else f"{site or 'site'} ({table.label(row)})"
        for site, row in zip(given, rows, strict=True)
    ]
    if changed := [repr(site) for site, own in zip(ids, given, strict=True) if site != own]:
        notes.warn(
            f"sites whose {table.headings[column]!r} is empty or repeated are told apart by their "
            f"{table.noun}: {len(changed):,} ({some_of(changed)})"
        )
    return dict(zip(ids, rows, strict=True))
