"""A fleet: a table with a row for each agent, or GeoJSON with a polygon for each."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from ddt.core.errors import InputError, suggestion
from ddt.core.fields import items
from ddt.core.numbers import exact
from ddt.importing.filters import matching
from ddt.importing.geojson import points, read_features
from ddt.importing.network import Options
from ddt.importing.places import Places
from ddt.importing.spreadsheet import Row, Table, identifier, is_blank, key
from ddt.importing.units import LENGTHS, SPEEDS, factor, split_unit

Quantity = tuple[Fraction, str | None]

_TOTALS = ("total", "totals", "subtotal", "grandtotal", "sum", "summe", "gesamt", "average")
_COLUMNS = {
    "name": ("name", "agent", "id"),
    "speed": ("speed",),
    "start": ("start",),
    "where": ("where",),
    "center": ("center", "centre"),
    "radius": ("radius",),
}


@dataclass(frozen=True)
class Member:
    where: str
    """Its place in the fleet's file."""
    name: str
    speed: Fraction
    has_unit: bool
    """If so, the speed is in metres a second."""
    links: list[int]
    start: object


def read_fleet(text: str, places: Places, options: Options) -> list[Member]:
    read = _polygons if text.lstrip().startswith("{") else _table
    members = list(read(text, places, options))
    first_with: dict[str | bool, Member] = {}
    for member in members:
        if (earlier := first_with.setdefault(member.name, member)) is not member:
            raise InputError(f"{member.where}: the name {member.name!r} is also in {earlier.where}")
        first_with.setdefault(member.has_unit, member)
    if True in first_with and False in first_with:
        plain, with_unit = first_with[False].where, first_with[True].where
        raise InputError(f"{plain}: the speed has no unit, but that in {with_unit} has one; give all or none a unit")
    return members


def _member(where: str, name: str, speed: Quantity | None, options: Options, links: list[int], start: object) -> Member:
    if speed is None and options.speed is None:
        raise InputError(f"{where}: there is no speed; give one, or a default with --speed")
    value, unit = speed or _quantity(options.speed, "the default speed")
    if value <= 0:
        raise InputError(f"{where}: the speed must be above zero")
    return Member(where, name, value * (factor(unit, SPEEDS, where) if unit else 1), unit is not None, links, start)


def _quantity(value: object, what: str) -> Quantity:
    number, unit = split_unit(value) if isinstance(value, str) else (value, None)
    return exact(number, what), unit


def _links_among(vertices: set[str], chosen: Iterable[int], places: Places, options: Options) -> list[int]:
    links, needed = places.network.links, 1 if options.overlap else 2
    return [index for index in chosen if (links[index].u in vertices) + (links[index].v in vertices) >= needed]


def _table(text: str, places: Places, options: Options) -> Iterator[Member]:
    def is_header(keys: list[str]) -> bool:
        return bool({*_COLUMNS["name"]} & {*keys}) and ("speed" in keys or options.speed is not None)

    table = Table(text, is_header, "the columns name and speed (--speed gives a default)", options.decimal)
    columns = {meaning: column for meaning, names in _COLUMNS.items() if (column := table.find(*names)) is not None}
    for column, heading in enumerate(table.headings):
        if column not in columns.values() and any(row.cells[column] for row in table.rows):
            hint = suggestion(heading, _COLUMNS.keys() - columns.keys())
            places.network.notes.append(f"the fleet's column {heading!r} is not used{hint}")
    for row in table.rows:
        if key(row.cells[columns["name"]]) in _TOTALS:  # it would be a very fast agent that covers everything
            raise InputError(f"row {row.number} looks like a total; remove it, or give the agent another name")
        cells = {
            meaning: row.cells[column] for meaning, column in columns.items() if _is_given(row.cells[column], places)
        }
        speed = table.quantity(row, columns["speed"]) if "speed" in cells else None
        links = _area(table, row, columns, cells, places, options)
        name = table.text(row, columns["name"])
        yield _member(f"row {row.number}", name, speed, options, links, identifier(cells.get("start", "")) or None)


def _is_given(cell: str, places: Places) -> bool:
    return not is_blank(cell) or cell in places.vertices


def _area(
    table: Table, row: Row, columns: dict[str, int], cells: dict[str, str], places: Places, options: Options
) -> list[int]:
    links = list(range(len(places.network.links)))
    if "where" in cells:
        links = matching(cells["where"], places.network, table.where(row, columns["where"]))
    if ("center" in cells) != ("radius" in cells):
        raise InputError(f"row {row.number}: a center needs a radius, and a radius needs a center")
    if "center" not in cells:
        return links
    radius, unit = table.quantity(row, columns["radius"])
    what = table.where(row, columns["radius"])
    if radius < 0:
        raise InputError(f"{what}: the radius is negative")
    centre = places.locate(identifier(cells["center"]), table.where(row, columns["center"]))
    return _links_among(
        places.within(centre, radius, factor(unit, LENGTHS, what) if unit else None), links, places, options
    )


def _polygons(text: str, places: Places, options: Options) -> Iterator[Member]:
    features, crs = read_features(text)
    zones = [feature for feature in features if feature.kind == "Polygon"]
    if not zones:
        raise InputError("the fleet has no polygons")
    places.network.note(len(features) - len(zones), "features of the fleet that are not polygons", "left out")
    names = [str(zone.properties.get("name") or "").strip() or zone.where for zone in zones]
    repeated = {name for name, count in Counter(names).items() if count > 1}
    places.network.note(len(repeated), "names that several polygons share", "told apart by the feature's number")
    for zone, name in zip(zones, names, strict=True):
        polygons = [[points(ring, zone.where) for ring in items(part, zone.where)] for part in zone.parts]
        inside = places.inside(polygons, crs, zone.where)
        links = _links_among(inside, range(len(places.network.links)), places, options)
        given = zone.properties.get("speed")
        speed = None if given in (None, "") else _quantity(given, f"{zone.where}, speed")
        name = f"{name} ({zone.where})" if name in repeated else name
        yield _member(zone.where, name, speed, options, links, zone.properties.get("start"))
