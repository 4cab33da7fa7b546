"""The restricted master: a linear program that sends one unit of flow along the legs seen so far, each agent once.

It only guides: its duals are the next prices to try, and its flows say where to branch. No bound is taken from it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain, compress

import highspy
import numpy as np

from ddt.core.limits import Limits
from ddt.solvers.priced.graph.arrays import Floats
from ddt.solvers.priced.graph.cost_units import STEP_BITS
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.lagrangian import PricedLeg, Prices
from ddt.solvers.priced.prices.linear import new_program, solve_program

Key = tuple[int, int, int]
"""A leg's group, pickup and drop-off."""

NEARLY_ZERO = 1e-6
PENALTY_STEPS = 2 ** (STEP_BITS + 1)
_UNIT = 2.0 ** (STEP_BITS - 11)  # steps in the program's unit, in which a schedule takes about a thousand
_DUAL, _PRIMAL = 1, 4  # the simplex that can go on from the old basis, after new bounds and after new columns
_NEVER_REACHED = 2.0  # a bound on each flow, which spares the dual simplex its first phase
_MOST_LEGS = 3000  # more make each round slower than finding them again would
_LARGEST_SHARE = 1e6  # of a range; HiGHS refuses huge entries
_INFINITY = highspy.kHighsInf


def fractional_handovers(carried: Mapping[Key, float]) -> dict[int, float]:
    """The vertices at which some of the flow is dropped off, but not all of it; and how much."""
    arriving: dict[int, float] = defaultdict(float)
    for (_, _, dropoff), flow in carried.items():
        arriving[dropoff] += flow
    return {vertex: flow for vertex, flow in arriving.items() if flow < 1 - NEARLY_ZERO}


class RestrictedMaster:
    """The program on HiGHS. It has rows for groups, ranges, the limit on legs, balances, and handovers branched on."""

    def __init__(self, graph: LayeredGraph) -> None:
        self.graph = graph
        self._lp = new_program()
        self.keys: list[Key | None] = []
        """For each column. None is a costly one that keeps the program feasible in every branch."""
        self._column: dict[Key, int] = {}
        self._steps: dict[Key, float] = {}
        self.balance_row: dict[int, int] = {}
        self._handover_row: dict[int, int] = {}
        self._required: set[int] = set()
        self.value = float(PENALTY_STEPS)
        """In steps, at the last solve. HiGHS forgets it when a column is added."""
        self.flows: Floats = np.zeros(0)
        self._duals: Floats = np.zeros(0)
        for group in graph.groups:
            self._new_row(-_INFINITY, len(group))
        ranged = graph.range_shares.groups if graph.range_shares else []
        self._range_row = {group: self._new_row(-_INFINITY, graph.counts[group]) for group in ranged}
        most_legs = graph.numbered.most_legs
        self.limit_row = None if most_legs is None else self._new_row(-_INFINITY, most_legs)
        self._add_penalty({self._row_of(graph.numbered.source): 1, self._row_of(graph.numbered.target): -1})

    def add(self, legs: Iterable[PricedLeg]) -> bool:
        """Say whether any was new, or faster than it was."""
        costs, starts, rows, signs = [], [], list[int](), list[float]()
        faster: dict[int, float] = {}
        for leg in legs:
            key, steps = (leg.group, leg.pickup, leg.dropoff), leg.steps
            if steps >= self._steps.get(key, PENALTY_STEPS):
                continue
            is_known, self._steps[key] = key in self._steps, steps
            if is_known:
                faster[self._column[key]] = steps / _UNIT
                continue
            self._column[key] = len(self.keys)
            self.keys.append(key)
            entries = self._entries(key)
            costs.append(steps / _UNIT)
            starts.append(len(rows))
            rows += entries
            signs += entries.values()
        count = len(costs)
        self._lp.addCols(count, costs, np.zeros(count), np.full(count, _NEVER_REACHED), len(rows), starts, rows, signs)
        for column, cost in faster.items():
            self._lp.changeColCost(column, cost)
        self._lp.setOptionValue("simplex_strategy", _PRIMAL)
        return bool(costs or faster)

    def _entries(self, key: Key) -> dict[int, float]:
        group, pickup, dropoff = key
        entries: dict[int, float] = {group: 1}
        if self.limit_row is not None:
            entries[self.limit_row] = 1
        if pickup != dropoff:
            entries[self._row_of(pickup)] = 1
            entries[self._row_of(dropoff)] = -1
        if dropoff in self._handover_row:
            entries[self._handover_row[dropoff]] = 1
        if self.graph.range_shares is not None and group in self._range_row:
            share = self.graph.range_shares.of_leg(*key, self._steps[key])
            entries[self._range_row[group]] = min(share, _LARGEST_SHARE)
        return entries

    def steps_by_leg(self) -> dict[Key, float]:
        return self._steps.copy()

    def keep_to(self, graph: LayeredGraph) -> None:
        """Require the handovers that this part of the graph requires, and ban the legs whose ends it lacks."""
        self.require_handovers(graph)
        columns = np.fromiter(self._column.values(), np.int32)
        legs = np.fromiter(chain.from_iterable(self._column), np.intp).reshape(-1, 3)
        most = np.where(graph.allows(*legs.T), _NEVER_REACHED, 0)
        self._lp.changeColsBounds(len(columns), columns, np.zeros(len(columns)), most)

    def require_handovers(self, graph: LayeredGraph) -> None:
        required = set(graph.origins[1:])
        for vertex in sorted(required ^ self._required):
            if vertex not in self._handover_row:
                arriving = [column for column, key in enumerate(self.keys) if key and key[2] == vertex]
                self._handover_row[vertex] = self._new_row(-_INFINITY, _INFINITY, arriving)
                self._add_penalty({self._handover_row[vertex]: 1})
            self._lp.changeRowBounds(
                self._handover_row[vertex], *((1, 1) if vertex in required else (-_INFINITY, _INFINITY))
            )
        self._required = required
        self._lp.setOptionValue("simplex_strategy", _DUAL)

    def solve(self, limits: Limits) -> bool:
        if not solve_program(self._lp, limits):
            return False
        solution = self._lp.getSolution()
        self.flows, self._duals = np.array(solution.col_value), np.array(solution.row_dual) * _UNIT
        self.value = float(self._lp.getObjectiveValue()) * _UNIT
        return True

    @property
    def work(self) -> float:
        """That of one more solve, with the reading of its solution."""
        return 1000 + 3 * len(self.keys)

    def prices(self, graph: LayeredGraph) -> Prices:
        head_starts = -self._duals[[self.balance_row[origin] for origin in graph.origins]]
        of_ranges = np.zeros(len(graph.groups))
        of_ranges[list(self._range_row)] = -self._duals[list(self._range_row.values())]
        of_a_leg = 0 if self.limit_row is None else -self._duals[self.limit_row]
        return Prices.whole(graph, of_a_leg - self._duals[: len(graph.groups)], head_starts, of_ranges)

    def carried(self) -> dict[Key, float]:
        """The legs with flow, but for loops, which only pretend to meet a requirement."""
        columns = np.flatnonzero(self.flows > NEARLY_ZERO).tolist()
        return {key: float(self.flows[column]) for column in columns if (key := self.keys[column]) and key[1] != key[2]}

    def whole_path(self) -> list[Key]:
        """The legs of the flow in their order, if it is one path from the source to the target. Otherwise none."""
        carried = self.carried()
        if min(carried.values(), default=1) < 1 - NEARLY_ZERO:
            return []
        leg_from = {key[1]: key for key in carried}
        path = []
        vertex = self.graph.numbered.source
        while vertex in leg_from:
            path.append(leg_from.pop(vertex))
            vertex = path[-1][2]
        return path if vertex == self.graph.numbered.target else []

    def basis(self) -> tuple[list[tuple[Key | None, dict[int, int]]], set[int]]:
        """The basic columns with their entries, and the basic rows, whose duals are zero."""
        basic = self._lp.getBasicVariables()[1].tolist()
        columns = []
        for column in (index for index in basic if index >= 0):
            _, rows, signs = self._lp.getColEntries(column)
            columns.append((self.keys[column], dict(zip(rows.tolist(), map(int, signs), strict=True))))
        return columns, {-index - 1 for index in basic if index < 0}

    def forget_poor_legs(self) -> None:
        """Once there are too many, keep the half with the least reduced costs. Call it after `solve`."""
        if len(self.keys) <= (most := _MOST_LEGS):
            return
        reduced = np.array(self._lp.getSolution().col_dual)
        threshold = max(NEARLY_ZERO, np.partition(reduced, most // 2)[most // 2])
        is_kept = (reduced <= threshold) | np.array([key is None for key in self.keys])
        self._lp.deleteCols(int((~is_kept).sum()), np.flatnonzero(~is_kept))
        self.keys = list(compress(self.keys, is_kept))
        self.flows = self.flows[is_kept]
        self._column = {key: column for column, key in enumerate(self.keys) if key}
        self._steps = {key: self._steps[key] for key in self._column}

    def _row_of(self, vertex: int) -> int:
        if vertex not in self.balance_row:
            supply = (vertex == self.graph.numbered.source) - (vertex == self.graph.numbered.target)
            self.balance_row[vertex] = self._new_row(supply, supply)
        return self.balance_row[vertex]

    def _new_row(self, low: float, high: float, columns: list[int] | None = None) -> int:
        columns = columns or []
        self._lp.addRow(low, high, len(columns), columns, [1] * len(columns))
        return int(self._lp.getNumRow()) - 1

    def _add_penalty(self, entries: Mapping[int, int]) -> None:
        self._lp.addCol(PENALTY_STEPS / _UNIT, 0, _NEVER_REACHED, len(entries), list(entries), list(entries.values()))
        self.keys.append(None)
