"""Which places lie inside a no-fly zone. That is worth saying of a place without a schedule."""

from collections.abc import Iterable

from ddt.core.drawing import Line, Point
from ddt.core.instance import LONGITUDE_LATITUDE, Instance
from ddt.io.display import quoted_place
from ddt.plans.antimeridian import wrapped


def ends_in_zones(instance: Instance) -> str:
    """Clauses to append to a reason. They state a fact and no cause, since a van may well drive into a zone."""
    ends = {"source": instance.source, "target": instance.target}
    inside = inside_zones(instance, ends.values())
    return "".join(
        f"; the {role} {quoted_place(instance, end)} lies inside a no-fly zone"
        for role, end in ends.items()
        if end in inside
    )


def inside_zones(instance: Instance, vertices: Iterable[str]) -> set[str]:
    """Those of the vertices whose position is within a zone, and in none of its holes."""
    placed = [vertex for vertex in vertices if vertex in instance.positions]
    if not placed or not instance.no_fly_zones:
        return set()
    import shapely  # only now, as few instances have zones

    is_degrees = instance.crs == LONGITUDE_LATITUDE
    inside: set[str] = set()
    for zone in instance.no_fly_zones:
        points = tuple(instance.positions[vertex] for vertex in placed)
        rings = list(zone)
        if is_degrees:
            rings[0] = _unbroken(rings[0])
            middle = (min(rings[0])[0] + max(rings[0])[0]) / 2
            rings[1:] = [_near(hole, middle) for hole in rings[1:]]
            points = _near(points, middle)
        holds = shapely.contains_xy(shapely.Polygon(rings[0], rings[1:]), points)
        inside.update(vertex for vertex, is_held in zip(placed, holds, strict=True) if is_held)
    return inside


def _unbroken(ring: Line) -> Line:
    """With longitudes that go on past 180 degrees where the ring crosses the antimeridian."""
    points: list[Point] = [ring[0]]
    for point in ring[1:]:
        points += _near((point,), points[-1][0])
    return tuple(points)


def _near(points: Line, longitude: float) -> Line:
    """The same points, each written with the longitude that is nearest to this one."""
    return tuple((x if abs(x - longitude) <= 180 else longitude + wrapped(x - longitude), y) for x, y in points)
