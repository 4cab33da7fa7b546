"""The places of an import at which the package may change hands."""

from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.importing.fleet.conditions import matching_rows
from ddt.importing.flights import Sites
from ddt.importing.network import Network
from ddt.importing.options import Options

_OPTION = "--handover-at"


def handover_places(
    instance: Instance, network: Network, sites: Sites | None, options: Options
) -> tuple[str, ...] | None:
    """The condition is about the sites if there are any, and otherwise about the vertices."""
    if (condition := options.handover_at) is None:
        return None
    matches = _matching_vertices(condition, network) if sites is None else _matching_sites(condition, sites)
    vertices = set(instance.vertices)
    places = tuple(dict.fromkeys(vertex for vertex in matches if vertex in vertices))
    if not places:
        raise InputError(f"{_OPTION}: none of the vertices with {condition!r} is on the network")
    network.notes.add(f"handovers are allowed at {len(places):,} of the {len(vertices):,} vertices")
    return places


def _matching_sites(condition: str, sites: Sites) -> list[str]:
    listed = sites.places.network
    rows = [link.row for link in listed.links]
    chosen = matching_rows(condition, listed.table, rows, "site", listed.notes, _OPTION)
    return [sites.vertex_of[listed.links[index].u] for index in chosen]


def _matching_vertices(condition: str, network: Network) -> list[str]:
    if network.vertex_table is None:
        raise InputError(
            f"{_OPTION}: the vertices have no attributes; give a table of them as --nodes, "
            "or import without it and list the places with `ddt solve --handover-at A,B`"
        )
    vertices, rows = list(network.vertex_rows), list(network.vertex_rows.values())
    chosen = matching_rows(condition, network.vertex_table, rows, "vertex", network.notes, _OPTION)
    return [vertices[index] for index in chosen]
