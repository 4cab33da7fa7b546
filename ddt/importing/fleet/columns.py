"""The columns of a fleet, and the one that each row fills for a role."""

from collections.abc import Collection

from ddt.core.errors import InputError
from ddt.importing.tables import Row, Table
from ddt.importing.tables.cells import identifier, is_blank, is_number, truth_of
from ddt.importing.tables.columns import candidates, find_columns
from ddt.importing.tables.roles import AGENT_NAME, BASE, CENTER, RADIUS, START, TERM_ROLES, WHERE, Role

_PLACES = BASE, START, CENTER, WHERE  # the roles whose cells are words, as names are


class Columns:
    def __init__(self, table: Table, vertices: Collection[str], has_polygons: bool) -> None:
        self.table, self.vertices = table, vertices
        # A layer of polygons comes with many attributes, whose `radius` need not be meant for us.
        is_stray_radius = (
            table.is_layer and has_polygons and not (candidates(table, CENTER) and candidates(table, RADIUS))
        )
        roles = [role for role in TERM_ROLES if not (is_stray_radius and role in (CENTER, RADIUS))]
        self.found = {role: find_columns(table, role) for role in roles}
        is_named_by_id = [table.keys[column] for column in candidates(table, AGENT_NAME)] == ["id"]
        if (
            is_named_by_id and table.is_layer and AGENT_NAME not in table.chosen
        ):  # a layer's id only counts the features
            self.found[AGENT_NAME] = []
        else:
            self.found[AGENT_NAME] = find_columns(table, AGENT_NAME)
        self.has_names = bool(self.found[AGENT_NAME])

    def take_first_column_as_names(self) -> None:
        """Where no heading says name: a first column of words that has no other role, such as `model`."""
        table = self.table
        is_free = not any(0 in columns for columns in table.filled_by.values())
        if not (table.headings and is_free) or any(role.may_be_meant_by(table.headings[0]) for role in _PLACES):
            return  # the accounts then warn of a column such as `Depot`
        if not any(is_number(row.cells[0]) for row in table.rows):
            self.found[AGENT_NAME] = table.filled_by[AGENT_NAME] = [0]

    def filled(self, row: Row, role: Role) -> int | None:
        """The column that the row fills: features may differ, as in `speed` and `speed_kmh`."""
        columns = self.found.get(role, ())
        return next((column for column in columns if self._is_given(self.table.cell(row, column), role)), None)

    def _is_given(self, cell: str, role: Role) -> bool:
        return not is_blank(cell) or cell in self.vertices or (role is AGENT_NAME and cell != "")

    def place(self, row: Row, role: Role) -> str | None:
        if (column := self.filled(row, role)) is None:
            return None
        cell = row.cells[column]
        return identifier(cell) if self.table.usual_mark == "," else cell  # elsewhere, 3,0 is a point

    def yes_or_no(self, row: Row, role: Role) -> bool | None:
        if (column := self.filled(row, role)) is None:
            return None
        if (truth := truth_of(row.cells[column])) is None:
            raise InputError(f"{self.table.where(row, column)}: expected yes or no, got {row.cells[column]!r}")
        return truth
