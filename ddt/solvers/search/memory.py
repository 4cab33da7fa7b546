"""The agents whose second boarding the search bans, and where it keeps that in mind."""

from collections.abc import Iterable

from ddt.solvers.routing.bits import members
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.schedules import Relay


class Memory:
    """The agents that are remembered at each vertex, as in ng-routes (Baldacci, Mingozzi and Roberti, 2011).

    It starts with those that the relaxation boards twice. An agent gets its bit only then, so that sets stay short.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        numbered, self._legs, self._areas = relaxation.numbered, relaxation.areas, relaxation.numbered.areas
        self._group_of = {agent: group for group in relaxation.groups for agent in group}
        self._first_agent_bit = numbered.most_legs or 0
        self.leg_bits = (1 << self._first_agent_bit) - 1
        """With a limit on the legs, each leg uses up the lowest free one of these, as it does its agent."""
        self.at = [self.leg_bits] * len(relaxation.numbered.names)
        """For each vertex, the agents that are remembered there."""
        self.bit_of = [0] * len(self._areas)
        self.twin_before = [0] * len(self._areas)
        """For each agent, the bit of the twin that is to be used before it."""
        self.twins = 0
        """The agents that have a twin."""
        self.agents: list[int] = []
        """In the order of their bits."""
        self.with_terms = 0
        """The agents for whom boarding differs from riding on. A label names such a carrier, remembered or not."""
        for agent, (loading, most) in enumerate(zip(numbered.loadings, relaxation.ranges, strict=True)):
            if loading or most is not None or relaxation.limits_handovers:
                self.with_terms |= self._bit(agent)
        if numbered.pickups is not None:
            self._remember_all_ranges(relaxation)
        self.learn_from(relaxation.relay() or [])

    def _remember_all_ranges(self, relaxation: Relaxation) -> None:
        """With handover places, no agent with a range may be forgotten.

        A forgotten carrier rides on past a place, and boards anew only where its range ends. That may be no place.
        So its label could not stand in for one that boards the same agent at the place, with a fresh range.
        """
        for agent, most in enumerate(relaxation.ranges):
            if most is not None:
                self.remember(agent, self._areas[agent])

    def learn_from(self, path: Relay) -> None:
        """Remember each agent that is boarded twice, in its area and along the detour.

        A leg that is out of range is one that the agent has boarded again on the way.
        """
        last_leg: dict[int, int] = {}
        for index, (agent, route) in enumerate(path):
            if agent in last_leg or not self._legs.can_make(agent, route):
                if not self._bit(agent) & self.at[route[0]]:
                    self.remember(agent, self._areas[agent])
                detour = path[last_leg.get(agent, index) + 1 : index]
                self.remember(agent, [vertex for _, its_route in detour for vertex in its_route])
            last_leg[agent] = index

    def remember(self, agent: int, vertices: Iterable[int]) -> None:
        """Twins are remembered together."""
        bits = sum(self.bit_of[twin] for twin in self._group_of[agent])
        at = self.at
        widened: dict[int, int] = {}  # so that vertices with one memory have one object
        for vertex in vertices:
            at[vertex] = widened.get(old := at[vertex]) or widened.setdefault(old, old | bits)

    def wide_agent(self, share: float) -> int | None:
        """Of those with a bit, the one with the largest area, if it has that share of the vertices and no twin."""
        widest = max(self.agents, key=lambda agent: len(self._areas[agent]), default=None)
        if widest is None or len(self._areas[widest]) < share * len(self.at) or self.bit_of[widest] & self.twins:
            return None
        return widest

    def agents_in(self, bits: int) -> list[int]:
        """The bits of legs stand for none."""
        return [self.agents[position] for position in members(bits >> self._first_agent_bit)]

    def _bit(self, agent: int) -> int:
        """Twins get theirs together."""
        group, before = self._group_of[agent], 0
        for twin in () if self.bit_of[agent] else group:
            bit = 1 << self._first_agent_bit + len(self.agents)
            self.agents.append(twin)
            self.bit_of[twin], self.twin_before[twin], before = bit, before, bit
            if len(group) > 1:
                self.twins |= bit
        return self.bit_of[agent]
