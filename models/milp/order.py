"""Successors, handover vertices and legs, as a MILP. The formulas are in docs/formulations.md."""

from collections import defaultdict
from typing import Any

from ddt.core.limits import Limits
from ddt.core.schedule import Schedule
from ddt.models.legs import Legs
from ddt.models.milp.backends import Backend
from ddt.models.milp.engine import MilpModel, Variable
from ddt.models.scale import Scale

DEPOT = -1  # stands before the first agent, at the source, and after the last, at the target

Sum = list[tuple[Variable, float]]


class MilpOrder(MilpModel):
    presolve = False  # it is slow on the many legs, and removes few

    def __init__(self, legs: Legs, scale: Scale, limits: Limits, backend: Backend) -> None:
        super().__init__(legs.numbered, scale, backend)
        self.legs = legs
        self.agent_names = [*self.names.agent, "depot."]
        self.used = {agent: self.binary(f"used_{self.agent_names[agent]}") for agent in legs.agents}
        self.follows: dict[tuple[int, int], Variable] = {}
        self.handover: dict[tuple[int, int, int], Variable] = {}
        self.leg: dict[int, dict[tuple[int, int], Variable]] = {}
        self._choose_successors(limits)
        self._rank_the_agents(limits)
        self._travel_between_handovers(limits)
        total = [term for agent in limits.paced(legs.agents) for term in self._travel(agent)]
        self.minimise(self._arrival(total, self.latest(scale.horizon), limits) if legs.timed else total)

    def _choose_successors(self, limits: Limits) -> None:
        """A used agent has one predecessor and one successor, and meets each at one vertex."""
        legs, source, target = self.legs, self.numbered.source, self.numbered.target
        meetings = {(DEPOT, agent): [source] for agent in legs.agents if source in legs.pickups[agent]}
        meetings |= {(agent, DEPOT): [target] for agent in legs.agents if target in legs.dropoffs[agent]}
        after: dict[int, Sum] = defaultdict(list)
        before: dict[int, Sum] = defaultdict(list)
        for (a, b), vertices in limits.paced((meetings | legs.handovers).items()):
            pair = f"{self.agent_names[a]}_{self.agent_names[b]}"
            follows = self.follows[a, b] = self.binary(f"follows_{pair}")
            after[a].append((follows, 1))
            before[b].append((follows, 1))
            self.handover |= {(a, b, v): self.binary(f"handover_{pair}_{self.names.vertex[v]}") for v in vertices}
            self.require(f"meet_{pair}", [*((self.handover[a, b, v], 1) for v in vertices), (follows, -1)], "==", 0)
        self.require("first", after[DEPOT], "==", source != target)
        for agent, used in self.used.items():
            self.require(f"successor_{self.agent_names[agent]}", [*after[agent], (used, -1)], "==", 0)
            self.require(f"predecessor_{self.agent_names[agent]}", [*before[agent], (used, -1)], "==", 0)

    def _rank_the_agents(self, limits: Limits) -> None:
        """Ranks rule out side cycles. No optimum needs that, but it makes `used` true under a user's constraints."""
        count = len(self.used)
        rank = {agent: self.continuous(f"rank_{self.agent_names[agent]}", count - 1) for agent in self.used}
        for a, b in limits.paced(self.legs.handovers):
            terms = [(rank[a], 1), (rank[b], -1), (self.follows[a, b], count)]
            self.require(f"rises_{self.agent_names[a]}_{self.agent_names[b]}", terms, "<=", count - 1)

    def _travel_between_handovers(self, limits: Limits) -> None:
        """An agent's leg begins where it takes over, and ends where it hands on."""
        rows: dict[tuple[str, int, int], Sum] = defaultdict(list)
        at = self.names.vertex
        for (a, b, v), handover in limits.paced(self.handover.items()):
            rows["dropoff", a, v].append((handover, -1))
            rows["pickup", b, v].append((handover, -1))
        for agent in self.used:
            self.leg[agent] = {}
            for u, v in limits.paced(self.legs.times[agent]):
                leg = self.leg[agent][u, v] = self.continuous(f"leg_{self.agent_names[agent]}_{at[u]}_{at[v]}")
                rows["pickup", agent, u].append((leg, 1))
                rows["dropoff", agent, v].append((leg, 1))
        for (kind, agent, v), terms in limits.paced(rows.items()):
            if agent != DEPOT:
                self.require(f"{kind}_{self.agent_names[agent]}_{at[v]}", terms, "==", 0)

    def _travel(self, agent: int) -> Sum:
        return [(leg, self.time(self.legs.times[agent][ends])) for ends, leg in self.leg[agent].items()]

    def _arrival(self, total_travel: Sum, horizon: float, limits: Limits) -> Sum:
        """Each agent arrives its travel after it is at its pickup, and after the agent before it has arrived."""
        arrival = self.continuous("arrival", horizon)
        leaves = {agent: self.continuous(f"leaves_{self.agent_names[agent]}", horizon) for agent in self.used}
        arrives = {agent: self.continuous(f"arrives_{self.agent_names[agent]}", horizon) for agent in self.used}
        for agent in self.used:
            limits.check_time()
            name, ready = self.agent_names[agent], self.legs.travels[agent].ready
            is_there = [(leg, self.time(ready[pickup])) for (pickup, _), leg in self.leg[agent].items()]
            self.require(f"ready_{name}", [*is_there, (leaves[agent], -1)], "<=", 0)
            self.require(f"travel_{name}", [(leaves[agent], 1), *self._travel(agent), (arrives[agent], -1)], "<=", 0)
            self.require(f"delivered_{name}", [(arrives[agent], 1), (arrival, -1)], "<=", 0)
        for a, b in limits.paced(self.legs.handovers):
            terms = [(arrives[a], 1), (leaves[b], -1), (self.follows[a, b], horizon)]
            self.require(f"wait_{self.agent_names[a]}_{self.agent_names[b]}", terms, "<=", horizon)
        self.require("all_travel", [*total_travel, (arrival, -1)], "<=", 0)
        return [(arrival, 1)]

    def uses(self, agent: int) -> Any:
        return self.used[agent] if agent in self.used else self.sum([])

    def schedule(self) -> Schedule | None:
        onward = {a: (b, v) for (a, b, v), handover in self.handover.items() if (handover.varValue or 0) > 0.5}
        order = []
        agent, pickup = onward.pop(DEPOT, (DEPOT, self.numbered.source))
        while agent != DEPOT:
            if agent not in onward:
                return None
            successor, dropoff = onward.pop(agent)
            order.append((agent, pickup, dropoff))
            agent, pickup = successor, dropoff
        return self.legs.schedule(order)
