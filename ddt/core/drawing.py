"""What an instance keeps for people alone: names, positions, the shapes of edges, and zones. No solver reads them."""

import math
from collections.abc import Mapping

from ddt.core.errors import InputError
from ddt.core.fields import items, label, labels, mapping
from ddt.core.frozen import FrozenMap
from ddt.core.numbered import Numbered
from ddt.core.numbers import exact, to_float

Point = tuple[float, float]
Line = tuple[Point, ...]
Polygon = tuple[Line, ...]
"""Its outer ring, then its holes."""

DRAWING_KEYS = "names", "positions", "shapes", "no_fly_zones", "crs"


def checked_names(given: object, numbered: Numbered) -> FrozenMap[str, tuple[str, ...]]:
    """From a mapping that gives a vertex one name, or a list of them."""
    names = {}
    for key, own in mapping(given, "names").items():
        vertex = label(key, "names")
        if vertex not in numbered.number:
            raise InputError(f"names: unknown vertex {vertex!r}")
        what = f"name of {vertex!r}"
        names[vertex] = labels(own, what) if isinstance(own, list | tuple) else (label(own, what),)
        if not names[vertex] or not all(name.strip() for name in names[vertex]):
            raise InputError(f"{what}: it is empty")
    return FrozenMap(names)


def checked_positions(given: object, numbered: Numbered) -> FrozenMap[str, Point]:
    positions = {}
    for key, point in mapping(given, "positions").items():
        vertex = label(key, "positions")
        if vertex not in numbered.number:
            raise InputError(f"positions: unknown vertex {vertex!r}")
        positions[vertex] = _point(point, f"position of {vertex!r}")
    return FrozenMap(positions)


def checked_shapes(given: object, numbered: Numbered) -> FrozenMap[tuple[str, str], Line]:
    """From a mapping by `(u, v)`, or from a file's list of `[u, v, points]`."""
    if isinstance(given, Mapping):
        given = [(*items(ends, "shapes", 2, "(u, v)"), points) for ends, points in given.items()]
    shapes: dict[tuple[str, str], Line] = {}
    for row in items(given, "shapes"):
        first, second, points = items(row, "shapes", 3, "[u, v, points]")
        u, v = label(first, "shapes"), label(second, "shapes")
        if u not in numbered.number or numbered.number.get(v) not in numbered.incident[numbered.number[u]]:
            raise InputError(f"shapes: the graph has no edge {u!r}-{v!r}")
        if (u, v) in shapes or (v, u) in shapes:
            raise InputError(f"shapes: the edge {u!r}-{v!r} is given twice")
        shapes[u, v] = _line(points, f"shape of {u!r}-{v!r}")
    return FrozenMap(shapes)


def checked_zones(given: object) -> tuple[Polygon, ...]:
    zones = []
    for index, rings in enumerate(items(given, "no_fly_zones")):
        what = f"no_fly_zones[{index}]"
        zones.append(zone := tuple(_line(ring, what) for ring in items(rings, what)))
        if min(map(len, zone), default=0) < 3:
            raise InputError(f"{what}: expected a list of rings, each of three points or more")
    return tuple(zones)


def bends(shapes: Mapping[tuple[str, str], Line], u: str, v: str) -> Line:
    """The points that the edge passes on the way from `u` to `v`."""
    return shapes.get((u, v)) or shapes.get((v, u), ())[::-1]


def _line(points: object, what: str) -> Line:
    return tuple([_point(point, what) for point in items(points, what)])


def _point(given: object, what: str) -> Point:
    x, y = items(given, what, 2, "[x, y]")
    return _float(x, what), _float(y, what)


def _float(value: object, what: str) -> float:
    result = value if type(value) is float else to_float(exact(value, what))
    if result is None or not math.isfinite(result):
        raise InputError(f"{what}: expected a finite number within the range of floats")
    return result
