"""A network from a list of edges, each between two named vertices."""

import math

from ddt.core.errors import InputError
from ddt.importing.network import Network
from ddt.importing.network.lengths import find_length_column, read_lengths
from ddt.importing.options import Notes, Options
from ddt.importing.tables import Listing
from ddt.importing.tables.geometry import lines_of
from ddt.importing.topology.directions import Direction, links_of_graph, stated_directions
from ddt.importing.topology.ends import find_ends, in_drawn_order, use_as_ends

_MOST_STRAY = 0.5  # of its own length, by which a course may miss the positions of its ends


def network_of_edges(listing: Listing, options: Options, notes: Notes) -> Network:
    """With its lengths, if they are given."""
    table = listing.table
    network = Network(table, notes, aliases=listing.aliases, zones=listing.zones, asymmetries=listing.asymmetries)
    column = network.length_column = find_length_column(table, options)
    if (arcs := listing.arcs) is not None:
        notes.unused(options.from_column, "--from, with --to,", "this format has its own ends for each edge")
        network.links = links_of_graph(network, arcs)
    elif ends := find_ends(table, options):
        use_as_ends(table, ends, options)
        u, v = ends
        stated = stated_directions(network)
        network.links = [
            stated.get(row.number, Direction.BOTH).link(table.vertex(row, u), table.vertex(row, v), row)
            for row in table.rows
        ]
        if not table.has_header:
            notes.add(
                f"the file has no header, so each row is read as an edge: {' '.join(table.headings).upper()}; "
                "a list of sites needs a header, such as 'name x y'"
            )
    else:
        raise InputError(
            "no two columns hold an edge's ends, and none holds lines; name them with --from and --to, "
            "or with --column from=HEADING --column to=HEADING"
        )
    notes.unused(options.join, "--join", "the edges are joined by their ids")
    if column is not None:
        for link, value in zip(network.links, read_lengths(network, table.rows, options), strict=True):
            link.length = value
    return network


def follow_shapes(network: Network) -> None:
    """Give each link the course of its geometry, and from those the vertices their positions, if they have none."""
    courses = [
        (link, points)
        for link in network.links
        if link.row.geometry is not None
        and (points := [spot.point for line in lines_of(network.table, link.row) for spot in line])
    ]
    at, tips = network.positions, [(points[0], points[-1]) for _, points in courses]
    if not at:
        for ends, both in zip(in_drawn_order([(link.u, link.v) for link, _ in courses], tips), tips, strict=True):
            at.update(zip(ends, both, strict=True))
    strays = 0
    for link, points in courses:
        misses = (
            min(math.dist(at[end], tip) for tip in (points[0], points[-1])) for end in (link.u, link.v) if end in at
        )
        if max(misses, default=0) <= _MOST_STRAY * sum(map(math.dist, points, points[1:])):
            link.course = points
        else:
            strays += 1
    if strays:
        network.notes.warn(f"edges whose geometry is not between their ends taken as straight: {strays:,}")
