"""From the user's rows to a network: by the ids of a list of edges, or by the points that lines share."""

from typing import Any

from ddt.core.errors import InputError
from ddt.importing.coordinates import System
from ddt.importing.formats import described, read_listing, read_table
from ddt.importing.network import Network
from ddt.importing.network.georeferencing import settle_system
from ddt.importing.network.lengths import use_measured_lengths
from ddt.importing.network.plausibility import check_geometry
from ddt.importing.network.scale import settle_plane_unit
from ddt.importing.network.unused_lengths import report_unused_lengths
from ddt.importing.options import Notes, Options
from ddt.importing.tables import Listing
from ddt.importing.tables.geometry import read_wkt, wkt_column
from ddt.importing.tables.positions import Positions
from ddt.importing.topology.edges import follow_shapes, network_of_edges
from ddt.importing.topology.ends import lists_edges, wanted_edges
from ddt.importing.topology.lines import network_of_lines
from ddt.importing.topology.nodes import (
    WANTED_NODES,
    name_vertices,
    place_listed_vertices,
    place_vertices,
    require_positions,
)


def read_network(source: Any, nodes: Any, options: Options, notes: Notes) -> Network:
    """With its coordinate system and its lengths settled."""
    with described(source, "the network"):
        listing = read_listing(source, wanted_edges(options), options, notes)
        table = listing.table
        has_shapes, broken = wkt_column(table) is not None, read_wkt(table)
        is_drawn = table.is_layer or (has_shapes and listing.arcs is None and not lists_edges(table, options))
        if broken and is_drawn:
            raise InputError(broken[0])
        if broken:
            notes.warn(f"{broken[0]} Such edges are taken as straight: {len(broken):,}")
        network = network_of_lines(table, options, notes) if is_drawn else network_of_edges(listing, options, notes)
    if is_drawn:
        notes.unused(nodes, "--nodes", "the lines have their own coordinates")
    else:
        _place_and_measure(network, listing, source, nodes, options)
    settle_plane_unit(network)
    if not options.length:
        report_unused_lengths(network)
    network.tidy()
    check_geometry(network)
    return network


def _place_and_measure(network: Network, listing: Listing, source: Any, nodes: Any, options: Options) -> None:
    stated = network.table.crs
    if nodes is not None:
        with described(nodes, "the nodes"):
            stated = (
                place_listed_vertices(network, read_table(nodes, WANTED_NODES, options, network.notes), options)
                or stated
            )
    with described(source, "the network"):
        if nodes is None and listing.node_table is not None:
            positions = Positions(listing.node_table, options.crs or stated)
            place_vertices(network, positions, listing.nodes)
            name_vertices(network, listing.node_table)
            stated = positions.stated or stated
        if network.table.crs and not options.crs and any(row.geometry is not None for row in network.table.rows):
            _move_vertices(network, stated, to=network.table.crs)
            stated = network.table.crs
        is_from_shapes = not network.positions
        follow_shapes(network)
    if not network.links:
        raise InputError("the network has no edges")
    if network.length_column is None and nodes is not None:
        with described(nodes, "the nodes"):
            require_positions(network)
    settle_system(network, stated, options, is_from_shapes)
    if network.length_column is None:
        use_measured_lengths(network, options)


def _move_vertices(network: Network, stated: object, to: object) -> None:
    """Into the system of the edges' geometry."""
    moved = System.named(stated).converted(list(network.positions.values()), System.named(to))
    network.positions = {vertex: (x, y) for vertex, (x, y) in zip(network.positions, moved.tolist(), strict=True)}
