"""The back end for the MILP solver Gurobi, through gurobipy.

The PuLP problem is copied into Gurobi as a `Matrix`, and the solution back into its variables. The status and the bound
are Gurobi's own. gurobipy is optional, so it is imported only where it is used.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from math import inf
from typing import Any

from ddt.core.errors import MethodError, NotApplicableError, SetUpError, in_brief
from ddt.core.result import Status
from ddt.models.running.budget import engine_threads
from ddt.models.running.milp.backends.answer import (
    INTEGER_TOLERANCE,
    OWN_LIMIT,
    RELATIVE_GAP,
    Answer,
    Backend,
    Job,
    assign_values,
    translate,
)
from ddt.models.running.milp.backends.matrix import Matrix
from ddt.models.running.options import NO_OPTIONS, Options, bad_value, require_harmless, require_known

_OWN_LIMITS = ("NODE_LIMIT", "ITERATION_LIMIT", "SOLUTION_LIMIT", "WORK_LIMIT", "MEM_LIMIT")
"""The statuses for limits that only a user's options set."""
MEANINGS = {
    "OPTIMAL": Status.OPTIMAL,
    "INFEASIBLE": Status.INFEASIBLE,
    "INF_OR_UNBD": Status.INFEASIBLE,
    "TIME_LIMIT": Status.UNKNOWN,
    "INTERRUPTED": Status.UNKNOWN,
    **dict.fromkeys(_OWN_LIMITS, Status.UNKNOWN),
}
"""Our status for each of Gurobi's. Any other is an error."""
_RESERVED = r"tol$|gap|cutoff|^best\w+stop|^timelimit|^threads|^seed|^outputflag|^logtoconsole|^optimalitytarget"
"""The pattern of the options that a user may not set, as we set them ourselves, or they could make a proof false."""
_SENSES = {-1: "<", 0: "=", 1: ">"}
"""Gurobi's sign for each of PuLP's senses of a row."""
# The time to copy the model in, and the solution out, as multiples of the time that the model took to build.
_COPY_IN = 1.0
_COPY_OUT = 0.2
_MOST_THREADS = 1024
_SEED_COUNT = 2_000_000_000  # Gurobi takes no larger seed
_INFINITE = 1e99
"""A bound of this size is no bound. Gurobi writes infinity as 1e100."""


def find_gurobi(options: Options = NO_OPTIONS) -> Backend:
    """The back end for Gurobi, once its licence and the user's options have been tried on an empty model."""
    if find_spec("gurobipy") is None:
        raise NotApplicableError("Gurobi is not installed. Install it with: pip install gurobipy")
    with _new_model() as trial:
        _set_options(trial, options)
    return _solve


@contextmanager
def _new_model() -> Iterator[Any]:
    """An empty Gurobi model. Within this block, Gurobi's errors become ours.

    The model has an environment of its own, which starts without a banner, and gives its licence back at the end.
    """
    import gurobipy

    try:
        with gurobipy.Env(params={"OutputFlag": 0}) as environment, gurobipy.Model(env=environment) as model:
            yield model
    except gurobipy.GurobiError as error:
        codes = gurobipy.GRB.Error
        if error.errno == codes.SIZE_LIMIT_EXCEEDED:  # Gurobi's message for this can be empty
            raise SetUpError("Gurobi's licence does not allow this run: the model is too large for it") from None
        if error.errno == codes.NO_LICENSE:
            raise SetUpError(f"Gurobi's licence does not allow this run: {in_brief(error.message)}") from None
        if error.errno == codes.OUT_OF_MEMORY:
            raise MemoryError from None
        raise MethodError(f"Gurobi failed with error {error.errno}: {in_brief(error.message)}") from None


def _set_options(model: Any, options: Options) -> None:
    """Check the user's options and set them. Their keys may be in any case."""
    import gurobipy

    for key, value in options.items():
        known = [name.lower() for name in dir(gurobipy.GRB.Param) if not name.startswith("_")]
        require_known("Gurobi", key.lower(), known)
        require_harmless("Gurobi", key, _RESERVED)
        name, kind, _present, least, most, _default = model.getParamInfo(key)
        try:
            setting = kind(value)
        except ValueError:
            raise bad_value("Gurobi", key, value) from None
        # Gurobi would move a value that is out of range to the nearest end, in silence.
        if kind is not str and not least <= setting <= most:
            raise bad_value("Gurobi", key, value, f"its range is {least} to {most}")
        model.setParam(name, setting)


@cache
def _status_names() -> dict[int, str]:
    """The name of each of Gurobi's status codes."""
    from gurobipy import GRB

    return {getattr(GRB.Status, name): name for name in dir(GRB.Status) if name.isupper()}


def _solve(job: Job) -> Answer:
    run = _Run(job)
    answer: Answer | None = run.watch.run(run.copy_and_solve)
    if answer is None:  # Gurobi did not stop when told, and is still running
        return Answer(Status.UNKNOWN, detail=run.watch.why_stopped())
    return answer


class _Run:
    """One run of Gurobi. All but the constructor runs in the thread that `watch` starts, and stops at a limit."""

    def __init__(self, job: Job) -> None:
        job.require_time_for(_COPY_IN + _COPY_OUT)
        self.job = job
        self.watch = job.watch()
        self._threads = engine_threads(job.limits, "Gurobi", _MOST_THREADS) or 0  # 0 leaves the number to Gurobi
        self._matrix = Matrix.of(job.problem)
        self._columns: list[Any] = []
        """Gurobi's variables, in the order of the matrix's."""

    def copy_and_solve(self) -> Answer:
        with _new_model() as model:
            self._copy_into(model)
            self._set_parameters(model)
            self.watch.leave_if_unwanted()
            with self.watch.interrupting(model.terminate):
                model.optimize(self._report_progress if self.job.listener else None)
            self.watch.leave_if_unwanted()
            return self._read_answer(model)

    def _copy_into(self, model: Any) -> None:
        from gurobipy import LinExpr

        matrix = self._matrix
        kinds = ["I" if is_integer else "C" for is_integer in matrix.is_integer]
        added = model.addVars(len(kinds), lb=matrix.lows, ub=matrix.highs, obj=matrix.costs, vtype=kinds)
        self._columns = list(added.values())
        for row in matrix.rows:
            left = LinExpr(row.factors, [self._columns[column] for column in row.columns])
            model.addLConstr(left, _SENSES[row.sense], row.right_side)
        if self.job.is_warm:
            for column, value in matrix.initial_values().items():
                self._columns[column].Start = value

    def _set_parameters(self, model: Any) -> None:
        """Set our own parameters, and then the user's."""
        limits = self.job.limits
        parameters = {
            "OutputFlag": int(limits.verbose),
            "MIPGap": RELATIVE_GAP,
            "MIPGapAbs": 0,
            "IntFeasTol": INTEGER_TOLERANCE,
            "Threads": self._threads,
            "Seed": int(limits.seed) % _SEED_COUNT,
            "Presolve": 0 if self.job.presolve is False else -1,  # -1 leaves it to Gurobi
            "TimeLimit": self.job.seconds(_COPY_OUT),
        }
        for name, value in parameters.items():
            model.setParam(name, value)
        _set_options(model, self.job.options)

    def _report_progress(self, model: Any, where: int) -> None:
        """Gurobi's callback: pass each solution and bound to the listener, until Gurobi is told to stop."""
        from gurobipy import GRB

        listener = self.job.listener
        if listener is None or self.watch.reason is not None:
            return
        if where == GRB.Callback.MIPSOL:
            listener.on_solution(self._matrix.variables, model.cbGetSolution(self._columns))
        elif where == GRB.Callback.MIP:
            listener.on_bound(model.cbGet(GRB.Callback.MIP_OBJBND))

    def _read_answer(self, model: Any) -> Answer:
        code = _status_names().get(model.Status, str(model.Status))
        has_solution = model.SolCount > 0
        status = translate("Gurobi", code, MEANINGS, has_solution)
        if has_solution:
            assign_values(self._matrix.variables, model.getAttr("X", self._columns))
        detail = OWN_LIMIT if code in _OWN_LIMITS else self.watch.why_stopped()
        nodes = int(model.NodeCount) if model.IsMIP else 0
        return Answer(status, _lower_bound(model, status), nodes, detail)


def _lower_bound(model: Any, status: Status) -> float:
    """The bound on the objective with which Gurobi has ended, or minus infinity if it has none."""
    if not model.IsMIP:  # a model without an integer variable is an LP, whose only bound is its optimum
        return float(model.ObjVal) if status is Status.OPTIMAL else -inf
    bound = getattr(model, "ObjBound", -inf)  # the attribute is missing if Gurobi was stopped before its first LP
    return bound if abs(bound) < _INFINITE else -inf
