"""From links and members to an instance: one edge for each pair of vertices, and a connected area for each agent."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count, pairwise

import networkx as nx

from ddt.core.agent import Agent
from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.importing.fleets import Member
from ddt.importing.network import Link, Network
from ddt.importing.places import Places

Pair = tuple[str, str]

_MOST_NAMED = 5


def assemble(places: Places, members: Sequence[Member], source: str, target: str) -> Instance:
    network = places.network
    graph = _Graph(network)
    is_timed = any(member.has_unit for member in members)
    if is_timed and network.metres is None:
        if network.length_name.endswith(("time", "cost")):
            raise InputError(
                f"the speeds have units, but the network's {network.length_name!r} is no distance; "
                "drop the units, or give --length or --length-unit"
            )
        network.notes.append("the lengths are taken as metres; --length-unit gives another unit")
    metres = (network.metres or 1) if is_timed else 1
    if metres != 1:
        network.notes.append("the lengths are changed to metres")
    agents, cut, empty = [], [], []
    for member in members:
        lengths = _shortest([network.links[index] for index in member.links])
        if not lengths:
            empty.append(repr(member.name))
            continue
        whole = nx.Graph(list(lengths))
        part = max(nx.connected_components(whole), key=len)
        if len(part) < len(whole):
            cut.append(f"{member.name!r} keeps {len(part):,} of {len(whole):,} vertices")
        start = None if member.start is None else places.find(member.start, f"{member.where}: the start", part)
        if start is not None and start not in part:
            raise InputError(
                f"{member.where}: the start {start!r} is outside the {'largest part of the ' * (start in whole)}area"
            )
        agents.append(graph.agent(member.name, member.speed, {p: x for p, x in lengths.items() if p[0] in part}, start))
    for listed, what in (
        (cut, "areas cut to their largest connected part"),
        (empty, "agents left out, as no edge is in their area"),
    ):
        if listed:
            more = f", and {len(listed) - _MOST_NAMED} more" if len(listed) > _MOST_NAMED else ""
            network.notes.append(f"{what}: {len(listed)} ({', '.join(listed[:_MOST_NAMED])}{more})")
    if not agents:
        raise InputError("no agent's area has an edge of the network")
    graph.report()
    return Instance(
        source,
        target,
        agents,
        edges=[(u, v, length * metres) for u, v, length in graph.edges()],
        positions=network.positions,
        crs=network.crs if network.positions else None,
        time_unit="s" if is_timed else None,
    )


def _shortest(links: Sequence[Link]) -> dict[Pair, Fraction]:
    lengths: dict[Pair, Fraction] = {}
    for link in links:
        assert link.length is not None
        pair = (link.u, link.v) if link.u < link.v else (link.v, link.u)
        if pair not in lengths or link.length < lengths[pair]:
            lengths[pair] = link.length
    return lengths


class _Graph:
    """A longer parallel edge that an agent needs gets a vertex of its own.

    That vertex is at distance zero from one end, so it is no new place for a handover.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.lengths = _shortest(network.links)
        self.simple = nx.Graph(list(self.lengths))
        self.detours: dict[tuple[Pair, Fraction], str] = {}

    def agent(self, name: str, speed: Fraction, lengths: dict[Pair, Fraction], start: str | None) -> Agent:
        vertices = dict.fromkeys(end for pair in lengths for end in pair)
        longer = {pair for pair, length in lengths.items() if length != self.lengths[pair]}
        induced = sum(v in vertices for u in vertices for v in self.simple.adj[u]) // 2
        if not longer and induced == len(lengths):
            return Agent(name, speed, vertices=list(vertices), start=start)
        edges: list[Pair] = []
        for (u, v), length in lengths.items():
            edges += pairwise((u, self._detour((u, v), length), v) if (u, v) in longer else (u, v))
        return Agent(name, speed, edges=edges, start=start)

    def _detour(self, pair: Pair, length: Fraction) -> str:
        if (pair, length) not in self.detours:
            name = next(name for tildes in count(1) if (name := ("~" * tildes).join(pair)) not in self.simple)
            self.simple.add_node(name)
            self.detours[pair, length] = name
            if pair[0] in self.network.positions:
                self.network.positions[name] = self.network.positions[pair[0]]
        return self.detours[pair, length]

    def edges(self) -> list[tuple[str, str, Fraction]]:
        edges = [(u, v, length) for (u, v), length in self.lengths.items()]
        for ((u, v), length), name in self.detours.items():
            edges += (u, name, Fraction(0)), (name, v, length)
        return edges

    def report(self) -> None:
        network = self.network
        merged = len(network.links) - len(self.lengths) - len(self.detours)
        network.note(merged, "parallel edges and opposite arcs", "merged into the shortest")
        network.note(len(self.detours), "longer parallel edges", "kept for agents that may use only those")
        if (parts := nx.number_connected_components(self.simple) - len(self.detours)) > 1:
            network.notes.append(f"the network is in {parts} separate parts")
