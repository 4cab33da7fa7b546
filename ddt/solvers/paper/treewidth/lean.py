"""The states of the method `treewidth`, which are smaller than the paper's, and the rules that work on them.

The *intersection graph* joins the agents that share a vertex. The instance is transformed so that they share only one,
so each edge is one place of handover. A dynamic program over a tree decomposition of that graph picks edges that form a
*tour*: a path of agents from an artificial *terminal* agent at the source to one at the target. So each terminal needs
one edge, and every other agent needs two or none. A state says of each agent in the bag only whether it is

- *untouched*, with no edge so far;
- *half done*, with one edge, and at which *port*, which is the agent's own number for that edge; or
- *finished*, with all its edges.

An agent's travel is charged when its second edge arrives, since both ends of its leg are known then. Unlike the paper,
this does not rule out cycles. No cost is negative, so a cycle that lies apart from the tour can be dropped at no loss.

A state is one integer, with a *field* of bits for each agent of the bag. Times are in *ticks*, which are integers.
"""

from collections.abc import Iterator

from ddt.solvers.paper.treewidth.program import Introduced, Offer, Table
from ddt.solvers.paper.treewidth.tour import TERMINALS, TourGraph

# The values of a field. An agent that is half done has the value HALF_DONE + port.
UNTOUCHED = 0
FINISHED = 1
HALF_DONE = 2

Change = tuple[int, int]
"""What one more edge at an agent adds to the state, and to the ticks."""
Pattern = tuple[int, int]
"""For a list of agents, a bit for each that is half done, and a bit for each that is finished."""


class LeanRules:
    """The rules for each kind of node in the tree decomposition. Each yields *offers*: (state, ticks, trail).

    The node's table keeps the cheapest offer for each state. A *trail* holds the edges picked so far, as a binary tree.
    It is None if there are none, and otherwise (trail, edge or None, trail).
    """

    empty = 0

    def __init__(self, graph: TourGraph) -> None:
        self._graph = graph
        most_ports = max(map(len, graph.port.values()))
        bits_per_field = (HALF_DONE + most_ports).bit_length()
        self._mask = (1 << bits_per_field) - 1
        self._shift = {agent: slot * bits_per_field for agent, slot in graph.slot.items()}
        """Where each agent's field lies: its value is `(state >> shift) & mask`."""

    def introduce_edge(self, table: Table[int], u: int, v: int, introduced: Introduced) -> Iterator[Offer[int]]:
        """Offer each state without the edge, and also with it unless one of its two agents is finished."""
        mask = self._mask
        shift_u = self._shift[u]
        shift_v = self._shift[v]
        changes_u = self._changes(u, v)
        changes_v = self._changes(v, u)
        for state, (ticks, trail) in table.items():
            yield state, ticks, trail
            change_u = changes_u[(state >> shift_u) & mask]
            change_v = changes_v[(state >> shift_v) & mask]
            if change_u is not None and change_v is not None:
                added_u, ticks_u = change_u
                added_v, ticks_v = change_v
                yield state + added_u + added_v, ticks + ticks_u + ticks_v, (None, (u, v), trail)

    def _changes(self, agent: int, neighbour: int) -> list[Change | None]:
        """What the edge to the neighbour does to the agent, indexed by the value of the agent's field.

        The entry for FINISHED is None, as that agent can take no more edges.
        """
        shift = self._shift[agent]
        port = self._graph.port[agent][neighbour]
        if agent in TERMINALS:  # its one edge finishes it
            return [(FINISHED << shift, 0), None]
        if_untouched = ((HALF_DONE + port) << shift, 0)
        if_half_done = [
            ((FINISHED - (HALF_DONE + first_port)) << shift, ticks)
            for first_port, ticks in enumerate(self._graph.travel(agent, port))
        ]
        return [if_untouched, None, *if_half_done]

    def forget(self, table: Table[int], agent: int) -> Iterator[Offer[int]]:
        """Keep the states in which the agent is finished, or untouched and not a terminal. Clear its field."""
        field = self._mask << self._shift[agent]
        finished = FINISHED << self._shift[agent]
        allowed = {finished} if agent in TERMINALS else {finished, UNTOUCHED}
        for state, (ticks, trail) in table.items():
            if (state & field) in allowed:
                yield state & ~field, ticks, trail

    def join(
        self, left: Table[int], right: Table[int], left_introduced: Introduced, right_introduced: Introduced
    ) -> Iterator[Offer[int]]:
        """Unite each left state with each right state, unless an agent would then have more than two edges.

        Only an agent with edges introduced on both sides can have too many. The states are sorted by their pattern on
        those agents, so that whole lists of them are accepted or refused at once.

        An `Introduced` gives each agent of the bag a bit for each of its edges that has been introduced on that side.
        """
        two_sided = [agent for agent, ports in left_introduced.items() if ports and right_introduced[agent]]
        right_by_pattern = self._by_pattern(right, two_sided)
        for (left_half, left_finished), lefts in self._by_pattern(left, two_sided).items():
            for (right_half, right_finished), rights in right_by_pattern.items():
                # An agent that is finished on one side must be untouched on the other.
                if left_finished & (right_half | right_finished) or right_finished & left_half:
                    continue
                half_on_both = left_half & right_half
                completed = [agent for index, agent in enumerate(two_sided) if half_on_both & (1 << index)]
                yield from self._unite(lefts, rights, completed)

    def _by_pattern(self, table: Table[int], agents: list[int]) -> dict[Pattern, list[Offer[int]]]:
        """The entries of a table, by which of these agents are half done and which are finished."""
        their_fields = sum(self._mask << self._shift[agent] for agent in agents)
        by_pattern: dict[Pattern, list[Offer[int]]] = {}
        by_fields: dict[int, list[Offer[int]]] = {}  # the same lists, so that few patterns have to be worked out
        for state, (ticks, trail) in table.items():
            entries = by_fields.get(state & their_fields)
            if entries is None:
                entries = by_pattern.setdefault(self._pattern(state, agents), [])
                by_fields[state & their_fields] = entries
            entries.append((state, ticks, trail))
        return by_pattern

    def _pattern(self, state: int, agents: list[int]) -> Pattern:
        half_done = 0
        finished = 0
        for index, agent in enumerate(agents):
            value = (state >> self._shift[agent]) & self._mask
            if value >= HALF_DONE:
                half_done |= 1 << index
            elif value == FINISHED:
                finished |= 1 << index
        return half_done, finished

    def _unite(self, lefts: list[Offer[int]], rights: list[Offer[int]], completed: list[int]) -> Iterator[Offer[int]]:
        """Offer every pair of a left and a right entry.

        The `completed` agents have one edge on each side, so they are now finished, and their travel is charged. Every
        other agent is untouched on at least one side, where its field is 0. So a bitwise or gives its new field.
        """
        mask = self._mask
        shifts = [self._shift[agent] for agent in completed]
        other_fields = ~sum(mask << shift for shift in shifts)
        all_finished = sum(FINISHED << shift for shift in shifts)
        for right, right_ticks, right_trail in rights:
            # For each completed agent: where its field lies, and its times from its port on the right to each port.
            travels = [
                (shift, self._graph.travel(agent, ((right >> shift) & mask) - HALF_DONE))
                for agent, shift in zip(completed, shifts, strict=True)
            ]
            for left, ticks, left_trail in lefts:
                for shift, time_to_port in travels:
                    ticks += time_to_port[((left >> shift) & mask) - HALF_DONE]
                state = ((left | right) & other_fields) | all_finished
                trail = left_trail if right_trail is None else (left_trail, None, right_trail)
                yield state, ticks + right_ticks, trail
