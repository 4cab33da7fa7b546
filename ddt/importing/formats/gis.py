"""GeoPackage, Shapefile and FlatGeobuf. GDAL gets only these: some of its other formats can point anywhere."""

import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import shapely

from ddt.core.errors import InputError, require_extra
from ddt.importing.formats.choice import only_one, others_than
from ddt.importing.formats.packed import extract, members
from ddt.importing.tables import Row, Table, Wanted
from ddt.importing.tables.cells import cell_of, key
from ddt.io.text import unicode_or, warn

_ENDINGS = {b"SQLite format 3\0": ".gpkg", b"fgb\x03": ".fgb"}
_SHAPEFILE = b"\0\0\x27\x0a"
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def is_shapefile(data: bytes) -> bool:
    return data.startswith(_SHAPEFILE)


def is_gis_file(data: bytes) -> bool:
    return data.startswith((*_ENDINGS, _SHAPEFILE)) or any(name.lower().endswith(".shp") for name in members(data))


def read_layer(source: Path | bytes, wanted: Wanted, layer: str | None, encoding: str | None) -> Table:
    """A file that was not packed is given by its path, as others beside it may belong to it."""
    require_extra("pyogrio", "geo", "a GeoPackage or a Shapefile")
    with TemporaryDirectory() as scratch, _passing_on_warnings():
        files = (
            _with_companions(source.resolve(), Path(scratch))
            if isinstance(source, Path)
            else _saved(source, Path(scratch))
        )
        return _read(files, wanted, layer, encoding)


@contextmanager
def _passing_on_warnings() -> Iterator[None]:
    """GDAL tells of a value that it could not read, or had to change, only by a warning."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield
    for each in caught:
        is_about_the_file = each.category in (RuntimeWarning, UserWarning)
        if is_about_the_file and not str(each.message).startswith("Measured (M)"):  # which we have no use for
            warn(f"GDAL: {each.message}")


def _with_companions(path: Path, folder: Path) -> list[Path]:
    """While a GIS has a GeoPackage open, its saved edits are in a log beside it. Reading that writes, so we copy."""
    if is_shapefile(data := path.read_bytes()):
        return [path]
    files = _saved(data, folder)
    for ending in ("-wal", "-journal"):
        if files and (log := Path(f"{path}{ending}")).is_file():
            shutil.copyfile(log, f"{files[0]}{ending}")
    return files


def _saved(data: bytes, folder: Path) -> list[Path]:
    if ending := next((ending for mark, ending in _ENDINGS.items() if data.startswith(mark)), None):
        (path := folder / f"layers{ending}").write_bytes(data)
        return [path]
    if is_shapefile(data):
        raise InputError("a Shapefile is several files; unpack them into one folder, or put them in one zip archive")
    files = extract(data, [name for name in members(data) if name.lower().endswith(_SHAPEFILE_PARTS)], folder)
    return [path for path in files if path.suffix.lower() == ".shp" and is_shapefile(path.read_bytes())]


def _read(files: list[Path], wanted: Wanted, layer: str | None, encoding: str | None) -> Table:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        layers = [(str(name), str(kind), file) for file in files for name, kind in pyogrio.list_layers(file)]
        fitting = {name: file for name, kind, file in layers if wanted.shape in kind or kind.startswith("Unknown")}
        if not fitting and wanted.other_shape:
            fitting = {name: file for name, kind, file in layers if wanted.other_shape in kind}
        plain = {name: file for name, kind, file in layers if kind == "None"}
        fitting = fitting or {
            name: file
            for name, file in plain.items()
            if (info := pyogrio.read_info(file, layer=name))
            and wanted.is_header([key(heading) for heading in (info["fid_column"], *info["fields"])])
        }
        name = only_one(list(fitting), layer, "layer", wanted, f"geometry of the kind {wanted.shape}")
        file = fitting[name]
        meta, ids, shapes, arrays = pyogrio.raw.read(
            file, layer=name, encoding=_encoding_of(file, encoding), return_fids=True
        )
        key_column = pyogrio.read_info(file, layer=name)["fid_column"]
        geometries = [None] * len(ids) if shapes is None else shapely.from_wkb(shapes)
    except (DataLayerError, DataSourceError, UnicodeError, LookupError, shapely.errors.ShapelyError) as error:
        raise InputError(f"the file cannot be read: {error}") from None
    columns = {
        str(name): _cells(own, kind) for name, own, kind in zip(meta["fields"], arrays, meta["dtypes"], strict=True)
    }
    if key_column.lower() not in ("", "fid", "ogc_fid"):  # those only count the features
        columns.setdefault(key_column, list(map(cell_of, ids)))
    rows = [
        Row(index + 1, [column[index] for column in columns.values()], geometry)
        for index, geometry in enumerate(geometries)
    ]
    left_out = others_than(name, [own for own, kind, _ in layers if kind != "None"], "layer")
    return Table(list(columns), rows, "feature", is_layer=shapes is not None, crs=meta["crs"], left_out=left_out)


def _cells(values: Any, declared_type: str) -> list[str]:
    """pyogrio gives Booleans and integers as floats if one is missing, and long integers then lose digits."""
    if values.dtype.kind == "f" and declared_type == "bool":
        values = [None if value != value else bool(value) for value in values]
    elif values.dtype.kind == "f" and declared_type == "int64":
        values = [f"{value:.14e}" if abs(value) >= 2**53 else value for value in values]  # which is refused as an id
    return list(map(cell_of, values))


def _encoding_of(file: Path, given: str | None) -> str | None:
    """Only a Shapefile may be other than Unicode. With None, GDAL follows the file's own word."""
    parts = (file.with_suffix(ending) for ending in (".dbf", ".DBF"))
    if (attributes := next(filter(Path.is_file, parts), None)) is None:
        return None
    data = attributes.read_bytes()
    first_record = int.from_bytes(data[8:10], "little")
    names = [data[start : start + 11] for start in range(32, first_record - 1, 32)]
    text = b" ".join([*names, data[first_record:]]).replace(b"\0", b" ")
    if text.isascii():
        return None
    has_code_page = any(data[29:30]) or any(file.with_suffix(ending).is_file() for ending in (".cpg", ".CPG"))
    if (encoding := unicode_or(given, text, attributes.name)) is None and not has_code_page:
        warn(f"{attributes.name} is not UTF-8 and names no code page, so it is read as Latin-1; --encoding names one")
    return encoding
