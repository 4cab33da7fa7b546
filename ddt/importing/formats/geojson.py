"""GeoJSON features, as a table."""

from collections.abc import Mapping
from typing import Any

from ddt.core.errors import InputError
from ddt.core.fields import items, mapping
from ddt.core.json_text import parse_json
from ddt.importing.coordinates import UNSTATED
from ddt.importing.tables import Table, Wanted
from ddt.importing.tables.cells import key


def read_features(text: str, wanted: Wanted) -> Table:
    data = mapping(parse_json(text), "GeoJSON")
    if data.get("type") in ("Polygon", "MultiPolygon", "GeometryCollection") and wanted.shape == "Polygon":
        data = {"type": "Feature", "geometry": data, "crs": data.get("crs")}
    if data.get("type") not in ("FeatureCollection", "Feature"):
        raise InputError("the JSON is not a GeoJSON FeatureCollection")
    listed = items(data.get("features", [data]), "features")
    features = {f"feature {number}": mapping(entry, f"feature {number}") for number, entry in enumerate(listed, 1)}
    records = [mapping(each.get("properties") or {}, where) for where, each in features.items()]
    # A feature's own id may only count the features, so it names a point only if no property does.
    headings = {heading for record in records for heading in record}
    is_named = any(key(heading).endswith(("id", "name")) for heading in headings)
    if wanted.shape == "Point" and not is_named and all("id" in each for each in features.values()):
        records = [{**record, "id": each["id"]} for record, each in zip(records, features.values(), strict=True)]
    if wanted.kind == "zones":
        records = [_with_heights(record, each) for record, each in zip(records, features.values(), strict=True)]
    table = Table.of_records(records, "feature")
    for row, feature in zip(table.rows, features.values(), strict=True):
        row.geometry = feature.get("geometry")
    table.is_layer, table.crs = True, _system(data.get("crs"))
    return table


def _with_heights(record: Mapping[str, Any], feature: Mapping[str, Any]) -> dict[str, Any]:
    """For `--avoid-where`. Heights are often nested, as `lowerLimit.value`; ED-318 has them in the geometry."""
    layer = mapping(feature.get("geometry") or {}, "geometry").get("layer")
    flat = dict(layer) if isinstance(layer, Mapping) else {}
    for name, value in record.items():
        flat |= {f"{name}.{part}": own for part, own in value.items()} if isinstance(value, Mapping) else {name: value}
    return flat


def _system(member: object) -> object:
    if not member or isinstance(member, str):
        return member or UNSTATED
    properties = mapping(mapping(member, "crs").get("properties") or {}, "crs")
    if not (name := properties.get("name") or properties.get("code")):
        raise InputError(
            "the file's crs has no name; write it as in {'type': 'name', 'properties': {'name': 'EPSG:27700'}}"
        )
    return name
