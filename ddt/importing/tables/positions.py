"""The position of each row: from longitude and latitude, from x and y, or from its geometry."""

import re
from fractions import Fraction

import numpy as np
import shapely

from ddt.core.errors import InputError
from ddt.core.instance import LONGITUDE_LATITUDE
from ddt.core.numbers import to_float
from ddt.importing.coordinates import Point, System
from ddt.importing.tables import Row, Table
from ddt.importing.tables.angles import SAME_DEGREES, angle_in, hemisphere_in
from ddt.importing.tables.cells import is_blank
from ddt.importing.tables.columns import candidates, find_column, find_columns, pass_over
from ddt.importing.tables.geometry import points_of, polygons_of, wkt_column
from ddt.importing.tables.roles import GEOMETRY, HEMISPHERES, LATITUDE, LONGITUDE, Role, X, Y
from ddt.importing.tables.units import LENGTHS
from ddt.io.text import warn

Axes = tuple[Role, Role]

DEGREES: Axes = LONGITUDE, LATITUDE
PLANE: Axes = X, Y
COORDINATE_KEYS = (*LONGITUDE.keys, *LATITUDE.keys, *X.keys, *Y.keys)

_MINUTES = re.compile(r"(lat|lon|lng)\w*min(ute)?s?")


def has_coordinates(keys: list[str]) -> bool:
    """Whether a header has a pair of coordinates."""
    return any(all({*role.keys} & {*keys} for role in axes) for axes in (DEGREES, PLANE))


def has_positions(keys: list[str]) -> bool:
    return has_coordinates(keys) or bool({*keys} & {*GEOMETRY.keys})


class Positions:
    """Of the sources that a table has, one is used, and the others are held against it.

    Longitude and latitude go before x and y, as they need no system. It is the other way round if the file or `crs`
    names a projected system, or if the positions must fit a network that lies `in_the_plane`.
    """

    def __init__(self, table: Table, crs: object = None, in_the_plane: bool = False) -> None:
        self.table = table
        pairs = [axes for axes in (DEGREES, PLANE) if all(candidates(table, role) for role in axes)]
        self.axes = self._preferred(pairs, crs, in_the_plane)
        """None if the positions are those of the geometry."""
        self.stated = LONGITUDE_LATITUDE if self.axes == DEGREES else table.crs
        """The system that the table states for them."""
        self.scale = 1.0
        """Turns x and y into the unit of another table's plane."""
        self.columns = [column for role in self.axes or () if (column := find_column(table, role)) is not None]
        self._hemisphere_columns = {axis: self._hemisphere_column(axis) for axis in DEGREES if DEGREES in pairs}
        self._hold_against_rivals(pairs, crs)
        if self.axes == DEGREES:
            self._warn_of_minutes_apart()
        elif self.axes == PLANE and DEGREES not in pairs and not (crs or self.stated):
            # They were looked for in vain, so the accounts warn of a heading such as `Lat_DD`.
            table.filled_by |= {LONGITUDE: [], LATITUDE: []}

    def _preferred(self, pairs: list[Axes], crs: object, in_the_plane: bool) -> Axes | None:
        """A source that is empty throughout is no rival."""
        table = self.table
        if chosen := [axes for axes in pairs if any(role in table.chosen for role in axes)]:
            return chosen[0]
        filled = [axes for axes in pairs if any(map(self._is_filled, candidates(table, axes[0])))]
        has_geometry = any(row.geometry is not None for row in table.rows)
        if GEOMETRY in table.chosen or not pairs or (has_geometry and (table.is_layer or not filled)):
            return None
        if len(filled) < 2:
            return (filled or pairs)[0]
        named = crs or table.crs
        return PLANE if in_the_plane or (named and not System.named(named).is_degrees) else DEGREES

    def _is_filled(self, column: int) -> bool:
        return not all(is_blank(row.cells[column]) for row in self.table.rows)

    def _hemisphere_column(self, axis: Role) -> int | None:
        """Its cells must bear out its heading, as a column `NS` may hold numbers."""
        table, role = self.table, HEMISPHERES[axis].role
        cells = (row.cells[column] for column in candidates(table, role) for row in table.rows)
        if role not in table.chosen and not any(cell[:1].isalpha() for cell in cells):
            table.filled_by[role] = []
        return find_column(table, role)

    def _warn_of_minutes_apart(self) -> None:
        table = self.table
        minutes = [column for column, name in enumerate(table.keys) if _MINUTES.fullmatch(name)]
        if minutes and not any(re.search(r"[.,]\d*[1-9]", row.cells[self.columns[0]]) for row in table.rows):
            warn(
                f"the positions of {table.title} are whole degrees, as {table.headings[minutes[0]]!r} is not used; "
                "put degrees, minutes and seconds in one cell, as in 10 30 00 S"
            )

    @property
    def plane_metres(self) -> Fraction | None:
        """In the unit that the heading of y names."""
        return LENGTHS.get((self.table.units[self.columns[1]] or "").lower()) if self.axes == PLANE else None

    def of(self, row: Row) -> Point | None:
        """A polygon, such as the outline of a building, stands for its middle."""
        if self.axes == DEGREES:
            return self._point_in(row, DEGREES, [self._filled_column(row, role) for role in DEGREES])
        if self.axes is not None:
            return self._point_in(row, self.axes, self.columns)
        if len(points := points_of(self.table, row)) > 1:
            raise InputError(f"{self.table.label(row)}: a place is one point, and here are {len(points)}")
        if points or not (polygons := polygons_of(self.table, row)):
            return next(iter(points), None)
        middle = shapely.MultiPolygon([(rings[0], rings[1:]) for rings in polygons]).centroid
        return round(middle.x, 9), round(middle.y, 9)

    def _filled_column(self, row: Row, role: Role) -> int:
        """Columns that agree fill one another's gaps."""
        columns = find_columns(self.table, role)
        return next((column for column in columns if not is_blank(row.cells[column])), columns[0])

    def _point_in(self, row: Row, axes: Axes, columns: list[int]) -> Point | None:
        blanks = [is_blank(self.table.cell(row, column)) for column in columns]
        if all(blanks):
            return None
        if any(blanks):
            where = self.table.where(row, columns[blanks.index(True)])
            raise InputError(f"{where}: the cell is empty, but a point needs both its coordinates")
        x, y = (self._coordinate(row, role, column) for role, column in zip(axes, columns, strict=True))
        return x, y

    def _coordinate(self, row: Row, role: Role, column: int) -> float:
        if role in DEGREES:
            return self._degrees(row, role, column)
        value, unit = self.table.quantity(row, column)
        if (result := to_float(value)) is None or (unit and unit in row.cells[column]):
            raise InputError(f"{self.table.where(row, column)}: {row.cells[column]!r} is not a plain coordinate")
        return result * self.scale

    def _degrees(self, row: Row, role: Role, column: int) -> float:
        """The hemisphere may stand in the cell or in a column of its own, or else in the heading."""
        table, cell = self.table, row.cells[column]
        if (angle := angle_in(cell)) is None:
            raise InputError(f"{table.where(row, column)}: {cell!r} is not a {role.name}, such as -10.5 or 10°30'00\"")
        _, positive, negative = HEMISPHERES[role]
        letters = angle.hemispheres
        if (beside := self._hemisphere_columns[role]) is not None and not is_blank(row.cells[beside]):
            letters.add(row.cells[beside][0].upper())
        if angle.degrees < 0 or (not letters and hemisphere_in(table.units[column] or "") == negative):
            letters.add(negative)
        if len(letters) > 1 or not letters <= {positive, negative}:
            raise InputError(
                f"{table.where(row, column)}: a {role.name} is either {positive} or {negative}, "
                f"but {cell!r} is marked {' and '.join(sorted(letters))}"
            )
        return -abs(angle.degrees) if negative in letters else angle.degrees

    def _hold_against_rivals(self, pairs: list[Axes], crs: object) -> None:
        table = self.table
        used = " and ".join(repr(table.headings[column]) for column in self.columns) or "the geometry"
        taken = f"the positions are from {used}"
        for axes in pairs:
            if axes != self.axes and not self._agree(self.axes, axes, crs):
                pass_over(table, axes, taken, [candidates(table, role)[0] for role in axes], "they differ")
        if self.axes and (column := wkt_column(table)) is not None and not self._agree(None, self.axes, crs):
            pass_over(table, [GEOMETRY], taken, [column], "it differs")

    def _agree(self, one: Axes | None, other: Axes, crs: object) -> bool:
        """Whether two sources give the same points, where both give one. None stands for the geometry's points."""
        system = LONGITUDE_LATITUDE if one == DEGREES else crs or self.table.crs
        try:
            both = [pair for pair in zip(self._points(one), self._points(other), strict=True) if all(pair)]
            ones, others = np.array(both).reshape(-1, 2, 2).transpose(1, 0, 2)
            if other == DEGREES and system:
                ones = System.named(system).degrees(ones)
        except InputError:
            return False
        return np.allclose(ones, others, rtol=0, atol=SAME_DEGREES)

    def _points(self, axes: Axes | None) -> list[Point | None]:
        table = self.table
        if axes is None:
            return [next(iter(points_of(table, row)), None) for row in table.rows]
        columns = self.columns if axes == self.axes else [candidates(table, role)[0] for role in axes]
        return [self._point_in(row, axes, columns) for row in table.rows]
