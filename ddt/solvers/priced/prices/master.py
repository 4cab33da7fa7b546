"""The restricted master of column generation: a linear program that mixes the legs seen so far into one unit of flow.

A leg is a ride by one of a *group* of identical agents, from a pickup to a drop-off. Each leg is a column, whose
variable is the flow on it, and whose cost is its time in *steps*, the whole units of the graph in which legs are found.
Its *share* is the fraction of one agent's range that it uses up. The program minimises the total cost, subject to:

    for each group       the flow on its legs is at most its number of agents
    for each range       the flow on the group's legs, each weighted by its share, is at most that number too
    the limit on legs    the flow on all legs is at most the number of legs that a schedule may have
    for each vertex      the flow out less the flow in is 1 at the source, -1 at the target, and otherwise 0
    for each handover    where branching or diving requires one, the flow that is dropped off there is 1

The second kind is there only while ranges are priced, and the third only if the instance limits the handovers.
Costly *penalty* columns, which are no legs, keep the program feasible whichever legs it has.

The master only guides: its duals are the next prices to try, and its flow says where to branch. No bound is taken from
it, so its floating point cannot make a result wrong.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, compress
from typing import NamedTuple

import highspy
import numpy as np

from ddt.core.limits import Limits
from ddt.solvers.priced.graph.arrays import Floats
from ddt.solvers.priced.graph.cost_units import STEP_BITS
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.lagrangian import PricedLeg, PricedPaths, Prices
from ddt.solvers.priced.prices.linear import new_program, solve_program

LegId = tuple[int, int, int]
"""A leg's group, pickup and drop-off. It is a plain tuple, since every round makes and looks up many."""

NEARLY_ZERO = 1e-6
"""A flow or a reduced cost below this is rounding noise."""
PENALTY_STEPS = 2 ** (STEP_BITS + 1)
"""The cost of a penalty column. It is more than any schedule of interest takes, and no leg may cost as much."""

_STEPS_PER_UNIT = 2.0 ** (STEP_BITS - 11)  # HiGHS gets costs in a unit in which a schedule takes about a thousand
_MOST_FLOW = 2.0  # no flow reaches this bound, but having one spares the dual simplex its first phase
_MOST_LEGS = 3000  # more columns slow each round down by more than it would cost to find them again
_LARGEST_SHARE = 1e6  # a leg's share of a range is capped at this, since HiGHS refuses huge entries
_INFINITY = highspy.kHighsInf

# HiGHS's codes for its strategies. The old basis stays feasible for the dual simplex after a change of bounds, and for
# the primal simplex after new columns.
_DUAL_SIMPLEX = 1
_PRIMAL_SIMPLEX = 4

# The estimate of work, in rough microseconds.
_WORK_PER_SOLVE = 1000
_WORK_PER_COLUMN = 3


class BasicColumn(NamedTuple):
    """A column of the master's basis."""

    leg: LegId | None
    """None for a penalty column."""
    entries: dict[int, int]
    """The column's coefficient in each row. These are whole numbers unless ranges are priced."""


class MasterBasis(NamedTuple):
    """The basis of the master's last solution, which determines its duals."""

    columns: list[BasicColumn]
    slack_rows: set[int]
    """The rows whose slack is basic, so that their duals are zero."""


def fractional_handovers(carried: Mapping[LegId, float]) -> dict[int, float]:
    """The flow that is dropped off at each vertex where it is not the whole unit. `carried` has each leg's flow."""
    dropped_off: dict[int, float] = defaultdict(float)
    for (_, _, dropoff), flow in carried.items():
        dropped_off[dropoff] += flow
    return {vertex: flow for vertex, flow in dropped_off.items() if flow < 1 - NEARLY_ZERO}


def allowed_legs(graph: LayeredGraph, legs: Sequence[LegId]) -> list[LegId]:
    """Those of the legs whose boarding and alighting the graph has."""
    groups, pickups, dropoffs = np.array(legs, np.intp).reshape(-1, 3).T
    return list(compress(legs, graph.allows(groups, pickups, dropoffs)))


class RestrictedMaster:
    """The linear program on HiGHS. It is changed in place, so that each solve starts from the last basis."""

    def __init__(self, graph: LayeredGraph) -> None:
        self.graph = graph
        self._program = new_program()

        self.value = float(PENALTY_STEPS)
        """The cost of the last solution, in steps. The solution is kept here, as HiGHS forgets it at a new column."""
        self._flows: Floats = np.zeros(0)
        self._duals: Floats = np.zeros(0)

        self._leg_of_column: list[LegId | None] = []
        """None stands for a penalty column."""
        self._column_of_leg: dict[LegId, int] = {}
        self._steps_of_leg: dict[LegId, float] = {}

        for twins in graph.groups:  # these rows come first, so a group's number is also its row
            self._new_row(-_INFINITY, len(twins))
        ranged_groups = [] if graph.range_shares is None else graph.range_shares.groups
        self._range_row = {group: self._new_row(-_INFINITY, graph.counts[group]) for group in ranged_groups}
        most_legs = graph.numbered.most_legs
        self.limit_row = None if most_legs is None else self._new_row(-_INFINITY, most_legs)
        self.balance_row: dict[int, int] = {}
        """The row of each vertex, which is made when a column first needs it."""
        self._handover_row: dict[int, int] = {}
        """The row of each vertex at which a handover was ever required. It has no bounds while none is."""
        self._required_handovers: set[int] = set()

        source_row = self._balance_row_of(graph.numbered.source)
        target_row = self._balance_row_of(graph.numbered.target)
        self._add_penalty_column({source_row: 1, target_row: -1})

    @property
    def work(self) -> float:
        """An estimate of the work of one more solve, with the reading of its solution."""
        return _WORK_PER_SOLVE + _WORK_PER_COLUMN * len(self._leg_of_column)

    # Changing the program

    def add(self, legs: Iterable[PricedLeg]) -> bool:
        """Add the legs that are new, and lower the cost of those that are now faster. Return whether there were any."""
        new_legs: list[PricedLeg] = []
        lowered_costs: dict[int, float] = {}
        for leg in legs:
            leg_id = (leg.group, leg.pickup, leg.dropoff)
            if leg.steps >= self._steps_of_leg.get(leg_id, PENALTY_STEPS):
                continue
            self._steps_of_leg[leg_id] = leg.steps
            if leg_id in self._column_of_leg:
                lowered_costs[self._column_of_leg[leg_id]] = leg.steps / _STEPS_PER_UNIT
            else:
                self._column_of_leg[leg_id] = len(self._leg_of_column)
                self._leg_of_column.append(leg_id)
                new_legs.append(leg)
        self._add_columns(new_legs)
        for column, cost in lowered_costs.items():
            self._program.changeColCost(column, cost)
        self._program.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        return bool(new_legs or lowered_costs)

    def add_legs_of(self, paths: PricedPaths, extra_paths: int) -> bool:
        """Add the legs of the cheapest path, and of some others whose bound is below the master's value."""
        return self.add([*paths.best_legs(), *paths.legs_below(self.value, extra_paths)])

    def keep_to(self, graph: LayeredGraph) -> None:
        """Restrict the flow to a part of the graph: require its handovers, and ban the legs whose ends it lacks."""
        self.require_handovers(graph)
        columns = np.fromiter(self._column_of_leg.values(), np.int32)
        groups, pickups, dropoffs = np.fromiter(chain.from_iterable(self._column_of_leg), np.intp).reshape(-1, 3).T
        most_flows = np.where(graph.allows(groups, pickups, dropoffs), _MOST_FLOW, 0)
        self._program.changeColsBounds(len(columns), columns, np.zeros(len(columns)), most_flows)

    def require_handovers(self, graph: LayeredGraph) -> None:
        """Require the handovers that the graph requires, and no others."""
        required = set(graph.origins[1:])  # the origins are the source, and then the required handovers
        changed = required ^ self._required_handovers
        for vertex in sorted(changed):
            row = self._handover_row_of(vertex)
            if vertex in required:
                self._program.changeRowBounds(row, 1, 1)
            else:
                self._program.changeRowBounds(row, -_INFINITY, _INFINITY)
        self._required_handovers = required
        self._program.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)

    def forget_poor_legs(self) -> None:
        """Past `_MOST_LEGS`, keep only half that many, by least reduced cost. Call it right after `solve`."""
        if len(self._leg_of_column) <= _MOST_LEGS:
            return
        reduced_costs = np.array(self._program.getSolution().col_dual)
        half = _MOST_LEGS // 2
        highest_kept = max(NEARLY_ZERO, np.partition(reduced_costs, half)[half])  # so the whole basis is kept
        is_penalty = np.array([leg is None for leg in self._leg_of_column])
        is_kept = (reduced_costs <= highest_kept) | is_penalty
        forgotten = np.flatnonzero(~is_kept)
        self._program.deleteCols(len(forgotten), forgotten)
        self._flows = self._flows[is_kept]
        self._leg_of_column = list(compress(self._leg_of_column, is_kept))
        self._column_of_leg = {leg: column for column, leg in enumerate(self._leg_of_column) if leg is not None}
        self._steps_of_leg = {leg: self._steps_of_leg[leg] for leg in self._column_of_leg}

    # Solving the program, and reading its solution

    def solve(self, limits: Limits) -> bool:
        """Return whether an optimum was found. If not, the last solution stays."""
        if not solve_program(self._program, limits):
            return False
        solution = self._program.getSolution()
        self._flows = np.array(solution.col_value)
        self._duals = np.array(solution.row_dual) * _STEPS_PER_UNIT
        self.value = float(self._program.getObjectiveValue()) * _STEPS_PER_UNIT
        return True

    def prices(self, graph: LayeredGraph) -> Prices:
        """The duals as prices for the graph. The dual of an upper bound is at most zero, so each is negated.

        Required handovers cut the route into stretches. The *head start* of a stretch is the distance from which its
        cheapest paths start, and comes from the balance row of its first vertex.
        """
        prices_of_rows = -self._duals
        of_a_leg = 0 if self.limit_row is None else prices_of_rows[self.limit_row]
        of_groups = of_a_leg + prices_of_rows[: len(graph.groups)]
        head_starts = prices_of_rows[[self.balance_row[origin] for origin in graph.origins]]
        of_ranges = np.zeros(len(graph.groups))
        of_ranges[list(self._range_row)] = prices_of_rows[list(self._range_row.values())]
        return Prices.rounded(graph, of_groups, head_starts, of_ranges)

    def carried(self) -> dict[LegId, float]:
        """The flow on each leg that has any.

        A leg that ends where it begins is left out. It carries the package nowhere, and only pretends to make a
        required handover.
        """
        flows = {}
        for column in np.flatnonzero(self._flows > NEARLY_ZERO).tolist():
            leg = self._leg_of_column[column]
            if leg is None:
                continue
            _, pickup, dropoff = leg
            if pickup != dropoff:
                flows[leg] = float(self._flows[column])
        return flows

    def whole_path(self) -> list[LegId]:
        """The legs of the flow in their order, if the flow is one path from the source to the target. Otherwise []."""
        carried = self.carried()
        if any(flow < 1 - NEARLY_ZERO for flow in carried.values()):
            return []
        onward_from = {pickup: (group, dropoff) for group, pickup, dropoff in carried}
        path = []
        vertex = self.graph.numbered.source
        while vertex in onward_from:
            group, dropoff = onward_from.pop(vertex)
            path.append((group, vertex, dropoff))
            vertex = dropoff
        return path if vertex == self.graph.numbered.target else []

    def steps_by_leg(self) -> dict[LegId, float]:
        """The cost of every leg that the master has."""
        return self._steps_of_leg.copy()

    def basis(self) -> MasterBasis:
        """The basis, from which the duals can be worked out again without rounding."""
        basis = MasterBasis([], set())
        _, variables = self._program.getBasicVariables()
        for variable in variables.tolist():
            if variable < 0:  # HiGHS numbers the slack of row r as -1 - r
                basis.slack_rows.add(-1 - variable)
            else:
                _, rows, coefficients = self._program.getColEntries(variable)
                entries = dict(zip(rows.tolist(), map(int, coefficients), strict=True))
                basis.columns.append(BasicColumn(self._leg_of_column[variable], entries))
        return basis

    # Rows and columns in HiGHS

    def _add_columns(self, legs: Sequence[PricedLeg]) -> None:
        """Give HiGHS a column for each leg, all in one sparse matrix."""
        first_entries: list[int] = []
        rows: list[int] = []
        coefficients: list[float] = []
        for leg in legs:
            entries = self._entries(leg)
            first_entries.append(len(rows))
            rows += entries.keys()
            coefficients += entries.values()
        count = len(legs)
        costs = [leg.steps / _STEPS_PER_UNIT for leg in legs]
        least_flows = np.zeros(count)
        most_flows = np.full(count, _MOST_FLOW)
        self._program.addCols(count, costs, least_flows, most_flows, len(rows), first_entries, rows, coefficients)

    def _entries(self, leg: PricedLeg) -> dict[int, float]:
        """The coefficient of the leg's column in each row."""
        group, pickup, dropoff, steps = leg
        entries: dict[int, float] = {group: 1}
        if self.limit_row is not None:
            entries[self.limit_row] = 1
        if pickup != dropoff:
            entries[self._balance_row_of(pickup)] = 1
            entries[self._balance_row_of(dropoff)] = -1
        if dropoff in self._handover_row:
            entries[self._handover_row[dropoff]] = 1
        if self.graph.range_shares is not None and group in self._range_row:
            share = self.graph.range_shares.of_leg(group, pickup, dropoff, steps)
            entries[self._range_row[group]] = min(share, _LARGEST_SHARE)
        return entries

    def _add_penalty_column(self, entries: Mapping[int, int]) -> None:
        cost = PENALTY_STEPS / _STEPS_PER_UNIT
        self._program.addCol(cost, 0, _MOST_FLOW, len(entries), list(entries), list(entries.values()))
        self._leg_of_column.append(None)

    def _balance_row_of(self, vertex: int) -> int:
        """The row that conserves the flow at the vertex. It is made if it is missing."""
        if vertex not in self.balance_row:
            supply = 0
            if vertex == self.graph.numbered.source:
                supply += 1
            if vertex == self.graph.numbered.target:
                supply -= 1
            self.balance_row[vertex] = self._new_row(supply, supply)
        return self.balance_row[vertex]

    def _handover_row_of(self, vertex: int) -> int:
        """The row that sums the flow dropped off at the vertex. It is made if it is missing, with a penalty column."""
        if vertex not in self._handover_row:
            arriving = [column for (_, _, dropoff), column in self._column_of_leg.items() if dropoff == vertex]
            self._handover_row[vertex] = self._new_row(-_INFINITY, _INFINITY, arriving)
            self._add_penalty_column({self._handover_row[vertex]: 1})
        return self._handover_row[vertex]

    def _new_row(self, low: float, high: float, columns: Sequence[int] = ()) -> int:
        """Add the row `low` <= the sum of these columns <= `high`, and return its number."""
        self._program.addRow(low, high, len(columns), list(columns), [1] * len(columns))
        return int(self._program.getNumRow()) - 1
