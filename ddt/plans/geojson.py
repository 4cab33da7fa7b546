"""A plan as GeoJSON, for a GIS."""

import json
import warnings
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ddt.core.drawing import Point, bends
from ddt.core.errors import InputError
from ddt.core.features import Feature
from ddt.core.instance import LONGITUDE_LATITUDE, Instance
from ddt.core.numbers import to_float
from ddt.core.result import Result
from ddt.core.schedule import Schedule
from ddt.io.display import quoted_place, show_place
from ddt.io.text import PathLike, write_text
from ddt.plans.antimeridian import cut_at_antimeridian
from ddt.plans.movements import Activity, Movement, movements

_STEP_METRES = 1000  # over which a geodesic and a straight line in degrees are only centimetres apart


def write_geojson(instance: Instance, result: Result | Schedule, path: PathLike) -> None:
    """Save the source, each leg and handover, and the target; then the empty runs, waits, loadings and ways home.

    Args:
        instance: It needs positions, at least for the source and the target. Without a `crs`, they are taken as
            longitude and latitude, with a warning.
        result: A result or a feasible schedule. A result without a schedule gives only the source and the target.
        path: The file, which is replaced if it exists.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from ddt import Agent, solve
    >>> van, positions = Agent("van", 10, vertices=["s", "t"]), {"s": (8.54, 47.37), "t": (8.55, 47.37)}
    >>> town = Instance("s", "t", [van], edges=[("s", "t", 750)], positions=positions, crs="EPSG:4326")
    >>> with TemporaryDirectory() as folder:
    ...     write_geojson(town, solve(town), path := Path(folder, "route.geojson"))
    ...     [feature["properties"]["kind"] for feature in json.loads(path.read_text())["features"]]
    ['source', 'leg', 'target']
    """
    require_map(instance)
    plan = movements(instance, result)
    if instance.crs is None:
        warnings.warn(
            "the instance has no 'crs', so a GIS will take its positions as longitude and latitude", stacklevel=2
        )
    if missing := [vertex for move in plan for vertex in move.route if vertex not in instance.positions]:
        example = quoted_place(instance, missing[0])
        warnings.warn(f"vertices without a position, such as {example}, are left off the map", stacklevel=2)
    features = [_stop(instance, "source", instance.source, Fraction(0)), *_legs(instance, plan)]
    if isinstance(result, Result) and result.schedule is None:
        features.append(_stop(instance, "target", instance.target, None))
    features += [_movement(instance, move) for move in plan if move.kind is not Activity.CARRYING]
    write_text(path, json.dumps({"type": "FeatureCollection", "features": features}) + "\n")


def require_map(instance: Instance) -> None:
    """Fail if no plan of this instance could be placed on the globe."""
    for vertex in (instance.source, instance.target):
        if vertex not in instance.positions:
            raise InputError(f"GeoJSON needs positions, and the vertex {quoted_place(instance, vertex)} has none")
        _geometry(instance, [vertex], is_line=False)


def _legs(instance: Instance, plan: Sequence[Movement]) -> Iterator[dict[str, Any]]:
    """Each leg, and the point at which it ends."""
    agents, has_loading = {agent.name: agent for agent in instance.agents}, Feature.LOADING in instance.features
    for move in plan:
        if move.kind is Activity.CARRYING:
            speed, loading = agents[move.agent].speed, agents[move.agent].loading or Fraction(0)
            terms = {"speed": speed, "loading": loading} if has_loading else {"speed": speed}
            yield _movement(instance, move, kind="leg", **terms, pickup=move.start - loading, dropoff=move.end)
            yield _stop(instance, "target" if move.leg == plan[-1].leg else "handover", move.destination, move.end)


def _stop(instance: Instance, kind: str, vertex: str, time: Fraction | None) -> dict[str, Any]:
    properties = {"kind": kind, "vertex": vertex, **name_properties(instance, name=vertex), "time": time}
    return geojson_feature(_geometry(instance, [vertex], is_line=False), properties)


def name_properties(instance: Instance, **vertices: str) -> dict[str, str]:
    """What people call each vertex, under its key. An instance without names needs no such properties."""
    return {key: show_place(instance, vertex) for key, vertex in vertices.items()} if instance.names else {}


def _movement(instance: Instance, move: Movement, **more: object) -> dict[str, Any]:
    properties = {
        "kind": move.kind.value,
        "leg": move.leg,
        "agent": move.agent,
        "from": move.origin,
        "to": move.destination,
        **name_properties(instance, from_name=move.origin, to_name=move.destination),
        "start": move.start,
        "end": move.end,
        "latest_start": move.latest_start,
        "distance": move.distance,
        "range_left": move.range_left,
    }
    units = {"time_unit": "s", "length_unit": "m"} if instance.time_unit else {}
    note = {"note": move.note} if move.note else {}
    is_line = move.kind not in (Activity.WAITING, Activity.LOADING)
    return geojson_feature(_geometry(instance, move.route, is_line), properties | more | units | note)


def _geometry(instance: Instance, route: Sequence[str], is_line: bool) -> dict[str, Any] | None:
    if not (placed := [vertex for vertex in route if vertex in instance.positions]):
        return None
    points = course(instance, placed) if is_line else [instance.positions[placed[0]]]
    points = reproject(points, instance.crs or LONGITUDE_LATITUDE, LONGITUDE_LATITUDE)
    if not is_line:
        return {"type": "Point", "coordinates": points[0]}
    # Without a crs the positions may be those of a plane, where a long step crosses nothing.
    parts = [points] if instance.crs is None else cut_at_antimeridian(points)
    if len(parts) > 1:
        return {"type": "MultiLineString", "coordinates": parts}
    return {"type": "LineString", "coordinates": parts[0] if parts[0][1:] else parts[0] * 2}


def geojson_feature(geometry: dict[str, Any] | None, properties: Mapping[str, object]) -> dict[str, Any]:
    plain = {key: to_float(value) if isinstance(value, Fraction) else value for key, value in properties.items()}
    return {"type": "Feature", "geometry": geometry, "properties": plain}


def course(instance: Instance, route: Sequence[str]) -> list[Point]:
    """The points along a route whose vertices have positions, in the instance's own system."""
    points = [instance.positions[route[0]]]
    for u, v in pairwise(route):
        points += [*bends(instance.shapes, u, v), instance.positions[v]]
    if instance.crs is None or not instance.no_fly_zones:
        return points
    # A long flight that is drawn straight on the map could seem to cut a zone that it passes.
    geodesics = _along_geodesics(reproject(points, instance.crs, LONGITUDE_LATITUDE))
    return reproject(geodesics, LONGITUDE_LATITUDE, instance.crs)


def _along_geodesics(points: list[Point]) -> list[Point]:
    from pyproj import Geod

    globe, found = Geod(ellps="WGS84"), points[:1]
    for start, end in pairwise(points):
        if between := int(globe.inv(*start, *end)[2] // _STEP_METRES):
            found += globe.npts(*start, *end, between)
        found.append(end)
    return found


def reproject(points: Sequence[Point], source: str, target: str) -> list[Point]:
    if source == target or not points:
        return list(points)
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(source, target, always_xy=True)
        return [(x, y) for x, y, *_ in transformer.itransform(points, errcheck=True)]
    except ProjError as error:
        raise InputError(f"coordinates cannot be changed from {source} to {target}: {error}") from None
