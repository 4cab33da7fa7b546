"""The pass over the nice decomposition, which both kinds of state share. Only reachable states are ever made."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Protocol, TypeVar

from ddt.core.limits import LimitReached, Limits
from ddt.solvers.paper.states import StateCount
from ddt.solvers.paper.treewidth.tour import TourGraph

State = TypeVar("State", bound=Hashable)

Trail = Any
"""The chosen edges: None, `(None, edge, trail)`, or at a join `(trail, None, trail)`."""
Table = dict[State, tuple[int, Trail]]
Offers = Iterable[tuple[State, int, Trail]]
Seen = Mapping[int, int]
"""For each agent of the bag, a bit for each port whose edge is introduced by now."""

_BYTES_PER_STATE = 1500  # with its trail, in the old table and the new


class Rules(Protocol[State]):
    """How each kind of node turns its children's tables into offers for its own."""

    empty: State
    """Every agent of the bag is untouched. This state does not depend on the bag."""

    def introduce_edge(self, table: Table[State], u: int, v: int, seen: Seen) -> Offers[State]: ...

    def forget(self, table: Table[State], agent: int) -> Offers[State]: ...

    def join(self, left: Table[State], right: Table[State], left_seen: Seen, right_seen: Seen) -> Offers[State]: ...


def run_program(
    graph: TourGraph, rules: Rules[State], limits: Limits, count: StateCount
) -> tuple[tuple[int, list[tuple[int, ...]]] | None, int]:
    """The least time and its edges, if there is a tour; and the number of joins at which it uses both children."""
    most = limits.memory_limit * 2**20 // _BYTES_PER_STATE
    done: dict[int, tuple[Table[State], dict[int, int]]] = {}
    stored = 0
    for index, node in enumerate(graph.nodes):
        if node.kind == "leaf":
            done[index] = {rules.empty: (0, None)}, {}
            stored += 1
            continue
        table, seen = done.pop(node.children[0])
        if node.kind == "introduce":  # the new agent is untouched, which its empty slot says already
            done[index] = table, seen | {node.subject[0]: 0}
            continue
        stored -= len(table)
        if node.kind == "introduce-edge":
            u, v = node.subject
            seen = seen | {u: seen[u] | 1 << graph.port[u][v], v: seen[v] | 1 << graph.port[v][u]}
            offers = rules.introduce_edge(table, u, v, seen)
        elif node.kind == "forget":
            seen = {agent: seen[agent] for agent in node.bag}
            offers = rules.forget(table, node.subject[0])
        else:
            other, other_seen = done.pop(node.children[1])
            stored -= len(other)
            offers = rules.join(table, other, seen, other_seen)
            seen = {agent: ports | other_seen[agent] for agent, ports in seen.items()}
        done[index] = _cheapest(offers, most - stored, limits, count), seen
        stored += len(done[index][0])
    root = done.popitem()[1][0]
    if rules.empty not in root:
        return None, 0
    ticks, trail = root[rules.empty]
    edges, joins = _unwind(trail)
    return (ticks, edges), joins


def _cheapest(offers: Offers[State], most: int, limits: Limits, count: StateCount) -> Table[State]:
    table: Table[State] = {}
    try:
        for index, (state, ticks, trail) in enumerate(offers):
            known = table.get(state)
            if known is None or ticks < known[0]:
                table[state] = ticks, trail
            if not index & 1023:
                limits.check_time()
                if len(table) > most:
                    raise LimitReached(f"the tables would outgrow {limits.memory_limit} MB")
    finally:
        count.add_table(len(table))
    return table


def _unwind(trail: Trail) -> tuple[list[tuple[int, ...]], int]:
    edges, joins, waiting = [], 0, [trail]
    while waiting:
        if (trail := waiting.pop()) is not None:
            left, edge, right = trail
            edges += [] if edge is None else [edge]
            joins += left is not None and right is not None
            waiting += left, right
    return edges, joins
