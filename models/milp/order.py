"""The order model as a MILP: which agent follows which, where they meet, and how each travels in between.

An imaginary agent, the *depot*, gives the package to the first agent at the source, and takes it from the last at the
target. These variables are binary (docs/formulations.md writes y for `follows`, and h for `handover`):

    used[a]             agent a has a leg
    follows[a, b]       b takes the package from a
    handover[a, b, v]   b takes the package from a at vertex v

An agent's travel has one of two forms. A *table* has a variable for each leg that is in range, which goes by a shortest
route. A *flow* has a variable for each arc. Neither needs to be binary, as the handovers fix both ends of the leg.
Each agent gets the smaller form, but one with a range always has a table, so the model needs no row for ranges.

If the package never waits, the objective is the sum of all loading and travel. Otherwise the model has a *clock*: each
agent's `begin_time` and `end_time`, and the `arrival` at the target, which is minimised. The scale's *horizon* bounds
them all. The data's times are in ticks, which are whole numbers, and `self.time` turns them into the model's unit.
"""

from typing import Any

from ddt.core.limits import Limits
from ddt.core.schedule import Schedule
from ddt.models.data.grouping import grouped
from ddt.models.data.legs import DEPOT, Legs
from ddt.models.running.milp.backends import Backend
from ddt.models.running.milp.expressions import Variable, expression
from ddt.models.running.milp.model import MilpModel, Sum, term, total
from ddt.models.running.scale import Scale

Handovers = dict[tuple[int, int], list[Variable]]
"""For an agent and a vertex, some of the variables `handover` in which the agent has a part there."""


class MilpOrder(MilpModel):
    """The order model on the given legs. The constructor lists its families of constraints, and each is a method.

    A `Sum` is a list of variables with their factors, so `+` adds two sums. `term` and `total` make one. A `continuous`
    variable runs from 0 to `high`, which is 1 unless it is given.
    """

    def __init__(self, legs: Legs, scale: Scale, limits: Limits, backend: Backend) -> None:
        super().__init__(legs.numbered, scale, limits, backend)
        self.legs = legs
        self.agent_name = dict(enumerate(self.names.agent))
        self.agent_name[DEPOT] = "depot."  # no agent's name in a model ends in a dot
        self.travel: dict[int, Sum] = {}
        """The time for which each agent carries. It is filled in along with the agent's table or flow."""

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

        if legs.timed:
            self.add_clock(self.time_with_margin(scale.horizon))
            self.wait_for_the_agent()
            self.wait_for_the_package()
            self.end_after_the_travel()
            self.deliver_after_every_leg()
            self.deliver_after_all_travel()
            self.minimise(term(self.arrival))
        else:
            self.minimise(self.all_travel())

    def add_variables(self) -> None:
        name = self.agent_name
        at = self.names.vertex
        self.used = {a: self.binary(f"used_{name[a]}") for a in self.legs.agents}
        self.follows = {(a, b): self.binary(f"follows_{name[a]}_{name[b]}") for a, b in self.legs.meetings}
        self.handover = {
            (a, b, v): self.binary(f"handover_{name[a]}_{name[b]}_{at[v]}")
            for (a, b), vertices in self.legs.meetings.items()
            for v in vertices
        }
        self.takes: Handovers = grouped(((b, v), handover) for (_, b, v), handover in self.handover.items())
        """The handovers to an agent at a vertex. Their sum is 1 if the agent's leg begins there."""
        self.leaves: Handovers = grouped(((a, v), handover) for (a, _, v), handover in self.handover.items())
        """The handovers from an agent at a vertex. Their sum is 1 if the agent's leg ends there."""

    # The order of the agents, and where they meet.

    def leave_the_depot(self) -> None:
        """One agent follows the depot, unless the package need not move."""
        follows_depot = [follows for (a, _), follows in self.follows.items() if a == DEPOT]
        first_agents = 0 if self.numbered.source == self.numbered.target else 1
        self.require("first", total(follows_depot), "==", first_agents)

    def have_one_successor_and_predecessor(self) -> None:
        """A used agent has one successor and one predecessor, which may be the depot. An unused agent has neither."""
        successors = grouped((a, follows) for (a, _), follows in self.follows.items())
        predecessors = grouped((b, follows) for (_, b), follows in self.follows.items())
        for agent, used in self.used.items():
            self.require(f"successor_{self.agent_name[agent]}", total(successors[agent]), "==", term(used))
            self.require(f"predecessor_{self.agent_name[agent]}", total(predecessors[agent]), "==", term(used))

    def meet_at_one_vertex(self) -> None:
        """If b follows a, they hand over at exactly one vertex, and otherwise at none."""
        for (a, b), vertices in self.legs.meetings.items():
            handovers = total(self.handover[a, b, v] for v in vertices)
            self.require(f"meet_{self._pair_name(a, b)}", handovers, "==", term(self.follows[a, b]))

    def limit_the_legs(self, most_legs: int) -> None:
        """Each used agent has one leg, and the limit on handovers allows only so many."""
        self.require("legs", total(self.used.values()), "<=", most_legs)

    def rank_the_agents(self) -> None:
        """With k agents, rank[b] >= rank[a] + 1 - k (1 - follows[a, b]), so no cycle of agents avoids the depot.

        Such a cycle only adds time, so the optimum would be right without ranks. But a user's constraint may force an
        agent in, and `used` must then mean that the agent really carries the package.
        """
        count = len(self.used)
        rank = {agent: self.continuous(f"rank_{self.agent_name[agent]}", high=count - 1) for agent in self.used}
        for a, b in self.legs.agent_pairs:
            left_side = term(rank[a]) + term(self.follows[a, b], count)
            self.require(f"rises_{self._pair_name(a, b)}", left_side, "<=", term(rank[b]), plus=count - 1)

    # Each agent's travel.

    def travel_by_table(self, agent: int) -> None:
        """The agent makes one leg of its table, from where it takes the package to where it leaves it."""
        name = self.agent_name[agent]
        at = self.names.vertex
        times = self.legs.tables[agent]
        leg = {(p, q): self.continuous(f"leg_{name}_{at[p]}_{at[q]}") for p, q in times}
        legs_from = grouped((p, leg[p, q]) for p, q in times)
        legs_to = grouped((q, leg[p, q]) for p, q in times)
        for p in legs_from:
            self.require(f"pickup_{name}_{at[p]}", total(self.takes[agent, p]), "==", total(legs_from[p]))
        for q in legs_to:
            self.require(f"dropoff_{name}_{at[q]}", total(self.leaves[agent, q]), "==", total(legs_to[q]))
        self.travel[agent] = [(leg[p, q], self.time(ticks)) for (p, q), ticks in times.items()]

    def travel_by_flow(self, agent: int) -> None:
        """The package flows along the agent's arcs, from where the agent takes it to where the agent leaves it."""
        name = self.agent_name[agent]
        at = self.names.vertex
        times = self.legs.rides[agent]
        ride = {(u, v): self.continuous(f"ride_{name}_{at[u]}_{at[v]}") for u, v in times}
        rides_to = grouped((v, ride[u, v]) for u, v in times)
        rides_from = grouped((u, ride[u, v]) for u, v in times)
        for v in self.legs.vertices(agent):
            inflow = total(self.takes[agent, v] + rides_to[v])
            outflow = total(self.leaves[agent, v] + rides_from[v])
            self.require(f"flow_{name}_{at[v]}", inflow, "==", outflow)
        self.travel[agent] = [(ride[u, v], self.time(ticks)) for (u, v), ticks in times.items()]

    def cross_at_least_one_edge(self, agent: int) -> None:
        """An agent with a flow does not leave the package where it took it."""
        for v in self.legs.vertices(agent):
            takes = self.takes[agent, v]
            leaves = self.leaves[agent, v]
            if takes and leaves:
                self.require(f"moves_{self.agent_name[agent]}_{self.names.vertex[v]}", total(takes + leaves), "<=", 1)

    # The clock.

    def add_clock(self, horizon: float) -> None:
        """The variables for when each agent begins to load, when its leg ends, and when the package arrives."""
        self.horizon = horizon
        name = self.agent_name
        self.begin_time = {agent: self.continuous(f"begins_{name[agent]}", high=horizon) for agent in self.used}
        self.end_time = {agent: self.continuous(f"ends_{name[agent]}", high=horizon) for agent in self.used}
        self.arrival = self.continuous("arrival", high=horizon)

    def wait_for_the_agent(self) -> None:
        """An agent begins to load no sooner than is possible at the pickup that it chooses."""
        for agent in self.used:
            earliest = self._time_at_chosen_vertex(agent, self.takes, self.legs.earliest_loading(agent))
            self.require(f"ready_{self.agent_name[agent]}", earliest, "<=", term(self.begin_time[agent]))

    def wait_for_the_package(self) -> None:
        """If b follows a, then b begins to load no sooner than a's leg ends.

        The horizon is the big M: begin_time[b] >= end_time[a] - horizon (1 - follows[a, b]).
        """
        for a, b in self.legs.agent_pairs:
            left_side = term(self.end_time[a]) + term(self.follows[a, b], self.horizon)
            self.require(f"wait_{self._pair_name(a, b)}", left_side, "<=", term(self.begin_time[b]), plus=self.horizon)

    def end_after_the_travel(self) -> None:
        """A leg lasts at least as long as its loading and its travel."""
        for agent in self.used:
            earliest_end = term(self.begin_time[agent]) + self.loading_and_travel(agent)
            self.require(f"travel_{self.agent_name[agent]}", earliest_end, "<=", term(self.end_time[agent]))

    def deliver_after_every_leg(self) -> None:
        """The package arrives no sooner than each leg's end, plus a lower bound on the time from its drop-off."""
        for agent in self.used:
            to_go = self._time_at_chosen_vertex(agent, self.leaves, self.legs.time_to_go(agent))
            earliest_arrival = term(self.end_time[agent]) + to_go
            self.require(f"delivered_{self.agent_name[agent]}", earliest_arrival, "<=", term(self.arrival))

    def deliver_after_all_travel(self) -> None:
        """The delivery takes at least all loading and travel. The other rows imply that, but not in the relaxation."""
        self.require("all_travel", self.all_travel(), "<=", term(self.arrival))

    # Sums and names that the constraints share.

    def loading_and_travel(self, agent: int) -> Sum:
        loading = self.time(self.legs.travels[agent].loading)
        return term(self.used[agent], loading) + self.travel[agent]

    def all_travel(self) -> Sum:
        """The loading and the travel of all agents together."""
        terms: Sum = []
        for agent in self.used:
            terms += self.loading_and_travel(agent)
        return terms

    def _time_at_chosen_vertex(self, agent: int, handovers: Handovers, ticks_at: dict[int, int]) -> Sum:
        """A sum whose value is `ticks_at[v]`, for the vertex v at which the agent has one of these handovers."""
        return [(handover, self.time(ticks)) for v, ticks in ticks_at.items() for handover in handovers[agent, v]]

    def _pair_name(self, giver: int, taker: int) -> str:
        return f"{self.agent_name[giver]}_{self.agent_name[taker]}"

    # What a run of the engine needs.

    def schedule(self) -> Schedule | None:
        """The schedule in the engine's solution, or None if its handovers do not lead from the depot back to it."""
        next_handover = {}
        for (giver, taker, vertex), handover in self.handover.items():
            if (handover.varValue or 0) > 0.5:
                next_handover[giver] = (taker, vertex)
        if DEPOT not in next_handover:  # in a solution, that means that the source is the target
            return self.legs.schedule([])
        order = []
        agent, pickup = next_handover.pop(DEPOT)
        while agent != DEPOT:
            if agent not in next_handover:  # each handover is removed when it is followed, so a cycle ends here too
                return None
            successor, dropoff = next_handover.pop(agent)
            order.append((agent, pickup, dropoff))
            agent = successor
            pickup = dropoff
        return self.legs.schedule(order)

    # The PuLP expressions that `ddt.Model` offers for a user's constraints. What the model leaves out is 0.

    def uses(self, agent: int) -> Any:
        return self.used[agent] if agent in self.used else expression([])

    def successor(self, first: int, second: int) -> Any:
        return self.or_zero(self.follows.get((first, second)))

    def handover_count(self) -> Any:
        return expression(total(self.follows[pair] for pair in self.legs.agent_pairs))

    def picks_up(self, agent: int, vertex: int) -> Any:
        return expression(total(self.takes[agent, vertex]))

    def drops_off(self, agent: int, vertex: int) -> Any:
        return expression(total(self.leaves[agent, vertex]))

    def travel_time(self, agent: int) -> Any:
        return expression(self.travel.get(agent, []))
