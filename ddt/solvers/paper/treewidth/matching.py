"""The states of the method `treewidth-matching`, which are the paper's, and the rules that work on them.

The *intersection graph* joins the agents that share a vertex. The instance has been transformed so that two agents
share at most one. So two edges of an agent fix its pickup and drop-off, and its *travel*: the time of that leg.

The dynamic program runs over a nice tree decomposition of that graph. It picks edges that form a *tour*: a path of
agents from an artificial *terminal* agent at the source to one at the target. A partial solution is a set of disjoint
paths, and its *trail* records their edges. Its state is a tuple with an entry for each agent of the bag, at an index
that is that agent's *slot* in every bag. The entry says whether the agent has degree 0, 1 or 2.

An agent of degree 1 is the end of a path, and its entry says more. It has an *inner* edge, and the state guesses the
*outer* edge that it will get. So its travel is charged as soon as its first edge arrives. An edge is named by its
*port*, which is the agent's own number for it. The entry also names the other end of the path. This matching of the
ends is what rules out cycles. Times are in *ticks*, which are integers.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from ddt.solvers.paper.treewidth.program import Introduced, Offer, Table
from ddt.solvers.paper.treewidth.tour import TERMINALS, TourGraph

DEGREE_0 = 0
DEGREE_2 = 2  # also the entry of a terminal that has its one edge
TERMINAL = -1  # stands for the slot of either terminal as a path's end; the paper keeps both in every bag instead


class End(NamedTuple):
    """The entry of an agent of degree 1."""

    inner: int
    """The port of the edge that it has."""
    outer: int
    """The port of the edge that it is going to get."""
    partner: int
    """The slot of the other end of its path, or `TERMINAL`."""


Entry = End | int
State = tuple[Entry, ...]

Attachment = tuple[Entry, int, int]
"""An agent with one more edge: its new entry, the slot at which the path ends on its side, and the ticks to charge."""
Links = tuple[tuple[int, int, int], ...]
"""The ends that expect their outer edge from the other child of a join. Each is its slot and its two ports, sorted."""


class MatchingRules:
    """The rules for each kind of node in the tree decomposition. Each yields offers: a state, its ticks, its trail.

    `introduced` has, for each agent of the bag, a bit for each port whose edge has been introduced.
    """

    def __init__(self, graph: TourGraph) -> None:
        self._graph = graph
        self.empty: State = (DEGREE_0,) * (max(graph.slot.values()) + 1)

    def introduce_edge(self, table: Table[State], u: int, v: int, introduced: Introduced) -> Iterator[Offer[State]]:
        """Offer each state without the edge and with it, as far as its guesses allow."""
        slot_u = self._graph.slot[u]
        slot_v = self._graph.slot[v]
        port_u = self._graph.port[u][v]
        port_v = self._graph.port[v][u]
        for state, (ticks, trail) in table.items():
            entry_u = state[slot_u]
            entry_v = state[slot_v]
            if not (_expects(entry_u, port_u) or _expects(entry_v, port_v)):
                yield state, ticks, trail
            if isinstance(entry_u, End) and entry_u.partner == slot_v:
                continue  # the edge would close a cycle
            attachments_u = self._attachments(u, port_u, entry_u, introduced)
            attachments_v = self._attachments(v, port_v, entry_v, introduced)
            for (new_u, end_u, ticks_u), (new_v, end_v, ticks_v) in product(attachments_u, attachments_v):
                entries = list(state)
                entries[slot_u] = new_u
                entries[slot_v] = new_v
                _make_partners(entries, end_u, end_v)
                yield tuple(entries), ticks + ticks_u + ticks_v, (None, (u, v), trail)

    def _attachments(self, agent: int, port: int, entry: Entry, introduced: Introduced) -> Iterator[Attachment]:
        """Each outcome of giving the agent the edge at this port. There is none if it cannot take that edge."""
        if agent in TERMINALS:  # a terminal has only this one edge, so it cannot have taken another
            yield DEGREE_2, TERMINAL, 0
        elif isinstance(entry, End):
            if entry.outer == port:  # the guess comes true, and the travel is paid already
                yield DEGREE_2, entry.partner, 0
        elif entry == DEGREE_0:
            # Guess the outer edge, among those that are still to come. The caller fills in the true partner.
            for outer, ticks in enumerate(self._graph.travel(agent, port)):
                if not introduced[agent] & (1 << outer):
                    yield End(port, outer, TERMINAL), self._graph.slot[agent], ticks

    def forget(self, table: Table[State], agent: int) -> Iterator[Offer[State]]:
        """Keep the states in which the agent has all its edges, or has none and is not a terminal. Clear its slot."""
        slot = self._graph.slot[agent]
        allowed = (DEGREE_2,) if agent in TERMINALS else (DEGREE_2, DEGREE_0)
        for state, (ticks, trail) in table.items():
            if state[slot] in allowed:
                yield (*state[:slot], DEGREE_0, *state[slot + 1 :]), ticks, trail

    def join(
        self, left: Table[State], right: Table[State], left_introduced: Introduced, right_introduced: Introduced
    ) -> Iterator[Offer[State]]:
        """Unite each left state with each right state that fits it.

        An agent may have edges in both states only as a *link*: an end whose inner edge on each side is its outer edge
        on the other. So two states fit if they have the same links, use no other agent both, and close no cycle.
        """
        # Only an agent with edges introduced on both sides can be in both states.
        two_sided = {
            self._graph.slot[agent]: agent
            for agent in left_introduced
            if left_introduced[agent] and right_introduced[agent]
        }
        right_index: dict[Links, dict[int, list[Offer[State]]]] = {}
        for state, (ticks, trail) in right.items():
            links, occupied = _interface(state, two_sided, left_introduced)
            right_index.setdefault(links, {}).setdefault(occupied, []).append((state, ticks, trail))

        for state, (ticks, trail) in left.items():
            links, occupied = _interface(state, two_sided, right_introduced)
            for slot, port, other_port in links:  # both sides have paid for the travel of a link
                ticks -= self._graph.travel(two_sided[slot], port)[other_port]
            for right_occupied, rights in right_index.get(links, {}).items():
                if occupied & right_occupied:
                    continue
                for right_state, right_ticks, right_trail in rights:
                    merged = _merge(state, right_state)
                    if merged is not None:
                        yield merged, ticks + right_ticks, (trail, None, right_trail)


def _expects(entry: Entry, port: int) -> bool:
    """Whether the agent has guessed that it will get the edge at this port."""
    return isinstance(entry, End) and entry.outer == port


def _interface(state: State, two_sided: dict[int, int], other_side: Introduced) -> tuple[Links, int]:
    """What a state asks of the other side of a join: its links, and a bit for each slot that must be unused there.

    `two_sided` has the agent at each slot that both sides could use.
    """
    links = []
    occupied = 0
    for slot, agent in two_sided.items():
        entry = state[slot]
        if isinstance(entry, End) and other_side[agent] & (1 << entry.outer):
            links.append((slot, min(entry.inner, entry.outer), max(entry.inner, entry.outer)))
        elif entry != DEGREE_0:
            occupied |= 1 << slot
    return tuple(links), occupied


def _make_partners(entries: list[Entry], first: int, second: int) -> None:
    """Record that the two slots are the ends of one path. A terminal keeps no such record."""
    for slot, partner in ((first, second), (second, first)):
        if slot != TERMINAL:
            end = entries[slot]
            if isinstance(end, End):
                entries[slot] = End(end.inner, end.outer, partner)


def _merge(left: State, right: State) -> State | None:
    """Add the right state's paths to the left state's, one by one. Return None if they close a cycle."""
    entries = list(left)
    for slot, entry in enumerate(right):
        if not isinstance(entry, End):
            if entry == DEGREE_2:
                entries[slot] = DEGREE_2
        elif entry.partner < slot:  # each path is added once, at its end with the higher slot
            # Find where the path ends once it is added: at its own ends, or at the far ends of paths that it meets.
            new_ends = []
            for end in (slot, entry.partner):
                if end == TERMINAL:
                    new_ends.append(TERMINAL)
                    continue
                met = entries[end]
                if isinstance(met, End):
                    if end == slot and met.partner == entry.partner and met.partner != TERMINAL:
                        return None  # both paths run between the same two agents
                    entries[end] = DEGREE_2
                    new_ends.append(met.partner)
                else:
                    entries[end] = right[end]
                    new_ends.append(end)
            _make_partners(entries, *new_ends)
    return tuple(entries)
