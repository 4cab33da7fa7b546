"""Which coordinate system a network is in."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from ddt.core.errors import InputError
from ddt.core.instance import LONGITUDE_LATITUDE
from ddt.importing.coordinates import UNSTATED, Point, System, could_be_degrees
from ddt.importing.network import Network
from ddt.importing.network.scale import is_one_unit, length_ratio
from ddt.importing.options import Options
from ddt.importing.tables import Table
from ddt.importing.tables.positions import Positions

_LONGEST_USUAL_EDGE_IN_DEGREES = 1
_LEAST_LENGTH_OF_A_DEGREE = 30  # in metres, kilometres or miles, it is far more


def settle_system(network: Network, stated: object, options: Options, is_from_shapes: bool) -> None:
    """By the option, or else by the file, or else by the numbers. `network.system` is the plane until then."""
    if not network.positions:
        network.notes.unused(options.crs, "--crs", "the network has no coordinates")
        return
    is_like_degrees = looks_like_degrees(network)
    if options.crs:
        network.system = System.named(options.crs)
        _warn_of_contradiction(network, stated)
    elif stated:
        network.system = System.named(stated)
    elif _lengths_betray_degrees(network):
        network.system = System.named(LONGITUDE_LATITUDE)
        network.notes.add("the coordinates are taken as longitude and latitude")
    elif is_from_shapes and is_like_degrees and not _is_said_to_be_a_plane(network, options):
        network.system = System.named(LONGITUDE_LATITUDE)
        network.notes.warn("the geometry names no system, and is taken as longitude and latitude; --crs names one")
    if network.system.is_known:
        _require_fit(network, is_like_degrees)
    network.plane_metres = network.plane_metres or network.system.plan_metres


def positions_beside(network: Network, table: Table, options: Options) -> Positions:
    """Of a table that comes beside the network. In a plane, they get the network's unit."""
    positions = Positions(table, options.crs, in_the_plane=not network.system.is_known)
    if positions.plane_metres and network.map_metres and not network.system.is_known:
        positions.scale = float(positions.plane_metres / network.map_metres)
    return positions


def system_beside(network: Network, stated: object, points: Sequence[Point], things: str) -> System:
    """That of polygons or other things that come in a file of their own."""
    if stated and stated is not UNSTATED:
        if (system := System.named(stated)).is_known and not network.system.is_known:
            network.notes.warn(f"the {things} have a system and the network has none, so it is taken to be the same")
        return system
    if network.system.is_known and could_be_degrees(points):
        return System.named(LONGITUDE_LATITUDE)
    network.notes.add(f"the {things} are taken to be in the network's coordinates")
    return network.system


def looks_like_degrees(network: Network) -> bool:
    """For a network that is still in the plane."""
    lengths = list(filter(None, network.measure(network.placed_links())))
    if lengths:
        is_fine = median(lengths) < _LONGEST_USUAL_EDGE_IN_DEGREES
    else:  # sites have no edges to go by
        is_fine = not all(value.is_integer() for point in network.positions.values() for value in point)
    return is_fine and could_be_degrees(list(network.positions.values()))


def _lengths_betray_degrees(network: Network) -> bool:
    """An edge is then far longer than it is on the map."""
    is_longer = (length_ratio(network) or 0) >= _LEAST_LENGTH_OF_A_DEGREE
    return is_longer and network.plane_metres is None and could_be_degrees(list(network.positions.values()))


def _is_said_to_be_a_plane(network: Network, options: Options) -> bool:
    ratio = length_ratio(network)
    return options.length_unit is not None if ratio is None else is_one_unit(ratio)


def _warn_of_contradiction(network: Network, stated: object) -> None:
    try:
        own = System.named(stated) if stated and stated is not UNSTATED else network.system
    except InputError:  # which is a good reason to give the option
        return
    if own.crs and own.name != network.system.name:
        network.notes.warn(f"--crs overrides the file's own system, {own.crs.name}; the coordinates are not converted")


def _require_fit(network: Network, is_like_degrees: bool) -> None:
    system, points = network.system, list(network.positions.values())
    assert system.crs is not None
    if not (fits := np.isfinite(system.degrees(points)).all(axis=1)).all():
        vertex, (x, y) = list(network.positions.items())[fits.argmin()]
        meaning = "longitude and latitude" if system.is_degrees else system.crs.name
        raise InputError(
            f"the coordinates are too large for {meaning}, as {x:.10g},{y:.10g} of {vertex!r} is; "
            "check their order, or name their system with --crs"
        )
    if is_like_degrees and not system.is_degrees:
        raise InputError(f"the coordinates look like degrees, not like {system.crs.name}; if so, give --crs EPSG:4326")
    if not system.is_meant_for(points[0]):
        network.notes.warn(f"the network lies far outside the region of {system.crs.name}; is that its system?")
    if system.name != LONGITUDE_LATITUDE:
        network.notes.add(f"the coordinates are in {system.crs.name}, whose unit is the {system.unit}")
