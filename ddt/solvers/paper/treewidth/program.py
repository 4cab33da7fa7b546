"""The dynamic program over a nice tree decomposition, which finds a cheapest tour.

A *tour* is a path of agents from the source to the target, in the graph that joins the agents that share a vertex. An
agent's two edges on the tour fix its pickup and its drop-off, and so its time.

Each node of the decomposition has a *bag* of agents, and a table. A partial solution at a node is a choice among the
edges that were introduced there or below. Its *state* says all that the rest of the graph needs to know about the
agents in the bag, and the table keeps the cheapest partial solution for each state.

What a state looks like is left to the `Rules`, in `lean.py` or `matching.py`. This file takes the nodes from the leaves
to the root, without recursion. Only reachable states are ever made. Times are in *ticks*, the instance's integer unit.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, TypeAlias, TypeVar

from ddt.core.limits import Limits
from ddt.solvers.paper.states import StateCount
from ddt.solvers.paper.treewidth.tour import Edge, TourGraph
from ddt.structure.decomposition import NiceNode

State = TypeVar("State", bound=Hashable)

Trail: TypeAlias = "tuple[Trail, Edge | None, Trail] | None"
"""The edges of a partial solution, as a binary tree whose parts many solutions share.

None has no edge, `(None, edge, trail)` adds an edge to a trail, and `(left, None, right)` unites two trails at a join.
"""
Table = dict[State, tuple[int, Trail]]
"""For each state, the ticks and the trail of its cheapest partial solution."""
Offer = tuple[State, int, Trail]
"""A partial solution that competes for a place in a table: its state, its ticks and its trail."""
Introduced = Mapping[int, int]
"""For each agent of the bag, its edges that are introduced by now. Bit p stands for its edge number p, its *port* p."""

_BYTES_PER_STATE = 1500  # with its trail, in the old table and the new
_OFFERS_PER_CHECK = 1024  # the limits are checked once in this many offers


class Rules(Protocol[State]):
    """How each kind of node turns its children's tables into offers for its own."""

    empty: State
    """The state in which no agent of the bag has an edge. It is the same for every bag."""

    def introduce_edge(self, table: Table[State], u: int, v: int, introduced: Introduced) -> Iterable[Offer[State]]:
        """Leave out or take the edge between the agents u and v. `introduced` already includes that edge."""

    def forget(self, table: Table[State], agent: int) -> Iterable[Offer[State]]:
        """Keep the states in which the agent needs no more edges, and take it out of them."""

    def join(
        self, left: Table[State], right: Table[State], left_introduced: Introduced, right_introduced: Introduced
    ) -> Iterable[Offer[State]]:
        """Unite the partial solutions of two children that have the same bag, and no edge in common."""


class Tour(NamedTuple):
    """A cheapest tour."""

    ticks: int
    edges: list[Edge]
    two_sided_joins: int
    """The number of joins at which it has edges from both children. This is only a statistic."""


@dataclass(slots=True)
class _Subtree(Generic[State]):
    """What a node hands on to its parent."""

    table: Table[State]
    introduced: dict[int, int]


def cheapest_tour(graph: TourGraph, rules: Rules[State], limits: Limits, count: StateCount) -> Tour | None:
    """Fill the table of every node, and read the answer from the root's. Return None if there is no tour."""
    finished: dict[int, _Subtree[State]] = {}  # the nodes whose parents are still to come
    stored_states = 0
    for index, node in enumerate(graph.nodes):
        children = []
        for child in node.children:
            children.append(finished.pop(child))
            stored_states -= len(children[-1].table)

        introduced = _introduced_at(node, children, graph)
        table: Table[State]
        if node.kind == "leaf":
            table = {rules.empty: (0, None)}
        elif node.kind == "introduce":  # the new agent has no edge, which every state says already
            table = children[0].table
        else:
            offers = _offers_at(node, children, introduced, rules)
            table = _keep_cheapest(offers, stored_states, limits, count)
        finished[index] = _Subtree(table, introduced)
        stored_states += len(table)

    # The root's bag is empty. Every agent has been forgotten, so a solution that is left is complete.
    _, root = finished.popitem()
    if rules.empty not in root.table:
        return None
    ticks, trail = root.table[rules.empty]
    return _as_tour(ticks, trail)


def _introduced_at(node: NiceNode[int], children: Sequence[_Subtree[State]], graph: TourGraph) -> dict[int, int]:
    """For each agent of the node's bag, a bit for each of its edges that is introduced at the node or below."""
    if node.kind == "leaf":
        return {}
    below = children[0].introduced
    if node.kind == "introduce":
        [agent] = node.subject
        return below | {agent: 0}
    if node.kind == "introduce-edge":
        u, v = node.subject
        return below | {u: below[u] | (1 << graph.port[u][v]), v: below[v] | (1 << graph.port[v][u])}
    if node.kind == "forget":
        return {agent: below[agent] for agent in node.bag}
    other_side = children[1].introduced  # the node is a join
    return {agent: ports | other_side[agent] for agent, ports in below.items()}


def _offers_at(
    node: NiceNode[int], children: Sequence[_Subtree[State]], introduced: Introduced, rules: Rules[State]
) -> Iterable[Offer[State]]:
    """The partial solutions at a node that introduces an edge, forgets an agent, or is a join."""
    if node.kind == "introduce-edge":
        u, v = node.subject
        return rules.introduce_edge(children[0].table, u, v, introduced)
    if node.kind == "forget":
        [agent] = node.subject
        return rules.forget(children[0].table, agent)
    left, right = children
    return rules.join(left.table, right.table, left.introduced, right.introduced)


def _keep_cheapest(
    offers: Iterable[Offer[State]], stored_states: int, limits: Limits, count: StateCount
) -> Table[State]:
    """A table of the cheapest offer for each state. Its states are counted even if a limit stops it.

    The `stored_states` of the other tables count toward the memory limit too.
    """
    table: Table[State] = {}
    try:
        for index, (state, ticks, trail) in enumerate(offers):
            known = table.get(state)
            if known is None or ticks < known[0]:
                table[state] = ticks, trail
            if index % _OFFERS_PER_CHECK == 0:
                limits.check_time()
                limits.check_memory((stored_states + len(table)) * _BYTES_PER_STATE, "the tables")
    finally:
        count.add_table(len(table))
    return table


def _as_tour(ticks: int, trail: Trail) -> Tour:
    """Collect the edges of a trail. It may be too deep for recursion."""
    edges = []
    two_sided_joins = 0
    stack = [trail]
    while stack:
        part = stack.pop()
        if part is None:
            continue
        left, edge, right = part
        if edge is not None:
            edges.append(edge)
        if left is not None and right is not None:
            two_sided_joins += 1
        stack += [left, right]
    return Tour(ticks, edges, two_sided_joins)
