"""Identical agents."""

from collections.abc import Sequence

from ddt.core.numbered import Numbered


def twin_groups(numbered: Numbered) -> list[list[int]]:
    """The agents, grouped so that those of a group have the same speed, start, terms and arcs.

    Ranges are compared as they are stated, since a certificate's prices are for the twins as its verifier sees them.
    """
    alike: dict[tuple[object, ...], list[int]] = {}
    rules = zip(
        numbered.paces,
        numbered.starts,
        numbered.ready_times,
        numbered.loadings,
        numbered.stated_ranges,
        numbered.returns,
        strict=True,
    )
    for agent, (area, own) in enumerate(zip(numbered.areas, rules, strict=True)):
        alike.setdefault((*own, len(area), sum(area)), []).append(agent)  # a cheap key first: most have no twin
    groups: list[list[int]] = []
    for agents in alike.values():
        same: dict[frozenset[object], list[int]] = {}
        by_edges = any(numbered.listed_edges[agent] is not None for agent in agents)
        for agent in agents:
            key = _arcs_of(numbered, agent) if by_edges and agents[1:] else numbered.areas[agent]
            same.setdefault(frozenset(key if agents[1:] else ()), []).append(agent)
        groups += same.values()
    return groups


def _arcs_of(numbered: Numbered, agent: int) -> Sequence[object]:
    """Its edges, and the arcs that it may not cross the other way."""
    arcs = numbered.one_way.get(agent, set())
    return [*numbered.area_edges(agent), *((u, v) for u, v in arcs if (v, u) not in arcs)]
