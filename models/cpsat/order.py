"""A circuit over the agents, with a table or a flow for each one's travel. The formulas are in docs/formulations.md."""

from ortools.sat.python.cp_model import ArcT, IntVar, LinearExpr

from ddt.core.limits import Limits
from ddt.core.schedule import Schedule
from ddt.models.data.grouping import grouped
from ddt.models.data.legs import DEPOT, Legs
from ddt.models.running.cpsat.engine import Solution
from ddt.models.running.cpsat.integer_time import time_for_order
from ddt.models.running.cpsat.model import CpSatModel, total
from ddt.models.running.cpsat.scaling import TimedArc
from ddt.models.running.options import NO_OPTIONS, Options
from ddt.models.running.scale import Scale


class CpSatOrder(CpSatModel):
    def __init__(self, legs: Legs, scale: Scale, limits: Limits, options: Options = NO_OPTIONS) -> None:
        super().__init__(legs.numbered, time_for_order(legs, scale), limits, options)
        self.legs = legs
        self.agent_name = [*self.names.agent, "depot."]
        self.add_variables()
        self.order_the_agents()
        self.have_one_pickup_and_dropoff()
        self.meet_at_one_vertex()
        if legs.numbered.most_legs is not None:
            self.limit_the_legs(legs.numbered.most_legs)
        self.hand_over_at_the_ends_of_legs()
        for agent in legs.tables:
            self.travel_by_table(agent)
        for agent in legs.rides:
            self.travel_by_flow(agent)
            self.cross_at_least_one_edge(agent)
        if not legs.timed:
            self.minimise(self.all_travel())
            return
        self.add_clocks(self.time(scale.horizon))
        self.wait_for_the_agent()
        self.wait_for_the_package()
        self.end_after_the_travel()
        self.deliver_after_every_leg()
        self.deliver_after_all_travel()
        self.minimise(self.arrival)

    def add_variables(self) -> None:
        legs, name, at = self.legs, self.agent_name, self.names.vertex
        self.used = {agent: self.boolean(f"used_{name[agent]}") for agent in legs.agents}
        self.takes = {(a, v): self.boolean(f"takes_{name[a]}_{at[v]}") for a in legs.agents for v in legs.pickups[a]}
        self.leaves = {(a, v): self.boolean(f"leaves_{name[a]}_{at[v]}") for a in legs.agents for v in legs.dropoffs[a]}
        self.carries: dict[int, dict[tuple[int, int], IntVar]] = {}
        """For each agent, a variable for each leg of its table, or for each arc of its flow."""
        for a in legs.agents:
            kind = "leg" if a in legs.tables else "ride"
            self.carries[a] = {(u, v): self.boolean(f"{kind}_{name[a]}_{at[u]}_{at[v]}") for u, v in self._times(a)}
        self.follows = {(a, b): self.boolean(f"follows_{name[a]}_{name[b]}") for a, b in legs.meetings}
        self.handover = {
            (a, b, v): self.boolean(f"handover_{name[a]}_{name[b]}_{at[v]}")
            for (a, b), vertices in legs.meetings.items()
            for v in vertices
        }

    def order_the_agents(self) -> None:
        """The depot is node 0 of the circuit, and each agent has the node after its number. A loop skips a node."""
        no_agent = self.boolean("no_agent")
        self.require(no_agent == (self.numbered.source == self.numbered.target))
        loops: list[ArcT] = [(0, 0, no_agent), *((agent + 1, agent + 1, ~used) for agent, used in self.used.items())]
        self.require_circuit(loops + [(a + 1, b + 1, follows) for (a, b), follows in self.follows.items()])

    def have_one_pickup_and_dropoff(self) -> None:
        for agent, used in self.used.items():
            self.require(total(self.takes[agent, v] for v in self.legs.pickups[agent]) == used)
            self.require(total(self.leaves[agent, v] for v in self.legs.dropoffs[agent]) == used)

    def meet_at_one_vertex(self) -> None:
        for (a, b), vertices in self.legs.meetings.items():
            self.require(total(self.handover[a, b, v] for v in vertices) == self.follows[a, b])

    def hand_over_at_the_ends_of_legs(self) -> None:
        given = grouped(((a, v), handover) for (a, _, v), handover in self.handover.items())
        taken = grouped(((b, v), handover) for (_, b, v), handover in self.handover.items())
        for (agent, v), leaves in self.leaves.items():
            self.require(total(given[agent, v]) == leaves)
        for (agent, v), takes in self.takes.items():
            self.require(total(taken[agent, v]) == takes)

    def limit_the_legs(self, most_legs: int) -> None:
        self.require(total(self.used.values()) <= most_legs)

    def travel_by_table(self, agent: int) -> None:
        """A variable for each leg states the table in a way that the linear relaxation can use."""
        leg = self.carries[agent]
        for p, beginning in grouped((p, leg[p, q]) for p, q in leg).items():
            self.require(total(beginning) == self.takes[agent, p])
        for q, ending in grouped((q, leg[p, q]) for p, q in leg).items():
            self.require(total(ending) == self.leaves[agent, q])

    def travel_by_flow(self, agent: int) -> None:
        """The package flows along the agent's arcs, from where it takes it to where it leaves it."""
        ride = self.carries[agent]
        entering = grouped((v, ride[u, v]) for u, v in ride)
        leaving = grouped((u, ride[u, v]) for u, v in ride)
        for v in self.legs.vertices(agent):
            inflow = total(entering[v]) + self.takes.get((agent, v), 0)
            outflow = total(leaving[v]) + self.leaves.get((agent, v), 0)
            self.require(inflow == outflow)

    def cross_at_least_one_edge(self, agent: int) -> None:
        entering = grouped((v, ride) for (_, v), ride in self.carries[agent].items())
        for v in self.legs.vertices(agent):
            if (agent, v) in self.takes and (agent, v) in self.leaves:
                self.require(self.takes[agent, v] + self.leaves[agent, v] <= 1)
                # Without this, the relaxation passes half a package back and forth for free, and misleads the search.
                self.require(self.leaves[agent, v] <= total(entering[v]))

    def travel(self, agent: int) -> LinearExpr:
        times = self._times(agent)
        return self.timed_sum((carries, times[ends]) for ends, carries in self.carries[agent].items())

    def loading_and_travel(self, agent: int) -> LinearExpr:
        return self.time(self.legs.travels[agent].loading) * self.used[agent] + self.travel(agent)

    def all_travel(self) -> LinearExpr:
        return total(self.loading_and_travel(agent) for agent in self.used)

    def add_clocks(self, horizon: int) -> None:
        """When each agent begins to load, when its leg ends, and when the package arrives."""
        self.arrival = self.integer("arrival", horizon)
        self.begins = {agent: self.integer(f"begins_{self.agent_name[agent]}", horizon) for agent in self.used}
        self.ends = {agent: self.integer(f"ends_{self.agent_name[agent]}", horizon) for agent in self.used}

    def wait_for_the_agent(self) -> None:
        for agent in self.used:
            is_there = self.timed_sum((self.takes[agent, v], ticks) for v, ticks in self.legs.begins(agent).items())
            self.require(self.begins[agent] >= is_there)

    def wait_for_the_package(self) -> None:
        for a, b in self.legs.handovers:
            self.require(self.begins[b] >= self.ends[a]).only_enforce_if(self.follows[a, b])

    def end_after_the_travel(self) -> None:
        for agent in self.used:
            self.require(self.ends[agent] >= self.begins[agent] + self.loading_and_travel(agent))

    def deliver_after_every_leg(self) -> None:
        for agent in self.used:
            to_go = self.timed_sum((self.leaves[agent, v], ticks) for v, ticks in self.legs.to_go(agent).items())
            self.require(self.arrival >= self.ends[agent] + to_go)

    def deliver_after_all_travel(self) -> None:
        """This follows from the other rows, but not in the relaxation."""
        self.require(self.arrival >= self.all_travel())

    def _times(self, agent: int) -> dict[tuple[int, int], int]:
        return self.legs.tables[agent] if agent in self.legs.tables else self.legs.rides[agent]

    def moves(self) -> list[TimedArc] | None:
        if self.legs.timed:
            return None
        source = self.numbered.source
        rides = [
            TimedArc(self.carries[agent][u, v], ticks, u, v)
            for agent in self.used
            for (u, v), ticks in self._times(agent).items()
        ]
        loadings = [TimedArc(used, self.legs.travels[a].loading, source, source) for a, used in self.used.items()]
        return rides + loadings

    def schedule(self, solution: Solution) -> Schedule:
        successor = {a: b for (a, b), follows in self.follows.items() if solution.value(follows)}
        pickup = {agent: v for (agent, v), takes in self.takes.items() if solution.value(takes)}
        dropoff = {agent: v for (agent, v), leaves in self.leaves.items() if solution.value(leaves)}
        order = []
        agent = successor.get(DEPOT, DEPOT)
        while agent != DEPOT:
            order.append((agent, pickup[agent], dropoff[agent]))
            agent = successor[agent]
        return self.legs.schedule(order)

    # The expressions that `Model` offers for a user's constraints.

    def uses(self, agent: int) -> IntVar:
        return self.or_zero(self.used.get(agent))

    def successor(self, first: int, second: int) -> IntVar:
        return self.or_zero(self.follows.get((first, second)))

    def handover_count(self) -> LinearExpr:
        return total(self.follows[pair] for pair in self.legs.handovers)

    def picks_up(self, agent: int, vertex: int) -> IntVar:
        return self.or_zero(self.takes.get((agent, vertex)))

    def drops_off(self, agent: int, vertex: int) -> IntVar:
        return self.or_zero(self.leaves.get((agent, vertex)))

    def travel_time(self, agent: int) -> LinearExpr:
        return self.travel(agent) if agent in self.used else self.or_zero(None)
