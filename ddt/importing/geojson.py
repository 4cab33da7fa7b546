"""GeoJSON: lines for a network, and the features of a fleet."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ddt.core.errors import InputError
from ddt.core.fields import items, mapping
from ddt.core.instance import LONGITUDE_LATITUDE
from ddt.core.json_text import parse_json
from ddt.core.numbers import exact, to_float
from ddt.importing.network import Link, Network, Options, Point, standard_crs
from ddt.importing.spreadsheet import key
from ddt.importing.tables import YES


@dataclass(frozen=True)
class Feature:
    where: str
    kind: str
    """Without `Multi`."""
    parts: tuple[Any, ...]
    properties: Mapping[str, Any]


def read_features(text: str) -> tuple[list[Feature], str]:
    """The features, and their coordinate system."""
    data = mapping(parse_json(text), "GeoJSON")
    if data.get("type") not in ("FeatureCollection", "Feature"):
        raise InputError("the JSON is not a GeoJSON FeatureCollection")
    features = []
    for number, entry in enumerate(items(data.get("features", [data]), "features"), 1):
        where = f"feature {number}"
        geometry = mapping(mapping(entry, where).get("geometry") or {}, where)
        kind, coordinates = str(geometry.get("type")), geometry.get("coordinates") or []
        parts = items(coordinates, where) if kind.startswith("Multi") else (coordinates,)
        properties = {
            key(name): value
            for name, value in mapping(entry.get("properties") or {}, where).items()
            if value is not None
        }
        features.append(Feature(where, kind.removeprefix("Multi"), parts, properties))
    crs = mapping(mapping(data.get("crs") or {}, "crs").get("properties") or {}, "crs").get("name")
    return features, standard_crs(crs) or LONGITUDE_LATITUDE


def points(line: object, where: str) -> list[Point]:
    """A third coordinate, the height, is left out."""
    found = []
    for position in items(line, where):
        x, y = (to_float(exact(value, where)) for value in items(items(position, where)[:2], where, 2, "[x, y]"))
        if x is None or y is None:
            raise InputError(f"{where}: a coordinate is too large")
        found.append((x, y))
    return found


def read_lines(text: str, options: Options) -> Network:
    """Every point of a line is a vertex, so lines are joined wherever they share one."""
    if options.length:
        raise InputError("GeoJSON lines are measured from their points, so --length does not apply")
    features, crs = read_features(text)
    network = Network(crs=crs)
    vertices: dict[Point, str] = {}
    lines = [feature for feature in features if feature.kind == "LineString"]
    for feature in lines:
        is_one_way = str(feature.properties.get("oneway")).lower() in YES
        for part in feature.parts:
            names = [vertices.setdefault(point, str(len(vertices))) for point in points(part, feature.where)]
            network.links += [Link(u, v, None, feature.properties, is_one_way) for u, v in pairwise(names) if u != v]
    network.note(len(features) - len(lines), "features that are not lines", "left out")
    network.positions = {name: point for point, name in vertices.items()}
    return network
