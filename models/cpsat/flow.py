"""One unit of flow through a copy of each area, for CP-SAT. The formulas are in docs/formulations.md."""

from collections.abc import Mapping
from typing import Any, TypeVar

from ortools.sat.python.cp_model import IntVar, LinearExpr

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Schedule
from ddt.models.data.grouping import by_vertex, grouped
from ddt.models.data.layers import FlowNetwork
from ddt.models.data.network import flow_of_schedule, schedule_of_flow
from ddt.models.data.ranges import OtherEnds, RangeRow, Ranges
from ddt.models.running.cpsat.engine import Solution
from ddt.models.running.cpsat.integer_time import steps_for_ranges, time_for_flow
from ddt.models.running.cpsat.model import CpSatModel, total
from ddt.models.running.cpsat.scaling import TimedArc
from ddt.models.running.options import NO_OPTIONS, Options
from ddt.models.running.scale import Scale

Key = TypeVar("Key")
Events = Mapping[tuple[int, int], IntVar]
"""A variable for a layer and a vertex."""


class CpSatFlow(CpSatModel):
    def __init__(
        self, numbered: Numbered, network: FlowNetwork, scale: Scale, limits: Limits, options: Options = NO_OPTIONS
    ) -> None:
        super().__init__(numbered, time_for_flow(network, scale), limits, options)
        self.network = network
        self.layers = network.layers
        self.layer_name = [self.names.agent[layer.agents[0]] for layer in self.layers]
        self.ranges = Ranges(numbered, network, steps_for_ranges(network), limits)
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
        if not network.timed:
            self.minimise(total(self.loading_and_travel(a) for a in range(len(self.layers))))
            return
        self.pickup = self.add_clocks("pickup", self.board, scale.horizon)
        self.dropoff = self.add_clocks("dropoff", self.alight, scale.horizon)
        self.board_once_at_each_vertex()
        self.wait_for_the_agent()
        self.end_after_the_travel()
        self.wait_for_the_package()
        self.minimise(total(by_vertex(self.dropoff)[numbered.target]))

    def add_variables(self) -> None:
        """Each is for a layer `a`, which is the agent with that number unless the network is reduced."""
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
        layer = self.layers[a]
        entering = grouped((v, self.ride[a, u, v]) for u, v in layer.rides)
        leaving = grouped((u, self.ride[a, u, v]) for u, v in layer.rides)
        for v in layer.vertices():
            inflow = self.board.get((a, v), 0) + total(entering[v])
            outflow = self.alight.get((a, v), 0) + total(leaving[v])
            self.require(inflow == outflow)

    def join_legs_to_their_ends(self, a: int) -> None:
        layer = self.layers[a]
        beginning = grouped((u, self.ride[a, u, v]) for u, v in layer.rides)
        ending = grouped((v, self.ride[a, u, v]) for u, v in layer.rides)
        for v in {*beginning, *layer.boardings}:
            self.require(total(beginning[v]) == self.board.get((a, v), 0))
        for v in {*ending, *layer.alightings}:
            self.require(total(ending[v]) == self.alight.get((a, v), 0))

    def board_at_most_once(self, a: int) -> None:
        self.require(self.uses(a) <= len(self.layers[a].agents))

    def use_twins_in_order(self, a: int) -> None:
        self.require(self.uses(a) <= self.uses(a - 1))

    def stay_in_range(self, a: int, row: RangeRow) -> None:
        arcs = [self.ride[a, u, v] for u, v in row.rides]
        arcs += [self.board[a, v] for v in row.boardings] + [self.alight[a, v] for v in row.alightings]
        lengths = [*row.rides.values(), *row.boardings.values(), *row.alightings.values()]
        self.require(LinearExpr.weighted_sum(arcs, lengths) <= row.most * self.uses(a))

    def end_in_range(self, ends: OtherEnds) -> None:
        here, there = (self.board, self.alight) if ends.boards else (self.alight, self.board)
        self.require(here[ends.agent, ends.vertex] <= total(there[ends.agent, v] for v in ends.others))

    def hand_over(self) -> None:
        source, target = self.numbered.source, self.numbered.target
        taken, left = by_vertex(self.board), by_vertex(self.alight)
        for v in {source, target, *taken, *left}:
            self.require(total(taken[v]) - total(left[v]) == (v == source) - (v == target))

    def limit_the_legs(self, most_legs: int) -> None:
        self.require(total(self.board.values()) <= most_legs)

    def add_clocks(self, kind: str, events: Events, horizon: int) -> Events:
        """For each event its time if it happens, and otherwise zero."""
        clocks = {}
        for (a, v), happens in events.items():
            latest = self.time(horizon - self.network.time_to_go.get(v, 0))
            clocks[a, v] = self.integer(f"{kind}_{self._name(a, v)}", latest)
            self.require(clocks[a, v] <= latest * happens)
        return clocks

    def board_once_at_each_vertex(self) -> None:
        """So the sum of the clocks at a vertex is a single time."""
        for taken in by_vertex(self.board).values():
            self.require(total(taken) <= 1)

    def wait_for_the_agent(self) -> None:
        for (a, v), board in self.board.items():
            self.require(self.pickup[a, v] >= self.time(self.layers[a].boardings[v]) * board)

    def end_after_the_travel(self) -> None:
        for a, layer in enumerate(self.layers):
            begins = total(self.pickup[a, v] for v in layer.boardings)
            ends = total(self.dropoff[a, v] for v in layer.alightings)
            self.require(ends >= begins + self.loading_and_travel(a))

    def wait_for_the_package(self) -> None:
        dropoffs = by_vertex(self.dropoff)
        for v, pickups in by_vertex(self.pickup).items():
            self.require(total(pickups) >= total(dropoffs[v]))

    def loading_and_travel(self, a: int) -> LinearExpr:
        layer = self.layers[a]
        return self.timed_sum((self.board[a, v], layer.loading) for v in layer.boardings) + self.travel_time(a)

    def _name(self, a: int, vertex: int) -> str:
        return f"{self.layer_name[a]}_{self.names.vertex[vertex]}"

    def moves(self) -> list[TimedArc] | None:
        if self.network.timed:
            return None
        rides = [TimedArc(ride, self.layers[a].rides[u, v], u, v) for (a, u, v), ride in self.ride.items()]
        return rides + [TimedArc(board, self.layers[a].loading, v, v) for (a, v), board in self.board.items()]

    def forbid_overlong_legs(self, schedule: Schedule | None) -> bool:
        rows = self.ranges.rows_against(schedule)
        for ends in rows:
            self.end_in_range(ends)
        return bool(rows)

    def warm_start(self, schedule: Schedule) -> None:
        kinds: list[Mapping[Any, IntVar]] = [self.ride, self.board, self.alight]
        for variables, chosen in zip(kinds, flow_of_schedule(self.numbered, self.network, schedule), strict=True):
            for key, variable in variables.items():
                self.native.add_hint(variable, key in chosen)

    def schedule(self, solution: Solution) -> Schedule | None:
        values = list(solution.response_proto.solution)

        def chosen(variables: Mapping[Key, IntVar]) -> list[Key]:
            return [key for key, variable in variables.items() if values[variable.index]]

        flow = chosen(self.ride), chosen(self.board), chosen(self.alight)
        return self.ranges.without_detours(schedule_of_flow(self.numbered, self.network, *flow))

    # The expressions that `Model` offers for a user's constraints.

    def uses(self, agent: int) -> LinearExpr:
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
        return self.timed_sum((self.ride[agent, u, v], ticks) for (u, v), ticks in self.layers[agent].rides.items())
