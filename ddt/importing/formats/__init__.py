"""The formats of other people's files, told apart by their content. Each gives a table, or a listing of edges."""

import os
import re
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any

import networkx as nx

from ddt.core.errors import InputError
from ddt.importing.formats import dimacs, foreign, frames, geojson, gis, graphs, kml, matrix, tntp, workbooks
from ddt.importing.formats.delimited import read_delimited
from ddt.importing.formats.packed import unpacked
from ddt.importing.options import Notes, Options
from ddt.importing.tables import Listing, Table, Wanted
from ddt.io.text import decode, naming


def described(source: Any, role: str) -> AbstractContextManager[None]:
    """Put the file's name, or the object's role, in front of any error about it."""
    return naming(source if isinstance(source, str | os.PathLike) else role)


def read_listing(source: Any, wanted: Wanted, options: Options, notes: Notes) -> Listing:
    wanted = replace(wanted, choices=options.columns)
    found = (
        graphs.from_networkx(source) if isinstance(source, nx.Graph) else _open(source, wanted, options, options.layer)
    )
    if not isinstance(found, Table) or frames.is_frame(source):
        notes.unused(options.layer, "--layer", "the network has no layers or sheets")
    if isinstance(found, str):
        found = _listing_in(found, wanted)
    listing = Listing(found) if isinstance(found, Table) else found
    _settle(listing.table, source, wanted.kind, options)
    if listing.node_table is not None:
        _settle(listing.node_table, source, "nodes", options)
    if wanted.may_be_matrix and listing.arcs is None and matrix.is_matrix(listing.table):
        listing = matrix.edges_of_matrix(listing.table, notes)
    notes.tables += filter(None, (listing.table, listing.node_table))
    return listing


def read_table(source: Any, wanted: Wanted, options: Options, notes: Notes) -> Table:
    wanted = replace(wanted, choices=options.columns)
    found = _open(source, wanted, options, layer=None)
    if isinstance(found, str):
        is_coordinates = wanted.shape == "Point" and dimacs.has_coordinates(found)
        found = dimacs.read_coordinates(found, options.crs) if is_coordinates else _table_in(found, wanted)
    _settle(found, source, wanted.kind, options)
    notes.tables.append(found)
    return found


def _settle(table: Table, source: Any, kind: str, options: Options) -> None:
    """What holds for a table of any format."""
    is_file = isinstance(source, str | os.PathLike)
    table.kind = kind
    table.file = os.path.realpath(source) if is_file else None
    table.title = Path(source).name if is_file and kind == "zones" else f"the {kind}"
    table.decimal = options.decimal
    table.take_choices(options.columns)
    table.warn_of_errors(str(source) if is_file else f"the {type(source).__name__}")
    if re.search(r"(?i)undefined[ _]geographic", str(table.crs)):  # a GeoPackage's way to say that it has no system
        table.crs = None


def _open(source: Any, wanted: Wanted, options: Options, layer: str | None) -> Table | str:
    """A table from an object or a binary file, and otherwise the file's text."""
    if frames.is_frame(source):
        return frames.read_frame(source, wanted)
    if not isinstance(source, str | os.PathLike):
        graph = ", or a networkx graph" if wanted.shape == "LineString" else ""
        raise InputError(f"expected a file's path, a DataFrame or a GeoDataFrame{graph}, not a {type(source).__name__}")
    foreign.refuse_folder(path := Path(source))
    data = unpacked(packed := path.read_bytes())
    if workbooks.is_workbook(data):
        return workbooks.read_workbook(data, wanted, layer)
    if gis.is_gis_file(data):
        return gis.read_layer(path if data is packed else data, wanted, layer, options.encoding)
    if documents := kml.documents_in(data):
        return kml.read_placemarks(documents, wanted, layer)
    foreign.refuse_bytes(data, path)
    text = decode(data, str(source), options.encoding or graphs.declared_encoding(data))
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if kml.is_kml(text):
        return kml.read_placemarks({path.name: text}, wanted, layer)
    foreign.refuse_text(text)
    return text


def _listing_in(text: str, wanted: Wanted) -> Listing | Table:
    if tntp.is_tntp(text):
        return tntp.read_tntp(text)
    if text.lstrip().startswith("<"):
        return graphs.from_graphml(text)
    return dimacs.read_arcs(text) if dimacs.has_arcs(text) else _table_in(text, wanted)


def _table_in(text: str, wanted: Wanted) -> Table:
    return geojson.read_features(text, wanted) if text.lstrip().startswith("{") else read_delimited(text, wanted)
