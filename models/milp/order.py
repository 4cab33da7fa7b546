"""Successors, handover vertices and travel, as a MILP. The formulas are in docs/formulations.md."""

from typing import Any

from ddt.core.limits import Limits
from ddt.core.schedule import Schedule
from ddt.models.data.grouping import grouped
from ddt.models.data.legs import DEPOT, Legs
from ddt.models.running.milp.backends import Backend
from ddt.models.running.milp.expressions import Variable, expression
from ddt.models.running.milp.model import MilpModel, Sum, term, total
from ddt.models.running.scale import Scale


class MilpOrder(MilpModel):
    def __init__(self, legs: Legs, scale: Scale, limits: Limits, backend: Backend) -> None:
        super().__init__(legs.numbered, scale, limits, backend)
        self.legs = legs
        self.agent_name = [*self.names.agent, "depot."]
        self.add_variables()
        self.leave_the_depot()
        self.have_one_successor_and_predecessor()
        self.meet_at_one_vertex()
        if legs.numbered.most_legs is not None:
            self.limit_the_legs(legs.numbered.most_legs)
        self.rank_the_agents()
        for agent in legs.tables:
            self.travel_by_table(agent)
        for agent in legs.rides:
            self.travel_by_flow(agent)
            self.cross_at_least_one_edge(agent)
        if not legs.timed:
            self.minimise(self.all_travel())
            return
        self.add_clocks(self.latest(scale.horizon))
        self.wait_for_the_agent()
        self.wait_for_the_package()
        self.end_after_the_travel()
        self.deliver_after_every_leg()
        self.deliver_after_all_travel()
        self.minimise(term(self.arrival))

    def add_variables(self) -> None:
        name, at = self.agent_name, self.names.vertex
        self.used = {agent: self.binary(f"used_{name[agent]}") for agent in self.legs.agents}
        self.follows = {(a, b): self.binary(f"follows_{name[a]}_{name[b]}") for a, b in self.legs.meetings}
        self.handover = {
            (a, b, v): self.binary(f"handover_{name[a]}_{name[b]}_{at[v]}")
            for (a, b), vertices in self.legs.meetings.items()
            for v in vertices
        }
        self.takes = grouped(((b, v), handover) for (_, b, v), handover in self.handover.items())
        """For an agent and a vertex, the handovers to it there."""
        self.leaves = grouped(((a, v), handover) for (a, _, v), handover in self.handover.items())
        """For an agent and a vertex, the handovers from it there."""
        self.travel: dict[int, Sum] = {}
        """The time for which each agent carries."""

    def leave_the_depot(self) -> None:
        first = [follows for (a, _), follows in self.follows.items() if a == DEPOT]
        self.require("first", total(first), "==", self.numbered.source != self.numbered.target)

    def have_one_successor_and_predecessor(self) -> None:
        after = grouped((a, follows) for (a, _), follows in self.follows.items())
        before = grouped((b, follows) for (_, b), follows in self.follows.items())
        for agent, used in self.used.items():
            self.require(f"successor_{self.agent_name[agent]}", total(after[agent]), "==", term(used))
            self.require(f"predecessor_{self.agent_name[agent]}", total(before[agent]), "==", term(used))

    def meet_at_one_vertex(self) -> None:
        for (a, b), vertices in self.legs.meetings.items():
            handovers = total(self.handover[a, b, v] for v in vertices)
            self.require(f"meet_{self._pair_name(a, b)}", handovers, "==", term(self.follows[a, b]))

    def rank_the_agents(self) -> None:
        """Ranks rule out side cycles. No optimum needs that, but it makes `used` true under a user's constraints."""
        count = len(self.used)
        rank = {agent: self.continuous(f"rank_{self.agent_name[agent]}", count - 1) for agent in self.used}
        for a, b in self.legs.handovers:
            if_follows = term(rank[a]) + term(self.follows[a, b], count)
            self.require(f"rises_{self._pair_name(a, b)}", if_follows, "<=", term(rank[b]), plus=count - 1)

    def limit_the_legs(self, most_legs: int) -> None:
        self.require("legs", total(self.used.values()), "<=", most_legs)

    def travel_by_table(self, agent: int) -> None:
        """The agent's leg begins where it takes the package, and ends where it leaves it."""
        name, at = self.agent_name[agent], self.names.vertex
        times = self.legs.tables[agent]
        leg = {(p, q): self.continuous(f"leg_{name}_{at[p]}_{at[q]}") for p, q in times}
        for p, beginning in grouped((p, leg[p, q]) for p, q in times).items():
            self.require(f"pickup_{name}_{at[p]}", total(self.takes[agent, p]), "==", total(beginning))
        for q, ending in grouped((q, leg[p, q]) for p, q in times).items():
            self.require(f"dropoff_{name}_{at[q]}", total(self.leaves[agent, q]), "==", total(ending))
        self.travel[agent] = [(leg[ends], self.time(ticks)) for ends, ticks in times.items()]

    def travel_by_flow(self, agent: int) -> None:
        """The package flows along the agent's arcs, from where it takes it to where it leaves it."""
        name, at = self.agent_name[agent], self.names.vertex
        times = self.legs.rides[agent]
        ride = {(u, v): self.continuous(f"ride_{name}_{at[u]}_{at[v]}") for u, v in times}
        entering = grouped((v, ride[u, v]) for u, v in times)
        leaving = grouped((u, ride[u, v]) for u, v in times)
        for v in self.legs.vertices(agent):
            inflow = total(self.takes[agent, v] + entering[v])
            outflow = total(self.leaves[agent, v] + leaving[v])
            self.require(f"flow_{name}_{at[v]}", inflow, "==", outflow)
        self.travel[agent] = [(ride[arc], self.time(ticks)) for arc, ticks in times.items()]

    def cross_at_least_one_edge(self, agent: int) -> None:
        for v in self.legs.vertices(agent):
            takes, leaves = self.takes[agent, v], self.leaves[agent, v]
            if takes and leaves:
                self.require(f"moves_{self.agent_name[agent]}_{self.names.vertex[v]}", total(takes + leaves), "<=", 1)

    def loading_and_travel(self, agent: int) -> Sum:
        return term(self.used[agent], self.time(self.legs.travels[agent].loading)) + self.travel[agent]

    def all_travel(self) -> Sum:
        return [part for agent in self.used for part in self.loading_and_travel(agent)]

    def add_clocks(self, horizon: float) -> None:
        """When each agent begins to load, when its leg ends, and when the package arrives."""
        self.horizon = horizon
        self.begins = {agent: self.continuous(f"begins_{self.agent_name[agent]}", horizon) for agent in self.used}
        self.ends = {agent: self.continuous(f"ends_{self.agent_name[agent]}", horizon) for agent in self.used}
        self.arrival = self.continuous("arrival", horizon)

    def wait_for_the_agent(self) -> None:
        for agent in self.used:
            is_there = self._time_at(agent, self.takes, self.legs.begins(agent))
            self.require(f"ready_{self.agent_name[agent]}", is_there, "<=", term(self.begins[agent]))

    def wait_for_the_package(self) -> None:
        for a, b in self.legs.handovers:
            if_follows = term(self.ends[a]) + term(self.follows[a, b], self.horizon)
            self.require(f"wait_{self._pair_name(a, b)}", if_follows, "<=", term(self.begins[b]), plus=self.horizon)

    def end_after_the_travel(self) -> None:
        for agent in self.used:
            done = term(self.begins[agent]) + self.loading_and_travel(agent)
            self.require(f"travel_{self.agent_name[agent]}", done, "<=", term(self.ends[agent]))

    def deliver_after_every_leg(self) -> None:
        for agent in self.used:
            to_go = self._time_at(agent, self.leaves, self.legs.to_go(agent))
            self.require(
                f"delivered_{self.agent_name[agent]}", term(self.ends[agent]) + to_go, "<=", term(self.arrival)
            )

    def deliver_after_all_travel(self) -> None:
        """This follows from the other rows, but not in the relaxation."""
        self.require("all_travel", self.all_travel(), "<=", term(self.arrival))

    def _time_at(self, agent: int, handovers: dict[tuple[int, int], list[Variable]], ticks: dict[int, int]) -> Sum:
        """The time that `ticks` gives for the vertex of the agent's handover."""
        return [(handover, self.time(time)) for v, time in ticks.items() for handover in handovers[agent, v]]

    def _pair_name(self, giver: int, taker: int) -> str:
        return f"{self.agent_name[giver]}_{self.agent_name[taker]}"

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

    # The expressions that `Model` offers for a user's constraints.

    def uses(self, agent: int) -> Any:
        return self.used[agent] if agent in self.used else expression([])

    def successor(self, first: int, second: int) -> Any:
        return self.or_zero(self.follows.get((first, second)))

    def handover_count(self) -> Any:
        return expression(total(self.follows[pair] for pair in self.legs.handovers))

    def picks_up(self, agent: int, vertex: int) -> Any:
        return expression(total(self.takes[agent, vertex]))

    def drops_off(self, agent: int, vertex: int) -> Any:
        return expression(total(self.leaves[agent, vertex]))

    def travel_time(self, agent: int) -> Any:
        return expression(self.travel.get(agent, []))
