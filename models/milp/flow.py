"""One unit of flow through a copy of each area, as a MILP. The formulas are in docs/formulations.md."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from typing import Any, TypeVar

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Schedule
from ddt.models.data.layers import FlowNetwork, Layer
from ddt.models.driver import Outcome
from ddt.models.milp.backends import Backend
from ddt.models.milp.engine import MilpModel, Terms, Variable
from ddt.models.network import flow_of_schedule, schedule_of_flow
from ddt.models.ranges import OtherEnds, RangeRow, Ranges
from ddt.models.scale import Scale

Key = TypeVar("Key")
Events = Mapping[tuple[int, int], Variable]

_RANGE_STEPS = 10**5  # half a step is then well above the 1e-6 of the range that a solver's tolerance can hide


class MilpFlow(MilpModel):
    """Boardings and alightings are binary. Rides need not be: between two given ends, a cheapest flow is a path."""

    def __init__(
        self, numbered: Numbered, network: FlowNetwork, scale: Scale, limits: Limits, backend: Backend
    ) -> None:
        super().__init__(numbered, scale, backend)
        self.network, self.horizon = network, scale.horizon
        self.layer_names = [self.names.agent[layer.agents[0]] for layer in network.layers]
        self.ride: dict[tuple[int, int, int], Variable] = {}
        self.board: dict[tuple[int, int], Variable] = {}
        self.alight: dict[tuple[int, int], Variable] = {}
        for index, layer in enumerate(network.layers):
            self._add_layer(index, layer, limits)
            if layer.has_whole_legs:
                self._join_legs_to_their_ends(index, layer, limits)
            else:
                self._conserve_flow(index, layer, limits)
            self._board_at_most_once(index, layer)
        self.ranges = Ranges(numbered, network, _RANGE_STEPS, limits)
        self.caveat = self.ranges.caveat
        for index, row in limits.paced(self.ranges.rows.items()):
            self._stay_in_range(index, row)
        for ends in limits.paced(self.ranges.ends):
            self._end_in_range(ends)
        self._hand_over(limits)
        if network.timed:
            self.minimise(self._arrival(limits))
        else:
            self.minimise(term for index in limits.paced(range(len(network.layers))) for term in self._travel(index))

    def _add_layer(self, index: int, layer: Layer, limits: Limits) -> None:
        agent, at = self.layer_names[index], self.names.vertex
        for u, v in limits.paced(layer.rides):
            self.ride[index, u, v] = self.continuous(f"ride_{agent}_{at[u]}_{at[v]}")
        for v in limits.paced(layer.boardings):
            self.board[index, v] = self.binary(f"board_{agent}_{at[v]}")
        for v in limits.paced(layer.alightings):
            self.alight[index, v] = self.binary(f"alight_{agent}_{at[v]}")

    def _travel(self, index: int) -> Terms:
        """The time of a layer's loading and its rides."""
        layer = self.network.layers[index]
        loading = [(self.board[index, v], self.time(layer.loading)) for v in layer.boardings]
        return loading + [(self.ride[index, u, v], self.time(time)) for (u, v), time in layer.rides.items()]

    def _conserve_flow(self, index: int, layer: Layer, limits: Limits) -> None:
        balance = defaultdict(list, {v: [(self.board[index, v], 1)] for v in layer.boardings})
        for v in layer.alightings:
            balance[v].append((self.alight[index, v], -1))
        for u, v in limits.paced(layer.rides):
            balance[u].append((self.ride[index, u, v], -1))
            balance[v].append((self.ride[index, u, v], 1))
        for v, terms in limits.paced(balance.items()):
            self.require(f"flow_{self.layer_names[index]}_{self.names.vertex[v]}", terms, "==", 0)

    def _join_legs_to_their_ends(self, index: int, layer: Layer, limits: Limits) -> None:
        beginning = defaultdict(list, {v: [(self.board[index, v], -1)] for v in layer.boardings})
        ending = defaultdict(list, {v: [(self.alight[index, v], -1)] for v in layer.alightings})
        for u, v in limits.paced(layer.rides):
            beginning[u].append((self.ride[index, u, v], 1))
            ending[v].append((self.ride[index, u, v], 1))
        for kind, terms_at in (("begin", beginning), ("end", ending)):
            for v, terms in limits.paced(terms_at.items()):
                self.require(f"{kind}_{self.layer_names[index]}_{self.names.vertex[v]}", terms, "==", 0)

    def _board_at_most_once(self, index: int, layer: Layer) -> None:
        self.require(f"once_{self.layer_names[index]}", self._boardings(index), "<=", len(layer.agents))
        if index in self.network.twins:
            terms = self._boardings(index) + self._boardings(index - 1, -1)
            self.require(f"twin_{self.layer_names[index]}", terms, "<=", 0)

    def _stay_in_range(self, index: int, row: RangeRow) -> None:
        """A leg takes a whole number of steps, so with half a step to spare, none is near the limit."""
        terms = [(self.ride[index, u, v], length) for (u, v), length in row.rides.items()]
        terms += [(self.board[index, v], length - row.most) for v, length in row.boardings.items()]
        terms += [(self.alight[index, v], length) for v, length in row.alightings.items()]
        self.require(f"range_{self.layer_names[index]}", terms, "<=", 0.5)

    def _end_in_range(self, ends: OtherEnds) -> None:
        here, there = (self.board, self.alight) if ends.boards else (self.alight, self.board)
        terms = [(here[ends.agent, ends.vertex], 1), *((there[ends.agent, v], -1) for v in ends.others)]
        name = f"{'from' if ends.boards else 'to'}_{self.layer_names[ends.agent]}_{self.names.vertex[ends.vertex]}"
        self.require(name, terms, "<=", 0)

    def _boardings(self, index: int, sign: float = 1) -> list[tuple[Variable, float]]:
        return [(self.board[index, v], sign) for v in self.network.layers[index].boardings]

    def _hand_over(self, limits: Limits) -> None:
        source, target = self.numbered.source, self.numbered.target
        taken, left = _by_vertex(self.board, 1), _by_vertex(self.alight, -1)
        for v in limits.paced({source, target, *taken, *left}):
            self.require(f"handover_{self.names.vertex[v]}", taken[v] + left[v], "==", (v == source) - (v == target))
            if self.network.timed and taken[v]:
                self.require(f"visit_{self.names.vertex[v]}", taken[v], "<=", 1)

    def _arrival(self, limits: Limits) -> Terms:
        """A second flow carries the clock: it grows by each loading and ride, and by each wait for an agent."""
        pickup, dropoff = self._clocks("pickup", self.board, limits), self._clocks("dropoff", self.alight, limits)
        for index, layer in enumerate(self.network.layers):
            agent = self.layer_names[index]
            for v, ready in limits.paced(layer.boardings.items()):
                if ready:
                    terms = [(pickup[index, v], 1.0), (self.board[index, v], -self.time(ready))]
                    self.require(f"ready_{agent}_{self.names.vertex[v]}", terms, ">=", 0)
            begins = [(pickup[index, v], 1.0) for v in layer.boardings]
            ends = [(dropoff[index, v], -1.0) for v in layer.alightings]
            self.require(f"travel_{agent}", [*begins, *self._travel(index), *ends], "<=", 0)
        leaves, arrives = _by_vertex(pickup, -1), _by_vertex(dropoff, 1)
        for v in limits.paced(leaves):
            self.require(f"wait_{self.names.vertex[v]}", arrives[v] + leaves[v], "<=", 0)
        return arrives[self.numbered.target]

    def _clocks(self, kind: str, events: Events, limits: Limits) -> Events:
        """For each event its time if it happens, and otherwise zero."""
        clocks = {}
        for (index, v), happens in limits.paced(events.items()):
            name = f"{kind}_{self.layer_names[index]}_{self.names.vertex[v]}"
            latest = self.latest(self.horizon - self.network.time_to_go.get(v, 0))
            clocks[index, v] = self.continuous(name, None)
            self.require(f"only_{name}", [(clocks[index, v], 1), (happens, -latest)], "<=", 0)
        return clocks

    def run(self, limits: Limits, build_seconds: float) -> Outcome:
        return self.ranges.enforce(partial(super().run, limits, build_seconds), self._end_in_range)

    def uses(self, agent: int) -> Any:
        return self.sum(self._boardings(agent))

    def warm_start(self, schedule: Schedule) -> None:
        self.is_warm = True
        kinds: list[Mapping[Any, Variable]] = [self.ride, self.board, self.alight]
        for variables, chosen in zip(kinds, flow_of_schedule(self.numbered, self.network, schedule), strict=True):
            for key, variable in variables.items():
                variable.setInitialValue(int(key in chosen))

    def schedule(self) -> Schedule | None:
        rides, boardings, alightings = _above(self.ride, 1e-5), _above(self.board, 0.5), _above(self.alight, 0.5)
        return self.ranges.without_detours(schedule_of_flow(self.numbered, self.network, rides, boardings, alightings))


def _above(variables: Mapping[Key, Variable], threshold: float) -> list[Key]:
    return [key for key, variable in variables.items() if (variable.varValue or 0) > threshold]


def _by_vertex(events: Events, sign: float) -> dict[int, list[tuple[Variable, float]]]:
    grouped = defaultdict(list)
    for (_, vertex), variable in events.items():
        grouped[vertex].append((variable, sign))
    return grouped
