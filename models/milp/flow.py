"""One unit of flow through a copy of each area, as a MILP. The formulas are in docs/formulations.md."""

from collections.abc import Mapping
from typing import Any, TypeVar

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Schedule
from ddt.models.data.grouping import by_vertex, grouped
from ddt.models.data.layers import FlowNetwork
from ddt.models.data.network import flow_of_schedule, schedule_of_flow
from ddt.models.data.ranges import OtherEnds, RangeRow, Ranges
from ddt.models.running.milp.backends import Backend
from ddt.models.running.milp.expressions import Variable, expression
from ddt.models.running.milp.model import MilpModel, Sum, term, total
from ddt.models.running.scale import Scale

Key = TypeVar("Key")
Events = Mapping[tuple[int, int], Variable]
"""A variable for a layer and a vertex."""

_RANGE_STEPS = 10**5  # half a step is then well above the 1e-6 of the range that a solver's tolerance can hide


class MilpFlow(MilpModel):
    """Boardings and alightings are binary. Rides need not be: between two given ends, a cheapest flow is a path."""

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
        if not network.timed:
            self.minimise([part for a in range(len(self.layers)) for part in self.loading_and_travel(a)])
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
        layer = self.layers[a]
        entering = grouped((v, self.ride[a, u, v]) for u, v in layer.rides)
        leaving = grouped((u, self.ride[a, u, v]) for u, v in layer.rides)
        for v in layer.vertices():
            inflow = _event(self.board, a, v) + total(entering[v])
            outflow = _event(self.alight, a, v) + total(leaving[v])
            self.require(f"flow_{self._name(a, v)}", inflow, "==", outflow)

    def join_legs_to_their_ends(self, a: int) -> None:
        layer = self.layers[a]
        beginning = grouped((u, self.ride[a, u, v]) for u, v in layer.rides)
        ending = grouped((v, self.ride[a, u, v]) for u, v in layer.rides)
        for v in dict.fromkeys([*layer.boardings, *beginning]):
            self.require(f"begin_{self._name(a, v)}", total(beginning[v]), "==", _event(self.board, a, v))
        for v in dict.fromkeys([*layer.alightings, *ending]):
            self.require(f"end_{self._name(a, v)}", total(ending[v]), "==", _event(self.alight, a, v))

    def board_at_most_once(self, a: int) -> None:
        self.require(f"once_{self.layer_name[a]}", self.boardings(a), "<=", len(self.layers[a].agents))

    def use_twins_in_order(self, a: int) -> None:
        self.require(f"twin_{self.layer_name[a]}", self.boardings(a), "<=", self.boardings(a - 1))

    def stay_in_range(self, a: int, row: RangeRow) -> None:
        """A leg takes a whole number of steps, so with half a step to spare, none is near the limit."""
        excess: Sum = [(self.ride[a, u, v], length) for (u, v), length in row.rides.items()]
        excess += [(self.board[a, v], length - row.most) for v, length in row.boardings.items()]
        excess += [(self.alight[a, v], length) for v, length in row.alightings.items()]
        self.require(f"range_{self.layer_name[a]}", excess, "<=", 0.5)

    def end_in_range(self, ends: OtherEnds) -> None:
        here, there = (self.board, self.alight) if ends.boards else (self.alight, self.board)
        name = f"{'from' if ends.boards else 'to'}_{self._name(ends.agent, ends.vertex)}"
        self.require(name, term(here[ends.agent, ends.vertex]), "<=", total(there[ends.agent, v] for v in ends.others))

    def hand_over(self) -> None:
        source, target = self.numbered.source, self.numbered.target
        taken, left = by_vertex(self.board), by_vertex(self.alight)
        for v in {source, target, *taken, *left}:
            supply = (v == source) - (v == target)
            self.require(f"handover_{self.names.vertex[v]}", total(taken[v]), "==", total(left[v]), plus=supply)

    def limit_the_legs(self, most_legs: int) -> None:
        self.require("legs", total(self.board.values()), "<=", most_legs)

    def add_clocks(self, kind: str, events: Events, horizon: int) -> Events:
        """For each event its time if it happens, and otherwise zero."""
        clocks = {}
        for (a, v), happens in events.items():
            name = f"{kind}_{self._name(a, v)}"
            latest = self.latest(horizon - self.network.time_to_go.get(v, 0))
            clocks[a, v] = self.continuous(name, None)
            self.require(f"only_{name}", term(clocks[a, v]), "<=", term(happens, latest))
        return clocks

    def board_once_at_each_vertex(self) -> None:
        """So the sum of the clocks at a vertex is a single time."""
        for v, taken in by_vertex(self.board).items():
            self.require(f"visit_{self.names.vertex[v]}", total(taken), "<=", 1)

    def wait_for_the_agent(self) -> None:
        for (a, v), board in self.board.items():
            ready = self.time(self.layers[a].boardings[v])
            if ready:
                self.require(f"ready_{self._name(a, v)}", term(self.pickup[a, v]), ">=", term(board, ready))

    def end_after_the_travel(self) -> None:
        for a, layer in enumerate(self.layers):
            begins = total(self.pickup[a, v] for v in layer.boardings)
            ends = total(self.dropoff[a, v] for v in layer.alightings)
            self.require(f"travel_{self.layer_name[a]}", begins + self.loading_and_travel(a), "<=", ends)

    def wait_for_the_package(self) -> None:
        dropoffs = by_vertex(self.dropoff)
        for v, pickups in by_vertex(self.pickup).items():
            self.require(f"wait_{self.names.vertex[v]}", total(dropoffs[v]), "<=", total(pickups))

    def boardings(self, a: int, factor: float = 1) -> Sum:
        return total((self.board[a, v] for v in self.layers[a].boardings), factor)

    def travel(self, a: int) -> Sum:
        self.check_time()
        return [(self.ride[a, u, v], self.time(ticks)) for (u, v), ticks in self.layers[a].rides.items()]

    def loading_and_travel(self, a: int) -> Sum:
        layer = self.layers[a]
        loading = self.boardings(a, self.time(layer.loading)) if layer.boardings else []
        return loading + self.travel(a)

    def _name(self, a: int, vertex: int) -> str:
        return f"{self.layer_name[a]}_{self.names.vertex[vertex]}"

    def forbid_overlong_legs(self, schedule: Schedule | None) -> bool:
        rows = self.ranges.rows_against(schedule)
        for ends in rows:
            self.end_in_range(ends)
        return bool(rows)

    def warm_start(self, schedule: Schedule) -> None:
        kinds: list[Mapping[Any, Variable]] = [self.ride, self.board, self.alight]
        for variables, chosen in zip(kinds, flow_of_schedule(self.numbered, self.network, schedule), strict=True):
            for key, variable in variables.items():
                variable.setInitialValue(int(key in chosen))

    def schedule(self) -> Schedule | None:
        flow = _above(self.ride, 1e-5), _above(self.board, 0.5), _above(self.alight, 0.5)
        return self.ranges.without_detours(schedule_of_flow(self.numbered, self.network, *flow))

    # The expressions that `Model` offers for a user's constraints.

    def uses(self, agent: int) -> Any:
        return expression(self.boardings(agent))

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


def _event(events: Events, a: int, vertex: int) -> Sum:
    """Nothing, if the event cannot happen there."""
    return term(events[a, vertex]) if (a, vertex) in events else []


def _above(variables: Mapping[Key, Variable], threshold: float) -> list[Key]:
    return [key for key, variable in variables.items() if (variable.varValue or 0) > threshold]
