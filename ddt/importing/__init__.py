"""From a real network and a fleet to an instance. Whatever is changed on the way is noted.

`formats/` reads any file into the rows of `tables/`. `topology/` joins those rows into a `network/`, on which each
agent of the `fleet/` gets its area. `flights/` joins sites through the air. `steps.py` runs all this in order, and is
the place to start reading.

Three rules hold throughout, and each has one place:

1. Everything is accounted for: `accounts.py`.
2. Rivals are never settled in silence: `tables/columns.py` for columns, and `network/directory.py` for rows.
3. The summary shows what was understood: `summary.py`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ddt.core.collector import collector_paused
from ddt.core.instance import Instance
from ddt.core.numbers import Number
from ddt.importing.options import Notes, Options
from ddt.importing.tables.roles import read_choices
from ddt.io.text import warnings_to


@dataclass(frozen=True)
class Imported:
    r"""What `import_network` gives.

    Attributes:
        instance: The instance that was built.
        notes: What was assumed, and what was changed. One that begins with `warning:` is a Python warning too. The last
            gives the network's size, by which a wrong unit shows.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = (roads := Path(folder, "roads.csv")).write_text("from,to,length\na,b,4\nb,b,1")
    ...     _ = (fleet := Path(folder, "fleet.csv")).write_text("name,speed\nvan,2")
    ...     imported = import_network(roads, fleet, "a", "b")
    >>> print(*imported.notes, sep="\n")
    loops dropped: 1
    columns of the network: from = 'from', to = 'to', length = 'length' (no unit)
    columns of the fleet: name = 'name', speed = 'speed' (no unit)
    the network has a total length of 4.0; the shortest way from source to target is 4.0
    """

    instance: Instance
    notes: tuple[str, ...]


@collector_paused()
def import_network(
    network: Any,
    fleet: Any,
    source: Any,
    target: Any,
    *,
    from_column: str | None = None,
    to_column: str | None = None,
    length: str | None = None,
    length_unit: str | None = None,
    nodes: Any = None,
    crs: Any = None,
    speed: Number | None = None,
    overlap: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    layer: str | None = None,
    join: Number | None = None,
    max_snap: Number | None = None,
    split_areas: bool = False,
    loading: Number | None = None,
    one_way: bool = False,
    sites: Any = None,
    avoid: Any = None,
    handover_at: str | None = None,
    max_handovers: int | None = None,
    columns: Mapping[str, str] | Iterable[str] | None = None,
    avoid_where: str | None = None,
    reserve: Number | None = None,
) -> Imported:
    r"""Build an instance from a network and a fleet, as `ddt import` does; docs/importing.md has the formats.

    Args:
        network: A file, a networkx graph such as OSMnx makes, a DataFrame or a GeoDataFrame. If it has points and no
            edges, they are sites with straight flights between them.
        fleet: A table of the agents, or their polygons: a file, a DataFrame or a GeoDataFrame.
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
        layer: The layer or sheet of the network, where its file has several.
        join: Join the end of a line to any other line within this distance, such as `"2 m"`.
        max_snap: How far a point may be from the network, such as `"5 km"`.
        split_areas: Whether each connected part of an area without a start becomes an agent.
        loading: The loading time of agents that have none, such as `"2 min"`.
        one_way: Whether agents obey one-way streets, where the fleet does not say.
        sites: A table or layer of points beside a network. The agents that fly get flights between them.
        avoid: Polygons and circles that no flight may enter: a file or a GeoDataFrame, or a list of those.
        handover_at: A condition such as `"kind=clinic"`. Handovers happen only at the sites that meet it or, without
            sites, at the vertices that do.
        max_handovers: The most handovers that a schedule may have.
        columns: The heading for a role, where it is not recognised or has a rival, as in `{"range": "reach_km"}` or
            `["range=reach_km"]`.
        avoid_where: A condition such as `"lower=0"`. Only the zones that meet it are avoided.
        reserve: The share of each range that stays unused, such as `"15%"` or 0.15.

    Returns:
        The `instance`, with `notes` on what was assumed and changed.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = (roads := Path(folder, "roads.csv")).write_text("from,to,length_km\na,b,2")
    ...     _ = (fleet := Path(folder, "fleet.csv")).write_text("name,speed\nvan,36 km/h")
    ...     instance = import_network(roads, fleet, "a", "b").instance
    >>> instance.edges, instance.agents[0].speed
    ((('a', 'b', Fraction(2000, 1)),), Fraction(10, 1))
    """
    from ddt.importing.steps import Inputs, build_instance  # which loads the geometry libraries

    options = Options(
        from_column=from_column,
        to_column=to_column,
        length=length,
        length_unit=length_unit,
        crs=crs,
        layer=layer,
        join=join,
        max_snap=max_snap,
        speed=speed,
        overlap=overlap,
        split_areas=split_areas,
        encoding=encoding,
        decimal=decimal,
        loading=loading,
        one_way=one_way,
        handover_at=handover_at,
        max_handovers=max_handovers,
        columns=read_choices(columns),
        avoid_where=avoid_where,
        reserve=reserve,
    ).with_chosen_edge_columns()
    zones = list(avoid) if isinstance(avoid, list | tuple) else [] if avoid is None else [avoid]
    notes = Notes()
    with warnings_to(notes.warn):
        instance = build_instance(Inputs(network, fleet, source, target, nodes, sites, zones), options, notes)
    return Imported(instance, tuple(notes.lines))
