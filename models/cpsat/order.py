"""The order model for CP-SAT: which agent follows which, where they meet, and how each travels in between.

An imaginary agent, the *depot*, gives the package to the first agent at the source, and takes it from the last at the
target. So the agents that carry form a circuit through the depot. These variables are all true or false
(docs/formulations.md writes y for `follows`, h for `handover`, and z or x for `carries`):

    used[a]             agent a has a leg
    follows[a, b]       b takes the package from a
    handover[a, b, v]   b takes the package from a at vertex v
    takes[a, v]         a's leg begins at v
    leaves[a, v]        a's leg ends at v
    carries[a][u, v]    a carries the package from u to v

An agent's travel has one of two forms. In a *table*, each `carries` is a whole leg by a shortest route, and only legs
that are in range are listed. In a *flow*, each `carries` crosses one arc.

If the package never waits, the objective is the sum of all loading and travel. Otherwise the model has a *clock*: each
agent's `begin_time` and `end_time`, and the `arrival` at the target, which is minimised. None of these passes the
scale's *horizon*. The data's times are in ticks, which are whole numbers, and `self.time` turns them into the model's.
"""

from ortools.sat.python.cp_model import ArcT, IntVar, LinearExpr

from ddt.core.limits import Limits
from ddt.core.schedule import Schedule
from ddt.models.data.grouping import grouped
from ddt.models.data.legs import DEPOT, Legs, Times
from ddt.models.running.cpsat.engine import Solution
from ddt.models.running.cpsat.integer_time import time_for_order
from ddt.models.running.cpsat.model import CpSatModel, total
from ddt.models.running.cpsat.scaling import TimedArc
from ddt.models.running.options import NO_OPTIONS, Options
from ddt.models.running.scale import Scale


class CpSatOrder(CpSatModel):
    """The order model on the given legs. The constructor lists its families of constraints, and each is a method."""

    def __init__(self, legs: Legs, scale: Scale, limits: Limits, options: Options = NO_OPTIONS) -> None:
        super().__init__(legs.numbered, time_for_order(legs, scale), limits, options)
        self.legs = legs
        self.agent_name = dict(enumerate(self.names.agent))
        self.agent_name[DEPOT] = "depot."  # no agent's name in a model ends in a dot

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

        if legs.timed:
            self.add_clock(self.time(scale.horizon))
            self.wait_for_the_agent()
            self.wait_for_the_package()
            self.end_after_the_travel()
            self.deliver_after_every_leg()
            self.deliver_after_all_travel()
            self.minimise(self.arrival)
        else:
            self.minimise(self.all_travel())

    def add_variables(self) -> None:
        legs = self.legs
        name = self.agent_name
        at = self.names.vertex
        self.used = {a: self.boolean(f"used_{name[a]}") for a in legs.agents}
        self.takes = {(a, v): self.boolean(f"takes_{name[a]}_{at[v]}") for a in legs.agents for v in legs.pickups[a]}
        self.leaves = {(a, v): self.boolean(f"leaves_{name[a]}_{at[v]}") for a in legs.agents for v in legs.dropoffs[a]}
        self.carries: dict[int, dict[tuple[int, int], IntVar]] = {}
        for a in legs.agents:
            kind = "leg" if a in legs.tables else "ride"
            self.carries[a] = {
                (u, v): self.boolean(f"{kind}_{name[a]}_{at[u]}_{at[v]}") for u, v in self._carrying_times(a)
            }
        self.follows = {(a, b): self.boolean(f"follows_{name[a]}_{name[b]}") for a, b in legs.meetings}
        self.handover = {
            (a, b, v): self.boolean(f"handover_{name[a]}_{name[b]}_{at[v]}")
            for (a, b), vertices in legs.meetings.items()
            for v in vertices
        }

    # The order of the agents, and where they meet.

    def order_the_agents(self) -> None:
        """The depot and the used agents form one circuit, in which each agent follows the one before.

        CP-SAT's circuit skips a node whose loop is true. The depot is skipped only if the package need not move.
        """
        no_agent = self.boolean("no_agent")
        is_already_delivered = self.numbered.source == self.numbered.target
        self.require(no_agent == is_already_delivered)
        arcs: list[ArcT] = [(_node(DEPOT), _node(DEPOT), no_agent)]
        arcs += [(_node(agent), _node(agent), ~used) for agent, used in self.used.items()]
        arcs += [(_node(a), _node(b), follows) for (a, b), follows in self.follows.items()]
        self.require_circuit(arcs)

    def have_one_pickup_and_dropoff(self) -> None:
        """A used agent takes the package at one vertex and leaves it at one. An unused agent does neither."""
        for agent, used in self.used.items():
            self.require(total(self.takes[agent, v] for v in self.legs.pickups[agent]) == used)
            self.require(total(self.leaves[agent, v] for v in self.legs.dropoffs[agent]) == used)

    def meet_at_one_vertex(self) -> None:
        """If b follows a, they hand over at exactly one vertex, and otherwise at none."""
        for (a, b), vertices in self.legs.meetings.items():
            self.require(total(self.handover[a, b, v] for v in vertices) == self.follows[a, b])

    def limit_the_legs(self, most_legs: int) -> None:
        """Each used agent has one leg, and the limit on handovers allows only so many."""
        self.require(total(self.used.values()) <= most_legs)

    def hand_over_at_the_ends_of_legs(self) -> None:
        """An agent's leg ends where it hands over to someone, and begins where someone hands over to it."""
        given = grouped(((a, v), handover) for (a, _, v), handover in self.handover.items())
        taken = grouped(((b, v), handover) for (_, b, v), handover in self.handover.items())
        for (agent, v), leaves in self.leaves.items():
            self.require(total(given[agent, v]) == leaves)
        for (agent, v), takes in self.takes.items():
            self.require(total(taken[agent, v]) == takes)

    # Each agent's travel.

    def travel_by_table(self, agent: int) -> None:
        """The agent makes one leg of its table, from where it takes the package to where it leaves it.

        A variable for each leg states the table in a form that the linear relaxation can use.
        """
        leg = self.carries[agent]
        legs_from = grouped((p, leg[p, q]) for p, q in leg)
        legs_to = grouped((q, leg[p, q]) for p, q in leg)
        for p in legs_from:
            self.require(total(legs_from[p]) == self.takes[agent, p])
        for q in legs_to:
            self.require(total(legs_to[q]) == self.leaves[agent, q])

    def travel_by_flow(self, agent: int) -> None:
        """The package flows along the agent's arcs, from where the agent takes it to where the agent leaves it."""
        ride = self.carries[agent]
        rides_to = grouped((v, ride[u, v]) for u, v in ride)
        rides_from = grouped((u, ride[u, v]) for u, v in ride)
        for v in self.legs.vertices(agent):
            inflow = total(rides_to[v]) + self.takes.get((agent, v), 0)
            outflow = total(rides_from[v]) + self.leaves.get((agent, v), 0)
            self.require(inflow == outflow)

    def cross_at_least_one_edge(self, agent: int) -> None:
        """An agent with a flow does not leave the package where it took it."""
        ride = self.carries[agent]
        rides_to = grouped((v, ride[u, v]) for u, v in ride)
        for v in self.legs.vertices(agent):
            if (agent, v) in self.takes and (agent, v) in self.leaves:
                self.require(self.takes[agent, v] + self.leaves[agent, v] <= 1)
                # Without this, the relaxation passes half a package back and forth for free, and misleads the search.
                self.require(self.leaves[agent, v] <= total(rides_to[v]))

    # The clock.

    def add_clock(self, horizon: int) -> None:
        """The variables for when the package arrives, when each agent begins to load, and when its leg ends."""
        self.arrival = self.integer("arrival", horizon)
        self.begin_time = {agent: self.integer(f"begins_{self.agent_name[agent]}", horizon) for agent in self.used}
        self.end_time = {agent: self.integer(f"ends_{self.agent_name[agent]}", horizon) for agent in self.used}

    def wait_for_the_agent(self) -> None:
        """An agent begins to load no sooner than is possible at the pickup that it chooses."""
        for agent in self.used:
            earliest = self.timed_sum(
                (self.takes[agent, v], ticks) for v, ticks in self.legs.earliest_loading(agent).items()
            )
            self.require(self.begin_time[agent] >= earliest)

    def wait_for_the_package(self) -> None:
        """If b follows a, then b begins to load no sooner than a's leg ends."""
        for a, b in self.legs.agent_pairs:
            self.require(self.begin_time[b] >= self.end_time[a]).only_enforce_if(self.follows[a, b])

    def end_after_the_travel(self) -> None:
        """A leg lasts at least as long as its loading and its travel."""
        for agent in self.used:
            self.require(self.end_time[agent] >= self.begin_time[agent] + self.loading_and_travel(agent))

    def deliver_after_every_leg(self) -> None:
        """The package arrives no sooner than each leg's end, plus a lower bound on the time from its drop-off."""
        for agent in self.used:
            to_go = self.timed_sum((self.leaves[agent, v], ticks) for v, ticks in self.legs.time_to_go(agent).items())
            self.require(self.arrival >= self.end_time[agent] + to_go)

    def deliver_after_all_travel(self) -> None:
        """The delivery takes at least all loading and travel. The other rows imply that, but not in the relaxation."""
        self.require(self.arrival >= self.all_travel())

    # Sums that the constraints share.

    def travel(self, agent: int) -> LinearExpr:
        """The time for which the agent carries, without its loading."""
        ticks = self._carrying_times(agent)
        return self.timed_sum((carries, ticks[u, v]) for (u, v), carries in self.carries[agent].items())

    def loading_and_travel(self, agent: int) -> LinearExpr:
        return self.time(self.legs.travels[agent].loading) * self.used[agent] + self.travel(agent)

    def all_travel(self) -> LinearExpr:
        """The loading and the travel of all agents together."""
        return total(self.loading_and_travel(agent) for agent in self.used)

    def _carrying_times(self, agent: int) -> Times:
        """The ticks for each leg of the agent's table, or for each arc of its flow."""
        return self.legs.tables[agent] if agent in self.legs.tables else self.legs.rides[agent]

    # What a run of the engine needs.

    def moves(self) -> list[TimedArc] | None:
        """The terms of the objective with their exact times, for cost scaling. None if the model has a clock."""
        if self.legs.timed:
            return None
        terms = []
        for agent in self.used:
            for (u, v), ticks in self._carrying_times(agent).items():
                terms.append(TimedArc(self.carries[agent][u, v], ticks, u, v))
        # Loading takes time without moving the package, so it counts as a loop. Any vertex will do for that.
        source = self.numbered.source
        for agent, used in self.used.items():
            terms.append(TimedArc(used, self.legs.travels[agent].loading, source, source))
        return terms

    def schedule(self, solution: Solution) -> Schedule:
        """The schedule in the engine's solution, found by following the circuit from the depot."""
        successor = {a: b for (a, b), follows in self.follows.items() if solution.value(follows)}
        pickup = {agent: v for (agent, v), takes in self.takes.items() if solution.value(takes)}
        dropoff = {agent: v for (agent, v), leaves in self.leaves.items() if solution.value(leaves)}
        order = []
        agent = successor.get(DEPOT, DEPOT)  # the depot has no successor if the package need not move
        while agent != DEPOT:
            order.append((agent, pickup[agent], dropoff[agent]))
            agent = successor[agent]
        return self.legs.schedule(order)

    # The expressions that `ddt.Model` offers for a user's constraints. What the model leaves out is 0.

    def uses(self, agent: int) -> IntVar:
        return self.or_zero(self.used.get(agent))

    def successor(self, first: int, second: int) -> IntVar:
        return self.or_zero(self.follows.get((first, second)))

    def handover_count(self) -> LinearExpr:
        return total(self.follows[pair] for pair in self.legs.agent_pairs)

    def picks_up(self, agent: int, vertex: int) -> IntVar:
        return self.or_zero(self.takes.get((agent, vertex)))

    def drops_off(self, agent: int, vertex: int) -> IntVar:
        return self.or_zero(self.leaves.get((agent, vertex)))

    def travel_time(self, agent: int) -> LinearExpr:
        return self.travel(agent) if agent in self.used else self.or_zero(None)


def _node(agent: int) -> int:
    """The agent's node in the circuit. Nodes count from 0, which is the depot's."""
    return 0 if agent == DEPOT else agent + 1
