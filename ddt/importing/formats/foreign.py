"""Formats that we do not read. Each is named, with the way to convert it."""

import re
from pathlib import Path

from ddt.core.errors import InputError
from ddt.importing.formats.packed import members

_OSM = (
    "this is OpenStreetMap data, which ddt does not read; convert it with 'ogr2ogr roads.gpkg FILE lines', "
    "or with OSMnx's graph_from_xml and save_graphml"
)
_GTFS = (
    "this is a GTFS feed, which ddt does not read; make a table with the columns from_stop_id and to_stop_id: a row "
    "for each two consecutive stops of a trip in stop_times.txt, in the order of stop_sequence, and the rows of "
    "transfers.txt that name two stops, unless their transfer_type is 3. Then replace each stop by its parent_station "
    "from stops.txt, if it has one, and give stops.txt as --nodes"
)
_ED_269 = (
    "this is a list of UAS zones in the format ED-269, which ddt does not read; ask its publisher for the GeoJSON of "
    "ED-318, or make a GeoJSON feature of each horizontalProjection: a Polygon as it is, and a Circle as a Point "
    "at its center with a property radius_m (or radius_ft, where uomDimensions is FT)"
)
_BY_GDAL = "this is {}, which ddt does not read; convert it with 'ogr2ogr out.gpkg FILE'"
_BY_NETWORKX = "this is {}, which ddt does not read; load it with networkx, and save it with write_graphml"
_TEXTS = {
    r"<osm[\s>]": _OSM,
    r'"osm3s"': _OSM,
    r"^(?=.*\btrip_id\b)(?=.*\bstop_sequence\b)(?!.*from_)": _GTFS,
    r"<gpx[\s>]": _BY_GDAL.format("GPX"),
    r'"type"\s*:\s*"Topology"': _BY_GDAL.format("TopoJSON"),
    r"<gexf[\s>]": _BY_NETWORKX.format("GEXF"),
    r"(?m)^\s*graph\s*\[": _BY_NETWORKX.format("GML"),
    r"(?mi)^\*vertices\s+\d": _BY_NETWORKX.format("a Pajek file"),
    r"^%%MatrixMarket": "this is a Matrix Market file; without its first line and its sizes, it is an edge list",
}
_HEAD = 2000


def refuse_folder(path: Path) -> None:
    if path.is_dir():
        is_feed = (path / "stop_times.txt").exists()
        raise InputError(_GTFS if is_feed else "is a folder, but a file is needed")


def refuse_bytes(data: bytes, path: Path) -> None:
    if b"OSMHeader" in data[:32]:
        raise InputError(_OSM)
    if data.startswith((b"PAR1", b"ARROW1")):
        raise InputError(
            "this is Parquet or Arrow; read it with pandas or GeoPandas, and pass that to ddt.import_network"
        )
    if path.suffix.lower() in (".dbf", ".prj", ".cpg"):
        raise InputError(f"this is a part of a Shapefile; give {path.with_suffix('.shp').name}")
    if names := [Path(name).name for name in members(data)]:
        others = f"this archive has {len(names)} files; unpack it, and give the one that is meant"
        raise InputError(_GTFS if "stop_times.txt" in names else others)


def refuse_text(text: str) -> None:
    if re.search(r'"horizontalProjection"\s*:', text) and not re.search(r'"type"\s*:\s*"Feature"', text):
        raise InputError(_ED_269)  # a zone's long description may come first, so all of the text is searched
    for pattern, message in _TEXTS.items():
        if re.search(pattern, text[:_HEAD]):
            raise InputError(message)
