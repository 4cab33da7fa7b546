"""The names that an imported instance keeps for its places."""

from collections import Counter, defaultdict

from ddt.importing.flights import Sites
from ddt.importing.network import Network


def names_of_places(vertices: set[str], streets: Network | None, sites: Sites | None) -> dict[str, tuple[str, ...]]:
    """Every name that the import takes for a site or a vertex. The first of each is shown, and is no other's first."""
    names: dict[str, list[str]] = {} if sites is None else _names_of_sites(sites)
    for vertex, own in streets.names.items() if streets else ():
        names.setdefault(vertex, []).extend(own)
    names = {vertex: own for vertex, own in names.items() if vertex in vertices}
    if streets is None and all(own == [vertex] for vertex, own in names.items()):
        return {}  # every vertex is a site, and its id is its only name
    shown = Counter(own[0] for own in names.values())
    for vertex, own in names.items():
        if shown[own[0]] > 1:
            own.insert(0, vertex if vertex.startswith(own[0]) else f"{own[0]} ({vertex})")
    return {vertex: tuple(dict.fromkeys(own)) for vertex, own in names.items()}


def _names_of_sites(sites: Sites) -> dict[str, list[str]]:
    """Sites that share a vertex are shown together, as `Lab / Pharmacy`."""
    sites_at = defaultdict(list)
    for site, vertex in sites.vertex_of.items():
        sites_at[vertex].append(site)
    own = sites.places.network.names
    names = {}
    for vertex, sharing in sites_at.items():
        shown = " / ".join(own[site][0] for site in sharing)
        further = [name for site in sharing for name in (*own[site], site) if name != vertex or name == shown]
        names[vertex] = list(dict.fromkeys([shown, *further]))
    return names
