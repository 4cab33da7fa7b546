"""Lengths: read from a column, or measured, and their unit."""

import re
from fractions import Fraction

from ddt.core.errors import InputError
from ddt.importing.coordinates import could_be_degrees
from ddt.importing.network import Network
from ddt.importing.network.georeferencing import looks_like_degrees
from ddt.importing.network.scale import confirm_length_unit
from ddt.importing.options import Options
from ddt.importing.tables import Row, Table
from ddt.importing.tables.columns import find_column
from ddt.importing.tables.roles import LENGTH
from ddt.importing.tables.units import LENGTHS, factor

TIME_WORDS = {"time", "cost", "duration", "s", "sec", "secs", "seconds", "min", "mins", "minutes", "h", "hours"}


def find_length_column(table: Table, options: Options) -> int | None:
    if options.length:
        table.chosen[LENGTH] = table.named(options.length)
    return find_column(table, LENGTH)


def heading_words(heading: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", heading)]


def unit_in_heading(table: Table, column: int) -> Fraction | None:
    """As in `length_km`, `km_total` or `miles`. No network is measured in nanometres."""
    words = [table.units[column] or table.keys[column], *heading_words(table.headings[column])]
    return next((LENGTHS[word.lower()] for word in words if word.lower() in LENGTHS), None)


def read_lengths(network: Network, rows: list[Row], options: Options) -> list[Fraction]:
    """Those of the network's length column. This also settles their unit."""
    table, column = network.table, network.length_column
    assert column is not None
    own = unit_in_heading(table, column)
    lengths = []
    units: dict[Fraction | None, Row] = {}
    for row in rows:
        value, unit = table.quantity(row, column)
        if value < 0:
            raise InputError(f"{table.where(row, column)}: the length is negative")
        lengths.append(value)
        is_in_cell = unit is not None and unit != table.units[column]
        metres = factor(unit, LENGTHS, table.where(row, column)) if unit and is_in_cell else own
        units.setdefault(metres, row)
    if len(units) > 1:
        first, second, *_ = units.values()
        raise InputError(f"the lengths in {table.noun}s {first.number} and {second.number} have different units")
    network.metres = next(iter(units), None)
    if options.length_unit is not None:
        stated, network.metres = network.metres, options.length_metres
        if stated not in (None, network.metres):
            network.notes.warn(f"--length-unit overrides the unit that {table.headings[column]!r} has")
    return lengths


def use_measured_lengths(network: Network, options: Options) -> None:
    """Along each link's course; on the ground, to the millimetre."""
    for link in network.links:
        if link.course is None and not (link.u in network.positions and link.v in network.positions):
            raise InputError(
                f"edge {link.u!r}-{link.v!r} has no length; give --nodes, or name the column with --length or "
                "--column length=HEADING"
            )
    for link, length in zip(network.links, network.measure(network.links), strict=True):
        link.length = Fraction(format(length, ".3f" if network.system.is_known else ".9g"))
    if network.system.is_known:
        network.metres = Fraction(1)
        network.notes.add("lengths are geodesic, in metres")
        network.notes.unused(options.length_unit, "--length-unit", "the lengths are measured on the ground")
    else:
        network.metres = network.plane_metres = options.length_metres or network.plane_metres
        network.notes.add("lengths are straight-line distances")


def metres_for_speeds(network: Network) -> Fraction:
    """In a unit of length, which speeds that have units need."""
    table, column, notes = network.table, network.length_column, network.notes
    if network.metres is None and column is not None:
        is_time = table.keys[column].endswith(("time", "cost")) or TIME_WORDS & {*heading_words(table.headings[column])}
        if is_time or table.units[column]:
            raise InputError(
                f"the speeds have units, but the network's {table.headings[column]!r} is no distance in a known unit; "
                "drop the units, or give --length or --length-unit"
            )
    elif network.metres is None:
        _doubt_the_plane(network, is_fatal=looks_like_degrees(network))
    is_confirmed = confirm_length_unit(network)
    if network.metres is None and not is_confirmed:
        notes.add("the lengths are taken as metres; --length-unit gives another unit")
    if network.metres not in (None, 1):
        notes.add("the lengths are changed to metres")
    network.metres = network.metres or Fraction(1)
    return network.metres


def note_speeds_without_units(network: Network, example: str) -> None:
    if network.metres is not None:
        unit = next((name for name, metres in LENGTHS.items() if metres == network.metres), "of the map's units")
        network.notes.warn(
            f"the speed {example} has no unit, so it is taken as {example} {unit} in one unit of time; "
            f"for durations, write a unit, as in '{example} km/h'"
        )
    elif network.length_column is None and looks_like_degrees(network):
        _doubt_the_plane(network, is_fatal=False)


def _doubt_the_plane(network: Network, is_fatal: bool) -> None:
    points = list(network.positions.values())
    doubt = "the coordinates may be longitude and latitude; if so give --crs EPSG:4326, and if not, --length-unit"
    if is_fatal:
        raise InputError(doubt)
    if could_be_degrees(points) and not all(value.is_integer() for point in points for value in point):
        network.notes.warn(doubt)
