"""From links and members to an instance: one edge for each pair of vertices."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count, pairwise
from typing import Any

import networkx as nx

from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.importing.fleet import Member
from ddt.importing.fleet.one_way import arc_lengths
from ddt.importing.network import Network, Pair, shortest_lengths

_ROUNDING = Fraction(1, 10**9)  # by which a program may give the two directions of a street different lengths


def assemble(
    network: Network, members: Sequence[Member], source: str, target: str, metres: Fraction | None
) -> Instance:
    """`metres` is the unit of length, if the instance is to be in metres and seconds."""
    graph = _Graph(network)
    agents = [
        Agent(
            each.name,
            each.speed,
            start=each.start,
            loading=each.loading,
            range=each.range,
            returns=each.returns,
            ready=each.ready,
            **graph.area(each),
        )
        for each in members
    ]
    graph.report()
    return Instance(
        source,
        target,
        agents,
        edges=[(u, v, length * (metres or 1)) for u, v, length in graph.edges()],
        positions=network.positions,
        crs=network.system.name if network.positions else None,
        time_unit=None if metres is None else "s",
    )


class _Graph:
    """A longer parallel edge that an agent needs gets a vertex of its own.

    That vertex is at distance zero from one end, so it is no new place for a handover.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.lengths = shortest_lengths(network.links)
        self.simple = nx.Graph(list(self.lengths))
        self.detours: dict[tuple[Pair, Fraction], str] = {}

    def area(self, member: Member) -> dict[str, Any]:
        """The argument of `Agent` that gives its links: arcs if their direction matters."""
        links = [self.network.links[index] for index in member.links]
        arcs = arc_lengths(links) if member.one_way else {}
        for (u, v), length in arcs.items():
            if length > (back := arcs.get((v, u), length)) >= length * (1 - _ROUNDING):
                arcs[u, v] = back
        if any(arcs.get((v, u)) != length for (u, v), length in arcs.items()):
            return {"arcs": [step for arc, length in arcs.items() for step in self._steps(arc, length)]}
        return self._undirected_area(shortest_lengths(links))

    def _undirected_area(self, lengths: dict[Pair, Fraction]) -> dict[str, Any]:
        """The vertices if those say it all, or else the edges."""
        vertices = dict.fromkeys(end for pair in lengths for end in pair)
        longer = {pair for pair, length in lengths.items() if length != self.lengths[pair]}
        induced = sum(v in vertices for u in vertices for v in self.simple.adj[u]) // 2
        if not longer and induced == len(lengths):
            return {"vertices": list(vertices)}
        return {"edges": [step for pair, length in lengths.items() for step in self._steps(pair, length)]}

    def _steps(self, arc: Pair, length: Fraction) -> list[Pair]:
        """The edges of the instance that lead along a link of this length."""
        pair = min(arc), max(arc)
        return [arc] if length == self.lengths[pair] else list(pairwise((arc[0], self._detour(pair, length), arc[1])))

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
        network.notes.count(merged, "parallel edges and opposite arcs", "merged into the shortest")
        network.notes.count(len(self.detours), "longer parallel edges", "kept for agents that may use only those")
