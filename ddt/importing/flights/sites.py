"""The sites between which drones fly.

They are read as a network in which each site is one loop, with the site's row. So a fleet's conditions, circles and
polygons choose among sites just as they choose among edges.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ddt.core.errors import InputError
from ddt.importing.coordinates import Point
from ddt.importing.flights.site_names import ID_KEYS, name_sites
from ddt.importing.formats import described, read_listing, read_table
from ddt.importing.network import Link, Network
from ddt.importing.network.georeferencing import positions_beside, settle_system, system_beside
from ddt.importing.network.lengths import use_measured_lengths
from ddt.importing.network.plausibility import check_geometry, warn_of_strays
from ddt.importing.options import Notes, Options, some_of
from ddt.importing.tables import Row, Table
from ddt.importing.tables.columns import candidates
from ddt.importing.tables.geometry import parts_of, polygons_of, read_whole_wkt, wkt_column
from ddt.importing.tables.positions import DEGREES, PLANE, Positions
from ddt.importing.tables.roles import LENGTH
from ddt.importing.topology.ends import end_columns
from ddt.importing.topology.nodes import WANTED_NODES, place_vertices

MOST_SITES = 5_000  # every pair of them is looked at

_WANTED = replace(WANTED_NODES, kind="sites", other_shape="Polygon")


def table_of_sites(source: Any, options: Options, notes: Notes) -> Table | None:
    """What was given as the network, if it holds places and no edges."""
    if options.from_column or options.length:
        return None
    try:
        listing = read_listing(source, replace(_WANTED, bare_headings=(), may_be_matrix=True), options, notes)
        table = listing.table
        read_whole_wkt(table)
        kinds = {part.kind for row in table.rows for part in parts_of(table, row)}
    except InputError:
        return None
    has_pairs = any(all(candidates(table, role) for role in axes) for axes in (DEGREES, PLANE))
    has_places = has_pairs or bool(kinds & {"Point", "Polygon"})
    has_edges = "LineString" in kinds or listing.arcs is not None or _has_ends(table)
    return table if has_places and (options.speaks_of_sites or not has_edges) else None


def _has_ends(table: Table) -> bool:
    """A site may have a pair of columns too, such as address1 and address2; but it has no length."""
    if not (pairs := end_columns(table.keys)):
        return False
    is_numbered = pairs[0][0].endswith("1")
    return bool(candidates(table, LENGTH)) or not (is_numbered or table.columns(*ID_KEYS))


def sites_alone(table: Table, options: Options, notes: Notes, has_zones_too: bool) -> Network:
    """With their coordinate system and their unit of length settled. `has_zones_too` if the file is also an --avoid."""
    sites, stated = _read(Positions(table, options.crs), notes, has_zones_too)
    settle_system(sites, stated, options, is_from_shapes=wkt_column(table) is not None or table.is_layer)
    use_measured_lengths(sites, options)
    check_geometry(sites, "site")
    return sites


def sites_beside(network: Network, source: Any, options: Options, has_zones_too: bool) -> Network:
    """In the system and the units of the network."""
    if not network.positions:
        raise InputError("--sites needs a network with coordinates; give --nodes")
    with described(source, "the sites"):
        table = read_table(source, _WANTED, options, network.notes)
        read_whole_wkt(table)
        sites, stated = _read(positions_beside(network, table, options), network.notes, has_zones_too)
        given = list(sites.positions.values())
        points = system_beside(network, stated, given, "sites").converted(given, network.system)
        if not np.isfinite(network.system.in_space(points)).all():
            raise InputError("the sites do not fit the network's coordinate system; do they have the right one?")
    positions = {site: (x, y) for site, (x, y) in zip(sites.positions, points.tolist(), strict=True)}
    warn_of_strays([(f"the site {site!r}", at) for site, at in positions.items()], network.system, network.notes)
    own = {field: getattr(sites, field) for field in ("table", "links", "names", "vertex_table", "vertex_rows")}
    return replace(network, **own, positions=positions, aliases={}, zones=set())


def _read(positions: Positions, notes: Notes, has_zones_too: bool) -> tuple[Network, object]:
    """And the system that the table states."""
    table = positions.table
    if positions.axes is None:
        _account_for_polygons(table, notes, has_zones_too)
    rows, names = name_sites(table, _placed_rows(positions, notes), notes)
    notes.add(f"flights run between {len(rows):,} sites")
    sites = Network(table, notes, [Link(site, site, row, is_one_way=False) for site, row in rows.items()], names=names)
    place_vertices(sites, positions, rows)
    return sites, positions.stated


def _account_for_polygons(table: Table, notes: Notes, has_zones_too: bool) -> None:
    """A polygon is taken for the outline of a site. Among points it may be something else, such as a district."""
    outlined = [row for row in table.rows if polygons_of(table, row)]
    if has_zones_too:
        table.rows = [row for row in table.rows if not polygons_of(table, row)]
    elif outlined:
        say = notes.add if len(outlined) == len(table.rows) else notes.warn
        labels = [table.label(row) for row in outlined]
        say(f"polygons taken as sites, each at its own point or else its middle: {len(labels):,} ({some_of(labels)})")


def _placed_rows(positions: Positions, notes: Notes) -> list[Row]:
    """Those that have a point. A row that is repeated whole counts once."""
    table = positions.table
    rows: dict[tuple[Point, tuple[str, ...]], Row] = {}
    unplaced = []
    for row in table.rows:
        if (point := positions.of(row)) is None:
            unplaced.append(table.label(row))
        else:
            rows.setdefault((point, tuple(row.cells)), row)
    if not rows:
        raise InputError("no site has a position")
    if len(rows) > MOST_SITES:
        raise InputError(f"there are {len(rows):,} sites, and the limit is {MOST_SITES:,}; keep those of one region")
    if unplaced:
        notes.warn(f"sites left out, as they have no point: {len(unplaced):,} ({some_of(unplaced)})")
    notes.count(len(table.rows) - len(unplaced) - len(rows), "repeated sites", "dropped")
    return list(rows.values())
