"""The shapes of no-fly zones. Each part of a zone's geometry is avoided, or a warning names it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ddt.core.errors import InputError
from ddt.importing.coordinates import Point, System
from ddt.importing.fleet.conditions import has_attributes, rows_meeting
from ddt.importing.formats import described, read_table
from ddt.importing.network import Network
from ddt.importing.network.areas import meant_polygons, region_of
from ddt.importing.network.georeferencing import positions_beside, system_beside
from ddt.importing.options import Options, some_of
from ddt.importing.tables import Row, Table, Wanted
from ddt.importing.tables.cells import is_blank
from ddt.importing.tables.columns import candidates, find_column
from ddt.importing.tables.geometry import Part, parts_of, polygons_of, read_whole_wkt
from ddt.importing.tables.positions import has_coordinates
from ddt.importing.tables.roles import GEOMETRY, LATITUDE, LONGITUDE, NAME, RADIUS, offer_of_columns
from ddt.importing.tables.units import LENGTHS, factor, quantity

_OPTION = "--avoid-where"
_CORNERS_OF_A_CIRCLE = 64  # the polygon round it then reaches 0.12% further at its corners
_MOST_NAMED = 20


@dataclass(frozen=True)
class ZoneFile:
    """The zones of one `--avoid`."""

    source: Any
    system: System
    polygons: list[shapely.Polygon]
    names: list[str]
    """For each polygon, the zone that it belongs to."""


def read_zone_files(sources: Sequence[Any], sites: Network, options: Options) -> list[ZoneFile]:
    needs = "a WKT column with polygons, or longitude, latitude and radius for circles"
    wanted = Wanted(
        "zones", needs, (GEOMETRY, LONGITUDE, LATITUDE, RADIUS), _heads_zones, "Polygon", other_shape="Point"
    )
    tables = []
    for source in sources:
        with described(source, "the zones"):
            tables.append(read_table(source, wanted, options, sites.notes))
    condition = options.avoid_where
    to_pick_from = [table for table in tables if condition and has_attributes(table, condition)]
    files = []
    left_out = 0
    for source, table in zip(sources, tables, strict=True):
        with described(source, "the zones"):
            read_whole_wkt(table)
            rows = table.rows
            # If no file has the attribute, applying the condition raises the error that says so.
            if condition and (not to_pick_from or any(table is each for each in to_pick_from)):
                rows = _picked_rows(table, condition, sites)
            elif condition:
                sites.notes.add(f"{table.title} lacks the attributes of {_OPTION}, so all its zones are avoided")
            left_out += len(table.rows) - len(rows)
            files.append(_ZoneReader(table, rows, sites, options).read(source))
    if not left_out:
        sites.notes.unused(condition, _OPTION, "it excludes no zone")
    if not any(file.polygons for file in files):
        headings = [heading for table in tables for heading in table.headings]
        remedy = f"no zone has {condition!r}" if left_out else offer_of_columns([RADIUS], headings)
        raise InputError(f"--avoid: there is no polygon or circle to avoid; {remedy}")
    return files


def _heads_zones(keys: list[str]) -> bool:
    """Without a radius, a sheet of sites would pass for one of circles."""
    return bool({*keys} & {*GEOMETRY.keys} or (has_coordinates(keys) and {*keys} & {*RADIUS.keys}))


def _picked_rows(table: Table, condition: str, sites: Network) -> list[Row]:
    """A value that no zone has is no cause for doubt, as it may be meant for another file."""
    picked = set(rows_meeting(condition, table, table.rows, "zone", _OPTION)[0])
    if others := [
        _name_of(table, row).removeprefix("in ") for index, row in enumerate(table.rows) if index not in picked
    ]:
        listed = some_of(others, _MOST_NAMED)
        sites.notes.warn(f"{table.title}: zones that {_OPTION} leaves out are not avoided: {len(others):,} ({listed})")
    return [row for index, row in enumerate(table.rows) if index in picked]


def _name_of(table: Table, row: Row) -> str:
    """To follow the words "the zone". A name changes no shape, so rival columns, as in two languages, all count."""
    if NAME not in table.filled_by:
        table.filled_by[NAME] = candidates(table, NAME)
    name = next(filter(None, (row.cells[column] for column in table.filled_by[NAME])), "")
    return f"{name!r} in {table.label(row)}" if name else f"in {table.label(row)}"


class _ZoneReader:
    def __init__(self, table: Table, rows: list[Row], sites: Network, options: Options) -> None:
        self.table, self.sites, self.notes = table, sites, sites.notes
        positions = positions_beside(sites, table, options)
        parts = {row.number: parts_of(table, row) for row in rows}
        # A row's columns give its centre, unless it has a shape. They are then only a label's position.
        without_shape = [row for row in rows if all(part.kind == "Point" for part in parts[row.number])]
        centres = {row.number: point for row in without_shape if positions.axes and (point := positions.of(row))}
        drawn = [
            point for row in rows if row.number not in centres for part in parts[row.number] for point in part.points
        ]
        listed = list(centres.values())
        self.system = system_beside(sites, table.crs if drawn else positions.stated, drawn or listed, "zones")
        if drawn and listed:
            moved = system_beside(sites, positions.stated, listed, "zones").converted(listed, self.system)
            centres = {number: (x, y) for number, (x, y) in zip(centres, moved.tolist(), strict=True)}
        parts |= {number: [Part("Point", [centre])] for number, centre in centres.items()}
        self.rows = [(row, parts[row.number]) for row in rows]
        self.region = region_of(sites.system.converted(list(sites.positions.values()), self.system))

    def read(self, source: Any) -> ZoneFile:
        polygons, names, not_avoided = [], [], []
        for row, parts in self.rows:
            name = _name_of(self.table, row)
            others = [part for part in parts if part.kind != "Polygon"]
            circles = [[ring] for part in others if (ring := self._circle(row, part, name))]
            meant = meant_polygons(
                polygons_of(self.table, row) + circles, self.system, self.region, f"the zone {name}", self.notes
            )
            own = list(valid_parts([shapely.Polygon(shell, holes) for shell, *holes in meant]))
            polygons += own
            names += [f"the zone {name} of {self.table.title}"] * len(own)
            # A circle's centre, or a point that places a label, is avoided along with what lies round it.
            stray_kinds = {part.kind for part in others if not _lies_in(part, own)}
            if stray_kinds or not own:
                what = " and ".join(f"a {kind}" for kind in sorted(stray_kinds)) or "no area"
                not_avoided.append(f"the zone {name} has {what}")
        if not_avoided:
            self.notes.warn(
                f"{self.table.title}: shapes that are neither polygons nor points with a radius are not avoided: "
                f"{len(not_avoided):,} ({some_of(not_avoided, _MOST_NAMED)})"
            )
        self._warn_of_unused_radii()
        self.notes.count(len(set(names)), f"zones of {self.table.title}", "that are avoided")
        return ZoneFile(source, self.system, polygons, names)

    def _warn_of_unused_radii(self) -> None:
        """One beside a polygon may describe it, but it may also be a margin to keep."""
        columns = candidates(self.table, RADIUS)
        unused = [
            _name_of(self.table, row).removeprefix("in ")
            for row, parts in self.rows
            if any(re.search("[1-9]", row.cells[column]) for column in columns)
            and parts
            and not any(part.kind == "Point" and part.radius is None for part in parts)
        ]
        if unused:
            self.table.mentioned.update(columns)
            self.notes.warn(
                f"{self.table.title}: {self.table.headings[columns[0]]!r} is not used for zones that have a shape of "
                f"their own, which is not widened: {len(unused):,} ({some_of(unused)})"
            )

    def _circle(self, row: Row, part: Part, name: str) -> list[Point] | None:
        """The corners of a polygon that holds the whole circle, if the part is a point with a radius."""
        if part.kind != "Point" or (radius := self._radius(row, part, name)) is None:
            return None
        reach = radius / np.cos(np.pi / _CORNERS_OF_A_CIRCLE)
        centre: Point = part.points[0]
        system = self.system if self.system.is_known == self.sites.system.is_known else self.sites.system
        if not np.isfinite(corners := system.ring_round(centre, reach, _CORNERS_OF_A_CIRCLE)).all():
            raise InputError(f"the zone {name} does not fit its coordinate system; is the longitude first?")
        return [(x, y) for x, y in corners.tolist()]

    def _radius(self, row: Row, part: Part, name: str) -> float | None:
        """In the unit of the distances between points. The geometry's own goes before a column."""
        table = self.table
        if part.radius is not None:
            where = f"the radius of the zone {name}"
            radius, unit = quantity(part.radius, where)
        elif (column := find_column(table, RADIUS)) is not None and not is_blank(table.cell(row, column)):
            where = table.where(row, column)
            radius, unit = table.quantity(row, column)
        else:
            return None
        if not unit and self.sites.system.is_known:
            self.notes.warn(f"{table.title}: a radius without a unit is taken as metres; write one, as in '3 km'")
        return self.sites.on_the_map(radius, factor(unit, LENGTHS, where) if unit else None) if radius > 0 else None


def _lies_in(part: Part, polygons: list[shapely.Polygon]) -> bool:
    if not part.points:
        return False
    shape = shapely.LineString(part.points) if len(part.points) > 1 else shapely.Point(part.points[0])
    return bool(shapely.union_all(polygons).covers(shape))


def valid_parts(shapes: Any) -> Any:
    """The polygons that are left when each shape is mended."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapes)))
    return parts[shapely.area(parts) > 0]
