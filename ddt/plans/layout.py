"""Where everything of an instance lies on a flat page, with y upwards. This needs no Matplotlib."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from ddt.core.drawing import Point, bends
from ddt.core.instance import LONGITUDE_LATITUDE, Instance
from ddt.core.numbers import exact, to_float
from ddt.plans.stress import Points, invented_positions

_Projection = Callable[[Points], Points]


class Layout:
    """The positions of an instance, projected so that x and y have one scale; or invented ones, if most are missing."""

    def __init__(self, instance: Instance) -> None:
        self._instance, numbered = instance, instance.numbered
        self._projection: _Projection | None = None
        has_positions = 2 * len(instance.positions) >= len(numbered.names)
        self._is_straight = instance.is_line and not has_positions
        self.is_invented = not has_positions and not instance.is_line
        self.points: Points
        """For each vertex, in the order of `instance.numbered.names`."""
        if has_positions:
            self._projection = _local_projection(instance)
            self.points = _with_gaps_filled(instance, self._project(list(instance.positions.values())))
        elif self._is_straight:
            self.points = np.array([self._on_line(name) for name in numbered.names])
        else:
            longest = max(numbered.lengths, default=0) or 1
            lengths = [length / longest for length in numbered.lengths]
            self.points = invented_positions(len(numbered.names), numbered.ends, lengths)
            if self.points[numbered.source, 0] > self.points[numbered.target, 0]:
                self.points *= -1
        zones = instance.no_fly_zones if has_positions else ()
        self.zones = [[self._project(ring) for ring in zone] for zone in zones]
        """The no-fly zones, each as its outer ring and then its holes."""
        self._shapes = instance.shapes if has_positions else {}
        self.scale, self.is_metric = self._scale()
        """The length that one unit of the page stands for, or None if it is not to scale; and whether in metres."""

    def point(self, vertex: str) -> Points:
        """On a line, a route may also name a coordinate between two vertices."""
        number = self._instance.numbered.number
        if vertex in number:
            point: Points = self.points[number[vertex]]
            return point
        along = [self._on_line(name)[0] for name in number]
        return np.array([np.interp(self._on_line(vertex)[0], along, axis) for axis in self.points.T])

    def path(self, route: Sequence[str]) -> Points:
        """The points of a walk, with the bends of its edges."""
        parts = [self.point(vertex) for vertex in route[:1]]
        for u, v in pairwise(route):
            if between := bends(self._shapes, u, v):
                parts.extend(self._project(between))
            parts.append(self.point(v))
        return np.array(parts).reshape(-1, 2)

    def edge_paths(self) -> list[Points]:
        """For each edge, in the order of `instance.numbered.ends`."""
        numbered = self._instance.numbered
        paths = list(self.points[np.array(numbered.ends, int).reshape(-1, 2)])
        for u, v in self._shapes:
            edge = numbered.incident[numbered.number[u]][numbered.number[v]]
            paths[edge] = self.path([numbered.names[end] for end in numbered.ends[edge]])
        return paths

    def _project(self, points: Sequence[Point]) -> Points:
        given = np.array(points, float).reshape(-1, 2)
        return self._projection(given) if self._projection else given

    def _on_line(self, coordinate: str) -> Point:
        """The line runs from 0 to 1 on the page, as its own coordinates may be past the range of floats."""
        names = self._instance.numbered.names
        low, high = exact(names[0]), exact(names[-1])
        return float((exact(coordinate) - low) / (high - low or 1)), 0.0

    def _scale(self) -> tuple[float | None, bool]:
        """A coordinate system gives the scale. Without one, the edges do, if they agree on it."""
        instance, numbered = self._instance, self._instance.numbered
        if self.is_invented:
            return None, False
        if self._projection and instance.crs:
            return 1, True
        ratios = [
            (to_float(Fraction(length, numbered.unit)) or 0) / drawn
            for length, path in zip(numbered.lengths, self.edge_paths(), strict=True)
            if (drawn := float(np.hypot(*np.diff(path, axis=0).T).sum()))
        ]
        low, usual, high = np.quantile(ratios or [0], [0.2, 0.5, 0.8], method="nearest")
        if not 0 < high < 1.4 * low:
            return None, False
        if 0.95 < usual < 1.5 and not self._is_straight:  # one unit for both, and roads that wind a little
            return 1, bool(self._projection or instance.time_unit)
        return float(usual), bool(instance.time_unit)


def _local_projection(instance: Instance) -> _Projection | None:
    """To metres, by an azimuthal equidistant projection about the middle. None if the place on Earth is unknown."""
    given = np.array(list(instance.positions.values()))
    spans_a_city = np.ptp(given, axis=0).max() < 0.9 and 1 < abs(given[0, 1]) < 85 and abs(given[0, 0]) <= 180
    if instance.crs is None and not spans_a_city:
        return None
    from pyproj import Proj, Transformer
    from pyproj.exceptions import ProjError

    try:
        to_degrees = Transformer.from_crs(instance.crs or LONGITUDE_LATITUDE, LONGITUDE_LATITUDE, always_xy=True)
    except ProjError:
        return None
    longitudes, latitudes = to_degrees.transform(given[:, 0], given[:, 1])
    if not (np.isfinite(longitudes).all() and (abs(latitudes) <= 90).all()):
        return None
    middle = np.angle(np.exp(1j * np.radians(longitudes)).mean(), deg=True)  # right across the antimeridian too
    to_metres = Proj(proj="aeqd", lon_0=float(middle), lat_0=float(latitudes.mean()), ellps="WGS84")
    return lambda points: np.column_stack(to_metres(*to_degrees.transform(points[:, 0], points[:, 1])))


def _with_gaps_filled(instance: Instance, given: Points) -> Points:
    """A vertex without a position goes between its neighbours."""
    numbered = instance.numbered
    known = {numbered.number[vertex]: point for vertex, point in zip(instance.positions, given, strict=True)}
    waiting = list(known)
    for vertex in waiting:
        for other in numbered.incident[vertex].keys() - known.keys():
            known[other] = np.mean([known[near] for near in numbered.incident[other] if near in known], axis=0)
            waiting.append(other)
    middle = given.mean(axis=0)
    return np.array([known.get(vertex, middle) for vertex in range(len(numbered.names))])
