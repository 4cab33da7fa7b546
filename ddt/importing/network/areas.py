"""Polygons as the areas that they are meant to be, for a fleet and for no-fly zones alike."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from ddt.importing.coordinates import Array, Point, System
from ddt.importing.network.plausibility import warn_of_strays, without_slips
from ddt.importing.options import Notes

Rings = Sequence[Sequence[Point]]
Region = tuple[Array, Array]
"""The least and the greatest coordinates of some points."""

_MOST_TWIST = 0.01  # of the area; the borders of real districts often cross themselves a little
_FAR_METRES = 1_000_000  # a country's zones may well mirror one another over a shorter way


def meant_polygons(polygons: Sequence[Rings], system: System, region: Region, name: str, notes: Notes) -> list[Rings]:
    """With each side going the short way round the globe, so that a longitude may pass 180. Doubts are warnings."""
    meant: list[Rings] = []
    flat_ones = []
    for rings in polygons:
        warn_of_strays([(f"a corner of {name}", point) for ring in rings for point in ring], system, notes)
        shell, *holes = (_short_way_round(np.array([*ring, ring[0]]), system, name, notes) for ring in rings)
        if period := system.period:
            middle = (shell[:, 0].min() + shell[:, 0].max()) / 2
            holes = [hole + np.array([period * round((middle - hole[:, 0].mean()) / period), 0]) for hole in holes]
        drawn = shapely.Polygon(shell)
        if not (area := shapely.make_valid(drawn).area):
            flat_ones.append(drawn.exterior)
        elif abs(area - drawn.area) > _MOST_TWIST * area:
            notes.warn(f"the border of {name} crosses itself; are its corners in order?")
        if _belongs_elsewhere(shell, system, region):
            notes.warn(f"{name} is far off, but would fit with its coordinates swapped or a sign changed")
        meant.append([[(x, y) for x, y in ring[:-1].tolist()] for ring in (shell, *holes)])
    # The upright walls of a solid are flat on a map, and lie on the border of its roof.
    if flat_ones and not shapely.covers(_solid_part(meant), flat_ones).all():
        notes.warn(f"{name} has a polygon that encloses nothing")
    return meant


def _solid_part(polygons: Sequence[Rings]) -> BaseGeometry:
    mended = (shapely.make_valid(shapely.Polygon(shell, holes)) for shell, *holes in polygons)
    return shapely.union_all([polygon for polygon in mended if polygon.area])


def region_of(points: Array) -> Region:
    return points.min(axis=0), points.max(axis=0)


def _belongs_elsewhere(ring: Array, system: System, network: Region) -> bool:
    def meets(points: Array) -> bool:
        least, greatest = region_of(points)
        return bool((least <= network[1]).all() and (greatest >= network[0]).all())

    if not system.is_known or meets(ring) or not any(map(meets, without_slips(ring))):
        return False
    return not (system.distances(np.clip(ring, *network), ring) < _FAR_METRES).any()


def _short_way_round(ring: Array, system: System, name: str, notes: Notes) -> Array:
    """A side from -180 to 180 is meant as it is in a belt round the globe, or a cap on a pole."""
    unbroken = system.unbroken(ring)
    if not system.period or np.array_equal(unbroken, ring):
        return ring
    width = np.ptp(ring[:, 0]) / system.period * 360
    sides = np.abs(np.diff(ring[:, 0])) / system.period
    is_edge_to_edge = np.allclose(sides[sides > 0.5], 1, rtol=0, atol=1e-9)
    is_closed = abs(unbroken[0, 0] - unbroken[-1, 0]) < system.period / 2
    if is_closed and np.ptp(unbroken[:, 0]) > 1e-9 * system.period:
        notes.warn(
            f"{name} spans {width:.4g} degrees of longitude as it is written, and is taken to cross the antimeridian "
            "instead; if it does not, add corners so that no side spans over 180 degrees"
        )
        return np.vstack([unbroken[:-1], unbroken[:1]])
    if not is_edge_to_edge:
        notes.warn(f"{name} has a side that spans over 180 degrees of longitude, which is taken as it is written")
    return ring


def area_of(polygons: Sequence[Rings], system: System) -> BaseGeometry:
    """Their union. Where the map repeats, it is there on both sides too, for the lines that run over the edge."""
    parts = [shapely.make_valid(shapely.Polygon(shell, holes)) for shell, *holes in polygons]
    shifts = (-system.period, system.period) if system.period else ()
    return shapely.union_all([*parts, *(translate(part, shift) for part in parts for shift in shifts)])
