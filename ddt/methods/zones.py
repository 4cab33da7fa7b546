"""Which places lie inside a no-fly zone. `solve` and `reach` mention it when a place has no schedule.

A zone is a polygon: its outline, and then any holes, each a ring of points. In degrees, a zone may cross the
antimeridian, where longitudes jump by 360. All longitudes are then rewritten to lie near the zone, so that plane
geometry gives the right answer.
"""

from collections.abc import Iterable, Sequence

from ddt.core.drawing import Line, Point
from ddt.core.instance import LONGITUDE_LATITUDE, Instance
from ddt.io.display import quoted_place
from ddt.plans.antimeridian import wrapped


def ends_in_zones(instance: Instance) -> str:
    """A clause to append to a reason, for the source and for the target, if that lies inside a zone.

    The clauses state a fact and no cause, since a van may well drive into a zone.
    """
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
    points = tuple(instance.positions[vertex] for vertex in placed)
    is_in_degrees = instance.crs == LONGITUDE_LATITUDE
    inside: set[str] = set()
    for zone in instance.no_fly_zones:
        answers = _zone_contains(zone, points, is_in_degrees)
        inside.update(vertex for vertex, is_inside in zip(placed, answers, strict=True) if is_inside)
    return inside


def _zone_contains(zone: Sequence[Line], points: Line, is_in_degrees: bool) -> list[bool]:
    """For each point, whether it lies inside the zone."""
    import shapely  # only now, as few instances have zones

    outline, *holes = zone
    if is_in_degrees:
        outline = _unbroken(outline)
        longitudes = [longitude for longitude, _ in outline]
        middle = (min(longitudes) + max(longitudes)) / 2
        holes = [_near(hole, middle) for hole in holes]
        points = _near(points, middle)
    return list(shapely.contains_xy(shapely.Polygon(outline, holes), points))


def _unbroken(ring: Line) -> Line:
    """The same ring, with longitudes that go on past 180 degrees where it crosses the antimeridian."""
    points = [ring[0]]
    for point in ring[1:]:
        previous_longitude, _ = points[-1]
        points.append(_point_near(point, previous_longitude))
    return tuple(points)


def _near(points: Line, longitude: float) -> Line:
    return tuple(_point_near(point, longitude) for point in points)


def _point_near(point: Point, longitude: float) -> Point:
    """The same point on the globe, written so that it is within 180 degrees of the longitude."""
    x, y = point
    if abs(x - longitude) <= 180:
        return x, y
    return longitude + wrapped(x - longitude), y
