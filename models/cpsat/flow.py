"""One unit of flow through a copy of each area, for CP-SAT. The formulas are in docs/formulations.md."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf
from typing import Any, TypeVar

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Schedule
from ddt.models.cpsat.engine import SAFE_TO_PRESOLVE, CpSatModel, IntegerTime
from ddt.models.cpsat.scaling import TimedArc
from ddt.models.data.layers import FlowNetwork, Layer
from ddt.models.driver import Outcome
from ddt.models.network import flow_of_schedule, in_delays, schedule_of_flow
from ddt.models.ranges import OtherEnds, RangeRow, Ranges
from ddt.models.scale import Scale

Key = TypeVar("Key")


class CpSatFlow(CpSatModel):
    def __init__(self, numbered: Numbered, network: FlowNetwork, scale: Scale, limits: Limits) -> None:
        layers = network.layers
        times = [time for layer in layers for time in (*layer.rides.values(), *layer.boardings.values())]
        times += [layer.loading for layer in layers if layer.loading for _ in layer.boardings]
        stops = sum(len(layer.boardings) + len(layer.alightings) for layer in layers)
        rows = sum(len({tail for tail, _ in layer.rides}) for layer in layers)
        super().__init__(numbered, IntegerTime(times, 2 * stops * network.timed, scale, rows * network.timed))
        self.network, self.horizon = network, scale.horizon
        self.ride: dict[tuple[int, int, int], IntVar] = {}
        self.board: dict[tuple[int, int], IntVar] = {}
        self.alight: dict[tuple[int, int], IntVar] = {}
        self.travel: list[LinearExpr] = []
        """For each layer, the time of its loading and its rides."""
        for index, layer in enumerate(layers):
            limits.check_time()
            self._add_layer(index, layer, limits)
            if layer.has_whole_legs:
                self._join_legs_to_their_ends(index, layer, limits)
            else:
                self._conserve_flow(index, layer, limits)
            self._board_at_most_once(index, layer)
        widest = max((len(layer.rides) + len(layer.boardings) + len(layer.alightings) for layer in layers), default=0)
        self.ranges = Ranges(numbered, network, SAFE_TO_PRESOLVE // (widest + 1), limits)
        self.caveat = self.ranges.caveat
        for index, row in limits.paced(self.ranges.rows.items()):
            self._stay_in_range(index, row)
        for ends in limits.paced(self.ranges.ends):
            self._end_in_range(ends)
        self._hand_over(limits)
        self.native.minimize(self._arrival(limits) if network.timed else LinearExpr.sum(self.travel))

    def _add_layer(self, index: int, layer: Layer, limits: Limits) -> None:
        new, agent, at = self.native.new_bool_var, self.names.agent[layer.agents[0]], self.names.vertex
        rides = {(index, u, v): new(f"ride_{agent}_{at[u]}_{at[v]}") for u, v in limits.paced(layer.rides)}
        self.ride.update(rides)
        self.board.update({(index, v): new(f"board_{agent}_{at[v]}") for v in limits.paced(layer.boardings)})
        self.alight.update({(index, v): new(f"alight_{agent}_{at[v]}") for v in limits.paced(layer.alightings)})
        riding = LinearExpr.weighted_sum(list(rides.values()), list(map(self.time, layer.rides.values())))
        boardings = [self.board[index, v] for v in layer.boardings]  # none, if loading takes too long for 64 bits
        self.travel.append(riding + LinearExpr.weighted_sum(boardings, [self.time(layer.loading)] * len(boardings)))

    def _conserve_flow(self, index: int, layer: Layer, limits: Limits) -> None:
        entering: dict[int, list[IntVar]] = defaultdict(list, {v: [self.board[index, v]] for v in layer.boardings})
        leaving: dict[int, list[IntVar]] = defaultdict(list, {v: [self.alight[index, v]] for v in layer.alightings})
        for u, v in limits.paced(layer.rides):
            leaving[u].append(self.ride[index, u, v])
            entering[v].append(self.ride[index, u, v])
        for v in limits.paced({*entering, *leaving}):
            self.require(LinearExpr.sum(entering[v]) == LinearExpr.sum(leaving[v]))

    def _join_legs_to_their_ends(self, index: int, layer: Layer, limits: Limits) -> None:
        beginning: dict[int, list[IntVar]] = defaultdict(list)
        ending: dict[int, list[IntVar]] = defaultdict(list)
        for u, v in limits.paced(layer.rides):
            beginning[u].append(self.ride[index, u, v])
            ending[v].append(self.ride[index, u, v])
        for v in limits.paced({*beginning, *layer.boardings}):
            self.require(LinearExpr.sum(beginning[v]) == self.board.get((index, v), 0))
        for v in limits.paced({*ending, *layer.alightings}):
            self.require(LinearExpr.sum(ending[v]) == self.alight.get((index, v), 0))

    def _board_at_most_once(self, index: int, layer: Layer) -> None:
        self.require(self._boardings(index) <= len(layer.agents))
        if index in self.network.twins:
            self.require(self._boardings(index) <= self._boardings(index - 1))

    def _stay_in_range(self, index: int, row: RangeRow) -> None:
        arcs = [self.ride[index, u, v] for u, v in row.rides]
        arcs += [self.board[index, v] for v in row.boardings] + [self.alight[index, v] for v in row.alightings]
        lengths = [*row.rides.values(), *row.boardings.values(), *row.alightings.values()]
        self.require(LinearExpr.weighted_sum(arcs, lengths) <= row.most * self._boardings(index))

    def _end_in_range(self, ends: OtherEnds) -> None:
        here, there = (self.board, self.alight) if ends.boards else (self.alight, self.board)
        self.require(here[ends.agent, ends.vertex] <= LinearExpr.sum([there[ends.agent, v] for v in ends.others]))

    def _boardings(self, index: int) -> LinearExpr:
        return LinearExpr.sum([self.board[index, v] for v in self.network.layers[index].boardings])

    def _hand_over(self, limits: Limits) -> None:
        source, target = self.numbered.source, self.numbered.target
        taken, left = _by_vertex(self.board), _by_vertex(self.alight)
        for v in limits.paced({source, target, *taken, *left}):
            self.require(LinearExpr.sum(taken[v]) - LinearExpr.sum(left[v]) == (v == source) - (v == target))
            if self.network.timed:
                self.require(LinearExpr.sum(taken[v]) <= 1)

    def _arrival(self, limits: Limits) -> LinearExpr:
        """A second flow carries the clock: it grows by each loading and ride, and by each wait for an agent."""
        pickup, dropoff = self._clocks("pickup", self.board, limits), self._clocks("dropoff", self.alight, limits)
        for index, layer in enumerate(self.network.layers):
            for v, ready in limits.paced(layer.boardings.items()):
                self.require(pickup[index, v] >= self.time(ready) * self.board[index, v])
            begins = LinearExpr.sum([pickup[index, v] for v in layer.boardings])
            ends = LinearExpr.sum([dropoff[index, v] for v in layer.alightings])
            self.require(ends >= begins + self.travel[index])
        leaves, arrives = _by_vertex(pickup), _by_vertex(dropoff)
        for v in limits.paced(leaves):
            self.require(LinearExpr.sum(leaves[v]) >= LinearExpr.sum(arrives[v]))
        return LinearExpr.sum(arrives[self.numbered.target])

    def _clocks(
        self, kind: str, events: Mapping[tuple[int, int], IntVar], limits: Limits
    ) -> dict[tuple[int, int], IntVar]:
        """For each event its time if it happens, and otherwise zero."""
        clocks = {}
        for (index, v), happens in limits.paced(events.items()):
            latest = self.time(self.horizon - self.network.time_to_go.get(v, 0))
            name = f"{kind}_{self.names.agent[self.network.layers[index].agents[0]]}_{self.names.vertex[v]}"
            clocks[index, v] = self.native.new_int_var(0, latest, name)
            self.require(clocks[index, v] <= latest * happens)
        return clocks

    def moves(self) -> list[TimedArc] | None:
        if self.network.timed:
            return None
        layers = self.network.layers
        rides = [TimedArc(ride, layers[index].rides[u, v], u, v) for (index, u, v), ride in self.ride.items()]
        return rides + [TimedArc(board, layers[index].loading, v, v) for (index, v), board in self.board.items()]

    def run(self, limits: Limits, build_seconds: float) -> Outcome:
        return self.ranges.enforce(partial(super().run, limits, build_seconds), self._end_in_range)

    def uses(self, agent: int) -> LinearExpr:
        return self._boardings(agent)

    def warm_start(self, schedule: Schedule) -> None:
        kinds: list[Mapping[Any, IntVar]] = [self.ride, self.board, self.alight]
        for variables, chosen in zip(kinds, flow_of_schedule(self.numbered, self.network, schedule), strict=True):
            for key, variable in variables.items():
                self.native.add_hint(variable, key in chosen)

    def schedule(self, solver: cp_model.CpSolver) -> Schedule | None:
        values = list(solver.response_proto.solution)

        def chosen(variables: Mapping[Key, IntVar]) -> list[Key]:
            return [key for key, variable in variables.items() if values[variable.index]]

        flow = chosen(self.ride), chosen(self.board), chosen(self.alight)
        return self.ranges.without_detours(schedule_of_flow(self.numbered, self.network, *flow))


class ReducedCpSatFlow(CpSatFlow):
    def __init__(
        self, numbered: Numbered, network: FlowNetwork, scale: Scale, limits: Limits, effort: float = inf
    ) -> None:
        """`effort` limits each run of the engine, in its deterministic seconds."""
        self.effort = effort
        self.offset = 0
        # Cost scaling cannot take a clock apart, so the clock counts only delays.
        if network.timed and not scale.for_export:
            network, self.offset = in_delays(numbered, network, scale.horizon)
            scale = replace(scale, horizon=max(0, scale.horizon - self.offset))
        super().__init__(numbered, network, scale, limits)

    def _bound(self, solver: cp_model.CpSolver) -> Fraction:
        return self.offset * self.numbered.tick + super()._bound(solver)

    def parameters(self, threads: int | None) -> dict[str, Any]:
        """What survives the reductions may be a matter of logic, so presolve and plain clause learning join the LP."""
        settings = super().parameters(threads or 2) | {"max_deterministic_time": self.effort}
        if self.time.is_safe_to_presolve and not self.network.timed:  # it is slow on clocks, and removes none
            settings |= {"cp_model_presolve": True, "cp_model_probing_level": 2}
        if settings["num_workers"] == 2:
            settings |= {"num_full_subsolvers": 2, "subsolvers": ["max_lp", "no_lp"]}
            settings |= dict.fromkeys(
                ("use_lns", "use_rins_lns", "use_feasibility_jump", "use_feasibility_pump"), False
            )
        return settings


def _by_vertex(variables: Mapping[tuple[int, int], IntVar]) -> dict[int, list[IntVar]]:
    grouped = defaultdict(list)
    for (_, vertex), variable in variables.items():
        grouped[vertex].append(variable)
    return grouped
