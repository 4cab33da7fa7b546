"""The base of our CP-SAT formulations: how they add variables and rows, and how they are run and saved.

Exact times are in *ticks*, and may have any number of digits. CP-SAT has 64 bits, so it counts in *steps* of one or
more ticks. The *floor* is a lower bound on a positive optimum, and schedules past the *horizon* are left out. A model
has a *clock*, variables for the times at which legs begin and end, if the package may have to wait for an agent.

A model is run in one of three ways:

- If its times fit, one run is exact.
- If they do not fit and it has a clock, one run with the times rounded down gives a true bound, but is not exact.
- If they do not fit and it has no clock, the delivery time is a sum of costs. A rounded run then comes first, and
  further runs with finer steps make its answer exact. This is *cost scaling*, whose arithmetic is in `scaling.py`.
"""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from ortools.sat.python import cp_model

from ddt.core.limits import LimitReached, Limits
from ddt.core.numbered import Numbered
from ddt.core.numbers import TOLERANCE, to_float
from ddt.core.result import Status
from ddt.models.data.names import OTHER_OBJECTIVE_NOTE, Names, unit_note
from ddt.models.running.cpsat.engine import ROUNDED_GAP, UNSAFE_PRESOLVE, CpSatProblem, integer_bound
from ddt.models.running.cpsat.integer_time import STEPS_PER_FLOOR, IntegerTime
from ddt.models.running.cpsat.rows import count_nonzeros, objective_of, relaxed_bound
from ddt.models.running.cpsat.scaling import CAPACITY, LP_CAPACITY, ScaledObjective, TimedArc
from ddt.models.running.feed import Feed
from ddt.models.running.options import Options
from ddt.models.running.outcome import Outcome

_STEPS_PER_STAGE = 2**30
"""A run of cost scaling that still has to round divides the remaining gap into about this many steps, at most."""
_EFFORT_FACTOR = 5
"""Each later run of cost scaling may do this many times the work of the first."""
_LEAST_EFFORT = 10
"""Each later run may in any case take this many of CP-SAT's deterministic seconds."""
_DEFAULT_GAP = Fraction(1, 10**4)
"""The absolute gap at which CP-SAT stops by default, as it will for somebody who runs a saved model."""


def total(parts: Iterable[cp_model.LinearExprT]) -> cp_model.LinearExpr:
    """The sum of the parts, as an expression even if there are none."""
    return cp_model.LinearExpr.sum(list(parts))


class CpSatModel(CpSatProblem):
    """A CP-SAT model of ours. A formulation is a subclass that adds its variables and rows through these methods.

    Each new variable and row checks the time limit, so a formulation need not.
    """

    def __init__(self, numbered: Numbered, time: IntegerTime, limits: Limits, options: Options) -> None:
        super().__init__(cp_model.CpModel(), time.step * numbered.tick, time.exact, options)
        self.numbered = numbered
        self.names = Names(numbered)
        self.time = time
        """`time(ticks)` is a time in the model's steps, rounded down."""
        self.check_time = limits.check_time
        # Our own rows are counted as they are added. Any later rows of the model are a user's.
        self._own_rows = 0
        self._own_nonzeros = 0
        self._delivery_time = total([])
        self._lost_by_rounding: cp_model.IntVar | None = None

    @abstractmethod
    def moves(self) -> list[TimedArc] | None:
        """The terms of the objective with their exact times, or None if the model has a clock."""

    # Stating the model.

    def boolean(self, name: str) -> cp_model.IntVar:
        self.check_time()
        return self.native.new_bool_var(name)

    def integer(self, name: str, high: int) -> cp_model.IntVar:
        """A new variable from 0 to `high`."""
        self.check_time()
        return self.native.new_int_var(0, high, name)

    def require(self, relation: cp_model.BoundedLinearExpression | bool) -> cp_model.Constraint:
        """Add a linear row. A relation between constants arrives as a plain `bool`."""
        self._count_row(0 if isinstance(relation, bool) else len(relation.vars))
        return self.native.add(relation)

    def require_circuit(self, arcs: list[cp_model.ArcT]) -> None:
        self._count_row(len(arcs))
        self.native.add_circuit(arcs)

    def minimise(self, delivery_time: cp_model.LinearExpr) -> None:
        self._delivery_time = delivery_time
        self.native.minimize(delivery_time)

    def timed_sum(self, terms: Iterable[tuple[cp_model.IntVar, int]]) -> cp_model.LinearExpr:
        """The sum, in steps, of variables that each come with a time in ticks."""
        self.check_time()
        listed = list(terms)
        variables = [variable for variable, _ in listed]
        steps = [self.time(ticks) for _, ticks in listed]
        return cp_model.LinearExpr.weighted_sum(variables, steps)

    def _count_row(self, nonzeros: int) -> None:
        self.check_time()
        self._own_rows += 1
        self._own_nonzeros += nonzeros

    # For a user who extends the model.

    def delivery_time(self) -> cp_model.LinearExpr:
        """The delivery time, as an expression for a user's constraint.

        A sum of times that were each rounded down can fall short of a true lower bound on the delivery time, and a
        valid row would then cut off the optimum. So such a sum gets a variable for what was lost: up to one step for
        each term. A clock needs none, as it may run ahead of the moves.
        """
        if self.time.exact:
            return self._delivery_time
        moves = self.moves()
        if moves is None:
            return self._delivery_time
        if self._lost_by_rounding is None:
            self._lost_by_rounding = self.native.new_int_var(0, len(moves), "lost_by_rounding")
        return self._delivery_time + self._lost_by_rounding

    def or_zero(self, variable: cp_model.IntVar | None) -> cp_model.IntVar:
        """The variable, or the constant 0 if the model leaves it out."""
        return self.native.new_constant(0) if variable is None else variable

    def objective_fingerprint(self) -> int:
        """A hash of the objective, which shows whether a user has changed it."""
        return hash(str(objective_of(self.native)))

    def nonzeros(self) -> int:
        rows = self.native.proto.constraints
        in_users_rows = sum(count_nonzeros(rows[index]) for index in range(self._own_rows, len(rows)))
        return self._own_nonzeros + in_users_rows

    # Running the model.

    def is_safe_to_presolve(self) -> bool:
        return self.time.is_safe_to_presolve

    def relaxed_bound(self, limits: Limits) -> Fraction | None:
        """The value of the linear relaxation, as a time, if the model has one."""
        return relaxed_bound(self.native, self.unit, self.time.floor * self.numbered.tick, limits)

    def run(self, limits: Limits, build_seconds: float, feed: Feed | None) -> Outcome:
        """Minimise the delivery time, by cost scaling if the times do not fit and the model has no clock."""
        limits.check_time()
        if not self._times_fit():
            moves = self.moves()
            if moves is not None:
                return self._run_with_cost_scaling(moves, limits, build_seconds, feed)
        return super().run(limits, build_seconds, feed)

    def _times_fit(self) -> bool:
        """Whether no time is rounded, and the numbers are also small enough for CP-SAT to use the bounds of its LP."""
        multipliers = len(self.native.proto.constraints) * self.time(self.time.horizon)
        return self.time.exact and multipliers < LP_CAPACITY

    def _run_with_cost_scaling(
        self, moves: list[TimedArc], limits: Limits, build_seconds: float, feed: Feed | None
    ) -> Outcome:
        """Find an optimum with rounded costs, and then try to make it exact."""
        objective = ScaledObjective(
            self.native, moves, self.numbered.source, self.numbered.target, self.time.horizon, limits
        )
        step = max(objective.finest_step(), self.time.floor // STEPS_PER_FLOOR)
        gap_ticks = int(self.time.floor * Fraction(ROUNDED_GAP))
        rounded, solver = self._run_in_steps(
            objective, step, limits, build_seconds, feed, absolute_gap_limit=gap_ticks // step
        )
        if rounded.status is not Status.OPTIMAL:
            return rounded
        if rounded.bound > (self.time.horizon + gap_ticks) * self.numbered.tick:
            # All that will be used of this outcome is that no schedule is within the horizon. That much is exact.
            return replace(rounded, exact=True)
        try:
            return self._make_exact(rounded, objective, solver, limits, build_seconds)
        except LimitReached:
            return rounded

    def _make_exact(
        self, best: Outcome, objective: ScaledObjective, solver: cp_model.CpSolver, limits: Limits, build_seconds: float
    ) -> Outcome:
        """Go on from the rounded optimum `best`, which `solver` has just found, in ever finer steps.

        `objective.offset` is an exact lower bound, and each run adds what it has proved to it. Once it meets the exact
        time of the best solution, that solution is optimal. If a run takes too long, the outcome stays rounded.
        """
        best_solution = list(solver.response_proto.solution)
        best_ticks = objective.value(best_solution)
        effort = max(_LEAST_EFFORT, _EFFORT_FACTOR * solver.deterministic_time)
        while objective.offset < best_ticks:
            objective.keep_within(best_ticks)
            objective.hint(best_solution)
            step = objective.exact_step()
            if step is None:
                step = max(objective.finest_step(), objective.room // _STEPS_PER_STAGE)

            finer, solver = self._run_in_steps(
                objective, step, limits, build_seconds, feed=None, max_deterministic_time=effort
            )
            summed_stats = {key: value + finer.stats.get(key, 0) for key, value in best.stats.items()}
            best = replace(best, stats=summed_stats)
            if finer.status is not Status.OPTIMAL:
                return best

            solution = list(solver.response_proto.solution)
            ticks = objective.value(solution)
            if ticks < best_ticks:
                best = replace(best, schedule=finer.schedule)
                best_solution = solution
                best_ticks = ticks
            objective.carry(step, integer_bound(solver))
        return replace(best, bound=best_ticks * self.numbered.tick, exact=True)

    def _run_in_steps(
        self,
        objective: ScaledObjective,
        step: int,
        limits: Limits,
        build_seconds: float,
        feed: Feed | None,
        **overrides: float,
    ) -> tuple[Outcome, cp_model.CpSolver]:
        """Run CP-SAT once, with the costs rounded down to whole steps. The solver is returned too, for its values."""
        objective.minimise(step)
        solver = self._new_solver(limits, build_seconds, cp_model_presolve=False, relative_gap_limit=0, **overrides)

        def time_of(steps: Fraction) -> Fraction:
            return (objective.offset + steps * step) * self.numbered.tick

        outcome = self._run_solver(objective.model, solver, limits, feed, time_of)
        # A solver that would not stop, and was left running, gave no statistics and has no bound to read.
        least_steps = integer_bound(solver) if outcome.stats else 0
        is_exact = outcome.status is Status.INFEASIBLE  # the costs play no part in that verdict
        return replace(outcome, bound=time_of(Fraction(least_steps)), exact=is_exact), solver

    # Saving the model.

    @property
    def file_unit(self) -> Fraction:
        """The time for one unit of the saved objective: 1 where that is safe, and otherwise one step.

        With 1, the objective is the delivery time itself. CP-SAT's default gap must then hide no better schedule that
        matters, and floats must hold every value of the objective.
        """
        floor_time = self.time.floor * self.numbered.tick
        gap_is_below_a_step = self.unit > 2 * _DEFAULT_GAP
        gap_is_far_below_tolerance = floor_time * TOLERANCE > 10 * _DEFAULT_GAP
        fits_floats = bool(to_float(self.unit) and to_float(self.unit * CAPACITY))
        if (gap_is_below_a_step or gap_is_far_below_tolerance) and fits_floats:
            return Fraction(1)
        return self.unit

    def doubt(self) -> str | None:
        if not self.time.exact:
            # A saved model gets no cost scaling. Rounding may take off a step for each vertex that a route passes.
            lost_ticks = self.time.step * len(self.numbered.names)
            if lost_ticks > TOLERANCE * self.time.floor:
                return "the times in this model span more than 64 bits can hold, so its optimum may be off by over 1e-6"
        return None if self.time.is_safe_to_presolve else UNSAFE_PRESOLVE

    def save(self, path: Path) -> None:
        """Save a copy of the model whose objective CP-SAT will report in `file_unit`."""
        model = self.native.clone()
        model.proto.objective.scaling_factor = float(self.unit / self.file_unit)
        self._export(model, path, unit_note(self.file_unit))

    def save_with_other_objective(self, path: Path) -> None:
        """Save a model whose objective a user has replaced, and which is therefore not scaled."""
        self._export(self.native.clone(), path, OTHER_OBJECTIVE_NOTE)
