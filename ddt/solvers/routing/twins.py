"""Twins: agents with the same speed, area, start, ready time, loading time, range and duty to return.

Twins can be swapped in any schedule. So a solver needs to know only how many of a group it has used, and not which.
"""

from collections.abc import Hashable

from ddt.core.numbered import Numbered


def twin_groups(numbered: Numbered) -> list[list[int]]:
    """All agents, in groups of twins. An agent that has no twin is a group of its own."""
    # Most agents have no twin. So they are first sorted by a cheap key, and only those that share it compare areas.
    lookalikes: dict[Hashable, list[int]] = {}
    for agent in range(len(numbered.areas)):
        lookalikes.setdefault(_outline(numbered, agent), []).append(agent)
    groups: list[list[int]] = []
    for agents in lookalikes.values():
        if len(agents) == 1:
            groups.append(agents)
        else:
            groups += _grouped_by_area(numbered, agents)
    return groups


def _outline(numbered: Numbered, agent: int) -> Hashable:
    """All that twins must have in common, with only a cheap fingerprint of the area.

    Solvers round ranges down to whole lengths, which can make two of them equal. Here they are compared as the user
    stated them. The verifier of certificates does so too, and a proof must group the agents as the verifier does.
    """
    vertices = numbered.areas[agent]
    return (
        numbered.paces[agent],
        numbered.starts[agent],
        numbered.ready_times[agent],
        numbered.loadings[agent],
        numbered.stated_ranges[agent],
        numbered.returns[agent],
        len(vertices),
        sum(vertices),
    )


def _grouped_by_area(numbered: Numbered, agents: list[int]) -> list[list[int]]:
    """Split the agents into groups with equal areas.

    An agent that does not list its edges has all edges between its vertices, in both directions. So where none of the
    agents lists any, the vertices decide. Otherwise the edges do, which fix the vertices of a connected area. An area
    without edges is one vertex, on which agents with the same outline agree.
    """
    # An agent with arcs counts as listing its edges.
    compares_edges = any(numbered.listed_edges[agent] is not None for agent in agents)
    groups: dict[frozenset[Hashable], list[int]] = {}
    for agent in agents:
        area = _edges_and_directions(numbered, agent) if compares_edges else numbered.areas[agent]
        groups.setdefault(frozenset(area), []).append(agent)
    return list(groups.values())


def _edges_and_directions(numbered: Numbered, agent: int) -> list[Hashable]:
    """The numbers of the agent's edges, and a pair `(u, v)` for each edge that it may cross only from `u` to `v`."""
    arcs = numbered.one_way.get(agent, set())  # if some edge is one-way, this has both directions of the others
    one_way_only = [(u, v) for u, v in arcs if (v, u) not in arcs]
    return [*numbered.area_edges(agent), *one_way_only]
