"""The flow model for CP-SAT: one unit of flow from the source to the target, through a copy of each agent's area.

An agent's copy is its *layer*. Layer `a` is that of agent `a`, except in a reduced network, where identical agents may
share a layer. These variables say what the package does (docs/formulations.md calls them x, b and e):

    ride[a, u, v]   it rides in layer a from u to v
    board[a, v]     it boards layer a at v
    alight[a, v]    it alights from layer a at v

Every schedule is such a flow. Conversely, a flow that boards nobody twice is a schedule and perhaps some cycles. No
time is negative, so the cycles gain nothing, and need no constraints against them.

If the package never waits, the objective is the sum of all loading and travel. Otherwise the model has a *clock*:

    pickup_time[a, v]    when a begins to load at v, or 0 if it does not
    dropoff_time[a, v]   when a drops the package off at v, or 0 if it does not

The objective is then the drop-off time at the target. Schedules that take longer than the scale's *horizon* may be left
out. The network's times are in ticks, which are whole numbers, and `self.time` turns them into the model's unit.
"""

from collections.abc import Mapping
from typing import TypeVar

from ortools.sat.python.cp_model import IntVar, LinearExpr

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Schedule
from ddt.models.data.flows import UsedArcs, flow_of_schedule, schedule_of_flow, supply_at
from ddt.models.data.grouping import by_vertex, grouped
from ddt.models.data.layers import FlowNetwork
from ddt.models.data.ranges import OtherEnds, RangeRow, Ranges
from ddt.models.running.cpsat.engine import Solution
from ddt.models.running.cpsat.integer_time import time_for_flow, units_per_range
from ddt.models.running.cpsat.model import CpSatModel, total
from ddt.models.running.cpsat.scaling import TimedArc
from ddt.models.running.options import NO_OPTIONS, Options
from ddt.models.running.scale import Scale

Key = TypeVar("Key")
EventVariables = Mapping[tuple[int, int], IntVar]
"""A variable for each boarding, or for each alighting, by its layer and its vertex."""


class CpSatFlow(CpSatModel):
    """The flow model on a network. The constructor lists its families of constraints, and each is a method."""

    def __init__(
        self, numbered: Numbered, network: FlowNetwork, scale: Scale, limits: Limits, options: Options = NO_OPTIONS
    ) -> None:
        super().__init__(numbered, time_for_flow(network, scale), limits, options)
        self.network = network
        self.layers = network.layers
        self.layer_name = [self.names.agent[layer.agents[0]] for layer in self.layers]
        self.ranges = Ranges(numbered, network, units_per_range(network), limits)
        self.caveat = self.ranges.caveat

        self.add_variables()
        for a, layer in enumerate(self.layers):
            if layer.has_whole_legs:
                self.join_legs_to_their_ends(a)
            else:
                self.conserve_flow(a)
            self.board_at_most_once(a)
        for a in network.twins:
            self.use_twins_in_order(a)
        for a, row in self.ranges.rows.items():
            self.stay_in_range(a, row)
        for ends in self.ranges.ends:
            self.end_in_range(ends)
        self.hand_over()
        if numbered.most_legs is not None:
            self.limit_the_legs(numbered.most_legs)

        if network.timed:
            self.pickup_time = self.add_event_times("pickup", self.board, scale.horizon)
            self.dropoff_time = self.add_event_times("dropoff", self.alight, scale.horizon)
            self.board_once_at_each_vertex()
            self.wait_for_the_agent()
            self.end_after_the_travel()
            self.wait_for_the_package()
            self.minimise(total(by_vertex(self.dropoff_time)[numbered.target]))
        else:
            self.minimise(self.all_loading_and_travel())

    # The flow.

    def add_variables(self) -> None:
        self.ride: dict[tuple[int, int, int], IntVar] = {}
        self.board: dict[tuple[int, int], IntVar] = {}
        self.alight: dict[tuple[int, int], IntVar] = {}
        for a, layer in enumerate(self.layers):
            for u, v in layer.rides:
                self.ride[a, u, v] = self.boolean(f"ride_{self._name(a, u)}_{self.names.vertex[v]}")
            for v in layer.boardings:
                self.board[a, v] = self.boolean(f"board_{self._name(a, v)}")
            for v in layer.alightings:
                self.alight[a, v] = self.boolean(f"alight_{self._name(a, v)}")

    def conserve_flow(self, a: int) -> None:
        """At each vertex of the layer, what boards or rides in equals what alights or rides out."""
        layer = self.layers[a]
        rides_to = grouped((v, self.ride[a, u, v]) for u, v in layer.rides)
        rides_from = grouped((u, self.ride[a, u, v]) for u, v in layer.rides)
        for v in layer.vertices():
            inflow = self.board.get((a, v), 0) + total(rides_to[v])
            outflow = self.alight.get((a, v), 0) + total(rides_from[v])
            self.require(inflow == outflow)

    def join_legs_to_their_ends(self, a: int) -> None:
        """In a layer whose rides are whole legs, a ride begins at each boarding, and one ends at each alighting."""
        layer = self.layers[a]
        legs_from = grouped((u, self.ride[a, u, v]) for u, v in layer.rides)
        legs_to = grouped((v, self.ride[a, u, v]) for u, v in layer.rides)
        for v in {*legs_from, *layer.boardings}:
            self.require(total(legs_from[v]) == self.board.get((a, v), 0))
        for v in {*legs_to, *layer.alightings}:
            self.require(total(legs_to[v]) == self.alight.get((a, v), 0))

    def board_at_most_once(self, a: int) -> None:
        """Each agent has at most one leg, so a layer is boarded at most as often as it has agents."""
        self.require(self.uses(a) <= len(self.layers[a].agents))

    def use_twins_in_order(self, a: int) -> None:
        """Layer a equals the layer before it. The two could be swapped, so a is used only if the other is."""
        self.require(self.uses(a) <= self.uses(a - 1))

    def stay_in_range(self, a: int, row: RangeRow) -> None:
        """The agent's approach, its rides and its way home together fit in its range. The lengths are rounded down."""
        variables = [self.ride[a, u, v] for u, v in row.rides]
        variables += [self.board[a, v] for v in row.boardings]
        variables += [self.alight[a, v] for v in row.alightings]
        lengths = [*row.rides.values(), *row.boardings.values(), *row.alightings.values()]
        self.require(LinearExpr.weighted_sum(variables, lengths) <= row.most * self.uses(a))

    def end_in_range(self, ends: OtherEnds) -> None:
        """If a leg has one end at this vertex, its other end is at a vertex that is in range of it."""
        a = ends.agent
        if ends.boards:
            self.require(self.board[a, ends.vertex] <= total(self.alight[a, v] for v in ends.others))
        else:
            self.require(self.alight[a, ends.vertex] <= total(self.board[a, v] for v in ends.others))

    def hand_over(self) -> None:
        """What alights at a vertex boards again there, but for the unit that goes from the source to the target."""
        boardings = by_vertex(self.board)
        alightings = by_vertex(self.alight)
        for v in {self.numbered.source, self.numbered.target, *boardings, *alightings}:
            self.require(total(boardings[v]) - total(alightings[v]) == supply_at(self.numbered, v))

    def limit_the_legs(self, most_legs: int) -> None:
        """Each boarding begins a leg, and the limit on handovers allows only so many."""
        self.require(total(self.board.values()) <= most_legs)

    # The clock.

    def add_event_times(self, kind: str, events: EventVariables, horizon: int) -> EventVariables:
        """A variable for the time of each event. It is 0 unless the event happens, and early enough to deliver."""
        times = {}
        for (a, v), happens in events.items():
            latest = self.time(horizon - self.network.time_to_go.get(v, 0))
            times[a, v] = self.integer(f"{kind}_{self._name(a, v)}", latest)
            self.require(times[a, v] <= latest * happens)
        return times

    def board_once_at_each_vertex(self) -> None:
        """Some optimum has no two pickups at one vertex. So a sum of times at a vertex is a single time."""
        for boardings in by_vertex(self.board).values():
            self.require(total(boardings) <= 1)

    def wait_for_the_agent(self) -> None:
        """Loading begins no sooner than the agent can be at the pickup."""
        for (a, v), board in self.board.items():
            ready_time = self.time(self.layers[a].boardings[v])
            self.require(self.pickup_time[a, v] >= ready_time * board)

    def end_after_the_travel(self) -> None:
        """An agent drops the package off no sooner than its loading and its travel after the pickup."""
        for a, layer in enumerate(self.layers):
            begin_time = total(self.pickup_time[a, v] for v in layer.boardings)
            end_time = total(self.dropoff_time[a, v] for v in layer.alightings)
            self.require(end_time >= begin_time + self.loading_and_travel(a))

    def wait_for_the_package(self) -> None:
        """Loading begins no sooner than the package has been dropped off at that vertex."""
        dropoff_times = by_vertex(self.dropoff_time)
        for v, pickup_times in by_vertex(self.pickup_time).items():
            self.require(total(pickup_times) >= total(dropoff_times[v]))

    # Sums and names that the constraints share.

    def loading_and_travel(self, a: int) -> LinearExpr:
        layer = self.layers[a]
        loading = self.timed_sum((self.board[a, v], layer.loading) for v in layer.boardings)
        return loading + self.travel_time(a)

    def all_loading_and_travel(self) -> LinearExpr:
        return total(self.loading_and_travel(a) for a in range(len(self.layers)))

    def _name(self, a: int, vertex: int) -> str:
        return f"{self.layer_name[a]}_{self.names.vertex[vertex]}"

    # What a run of the engine needs.

    def moves(self) -> list[TimedArc] | None:
        """The terms of the objective with their exact times, for cost scaling. None if the model has a clock."""
        if self.network.timed:
            return None
        rides = [TimedArc(ride, self.layers[a].rides[u, v], u, v) for (a, u, v), ride in self.ride.items()]
        loadings = [TimedArc(board, self.layers[a].loading, v, v) for (a, v), board in self.board.items()]
        return rides + loadings

    def forbid_overlong_legs(self, schedule: Schedule | None) -> bool:
        """Add a row against each leg that the rounded ranges let pass, and return whether there was one."""
        rows = self.ranges.rows_against(schedule)
        for ends in rows:
            self.end_in_range(ends)
        return bool(rows)

    def warm_start(self, schedule: Schedule) -> None:
        """Give the engine the schedule's flow as a hint."""
        flow = flow_of_schedule(self.numbered, self.network, schedule)
        for arc, ride in self.ride.items():
            self.native.add_hint(ride, arc in flow.rides)
        for event, board in self.board.items():
            self.native.add_hint(board, event in flow.boardings)
        for event, alight in self.alight.items():
            self.native.add_hint(alight, event in flow.alightings)

    def schedule(self, solution: Solution) -> Schedule | None:
        """The schedule in the engine's solution, or None if the flow holds none."""
        values = list(solution.response_proto.solution)

        def chosen(variables: Mapping[Key, IntVar]) -> list[Key]:
            return [key for key, variable in variables.items() if values[variable.index]]

        flow = UsedArcs(chosen(self.ride), chosen(self.board), chosen(self.alight))
        return self.ranges.without_detours(schedule_of_flow(self.numbered, self.network, flow))

    # The expressions that `ddt.Model` offers for a user's constraints. There, each agent has a layer of its own.

    def uses(self, agent: int) -> LinearExpr:
        """The number of boardings of the agent's layer."""
        return total(self.board[agent, v] for v in self.layers[agent].boardings)

    def handover_count(self) -> LinearExpr:
        return total(board for (_, v), board in self.board.items() if v != self.numbered.source)

    def picks_up(self, agent: int, vertex: int) -> IntVar:
        return self.or_zero(self.board.get((agent, vertex)))

    def drops_off(self, agent: int, vertex: int) -> IntVar:
        return self.or_zero(self.alight.get((agent, vertex)))

    def rides(self, agent: int, tail: int, head: int) -> IntVar:
        return self.or_zero(self.ride.get((agent, tail, head)))

    def travel_time(self, agent: int) -> LinearExpr:
        """The time of the rides in the agent's layer, without the loading."""
        return self.timed_sum((self.ride[agent, u, v], ticks) for (u, v), ticks in self.layers[agent].rides.items())
