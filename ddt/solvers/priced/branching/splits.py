"""The two kinds of split, by which branch and price divides a case in two.

A *case* is a set of schedules, given as the layered graph whose paths they are. A *split* is a statement about a
schedule. Its two *sides* are the case in which the statement holds and the case in which it does not. Every schedule
lies on one of the sides, so the lower of their two bounds is a bound for the whole case.

In that graph, a leg is an arc that *boards* an agent, the arcs that it rides, and an arc that *alights*. Boardings and
alightings are the agent's *stops*. *Twins* are agents that can be swapped, and a *group* of them shares its arcs.

Each kind of split is also a rule of certificates, which the verifier applies to its own graph.
"""

from dataclasses import dataclass

import numpy as np

from ddt.certificates.steps import Step
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.proofs import ProofWriter


@dataclass(frozen=True)
class HandoverSplit:
    """The statement that the package changes hands at a vertex, which is neither the source nor the target."""

    vertex: int

    def side(self, graph: LayeredGraph, holds: bool) -> LayeredGraph:
        """The graph of the schedules for which the statement holds, or of those for which it does not."""
        return graph.with_handover(self.vertex) if holds else graph.without_handover(self.vertex)

    def as_proof_step(self, proofs: ProofWriter) -> Step:
        """The step of a certificate that makes this split."""
        return Step("handover", vertices=(proofs.vertices[self.vertex],))


@dataclass(frozen=True)
class StopSplit:
    """The statement that an agent boards, or alights, only at certain vertices. Its other side has only the rest.

    An agent has at most one leg, so its one boarding, or alighting, is on one side or the other. A schedule that leaves
    the agent out lies on both. The agent must have no twin, since two twins could stop on different sides.
    """

    group: int
    """The group of twins whose only member is the agent."""
    boards: bool
    """Whether the statement is about boarding. Otherwise it is about alighting."""
    vertices: tuple[int, ...]

    def side(self, graph: LayeredGraph, holds: bool) -> LayeredGraph:
        """The graph in which the agent stops only at `vertices` if the statement holds, and otherwise never there."""
        stop_arcs, stop_vertices = graph.stops(self.group, self.boards)
        is_named = np.isin(stop_vertices, self.vertices)
        is_kept = np.ones(len(graph.costs), bool)
        is_kept[stop_arcs] = is_named if holds else ~is_named
        return graph.only(is_kept)

    def as_proof_step(self, proofs: ProofWriter) -> Step:
        """The step of a certificate that makes this split."""
        names = tuple(proofs.vertices[vertex] for vertex in self.vertices)
        return Step("boards" if self.boards else "alights", agent=proofs.agents[self.group], vertices=names)


Split = HandoverSplit | StopSplit
