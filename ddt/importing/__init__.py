"""From a real network and a fleet to an instance. Whatever is changed on the way is noted."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ddt.core.collector import collector_paused
from ddt.core.instance import Instance
from ddt.core.numbers import Number
from ddt.importing import dimacs, geojson, graphs, tables
from ddt.importing.assemble import assemble
from ddt.importing.fleets import read_fleet
from ddt.importing.network import Network, Options
from ddt.importing.places import Places
from ddt.io.text import PathLike, decode, naming, read_text


@dataclass(frozen=True)
class Imported:
    r"""What `import_network` gives.

    Attributes:
        instance: The instance that was built.
        notes: What was assumed, and what was changed.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = (roads := Path(folder, "roads.csv")).write_text("from,to,length\na,b,4\nb,b,1")
    ...     _ = (fleet := Path(folder, "fleet.csv")).write_text("name,speed\nvan,2")
    ...     imported = import_network(roads, fleet, "a", "b")
    >>> imported.notes[-1]
    'loops dropped: 1'
    """

    instance: Instance
    notes: tuple[str, ...]


@collector_paused()
def import_network(
    network: Any,
    fleet: PathLike,
    source: Any,
    target: Any,
    *,
    from_column: str | None = None,
    to_column: str | None = None,
    length: str | None = None,
    length_unit: str | None = None,
    nodes: PathLike | None = None,
    crs: str | None = None,
    speed: Number | None = None,
    overlap: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Imported:
    r"""Build an instance from a network and a fleet, as `ddt import` does; docs/importing.md has the formats.

    Args:
        network: A GraphML, CSV, DIMACS or GeoJSON file, or a networkx graph such as OSMnx makes.
        fleet: A file of the agents: a table, or GeoJSON polygons.
        source: An id, or coordinates `(x, y)`, longitude first, which snap to the nearest vertex.
        target: Given as `source` is.
        from_column: The column of an edge's first end, where its heading is not recognised.
        to_column: The column of its other end.
        length: The column or attribute of its length.
        length_unit: `m`, `km`, `mi`, `ft` or `nmi`, where the file does not say.
        nodes: A table of the vertices' coordinates.
        crs: Their coordinate system, such as `EPSG:27700`, where the file does not say.
        speed: For agents that have none, such as 20 or `"60 km/h"`.
        overlap: Whether a polygon or circle also gets the edges that cross its border.
        encoding: Of files that are not Unicode, such as `cp1250`.
        decimal: The decimal mark, `.` or `,`, where a table leaves it open.

    Returns:
        The `instance`, with `notes` on what was assumed and changed.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = (roads := Path(folder, "roads.csv")).write_text("from,to,length_km\na,b,2")
    ...     _ = (fleet := Path(folder, "fleet.csv")).write_text("name,speed\nvan,36 km/h")
    ...     instance = import_network(roads, fleet, "a", "b").instance
    >>> instance.edges, instance.agents[0].speed
    ((('a', 'b', Fraction(2000, 1)),), Fraction(10, 1))
    """

    options = Options(from_column, to_column, length, length_unit, speed, overlap, encoding, decimal)
    raw = _read_network(network, options)
    if nodes is not None:
        with naming(nodes):
            tables.read_nodes(raw, read_text(nodes, encoding), options)
    raw.finish(crs, length_unit)
    places = Places(raw)
    ends = places.find(source, "the source"), places.find(target, "the target")
    with naming(fleet):
        members = read_fleet(read_text(fleet, encoding), places, options)
        instance = assemble(places, members, *ends)
    return Imported(instance, tuple(raw.notes))


def _read_network(network: Any, options: Options) -> Network:

    if hasattr(network, "is_directed"):
        return graphs.from_networkx(network, options)
    with naming(network):
        data = Path(network).read_bytes()
        text = decode(data, str(network), options.encoding or graphs.declared_encoding(data))
        if text.lstrip().startswith("<"):
            return graphs.from_graphml(text, options)
        if text.lstrip().startswith("{"):
            return geojson.read_lines(text, options)
        if Path(network).suffix.lower() == ".gr" or dimacs.HEADER.search(text[:10_000]):
            return dimacs.read_dimacs(text)
        return tables.read_edges(text, options)
