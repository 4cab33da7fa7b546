"""Branch and bound over legs. The linear program only guides, so the proof is exact.

Any duals give a true bound: their own value, plus every negative reduced cost. Costs are rounded down to whole
steps, duals are rounded to whole steps, and the sums are in 64-bit integers. A branch that such a bound cannot
close, because it ties with the best schedule or nearly so, is settled by the exact label search on the few legs left.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import NDArray

from ddt.bounds.linear import new_program, solve_program
from ddt.solvers.priced.labels import LabelSearch, OutOfWork
from ddt.solvers.priced.legs import PricedLeg

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

_STEPS = 2**38  # in the horizon
_LARGEST_DUAL = 2**42  # with up to 2^18 legs, no sum passes 2^63
_LP_UNIT = _STEPS / 1000
_WHOLE = 1e-6


@dataclass(frozen=True)
class _Node:
    alive: Flags
    """The legs that are not banned."""
    visits: dict[int, int]
    """The vertices at which there must be a handover (1), or must be none (0)."""
    origin: tuple[int, int, float, float] | None = None
    """The vertex and side of the last branching, how far its flow had to move, and the parent's value."""


class Branching:
    """Rows: one for each layer, then a balance for each vertex, then the flow into each vertex."""

    def __init__(self, legs: Sequence[PricedLeg], horizon: int, search: LabelSearch) -> None:
        self.legs, self.horizon, self.search = legs, horizon, search
        self.unit = max(1, horizon)
        """Ticks in `_STEPS` steps."""
        ends = (vertex for leg in legs for vertex in (leg.pickup, leg.dropoff))
        number = {vertex: index for index, vertex in enumerate(dict.fromkeys((search.source, search.target, *ends)))}
        layers, self.vertices = len(search.counts), len(number)
        self.first_visit = layers + self.vertices
        self.rows: Integers = np.array(
            [
                (
                    leg.layer,
                    layers + number[leg.pickup],
                    layers + number[leg.dropoff],
                    self.first_visit + number[leg.dropoff],
                )
                for leg in legs
            ]
        )
        self.signs = np.array([1, 1, -1, 1])
        self.costs: Integers = np.array([min(leg.ticks * _STEPS // self.unit, 2 * _STEPS) for leg in legs])
        supply = [1, -1, *[0] * (self.vertices - 2)]
        self.low = np.array([*[0] * layers, *supply, *[0] * self.vertices])
        self.high = np.array([*search.counts, *supply, *[1] * self.vertices])
        self.gains = np.zeros((self.vertices, 2))
        self.tries = np.zeros((self.vertices, 2))
        self.lp = self._program(layers)
        self._alive = np.ones(len(legs), bool)
        self._visits: dict[int, int] = {}

    def _program(self, layers: int) -> highspy.Highs:
        """Costly extra columns keep it feasible in every branch, so that it always has duals."""
        lp = new_program()
        none, count = np.zeros(0, np.int32), len(self.legs)
        lp.addRows(len(self.low), self.low.astype(float), self.high.astype(float), 0, none, none, np.zeros(0))
        matrix = 4 * count, np.arange(0, 4 * count, 4), self.rows.ravel(), np.tile(self.signs, count).astype(float)
        lp.addCols(count, self.costs / _LP_UNIT, np.zeros(count), np.ones(count), *matrix)
        lp.addCol(2 * _STEPS / _LP_UNIT, 0, 1, 2, [layers, layers + 1], [1, -1])
        for row in range(self.first_visit, len(self.low)):
            lp.addCol(_STEPS / _LP_UNIT, 0, 1, 1, [row], [1])
        return lp

    def run(self, found: Callable[[list[PricedLeg]], int], most_nodes: int) -> int:
        """Give `found` ever better schedules; it returns the new horizon. Return the number of nodes."""
        horizon, stack, nodes = self.horizon, [_Node(self._alive, {})], 0
        while stack:
            self.search.limits.check_time()
            if (nodes := nodes + 1) > most_nodes:
                raise OutOfWork
            node = stack.pop()
            flows, duals, value = self._solve(node)
            reduced = self.costs - duals[self.rows] @ self.signs
            bound = int(np.where(duals > 0, self.low, self.high) @ duals + np.minimum(reduced, 0)[node.alive].sum())
            if (room := horizon * _STEPS // self.unit - bound) < 0:
                continue
            alive = node.alive & (reduced <= room)
            if children := self._branch(node, alive, flows, value):
                stack += children
                continue
            prices = [max(0, -int(dual)) * self.unit // _STEPS for dual in duals[: len(self.search.counts)]]
            # The program's own path comes first: it lowers the horizon, which leaves few legs for the proof.
            if path := self.search.best_path(self._some(flows > 0.5), prices, horizon):
                horizon = found(path)
            alive &= reduced <= horizon * _STEPS // self.unit - bound
            if path := self.search.best_path(self._some(alive), prices, horizon):
                horizon = found(path)
        return nodes

    def _some(self, chosen: Flags) -> list[PricedLeg]:
        return [self.legs[index] for index in np.flatnonzero(chosen).tolist()]

    def _solve(self, node: _Node) -> tuple[NDArray[np.float64], Integers, float]:
        changed = np.flatnonzero(node.alive != self._alive)
        self.lp.changeColsBounds(len(changed), changed, np.zeros(len(changed)), node.alive[changed].astype(float))
        for vertex in {vertex for vertex, _ in node.visits.items() ^ self._visits.items()}:
            row = self.first_visit + vertex
            self.low[row], self.high[row] = node.visits.get(vertex, 0), node.visits.get(vertex, 1)
            self.lp.changeRowBounds(row, float(self.low[row]), float(self.high[row]))
        self._alive, self._visits = node.alive, node.visits
        solve_program(self.lp, self.search.limits)
        solution, value = self.lp.getSolution(), self.lp.getObjectiveValue()
        if node.origin is not None:
            vertex, side, distance, before = node.origin
            self.gains[vertex, side] += min(value - before, 10) / distance
            self.tries[vertex, side] += 1
        duals = np.clip(np.nan_to_num(solution.row_dual) * _LP_UNIT, -_LARGEST_DUAL, _LARGEST_DUAL)
        return np.array(solution.col_value)[: len(self.legs)], np.rint(duals).astype(np.int64), value

    def _branch(self, node: _Node, alive: Flags, flows: NDArray[np.float64], value: float) -> list[_Node]:
        """On the handover vertex whose branchings have paid best. With all of those whole, the flow mostly is too."""
        visits = np.bincount(self.rows[:, 3] - self.first_visit, flows, self.vertices)
        is_split = (visits > _WHOLE) & (visits < 1 - _WHOLE)
        is_split[list(node.visits)] = False
        if is_split.any():
            usual = self.gains.sum() / self.tries.sum() if self.tries.any() else 1
            expected = np.where(self.tries > 0, self.gains / np.maximum(self.tries, 1), 2 * usual)
            distances = np.stack([visits, 1 - visits], axis=1)
            rises = expected * distances + 1e-9
            vertex = int(np.where(is_split, rises.prod(axis=1), -1).argmax())
            return [
                _Node(alive, node.visits | {vertex: side}, (vertex, side, distances[vertex, side], value))
                for side in map(int, np.argsort(-rises[vertex]))
            ]
        # Two legs from one vertex cannot both be in a schedule that visits no vertex twice.
        split = np.flatnonzero(alive & (flows > _WHOLE) & (flows < 1 - _WHOLE))
        for leg in split[np.argsort(-flows[split])]:
            rivals = (self.rows[:, 1] == self.rows[leg, 1]) & (np.arange(len(alive)) != leg)
            if (alive & rivals).any():
                return [_Node(alive & (np.arange(len(alive)) != leg), node.visits), _Node(alive & ~rivals, node.visits)]
        return []
