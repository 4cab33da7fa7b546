"""The last lines of an import.

This is the place of the rule that **the summary shows what was understood**: the column and the unit of each role, and
the size of the network, by which a wrong unit or a gap shows. The command adds the fleet, as a table.
"""

import math
import re
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ddt.core.instance import Instance
from ddt.core.numbers import to_float
from ddt.importing.network import Network, shown_length
from ddt.importing.network.lengths import heading_words
from ddt.importing.tables import Table
from ddt.importing.tables.roles import ROLES_OF
from ddt.importing.tables.units import LENGTHS, split_unit

_ROWS_TO_SHOW_UNITS_BY = 10_000  # a longer table is one of edges, whose lengths all have one unit


def roles_in_words(table: Table) -> str:
    """As in `name = 'model', speed = 'speed_kmh' (km/h)`."""
    if not table.has_header:
        return ""
    described = []
    for role in ROLES_OF[table.kind]:
        if columns := table.filled_by.get(role):
            headings = " or ".join(repr(table.headings[column]) for column in columns)
            described.append(f"{role.name} = {headings}{_units_in_words(table, columns) if role.units else ''}")
    return ", ".join(described)


def _units_in_words(table: Table, columns: list[int]) -> str:
    units: dict[str, None] = {}
    for column in columns:
        cells = {
            row.cells[column]: None
            for row in table.rows[:_ROWS_TO_SHOW_UNITS_BY]
            if re.search(r"\d", row.cells[column])
        }
        units |= {split_unit(cell)[1] or _unit_of_heading(table, column): None for cell in cells}
    is_in_heading = len(units) == 1 and table.headings[columns[0]].endswith(f"({next(iter(units))})")
    return f" ({', '.join(units)})" if units and not is_in_heading else ""


def _unit_of_heading(table: Table, column: int) -> str:
    in_words = (word for word in heading_words(table.headings[column]) if word in LENGTHS)
    return table.units[column] or next(in_words, "no unit")


def summarise(network: Network, graph: Any, source: str, target: str) -> None:
    def shown(length: Fraction) -> str:
        return shown_length(math.inf if (value := to_float(length)) is None else value, network.metres)

    if (parts := nx.number_connected_components(graph)) > 1:
        network.notes.add(f"the network is in {parts} separate parts")
    if nx.has_path(graph, source, target):
        shortest: Any = nx.dijkstra_path_length(graph, source, target, "length")
        way = f"the shortest way from source to target is {shown(shortest)}"
    else:
        way = "no way leads from source to target"
        network.notes.warn(
            f"the source and the target are not connected{_smallest_gap(network, graph, source, target)}"
        )
    extent = ""
    if network.positions:
        width, height = np.ptp(network.system.flat(list(network.positions.values())), axis=0)
        extent = f" and spans {network.show(width)} by {network.show(height)}"
    total = sum((length for *_, length in graph.edges(data="length")), Fraction(0))
    network.notes.add(f"the network has a total length of {shown(total)}{extent}; {way}")


def summarise_with_flights(instance: Instance, network: Network) -> None:
    """A total length would say little here, as it grows with the square of the number of sites."""
    numbered, size = instance.numbered, len(instance.numbered.names)
    tails, heads = np.array(numbered.ends, dtype=np.int32).reshape(-1, 2).T
    graph = csr_array(([length / numbered.unit for length in numbered.lengths], (tails, heads)), shape=(size, size))
    shortest = dijkstra(graph, directed=False, indices=[numbered.source])[0, numbered.target]
    if math.isfinite(shortest):
        shown = shown_length(shortest, Fraction(1) if instance.time_unit else network.metres)
        way = f"the shortest way from source to target is {shown}"
    else:
        way = "no way leads from source to target"
        network.notes.warn("the source and the target are not connected by the flights that the drones can make")
    width, height = np.ptp(network.system.flat(list(instance.positions.values())), axis=0)
    network.notes.add(f"the network spans {network.show(width)} by {network.show(height)}; {way}")


def _smallest_gap(network: Network, graph: Any, source: str, target: str) -> str:
    """From a vertex of one end's part to an edge of the other's."""
    parts = [nx.node_connected_component(graph, end) for end in (source, target)]
    if not all(part <= network.positions.keys() for part in parts):
        return ""
    flat = dict(zip(network.positions, network.system.flat(list(network.positions.values())), strict=True))
    gaps = []
    for own, other in (parts, parts[::-1]):
        vertices, edges = sorted(own), list(graph.edges(sorted(other)))
        tree = shapely.STRtree(shapely.linestrings([[flat[u], flat[v]] for u, v in edges]))
        pairs, distances = tree.query_nearest(shapely.points([flat[v] for v in vertices]), return_distance=True)
        vertex, edge = pairs[:, distances.argmin()]
        gaps.append((float(distances.min()), vertices[vertex], edges[edge]))
    distance, name, (u, v) = min(gaps)
    x, y = network.positions[name]
    hint = "; --join closes gaps at the ends of lines, where the heights agree" if network.is_drawn else ""
    return (
        f"; the smallest gap is {network.show(distance)}, from the vertex {name!r} at {x:.10g},{y:.10g} "
        f"to the edge {u!r}-{v!r}{hint}"
    )
