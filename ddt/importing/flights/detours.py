"""Shortest ways round zones, by Dijkstra's algorithm on the reduced visibility graph.

Such a way bends only at convex corners, and is tangent to the zone there (de Berg et al., Computational Geometry,
chapter 15). So the graph has only the lines that are tangent wherever they end at a corner.

The graph is first built for the zones among the sites alone. A shortest way round those that enters no other zone is a
shortest way round all. If one does, the graph is built again, with the zones among the ways so far.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from shapely.geometry.polygon import orient

from ddt.core.drawing import Line
from ddt.core.errors import InputError
from ddt.importing.coordinates import Array
from ddt.importing.flights.zones import Obstacles, Zones

MOST_CORNERS = 20_000

_ROWS_AT_ONCE = 50


class Detours:
    def __init__(self, zones: Zones, sites: Array) -> None:
        self._zones, self._sites = zones, sites
        self._take_in(shapely.MultiPoint(zones.to_chart(sites)))

    def ways(self, site: int, others: list[int], longest: float) -> list[tuple[float, Line]]:
        """To each of the others, the length and the corners. It is infinite if no way is within `longest`."""
        while True:
            ways = list(self._graph.ways(site, others, longest))
            straying = self._entering_other_zones(site, others, ways)
            if not len(straying):
                return ways
            self._take_in(shapely.GeometryCollection([self._region, *straying]))

    def _take_in(self, shape: Any) -> None:
        """Build the graph for the zones that meet the convex hull of the shape."""
        zones, polygons = self._zones, self._zones.obstacles.polygons
        self._region = shape.convex_hull
        is_taken = shapely.intersects(polygons, self._region)
        self.in_the_way = Obstacles(polygons[is_taken], zones.leeway)
        self._others = Obstacles(polygons[~is_taken], zones.leeway)
        self._graph = _VisibilityGraph(zones, self.in_the_way, self._sites)

    def _entering_other_zones(self, site: int, others: list[int], ways: list[tuple[float, Line]]) -> Any:
        """Those of the ways, as lines on the chart."""
        courses = [
            [self._sites[site], *way[1], self._sites[other]] for other, way in zip(others, ways, strict=True) if way[1]
        ]
        if not courses or not len(self._others.polygons):
            return []
        owners = np.repeat(np.arange(len(courses)), list(map(len, courses)))
        lines = np.asarray(shapely.linestrings(self._zones.to_chart(np.concatenate(courses)), indices=owners))
        return lines[self._others.meet(lines)]


class _VisibilityGraph:
    """The nodes are the corners, then the sites to leave from, and then the sites again to arrive at."""

    def __init__(self, zones: Zones, obstacles: Obstacles, sites: Array) -> None:
        self.zones, self.obstacles = zones, obstacles
        self._corners, self._sides = _convex_corners(obstacles.polygons)
        if (count := len(self._corners)) > MOST_CORNERS:
            raise InputError(
                f"--avoid: the zones among the sites have {count:,} corners, and the limit is {MOST_CORNERS:,}; "
                "simplify them, or pick some with --avoid-where"
            )
        self._charted = np.vstack([self._corners, zones.to_chart(sites)])
        placed = np.vstack([zones.from_chart(self._corners), sites])
        self._points = [(x, y) for x, y in placed.tolist()]
        self._departure, self._arrival, size = count, count + len(sites), count + 2 * len(sites)
        nodes, corners = np.hstack(list(self._lines_of_sight()))
        lengths = zones.system.distances(placed[nodes], placed[corners])
        tails = np.concatenate([nodes, corners])
        heads = np.concatenate([corners, np.where(nodes < count, nodes, nodes + len(sites))])
        self._graph = csr_array((np.tile(lengths, 2), (tails, heads)), shape=(size, size))

    def ways(self, site: int, others: list[int], longest: float) -> Iterator[tuple[float, Line]]:
        [lengths], [previous] = dijkstra(
            self._graph, indices=[self._departure + site], return_predecessors=True, limit=longest
        )
        before = previous.tolist()
        for other in others:
            corners, node = [], before[self._arrival + other]
            while 0 <= node < self._departure:
                corners.append(self._points[node])
                node = before[node]
            yield lengths[self._arrival + other], tuple(reversed(corners))

    def _lines_of_sight(self) -> Iterator[Any]:
        """Pairs of a corner or a site, and an earlier corner."""
        count, size = len(self._corners), len(self._charted)
        points = np.column_stack([self._charted, np.ones(size)])
        # A point's product with this row of a side is how far to the left of that side it is.
        sides = np.dstack([-self._sides[..., 1], self._sides[..., 0], -_cross(self._sides, self._corners)])
        for first in range(0, size, _ROWS_AT_ONCE):
            rows = points[first : first + _ROWS_AT_ONCE]
            earlier = sides[:, : first + len(rows)]
            nodes, corners = np.nonzero(self._is_tangent(rows @ earlier.transpose(0, 2, 1)))
            nodes += first
            from_the_corner = (sides[:, np.minimum(nodes, count - 1)] * points[corners]).sum(axis=2)
            is_kept = (corners < nodes) & ((nodes >= count) | self._is_tangent(from_the_corner))
            pairs = np.array([nodes, corners])[:, is_kept]
            yield pairs[:, ~self.obstacles.block(*self._charted[pairs])]

    def _is_tangent(self, lefts: Array) -> Any:
        """Whether the line from a point touches a corner, by how far the point is to the left of its two sides."""
        is_left, is_right = lefts > self.zones.leeway, lefts < -self.zones.leeway
        return ~((is_left[0] & is_left[1]) | (is_right[0] & is_right[1]))


def _convex_corners(polygons: Any) -> tuple[Array, Array]:
    """And the directions of the sides that come to each and leave it."""
    found = [np.empty((3, 0, 2))]
    for polygon in polygons:
        for ring in shapely.get_rings(orient(polygon)):  # the inside is then on the left of each ring
            points = shapely.get_coordinates(shapely.remove_repeated_points(ring))
            steps = np.diff(points, axis=0)
            leaving = steps / np.hypot(*steps.T)[:, None]
            coming = np.roll(leaving, 1, axis=0)
            found.append(np.array([points[:-1], coming, leaving])[:, _cross(coming, leaving) > 0])
    corners = np.concatenate(found, axis=1)
    return corners[0], corners[1:]


def _cross(first: Array, second: Array) -> Array:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])
