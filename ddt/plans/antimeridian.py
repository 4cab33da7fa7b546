"""Lines in longitude and latitude that cross the 180th meridian, which GeoJSON wants cut there (RFC 7946, 3.1.9)."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from math import copysign

from ddt.core.drawing import Point


def cut_at_antimeridian(points: Sequence[Point]) -> list[list[Point]]:
    """The parts of a line, each of which stays on one side. Between two points, a line takes the shorter way round.

    >>> cut_at_antimeridian([(179.0, 10.0), (-177.0, 14.0)])
    [[(179.0, 10.0), (180.0, 11.0)], [(-180.0, 11.0), (-177.0, 14.0)]]
    """
    points = [(wrapped(longitude), latitude) for longitude, latitude in points]
    parts = [[points[0]]]
    for start, end in pairwise(points):
        if abs(end[0] - start[0]) > 180:
            side = copysign(180, start[0])
            span = end[0] + 2 * side - start[0]
            share = (side - start[0]) / span if span else 0
            latitude = start[1] + share * (end[1] - start[1])
            parts[-1].append((side, latitude))
            parts.append([(-side, latitude)])
        parts[-1].append(end)
    if len(parts) == 1:
        return parts
    # A point that lies on the antimeridian itself would be there twice, or make a part of no length.
    parts = [[point for point, _ in groupby(part)] for part in parts]
    return [part for part in parts if len(part) > 1] or parts[:1]


def wrapped(longitude: float) -> float:
    """The same longitude, from -180 to 180."""
    return longitude if abs(longitude) <= 180 else (longitude + 180) % 360 - 180
