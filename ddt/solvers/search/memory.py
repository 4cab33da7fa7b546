"""The memory of the label search: the agents whose second boarding it bans, and the vertices at which it does so.

A label of the search is a partial schedule, with the set of agents that it has used. To keep all of those would make
exponentially many labels, yet most agents are never wanted twice. So a label keeps an agent in its set only at the
vertices where that agent is *remembered*, as in ng-routes (Baldacci, Mingozzi and Roberti, 2011). Once the label comes
to another vertex, it forgets the agent and may board it again. That only adds paths, so the search gives a lower bound
with any memory. The memory grows whenever a best path turns out to board an agent twice.

A set of agents is an integer. An agent gets its bit only when it first needs one, so that the sets stay short. Under a
limit on handovers, the lowest bits count a label's legs, and the bits of the agents come above them.

*Twins* are identical agents. They get their bits together, and are remembered together.
"""

from collections.abc import Iterable

from ddt.solvers.routing.bits import members
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.schedules import Relay


class Memory:
    """The agents that are remembered at each vertex. At first, they are those that the relaxation boards twice.

    The *relaxation* is the fastest path if every agent may be boarded again.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        numbered = relaxation.numbered
        self._areas = relaxation.areas
        self._vertices_of = numbered.areas
        self._group_of = {agent: group for group in relaxation.groups for agent in group}
        """For each agent, its group of twins, which includes the agent itself."""

        self._leg_bit_count = 0 if numbered.most_legs is None else numbered.most_legs
        self.leg_bits = (1 << self._leg_bit_count) - 1
        """One bit for each leg that a limit on handovers allows. Each leg of a label uses up the lowest free one."""
        self.at = [self.leg_bits] * len(numbered.names)
        """For each vertex, the set of agents that are remembered there. The legs are remembered everywhere."""
        self.agents: list[int] = []
        """The agents that have a bit, in the order of their bits."""
        self.bit_of = [0] * len(numbered.areas)
        """For each agent, its bit, or 0 while it has none."""
        self.twin_before = [0] * len(numbered.areas)
        """For each agent, the bit of the twin that is to be used before it, or 0 if there is none."""
        self.twins = 0
        """The set of agents that have a twin."""
        self.named_carriers = 0
        """The set of agents for which boarding differs from riding on, as it costs a loading time, starts a range or
        is subject to a handover rule. A label always records such an agent as its carrier. It records any other only
        where that agent is remembered."""

        for agent, its_range in enumerate(relaxation.ranges):
            if numbered.loadings[agent] or its_range is not None or relaxation.limits_handovers:
                self.named_carriers |= self._give_bit(agent)
        if numbered.pickup_places is not None:
            self._remember_all_ranges(relaxation)
        first_path = relaxation.relay()
        if first_path is not None:
            self.learn_from(first_path)

    def _remember_all_ranges(self, relaxation: Relaxation) -> None:
        """Remember every agent that has a range. With handover places, no such agent may be forgotten.

        The search lets a forgotten carrier ride on, and boards it anew only at the vertex where its range ends. That
        vertex need not be a handover place, so the label could get stuck there. It would still have dominated a label
        that boards the same agent at a place before, with a fresh range, and that could have gone on.
        """
        for agent, its_range in enumerate(relaxation.ranges):
            if its_range is not None:
                self.remember(agent, self._vertices_of[agent])

    def learn_from(self, path: Relay) -> None:
        """Remember each agent that the path boards twice, so that the search cannot find the same path again.

        The agent is remembered in its area, and along the detour that the package makes between its two legs. A leg
        that is out of range counts too, because the search has boarded its agent again on the way, for a fresh range.
        """
        last_leg_of: dict[int, int] = {}
        for index, (agent, route) in enumerate(path):
            if agent in last_leg_of:
                self._remember_in_its_area(agent, route[0])
                for _, detour in path[last_leg_of[agent] + 1 : index]:
                    self.remember(agent, detour)
            elif not self._areas.can_make(agent, route):
                self._remember_in_its_area(agent, route[0])
            last_leg_of[agent] = index

    def _remember_in_its_area(self, agent: int, pickup: int) -> None:
        """Remember the agent in all of its area, unless it is remembered at `pickup`, which stands for that area."""
        bit = self._give_bit(agent)
        if not bit & self.at[pickup]:
            self.remember(agent, self._vertices_of[agent])

    def remember(self, agent: int, vertices: Iterable[int]) -> None:
        """Remember an agent that has a bit, and its twins, at these vertices."""
        bits = sum(self.bit_of[twin] for twin in self._group_of[agent])
        at = self.at
        # Vertices with equal sets share one integer object, which saves space when the sets are long.
        widened: dict[int, int] = {}
        for vertex in vertices:
            old = at[vertex]
            new = widened.get(old)
            if new is None:
                new = old | bits
                widened[old] = new
            at[vertex] = new

    def wide_agent(self, share: float) -> int | None:
        """The agent with the largest area among those with a bit.

        None if that area has less than this share of all vertices, or if the agent has a twin.
        """
        if not self.agents:
            return None
        widest = max(self.agents, key=lambda agent: len(self._vertices_of[agent]))
        if len(self._vertices_of[widest]) < share * len(self.at) or self.bit_of[widest] & self.twins:
            return None
        return widest

    def agents_in(self, bits: int) -> list[int]:
        """The agents of a set, without the bits that count legs."""
        return [self.agents[position] for position in members(bits >> self._leg_bit_count)]

    def _give_bit(self, agent: int) -> int:
        """Give the next free bits to the agent and its twins, unless they have theirs. Return the agent's bit."""
        if not self.bit_of[agent]:
            group = self._group_of[agent]
            previous_bit = 0
            for twin in group:
                bit = 1 << (self._leg_bit_count + len(self.agents))
                self.agents.append(twin)
                self.bit_of[twin] = bit
                self.twin_before[twin] = previous_bit
                previous_bit = bit
                if len(group) > 1:
                    self.twins |= bit
        return self.bit_of[agent]
