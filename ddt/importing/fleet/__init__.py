"""A fleet: a row for each agent, with its speed and what makes its area."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from ddt.core.errors import InputError
from ddt.core.numbers import approximate
from ddt.importing.fleet.bases import base_points
from ddt.importing.fleet.columns import Columns
from ddt.importing.fleet.conditions import matching
from ddt.importing.fleet.polygons import Overlay
from ddt.importing.fleet.terms import Terms
from ddt.importing.network.places import Places
from ddt.importing.options import Notes, Options, some_of
from ddt.importing.tables import Row, Table, Wanted
from ddt.importing.tables.cells import key
from ddt.importing.tables.geometry import polygons_of, read_whole_wkt
from ddt.importing.tables.roles import (
    AGENT_NAME,
    BASE,
    CENTER,
    FLIES,
    LOADING,
    ONE_WAY,
    RADIUS,
    RANGE,
    RETURNS,
    SPEED,
    START,
    WHERE,
    Role,
)
from ddt.importing.tables.units import LENGTHS, factor
from ddt.importing.topology.ends import end_columns

_TOTALS = ("total", "totals", "subtotal", "grandtotal", "sum", "summe", "gesamt", "average")


@dataclass(frozen=True)
class Member:
    where: str
    """Its place in the fleet's file."""
    name: str
    speed: Fraction
    has_unit: bool
    """If so, the speed is in metres a second."""
    links: list[int]
    start: str | None
    loading: Fraction | None = None
    """In seconds, if the speed has a unit."""
    range: Fraction | None = None
    """In metres if the speed has a unit, and otherwise in the unit of the network's lengths."""
    returns: bool = False
    """Only with a start and a range."""
    flies: bool | None = None
    """None if the fleet does not say."""
    one_way: bool | None = None
    """Whether it obeys one-way streets. None if nothing says."""
    ready: Fraction | None = None
    """In the unit of `loading`."""


def wanted_fleet(options: Options) -> Wanted:
    def fits(keys: list[str]) -> bool:
        def has(*roles: Role) -> bool:
            return any({*role.keys, *role.makeshifts} & {*keys} for role in roles)

        if has(AGENT_NAME):
            return has(SPEED) or options.speed is not None
        # Without names, a title such as "Speed", or a sheet of streets with their speeds, must not pass for a fleet.
        has_terms = has(SPEED) or (options.speed is not None and has(RANGE, BASE))
        return has_terms and len({*keys} - {""}) > 1 and not end_columns(keys)

    needs = "a column headed speed (--speed gives a default), beside one of names"
    return Wanted("fleet", needs, (SPEED, AGENT_NAME), fits, "Polygon", other_shape="Point")


def read_fleet(table: Table, places: Places, options: Options, sites: Places | None = None) -> list[Member]:
    """With `sites` beside the network, an agent that flies has its area among those."""
    roster = _Roster(table, places, options)
    members = roster.members(_Roster(table, sites, options) if sites else None)
    _note_reserve(members, options, roster.notes)
    if roster.bases or roster.columns.found[BASE]:
        _warn_of_missing_bases(members, roster.notes)
    first_with: dict[str | bool, Member] = {}
    for member in members:
        if (earlier := first_with.setdefault(member.name, member)) is not member:
            raise InputError(f"{member.where}: the name {member.name!r} is also in {earlier.where}")
        first_with.setdefault(member.has_unit, member)
    if True in first_with and False in first_with:
        plain, with_unit = first_with[False].where, first_with[True].where
        raise InputError(f"{plain}: the speed has no unit, but that in {with_unit} has one; give all or none a unit")
    return members


def _note_reserve(members: list[Member], options: Options, notes: Notes) -> None:
    if not options.reserve_share:
        notes.unused(options.reserve, "--reserve", "it is zero")
    elif any(member.range for member in members):
        notes.add(f"each range is cut by a reserve of {approximate(100 * options.reserve_share)}%")
    else:
        notes.unused(options.reserve, "--reserve", "no agent has a range")


def _warn_of_missing_bases(members: list[Member], notes: Notes) -> None:
    if free := [repr(member.name) for member in members if member.start is None]:
        notes.warn(
            f"an agent that has no base is assumed to stand wherever it is needed, and never goes home: {some_of(free)}"
        )


class _Roster:
    def __init__(self, table: Table, places: Places, options: Options) -> None:
        self.table, self.places, self.options, self.notes = table, places, options, places.network.notes
        read_whole_wkt(table)
        self.polygons = {row.number: found for row in table.rows if (found := polygons_of(table, row))}
        self.columns = Columns(table, places.vertices, bool(self.polygons))
        self.terms = Terms(self.columns, places.network, options)
        self.bases = (
            {} if self.polygons else base_points(table, places.network, options)
        )  # beside zones, they are labels
        if not (self.columns.has_names or table.is_layer):
            self.columns.take_first_column_as_names()
        self.notes.count(len(self.bases), "points of the fleet", "taken as bases, where their agents start")
        shapes, kind = (self.bases, "points") if self.bases else (self.polygons, "polygons")
        self.rows = [row for row in table.rows if row.number in shapes or not (table.is_layer or row.geometry)]
        if not self.rows:
            raise InputError("the fleet has no polygons or points")
        if left_out := len(table.rows) - len(self.rows):
            self.notes.warn(f"features of the fleet that are not {kind} left out: {left_out:,}")
        corners = [point for found in self.polygons.values() for rings in found for point in rings[0]]
        self.overlay = Overlay(places.network, table.crs, corners) if corners else None
        has_circles = bool(self.columns.found.get(RADIUS))
        if (corners or has_circles) and places.network.positions:
            self._warn_of_unplaced()
        if not (corners or has_circles):
            self.notes.unused(options.overlap, "--overlap", "no area is a circle or a polygon")
        for role, default in ((SPEED, options.speed), (LOADING, options.loading)):
            if all(self.columns.filled(row, role) is not None for row in self.rows):
                self.notes.unused(default, f"--{role.name}", "every agent has one of its own")

    def _warn_of_unplaced(self) -> None:
        if unplaced := [vertex for vertex in self.places.vertices if vertex not in self.places.network.positions]:
            self.notes.warn(
                f"vertices such as {unplaced[0]!r} have no position, so they are in no shape: {len(unplaced):,}"
            )

    def members(self, in_the_air: "_Roster | None") -> list[Member]:
        members = [
            (in_the_air if in_the_air and self.columns.yes_or_no(row, FLIES) else self)._member(row, name)
            for row, name in zip(self.rows, self._names(), strict=True)
        ]
        if self.overlay:
            self.notes.count(
                len(self.overlay.refused), "edges that cross a hole or leave a polygon,", "and are kept from it"
            )
        return members

    def _member(self, row: Row, name: str) -> Member:
        speed, has_unit = self.terms.speed(row)
        start, returns = self._start(row)
        reach = self.terms.range(row, has_unit)
        one_way = self.columns.yes_or_no(row, ONE_WAY)
        return Member(
            self.table.label(row),
            name,
            speed,
            has_unit,
            self._area(row),
            start,
            loading=self.terms.loading(row, has_unit),
            range=reach,
            returns=returns and reach is not None,  # without a range, the way back is always possible
            flies=self.columns.yes_or_no(row, FLIES),
            one_way=True if one_way is None and self.options.one_way else one_way,
            ready=self.terms.ready(row, has_unit),
        )

    def _base(self, row: Row) -> str | None:
        """Beside a point, the column holds the user's own name for it, which may be a vertex's by chance."""
        return self.bases.get(row.number) or self.columns.place(row, BASE)

    def _start(self, row: Row) -> tuple[str | None, bool]:
        """And whether the agent returns there."""
        start, base = self.columns.place(row, START), self._base(row)
        returns = self.columns.yes_or_no(row, RETURNS)
        if start and base and start != base:
            raise InputError(f"{self.table.label(row)}: an agent starts at its base; give a start or a base, not both")
        if returns and not (start or base):
            raise InputError(f"{self.table.label(row)}: an agent that returns needs a start or a base to return to")
        return start or base, base is not None if returns is None else returns

    def _names(self) -> list[str]:
        """In a table's column of names, each must be there, and differ. Any other source need not tell them apart."""
        table = self.table
        columns = [self.columns.filled(row, AGENT_NAME) for row in self.rows]
        names = [
            "" if column is None else str(row.cells[column]) for row, column in zip(self.rows, columns, strict=True)
        ]
        for row, name in [] if table.is_layer else zip(self.rows, names, strict=True):
            if not name and self.columns.has_names:
                raise InputError(f"{table.where(row, self.columns.found[AGENT_NAME][0])}: the cell is empty")
            if key(name) in _TOTALS:  # it would be a very fast agent that covers everything
                raise InputError(f"row {row.number} looks like a total; remove it, or give the agent another name")
        if self.columns.has_names and not table.is_layer:
            return names
        names = [name or table.label(row) for row, name in zip(self.rows, names, strict=True)]
        repeated = {name for name, count in Counter(names).items() if count > 1}
        self.notes.count(len(repeated), "names that several agents share", f"told apart by the {table.noun}'s number")
        return [
            f"{name} ({table.label(row)})" if name in repeated else name
            for row, name in zip(self.rows, names, strict=True)
        ]

    def _area(self, row: Row) -> list[int]:
        """What its conditions, its circle and its polygon have in common."""
        network = self.places.network
        chosen = set(range(len(network.links)))
        if (column := self.columns.filled(row, WHERE)) is not None:
            chosen &= set(matching(row.cells[column], network, self.table.where(row, column)))
        centre, radius = self.columns.place(row, CENTER), self.columns.filled(row, RADIUS)
        if radius is not None:
            centre = centre or self._base(row)
        if (centre is None) != (radius is None):
            raise InputError(f"{self.table.label(row)}: a center needs a radius, and a radius needs a center or a base")
        if centre is not None and radius is not None:
            inside, needed, links = self._circle(row, centre, radius), 1 if self.options.overlap else 2, network.links
            chosen = {index for index in chosen if (links[index].u in inside) + (links[index].v in inside) >= needed}
        if self.overlay and row.number in self.polygons:
            name = f"the fleet's {self.table.label(row)}"
            chosen &= self.overlay.links_in(self.polygons[row.number], self.options.overlap, name)
        return sorted(chosen)

    def _circle(self, row: Row, centre: str, radius_column: int) -> set[str]:
        radius, unit = self.table.quantity(row, radius_column)
        what = self.table.where(row, radius_column)
        if radius < 0:
            raise InputError(f"{what}: the radius is negative")
        metres = factor(unit, LENGTHS, what) if unit else None
        return self.places.within(centre, radius, metres, f"{self.table.label(row)}: the center")
