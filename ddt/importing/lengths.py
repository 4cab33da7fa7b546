"""Lengths: read from a column, or measured; and their unit, held against the ground."""

from fractions import Fraction
from itertools import pairwise
from statistics import median

import numpy as np

from ddt.core.errors import InputError
from ddt.core.numbers import to_float
from ddt.importing.locating import looks_like_degrees
from ddt.importing.network import Link, Network
from ddt.importing.options import Options
from ddt.importing.system import could_be_degrees
from ddt.importing.table import Row
from ddt.importing.units import LENGTHS, factor

LENGTH_NAMES = ("length", "len", "distance", "dist", "metres", "meters", "km", "shapelength", "weight", "cost", "time")

# A usual edge is this many times as long as its ends are apart.
_STRAIGHTEST, _USUAL_BEND, _MOST_BEND = 0.97, 1.3, 1.6


def read_lengths(network: Network, rows: list[Row], options: Options) -> list[Fraction]:
    """Those of the network's length column. This also settles their unit."""
    table, column = network.table, network.length_column
    assert column is not None
    own = (table.units[column] or table.keys[column]).lower()
    lengths = []
    units: dict[Fraction | None, Row] = {}
    for row in rows:
        value, unit = table.quantity(row, column)
        if value < 0:
            raise InputError(f"{table.where(row, column)}: the length is negative")
        lengths.append(value)
        is_in_cell = unit is not None and unit != table.units[column]
        metres = factor(unit, LENGTHS, table.where(row, column)) if unit and is_in_cell else LENGTHS.get(own)
        units.setdefault(metres, row)
    if len(units) > 1:
        first, second, *_ = units.values()
        raise InputError(f"the lengths in {table.noun}s {first.number} and {second.number} have different units")
    network.metres = next(iter(units), None)
    if options.length_unit is not None:
        stated, network.metres = network.metres, factor(options.length_unit, LENGTHS, "the length unit")
        if stated not in (None, network.metres):
            network.notes.warn(f"--length-unit overrides the unit that {table.headings[column]!r} has")
    return lengths


def measure(network: Network, links: list[Link]) -> list[Fraction]:
    """Along each link's course; on the ground, to the millimetre."""
    at, owners, steps = network.positions, [], []
    for index, link in enumerate(links):
        if link.course is None and not (link.u in at and link.v in at):
            raise InputError(
                f"edge {link.u!r}-{link.v!r} has no length; name the column with --length, or give --nodes"
            )
        own = list(pairwise(link.course or (at[link.u], at[link.v])))
        steps += own
        owners += [index] * len(own)
    distances = network.system.distances([start for start, _ in steps], [end for _, end in steps])
    style = ".3f" if network.system.is_known else ".9g"
    return [Fraction(format(total, style)) for total in np.bincount(owners, distances, len(links))]


def use_measured_lengths(network: Network, options: Options) -> None:
    for link, length in zip(network.links, measure(network, network.links), strict=True):
        link.length = length
    if network.system.is_known:
        network.metres = Fraction(1)
        network.notes.add("lengths are geodesic, in metres")
        network.notes.unused(options.length_unit, "--length-unit", "the lengths are measured on the ground")
    else:
        given = options.length_unit
        network.metres = network.plane_metres = (
            factor(given, LENGTHS, "the length unit") if given else network.plane_metres
        )
        network.notes.add("lengths are straight-line distances")


def metres_for_speeds(network: Network) -> Fraction:
    """In a unit of length, which speeds that have units need."""
    table, column, notes = network.table, network.length_column, network.notes
    if network.metres is None and column is not None:
        if table.keys[column].endswith(("time", "cost")) or table.units[column]:
            raise InputError(
                f"the speeds have units, but the network's {table.headings[column]!r} is no distance in a known unit; "
                "drop the units, or give --length or --length-unit"
            )
    elif network.metres is None:
        _doubt_the_plane(network, is_fatal=looks_like_degrees(network))
    is_confirmed = column is not None and _hold_against_the_ground(network)
    if network.metres is None and not is_confirmed:
        notes.add("the lengths are taken as metres; --length-unit gives another unit")
    if network.metres not in (None, 1):
        notes.add("the lengths are changed to metres")
    network.metres = network.metres or Fraction(1)
    return network.metres


def note_speeds_without_units(network: Network, example: str) -> None:
    if network.metres is not None:
        unit = next(name for name, metres in LENGTHS.items() if metres == network.metres)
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


def _hold_against_the_ground(network: Network) -> bool:
    """Whether the lengths are in the unit that they are taken in. If they plainly are in another, that is an error."""
    links = network.placed_links() if network.system.is_known else []
    spans = map(float, measure(network, links)) if links else []
    ratios = [(to_float(link.length) or 0) / span for link, span in zip(links, spans, strict=True) if span]
    if not ratios:
        return False
    per_metre = median(ratios)
    ratio = per_metre * float(network.metres or 1)
    if _STRAIGHTEST <= ratio <= _MOST_BEND:
        return True
    doubt = f"as they are read, the lengths are {ratio:.3g} times the distances on the ground"
    fitting = [unit for unit in ("km", "mi", "ft") if _STRAIGHTEST <= per_metre * LENGTHS[unit] <= _USUAL_BEND]
    if fitting and network.metres is None:
        raise InputError(f"{doubt}, so they seem to be in {fitting[0]}; give their unit with --length-unit")
    network.notes.warn(f"{doubt}; check --length, --length-unit and --crs")
    return False
