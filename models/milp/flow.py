"""The flow model as a MILP: one unit of flow from the source to the target, through a copy of each agent's area.

An agent's copy is its *layer*. Layer `a` is that of agent `a`, except in a reduced network, where identical agents may
share a layer. These variables say what the package does (docs/formulations.md calls them x, b and e):

    ride[a, u, v]   it rides in layer a from u to v
    board[a, v]     it boards layer a at v
    alight[a, v]    it alights from layer a at v

Every schedule is such a flow. Conversely, a flow that boards nobody twice is a schedule and perhaps some cycles. No
time is negative, so the cycles gain nothing, and need no constraints against them.

Boardings and alightings are binary. Rides need not be, because a cheapest flow between two given ends is a shortest
path, or a mix of equally short ones.

If the package never waits, the objective is the sum of all loading and travel. Otherwise the model has a *clock*:

    pickup_time[a, v]    when a begins to load at v, or 0 if it does not
    dropoff_time[a, v]   when a drops the package off at v, or 0 if it does not

The objective is then the drop-off time at the target. Schedules that take longer than the scale's *horizon* may be left
out. The network's times are in ticks, which are whole numbers, and `self.time` turns them into the model's unit.
"""

from collections.abc import Mapping
from typing import Any, TypeVar

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Schedule
from ddt.models.data.flows import UsedArcs, flow_of_schedule, schedule_of_flow, supply_at
from ddt.models.data.grouping import by_vertex, grouped
from ddt.models.data.layers import FlowNetwork
from ddt.models.data.ranges import OtherEnds, RangeRow, Ranges
from ddt.models.running.milp.backends import Backend
from ddt.models.running.milp.expressions import Variable, expression
from ddt.models.running.milp.model import MilpModel, Sum, term, total
from ddt.models.running.scale import Scale

Key = TypeVar("Key")
EventVariables = Mapping[tuple[int, int], Variable]
"""A variable for each boarding, or for each alighting, by its layer and its vertex."""

_RANGE_STEPS = 10**5
"""A range has at most this many steps of length. Half a step is then well above the 1e-6 that a tolerance can hide."""
_LEAST_FLOW = 1e-5
"""A ride with more flow than this is in use. The flow may be split between routes, so a half would be too much."""


class MilpFlow(MilpModel):
    """The flow model on a network. The constructor lists its families of constraints, and each is a method.

    A `Sum` is a list of variables with their factors, so `+` adds two sums. `term` and `total` make one.
    """

    def __init__(
        self, numbered: Numbered, network: FlowNetwork, scale: Scale, limits: Limits, backend: Backend
    ) -> None:
        super().__init__(numbered, scale, limits, backend)
        self.network = network
        self.layers = network.layers
        self.layer_name = [self.names.agent[layer.agents[0]] for layer in self.layers]
        self.ranges = Ranges(numbered, network, _RANGE_STEPS, limits)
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
        self.ride: dict[tuple[int, int, int], Variable] = {}
        self.board: dict[tuple[int, int], Variable] = {}
        self.alight: dict[tuple[int, int], Variable] = {}
        for a, layer in enumerate(self.layers):
            for u, v in layer.rides:
                self.ride[a, u, v] = self.continuous(f"ride_{self._name(a, u)}_{self.names.vertex[v]}")
            for v in layer.boardings:
                self.board[a, v] = self.binary(f"board_{self._name(a, v)}")
            for v in layer.alightings:
                self.alight[a, v] = self.binary(f"alight_{self._name(a, v)}")

    def conserve_flow(self, a: int) -> None:
        """At each vertex of the layer, what boards or rides in equals what alights or rides out."""
        layer = self.layers[a]
        rides_to = grouped((v, self.ride[a, u, v]) for u, v in layer.rides)
        rides_from = grouped((u, self.ride[a, u, v]) for u, v in layer.rides)
        for v in layer.vertices():
            inflow = _term_or_nothing(self.board, a, v) + total(rides_to[v])
            outflow = _term_or_nothing(self.alight, a, v) + total(rides_from[v])
            self.require(f"flow_{self._name(a, v)}", inflow, "==", outflow)

    def join_legs_to_their_ends(self, a: int) -> None:
        """In a layer whose rides are whole legs, a ride begins at each boarding, and one ends at each alighting."""
        layer = self.layers[a]
        legs_from = grouped((u, self.ride[a, u, v]) for u, v in layer.rides)
        legs_to = grouped((v, self.ride[a, u, v]) for u, v in layer.rides)
        for v in dict.fromkeys([*layer.boardings, *legs_from]):
            self.require(f"begin_{self._name(a, v)}", total(legs_from[v]), "==", _term_or_nothing(self.board, a, v))
        for v in dict.fromkeys([*layer.alightings, *legs_to]):
            self.require(f"end_{self._name(a, v)}", total(legs_to[v]), "==", _term_or_nothing(self.alight, a, v))

    def board_at_most_once(self, a: int) -> None:
        """Each agent has at most one leg, so a layer is boarded at most as often as it has agents."""
        self.require(f"once_{self.layer_name[a]}", self.boarding_count(a), "<=", len(self.layers[a].agents))

    def use_twins_in_order(self, a: int) -> None:
        """Layer a equals the layer before it. The two could be swapped, so a is used only if the other is."""
        self.require(f"twin_{self.layer_name[a]}", self.boarding_count(a), "<=", self.boarding_count(a - 1))

    def stay_in_range(self, a: int, row: RangeRow) -> None:
        """The agent's approach, its rides and its way home together fit in its range. The lengths are rounded down.

        A boarding brings the whole range with it, so the row bounds the length in excess of the range. A leg takes a
        whole number of steps. With half a step to spare, no leg is so near the limit that a tolerance would decide.
        """
        excess: Sum = [(self.ride[a, u, v], length) for (u, v), length in row.rides.items()]
        excess += [(self.board[a, v], length - row.most) for v, length in row.boardings.items()]
        excess += [(self.alight[a, v], length) for v, length in row.alightings.items()]
        self.require(f"range_{self.layer_name[a]}", excess, "<=", 0.5)

    def end_in_range(self, ends: OtherEnds) -> None:
        """If a leg has one end at this vertex, its other end is at a vertex that is in range of it."""
        a = ends.agent
        name = self._name(a, ends.vertex)
        if ends.boards:
            alights_in_range = total(self.alight[a, v] for v in ends.others)
            self.require(f"from_{name}", term(self.board[a, ends.vertex]), "<=", alights_in_range)
        else:
            boards_in_range = total(self.board[a, v] for v in ends.others)
            self.require(f"to_{name}", term(self.alight[a, ends.vertex]), "<=", boards_in_range)

    def hand_over(self) -> None:
        """What alights at a vertex boards again there, but for the unit that goes from the source to the target."""
        boardings = by_vertex(self.board)
        alightings = by_vertex(self.alight)
        for v in {self.numbered.source, self.numbered.target, *boardings, *alightings}:
            name = f"handover_{self.names.vertex[v]}"
            self.require(name, total(boardings[v]), "==", total(alightings[v]), plus=supply_at(self.numbered, v))

    def limit_the_legs(self, most_legs: int) -> None:
        """Each boarding begins a leg, and the limit on handovers allows only so many."""
        self.require("legs", total(self.board.values()), "<=", most_legs)

    # The clock.

    def add_event_times(self, kind: str, events: EventVariables, horizon: int) -> EventVariables:
        """A variable for the time of each event. It is 0 unless the event happens, and early enough to deliver."""
        times = {}
        for (a, v), happens in events.items():
            name = f"{kind}_{self._name(a, v)}"
            latest = self.time_with_margin(horizon - self.network.time_to_go.get(v, 0))
            times[a, v] = self.continuous(name, None)
            self.require(f"only_{name}", term(times[a, v]), "<=", term(happens, latest))
        return times

    def board_once_at_each_vertex(self) -> None:
        """Some optimum has no two pickups at one vertex. So a sum of times at a vertex is a single time."""
        for v, boardings in by_vertex(self.board).items():
            self.require(f"visit_{self.names.vertex[v]}", total(boardings), "<=", 1)

    def wait_for_the_agent(self) -> None:
        """Loading begins no sooner than the agent can be at the pickup."""
        for (a, v), board in self.board.items():
            ready_time = self.time(self.layers[a].boardings[v])
            if ready_time > 0:
                self.require(f"ready_{self._name(a, v)}", term(self.pickup_time[a, v]), ">=", term(board, ready_time))

    def end_after_the_travel(self) -> None:
        """An agent drops the package off no sooner than its loading and its travel after the pickup."""
        for a, layer in enumerate(self.layers):
            begin_time = total(self.pickup_time[a, v] for v in layer.boardings)
            end_time = total(self.dropoff_time[a, v] for v in layer.alightings)
            self.require(f"travel_{self.layer_name[a]}", begin_time + self.loading_and_travel(a), "<=", end_time)

    def wait_for_the_package(self) -> None:
        """Loading begins no sooner than the package has been dropped off at that vertex."""
        dropoff_times = by_vertex(self.dropoff_time)
        for v, pickup_times in by_vertex(self.pickup_time).items():
            self.require(f"wait_{self.names.vertex[v]}", total(dropoff_times[v]), "<=", total(pickup_times))

    # Sums and names that the constraints share.

    def boarding_count(self, a: int) -> Sum:
        return total(self.board[a, v] for v in self.layers[a].boardings)

    def travel(self, a: int) -> Sum:
        """The time of the rides in the layer, without the loading."""
        self.check_time()
        return [(self.ride[a, u, v], self.time(ticks)) for (u, v), ticks in self.layers[a].rides.items()]

    def loading_and_travel(self, a: int) -> Sum:
        layer = self.layers[a]
        if not layer.boardings:  # the loading time may then lie far past the horizon, and be too large for a float
            return self.travel(a)
        loading = total((self.board[a, v] for v in layer.boardings), self.time(layer.loading))
        return loading + self.travel(a)

    def all_loading_and_travel(self) -> Sum:
        terms: Sum = []
        for a in range(len(self.layers)):
            terms += self.loading_and_travel(a)
        return terms

    def _name(self, a: int, vertex: int) -> str:
        return f"{self.layer_name[a]}_{self.names.vertex[vertex]}"

    # What a run of the engine needs.

    def forbid_overlong_legs(self, schedule: Schedule | None) -> bool:
        """Add a row against each leg that the rounded ranges let pass, and return whether there was one."""
        rows = self.ranges.rows_against(schedule)
        for ends in rows:
            self.end_in_range(ends)
        return bool(rows)

    def warm_start(self, schedule: Schedule) -> None:
        """Give the variables of the flow their values in the schedule, for the engine to start from."""
        flow = flow_of_schedule(self.numbered, self.network, schedule)
        for arc, ride in self.ride.items():
            ride.setInitialValue(int(arc in flow.rides))
        for event, board in self.board.items():
            board.setInitialValue(int(event in flow.boardings))
        for event, alight in self.alight.items():
            alight.setInitialValue(int(event in flow.alightings))

    def schedule(self) -> Schedule | None:
        """The schedule in the engine's solution, or None if the flow holds none."""
        flow = UsedArcs(
            rides=_keys_above(self.ride, _LEAST_FLOW),
            boardings=_keys_above(self.board, 0.5),
            alightings=_keys_above(self.alight, 0.5),
        )
        return self.ranges.without_detours(schedule_of_flow(self.numbered, self.network, flow))

    # The PuLP expressions that `ddt.Model` offers for a user's constraints. There, each agent has a layer of its own.

    def uses(self, agent: int) -> Any:
        return expression(self.boarding_count(agent))

    def handover_count(self) -> Any:
        return expression(total(board for (_, v), board in self.board.items() if v != self.numbered.source))

    def picks_up(self, agent: int, vertex: int) -> Any:
        return self.or_zero(self.board.get((agent, vertex)))

    def drops_off(self, agent: int, vertex: int) -> Any:
        return self.or_zero(self.alight.get((agent, vertex)))

    def rides(self, agent: int, tail: int, head: int) -> Any:
        return self.or_zero(self.ride.get((agent, tail, head)))

    def travel_time(self, agent: int) -> Any:
        return expression(self.travel(agent))


def _term_or_nothing(events: EventVariables, a: int, vertex: int) -> Sum:
    """The event's variable as a sum, which is empty if the event cannot happen in that layer at that vertex."""
    return term(events[a, vertex]) if (a, vertex) in events else []


def _keys_above(variables: Mapping[Key, Variable], threshold: float) -> list[Key]:
    """The keys of the variables whose value passes the threshold. A variable without a value counts as 0."""
    return [key for key, variable in variables.items() if (variable.varValue or 0) > threshold]
