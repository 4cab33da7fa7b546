"""Identical agents."""

from ddt.core.numbered import Numbered


def twin_groups(numbered: Numbered) -> list[list[int]]:
    """The agents, grouped so that those of a group have the same speed, start and edges."""
    alike: dict[tuple[int, int | None, int, int], list[int]] = {}
    for agent, area in enumerate(numbered.areas):  # a cheap key first, as most agents have no twin
        alike.setdefault((numbered.paces[agent], numbered.starts[agent], len(area), sum(area)), []).append(agent)
    groups: list[list[int]] = []
    for agents in alike.values():
        same: dict[frozenset[int], list[int]] = {}
        for agent in agents:
            same.setdefault(frozenset(numbered.area_edges(agent) if agents[1:] else ()), []).append(agent)
        groups += same.values()
    return groups
