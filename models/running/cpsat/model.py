"""What our CP-SAT formulations share: their variables and rows, and cost scaling where their times are too large."""

from abc import abstractmethod
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from ortools.sat.python import cp_model

from ddt.core.limits import LimitReached, Limits
from ddt.core.numbered import Numbered
from ddt.core.numbers import TOLERANCE, to_float
from ddt.core.result import Status
from ddt.models.data.names import OTHER_OBJECTIVE_NOTE, Names, unit_note
from ddt.models.running.cpsat.engine import ROUNDED_GAP, UNSAFE_PRESOLVE, CpSatProblem, least_steps
from ddt.models.running.cpsat.integer_time import STEPS_PER_FLOOR, IntegerTime
from ddt.models.running.cpsat.rows import count_nonzeros, objective_of, relaxed_bound
from ddt.models.running.cpsat.scaling import CAPACITY, LP_CAPACITY, ScaledObjective, TimedArc
from ddt.models.running.feed import Feed
from ddt.models.running.options import Options
from ddt.models.running.outcome import Outcome

_STEPS_PER_STAGE = 2**30
_LEAST_EFFORT, _EFFORT_FACTOR = 10, 5  # for an exact proof: in CP-SAT's deterministic seconds, and in rounded runs
_DEFAULT_GAP = Fraction(1, 10**4)  # at which CP-SAT stops, in the unit of the scaled objective


def total(parts: Iterable[cp_model.LinearExprT]) -> cp_model.LinearExpr:
    return cp_model.LinearExpr.sum(list(parts))


class CpSatModel(CpSatProblem):
    """Each new variable and row looks at the clock, so a formulation need not."""

    def __init__(self, numbered: Numbered, time: IntegerTime, limits: Limits, options: Options) -> None:
        super().__init__(cp_model.CpModel(), time.step * numbered.tick, time.exact, options)
        self.numbered = numbered
        self.names = Names(numbered)
        self.time = time
        self.check_time = limits.check_time
        self._own_rows = 0
        self._own_nonzeros = 0
        self._delivery_time = total([])
        self._lost_by_rounding: cp_model.IntVar | None = None

    def boolean(self, name: str) -> cp_model.IntVar:
        self.check_time()
        return self.native.new_bool_var(name)

    def integer(self, name: str, high: int) -> cp_model.IntVar:
        self.check_time()
        return self.native.new_int_var(0, high, name)

    def require(self, relation: cp_model.BoundedLinearExpression | bool) -> cp_model.Constraint:
        self._count_row(0 if isinstance(relation, bool) else len(relation.vars))
        return self.native.add(relation)

    def require_circuit(self, arcs: list[cp_model.ArcT]) -> None:
        self._count_row(len(arcs))
        self.native.add_circuit(arcs)

    def minimise(self, delivery_time: cp_model.LinearExpr) -> None:
        self._delivery_time = delivery_time
        self.native.minimize(delivery_time)

    def delivery_time(self) -> cp_model.LinearExpr:
        """For a user's constraint.

        A sum of times that were each rounded down can fall short of a true lower bound on the delivery time, and a
        valid row would then cut off the optimum. So such a sum gets a variable for what was lost: up to one unit for
        each term. A clock needs none, as it may run ahead of the moves.
        """
        if self.time.exact or (moves := self.moves()) is None:
            return self._delivery_time
        if self._lost_by_rounding is None:
            self._lost_by_rounding = self.native.new_int_var(0, len(moves), "lost_by_rounding")
        return self._delivery_time + self._lost_by_rounding

    def timed_sum(self, terms: Iterable[tuple[cp_model.IntVar, int]]) -> cp_model.LinearExpr:
        """The sum of the variables, each with a time in ticks as its factor."""
        self.check_time()
        listed = list(terms)
        return cp_model.LinearExpr.weighted_sum([x for x, _ in listed], [self.time(ticks) for _, ticks in listed])

    def or_zero(self, variable: cp_model.IntVar | None) -> cp_model.IntVar:
        """For a user's constraint, in which a variable that the model leaves out is 0."""
        return self.native.new_constant(0) if variable is None else variable

    def _count_row(self, nonzeros: int) -> None:
        self.check_time()
        self._own_rows += 1
        self._own_nonzeros += nonzeros

    def nonzeros(self) -> int:
        rows = self.native.proto.constraints
        return self._own_nonzeros + sum(count_nonzeros(rows[index]) for index in range(self._own_rows, len(rows)))

    def is_safe_to_presolve(self) -> bool:
        return self.time.is_safe_to_presolve

    def objective_fingerprint(self) -> int:
        return hash(str(objective_of(self.native)))

    def relaxed_bound(self, limits: Limits) -> Fraction | None:
        return relaxed_bound(self.native, self.unit, self.time.floor * self.numbered.tick, limits)

    @abstractmethod
    def moves(self) -> list[TimedArc] | None:
        """The terms of the objective with their exact times, or None if the model has a clock."""

    def run(self, limits: Limits, build_seconds: float, feed: Feed | None) -> Outcome:
        limits.check_time()
        multipliers = len(self.native.proto.constraints) * self.time(self.time.horizon)
        if (self.time.exact and multipliers < LP_CAPACITY) or (moves := self.moves()) is None:
            return super().run(limits, build_seconds, feed)
        objective = ScaledObjective(
            self.native, moves, self.numbered.source, self.numbered.target, self.time.horizon, limits
        )
        step = max(objective.finest_step(), self.time.floor // STEPS_PER_FLOOR)
        gap = int(self.time.floor * Fraction(ROUNDED_GAP))
        rounded, solver = self._run_in_steps(
            objective, step, limits, build_seconds, feed, absolute_gap_limit=gap // step
        )
        if rounded.status is not Status.OPTIMAL:
            return rounded
        if rounded.bound > (self.time.horizon + gap) * self.numbered.tick:
            return replace(rounded, exact=True)  # it says only that nothing is within the horizon
        with suppress(LimitReached):
            return self._made_exact(rounded, objective, solver, limits, build_seconds)
        return rounded

    def _made_exact(
        self, best: Outcome, objective: ScaledObjective, solver: cp_model.CpSolver, limits: Limits, build_seconds: float
    ) -> Outcome:
        """Go on from a rounded optimum, in ever finer steps. If that takes too long, the outcome stays rounded."""
        solution = list(solver.response_proto.solution)
        ticks = objective.value(solution)
        effort = max(_LEAST_EFFORT, _EFFORT_FACTOR * solver.deterministic_time)
        while ticks > objective.offset:
            objective.keep_within(ticks)
            objective.hint(solution)
            step = objective.exact_step() or max(objective.finest_step(), objective.room // _STEPS_PER_STAGE)
            finer, solver = self._run_in_steps(
                objective, step, limits, build_seconds, None, max_deterministic_time=effort
            )
            best = replace(best, stats={key: value + finer.stats.get(key, 0) for key, value in best.stats.items()})
            if finer.status is not Status.OPTIMAL:
                return best
            if (found := objective.value(values := list(solver.response_proto.solution))) < ticks:
                best, solution, ticks = replace(best, schedule=finer.schedule), values, found
            objective.carry(step, least_steps(solver))
        return replace(best, bound=ticks * self.numbered.tick, exact=True)

    def _run_in_steps(
        self,
        objective: ScaledObjective,
        step: int,
        limits: Limits,
        build_seconds: float,
        feed: Feed | None,
        **overrides: float,
    ) -> tuple[Outcome, cp_model.CpSolver]:
        objective.minimise(step)
        solver = self._solver(limits, build_seconds, cp_model_presolve=False, relative_gap_limit=0, **overrides)

        def time_of(steps: Fraction) -> Fraction:
            return (objective.offset + steps * step) * self.numbered.tick

        outcome = self._run(objective.model, solver, limits, feed, time_of)
        steps = least_steps(solver) if outcome.stats else 0  # an engine that was left behind has no response
        return replace(outcome, bound=time_of(Fraction(steps)), exact=outcome.status is Status.INFEASIBLE), solver

    @property
    def file_unit(self) -> Fraction:
        """The time for one unit of the saved objective: 1, unless CP-SAT's default gap would then hide too much."""
        floor = self.time.floor * self.numbered.tick
        is_resolved = self.unit > 2 * _DEFAULT_GAP or floor * TOLERANCE > 10 * _DEFAULT_GAP
        return Fraction(1) if is_resolved and to_float(self.unit) and to_float(self.unit * CAPACITY) else self.unit

    def doubt(self) -> str | None:
        lost_by_rounding = 0 if self.time.exact else self.time.step * len(self.numbered.names)
        if lost_by_rounding > TOLERANCE * self.time.floor:
            return "the times in this model span more than 64 bits can hold, so its optimum may be off by over 1e-6"
        return None if self.time.is_safe_to_presolve else UNSAFE_PRESOLVE

    def save(self, path: Path) -> None:
        model = self.native.clone()
        model.proto.objective.scaling_factor = float(self.unit / self.file_unit)
        self._export(model, path, unit_note(self.file_unit))

    def save_with_other_objective(self, path: Path) -> None:
        self._export(self.native.clone(), path, OTHER_OBJECTIVE_NOTE)
