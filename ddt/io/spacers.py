"""The vertices `u~v`, which the importer puts on top of a site to keep a street apart from a flight.

They are no places to people. The importer adds no others: a flight round a zone is one edge with drawn bends.
"""

from ddt.core.instance import Instance


def site_under(instance: Instance, vertex: str) -> str:
    """The vertex on which a spacer stands. Any other vertex is returned as it is."""
    numbered = instance.numbered
    if "~" not in vertex or vertex not in numbered.number or vertex in instance.names:
        return vertex
    around = numbered.incident[numbered.number[vertex]]
    if len(around) != 2:
        return vertex
    near, far = sorted(around, key=lambda neighbour: numbered.lengths[around[neighbour]])
    between = vertex.removeprefix(numbered.names[near]).removesuffix(numbered.names[far])
    is_named_after_both = vertex == numbered.names[near] + between + numbered.names[far] and set(between) == {"~"}
    return numbered.names[near] if is_named_after_both and numbered.lengths[around[near]] == 0 else vertex


def is_spacer(instance: Instance, vertex: str) -> bool:
    return site_under(instance, vertex) != vertex
