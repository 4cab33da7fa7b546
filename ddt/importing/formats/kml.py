"""KML and KMZ: the placemarks of all folders, as one layer.

GDAL reads their geometry, and is shown nothing else. Given the whole file, it takes a picture's frame for a polygon and
drops some of the attributes.
"""

import re
from collections.abc import Iterable, Iterator
from io import BytesIO
from posixpath import dirname, join, normpath
from reprlib import repr as brief
from typing import Any, NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, SubElement, tostring

import shapely

from ddt.core.errors import InputError, require_extra
from ddt.core.instance import LONGITUDE_LATITUDE
from ddt.importing.formats.choice import only_one
from ddt.importing.formats.graphs import declared_encoding, parse_xml
from ddt.importing.formats.packed import contents, members
from ddt.importing.tables import Table, Wanted
from ddt.io.text import decode, warn

_SHAPES = ("Point", "LineString", "LinearRing", "Polygon", "MultiGeometry", "Track", "MultiTrack")
_MODES_WITH_HEIGHTS = ("absolute", "relativeToGround")  # in any other, a shape lies on the ground
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_POSITION = re.compile(rf"{_NUMBER}(?:,{_NUMBER}){{1,2}}")


class _Placemark(NamedTuple):
    element: Element
    folders: tuple[str, ...]
    """The names of those that it is in, the outermost first."""


def is_kml(text: str) -> bool:
    return text.lstrip().startswith("<") and bool(re.match(r"(?s)(?>\s|<!--.*?-->|<[?!][^>]*>|]>)*<(\w+:)?kml\b", text))


def documents_in(data: bytes) -> dict[str, str]:
    """The KML files of a KMZ archive, by name; none for anything else."""
    files = contents(data, [name for name in members(data) if name.lower().endswith(".kml")])
    return {name: decode(own, name, declared_encoding(own)) for name, own in files.items()}


def read_placemarks(documents: dict[str, str], wanted: Wanted, folder: str | None) -> Table:
    require_extra("pyogrio", "geo", "a KML file")
    roots = {name: _parsed(text) for name, text in documents.items()}
    _warn_of_links(roots)
    placemarks = [placemark for root in roots.values() for placemark in _placemarks(root, ())]
    if not placemarks:
        raise InputError("the KML has no placemarks")
    if folder is not None:
        names = list(dict.fromkeys(name for placemark in placemarks for name in placemark.folders))
        only_one(names, folder, "folder", wanted, "placemarks")
        placemarks = [placemark for placemark in placemarks if folder in placemark.folders]
    table = Table.of_records((_attributes(placemark, wanted) for placemark in placemarks), "placemark")
    shapes = [
        _shape(placemark.element, table.label(row), wanted)
        for placemark, row in zip(placemarks, table.rows, strict=True)
    ]
    for row, shape, geometry in zip(table.rows, shapes, _geometries(shapes), strict=True):
        if shapely.get_num_coordinates(geometry) < _count_positions(shape):
            raise InputError(f"{table.label(row)}: the geometry cannot be read")
        has_heights = shape.findtext(".//altitudeMode", "").strip() in _MODES_WITH_HEIGHTS
        row.geometry = geometry if has_heights else shapely.force_2d(geometry)
    table.is_layer, table.crs = True, LONGITUDE_LATITUDE
    table.left_out = _things_that_are_no_shapes(roots.values())
    return table


def _parsed(text: str) -> Element:
    """Without namespaces, which differ from version to version. ArcGIS uses `xsi` without declaring it."""
    root = parse_xml(re.sub(r'\sxsi:schemaLocation="[^"]*"', "", text))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _warn_of_links(roots: dict[str, Element]) -> None:
    """A link is followed only in that all files of an archive are read."""
    for name, root in roots.items():
        for link in root.iter("NetworkLink"):
            address = link.findtext(".//href", "").strip()
            if normpath(join(dirname(name), unquote(address))) not in roots.keys() - {name}:
                warn(f"the KML's link to {address!r} is not followed; its content is left out")


def _things_that_are_no_shapes(roots: Iterable[Element]) -> list[str]:
    things = (element for root in roots for element in root.iter() if element.tag in ("GroundOverlay", "Model"))
    return [f"the {thing.tag} {thing.findtext('name', '').strip()!r}".removesuffix(" ''") for thing in things]


def _placemarks(root: Element, folders: tuple[str, ...]) -> Iterator[_Placemark]:
    for child in root:
        if child.tag == "Placemark":
            yield _Placemark(child, folders)
        elif child.tag in ("Document", "Folder"):
            name = child.findtext("name", "").strip()
            yield from _placemarks(child, (*folders, name) if name else folders)


def _attributes(placemark: _Placemark, wanted: Wanted) -> dict[str, str]:
    element = placemark.element
    own = {"name": element.findtext("name", "")}
    if wanted.kind in ("network", "zones"):  # for a fleet's conditions, and for --avoid-where
        own |= {"folder": "".join(placemark.folders[-1:]), "description": element.findtext("description", "")}
    data = {each.get("name", ""): each.findtext("value", "") for each in element.iter("Data")}
    data |= {each.get("name", ""): each.text or "" for each in element.iter("SimpleData")}
    filled = {name.casefold() for name, value in data.items() if value.strip()}
    merged = {name: value for name, value in own.items() if name not in filled} | {
        name: value for name, value in data.items() if name.casefold() in filled or name.casefold() not in own
    }
    return {name: value.strip() for name, value in merged.items()}


def _shape(placemark: Element, where: str, wanted: Wanted) -> Element:
    """A placemark with the geometry alone, in which a bare ring is a polygon or a line, as is wanted."""
    shape = Element("Placemark")
    SubElement(shape, "MultiGeometry").extend(child for child in placemark if child.tag in _SHAPES)
    for ring in shape.findall(".//MultiGeometry/LinearRing"):
        ring.tag = "LineString"
        if wanted.shape != "LineString":
            ring.tag, inside = "Polygon", list(ring)
            ring.clear()
            SubElement(SubElement(ring, "outerBoundaryIs"), "LinearRing").extend(inside)
    for polygon in shape.findall(".//Polygon[innerBoundaryIs]"):  # Google Earth puts several in one element
        for boundary in polygon.findall("innerBoundaryIs"):
            polygon.remove(boundary)
            for ring in boundary:
                SubElement(polygon, "innerBoundaryIs").append(ring)
    _tidy_coordinates(shape, where)
    return shape


def _tidy_coordinates(shape: Element, where: str) -> None:
    """GDAL would take a broken position for 0,0, and Shapely refuses a ring that is not closed."""
    for element in shape.iter("coordinates"):
        positions = re.sub(r"\s*,\s*", ",", element.text or "").split()
        if broken := next((each for each in positions if not _POSITION.fullmatch(each)), None):
            raise InputError(f"{where}: expected longitude,latitude or longitude,latitude,height, got {brief(broken)}")
        element.text = " ".join(positions)
    for element in shape.iterfind(".//LinearRing/coordinates"):
        if (positions := (element.text or "").split()) and positions[0] != positions[-1]:
            element.text = " ".join([*positions, positions[0]])


def _count_positions(shape: Element) -> int:
    listed = sum(len((element.text or "").split()) for element in shape.iter("coordinates"))
    return listed + sum(element.tag.endswith("coord") for element in shape.iter())


def _geometries(shapes: list[Element]) -> list[Any]:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    root.set("xmlns:gx", "http://www.google.com/kml/ext/2.2")
    SubElement(root, "Document").extend(shapes)
    for track in root.iter():
        if track.tag in ("Track", "MultiTrack", "coord"):
            track.tag = f"gx:{track.tag}"
    for number, shape in enumerate(shapes):
        SubElement(shape, "name").text = str(number)
    try:
        _, _, found, (numbers,) = pyogrio.raw.read(BytesIO(tostring(root)), columns=["Name"])
    except (DataLayerError, DataSourceError) as error:
        raise InputError(f"the KML cannot be read: {error}") from None
    by_number = dict(zip(map(int, numbers), shapely.from_wkb(found, on_invalid="ignore"), strict=True))
    return [by_number.get(number) for number in range(len(shapes))]
