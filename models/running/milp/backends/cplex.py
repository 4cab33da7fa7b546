"""The back end for the MILP solver CPLEX, through its Python package.

The PuLP problem is copied into CPLEX as a `Matrix`, and the solution back into its variables. The status and the bound
are CPLEX's own. The package is optional, so it is imported only where it is used.
"""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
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

_OWN_LIMITS = (
    "node_limit_feasible",
    "node_limit_infeasible",
    "solution_limit",
    "mem_limit_feasible",
    "mem_limit_infeasible",
    "MIP_dettime_limit_feasible",
    "MIP_dettime_limit_infeasible",
)
"""The statuses for limits that only a user's options set."""
_ABORTED = ("MIP_abort_feasible", "MIP_abort_infeasible")
"""The statuses after CPLEX was told to stop, by us or by Ctrl-C."""
MEANINGS = {
    "MIP_optimal": Status.OPTIMAL,
    "optimal_tolerance": Status.OPTIMAL,  # the gap that we asked for; the bound is read as well
    "MIP_infeasible": Status.INFEASIBLE,
    "MIP_infeasible_or_unbounded": Status.INFEASIBLE,
    "MIP_time_limit_feasible": Status.UNKNOWN,
    "MIP_time_limit_infeasible": Status.UNKNOWN,
    **dict.fromkeys(_ABORTED, Status.UNKNOWN),
    **dict.fromkeys(_OWN_LIMITS, Status.UNKNOWN),
}
"""Our status for each of CPLEX's. After a limit, its "infeasible" says only that there is no solution yet."""
_RESERVED = r"tolerances|objstop|limits\.(lower|upper)obj|^timelimit|^threads|^randomseed|^optimalitytarget"
"""The pattern of the options that a user may not set, as we set them ourselves, or they could make a proof false."""
_SENSES = {-1: "L", 0: "E", 1: "G"}
"""CPLEX's letter for each of PuLP's senses of a row."""
_LICENCE_ERRORS = (1016, 32201)  # the size limit of the Community Edition, and a missing licence
_OUT_OF_MEMORY_ERROR = 1001
# The time to copy the model in, and the solution out, as multiples of the time that the model took to build.
_COPY_IN = 1.0
_COPY_OUT = 0.2
_MOST_THREADS = 1024
_SEED_COUNT = 2_100_000_000  # CPLEX takes no larger seed
_INFINITE = 1e20
"""CPLEX's number for infinity."""


def find_cplex(options: Options = NO_OPTIONS) -> Backend:
    """The back end for CPLEX, once the user's options have been tried on an empty model."""
    if find_spec("cplex") is None:
        raise NotApplicableError("CPLEX is not installed. Install it with: pip install cplex")
    with _new_model(verbose=False) as trial:
        _set_options(trial, options)
    return _solve


@contextmanager
def _new_model(verbose: bool) -> Iterator[Any]:
    """An empty CPLEX model, which logs only if `verbose`. Within this block, CPLEX's errors become ours."""
    import cplex

    try:
        with cplex.Cplex() as model:
            for set_stream in (model.set_log_stream, model.set_results_stream, model.set_warning_stream):
                set_stream(sys.stderr if verbose else None)
            model.set_error_stream(None)  # each error is an exception too
            yield model
    except cplex.exceptions.CplexSolverError as error:
        message, _, code = error.args
        if code in _LICENCE_ERRORS:
            raise SetUpError(f"CPLEX's licence does not allow this run: {in_brief(message)}") from None
        if code == _OUT_OF_MEMORY_ERROR:
            raise MemoryError from None
        raise MethodError(f"CPLEX failed: {in_brief(message)}") from None


def _set_options(model: Any, options: Options) -> None:
    """Check the user's options and set them. A key is a path below `parameters`, such as `mip.cuts.gomory`."""
    from cplex.exceptions import CplexError

    if not options:
        return
    known = {str(parameter).removeprefix("parameters."): parameter for parameter, _ in model.parameters.get_all()}
    for key, value in options.items():
        require_known("CPLEX", key, known)
        require_harmless("CPLEX", key, _RESERVED)
        parameter = known[key]
        try:
            kind = parameter.type()
            parameter.set(kind(value))
        except (ValueError, CplexError):
            raise bad_value("CPLEX", key, value) from None


def _solve(job: Job) -> Answer:
    run = _Run(job)
    answer: Answer | None = run.watch.run(run.copy_and_solve)
    if run.took_ctrl_c:
        # While CPLEX searches, its package takes Ctrl-C for itself. So the signal is passed on to Python afterwards.
        signal.raise_signal(signal.SIGINT)
    if answer is None:  # CPLEX did not stop when told, and is still running
        return Answer(Status.UNKNOWN, detail=run.watch.why_stopped())
    return answer


class _Run:
    """One run of CPLEX. All but the constructor runs in the thread that `watch` starts, and stops at a limit."""

    def __init__(self, job: Job) -> None:
        job.require_time_for(_COPY_IN + _COPY_OUT)
        self.job = job
        self.watch = job.watch()
        self.took_ctrl_c = False
        self._threads = engine_threads(job.limits, "CPLEX", _MOST_THREADS) or 0  # 0 leaves the number to CPLEX
        self._matrix = Matrix.of(job.problem)
        self._reported_objective = inf
        """The value of the last solution that went to the listener."""

    def copy_and_solve(self) -> Answer:
        from cplex import Aborter

        with _new_model(self.job.limits.verbose) as model, Aborter() as aborter:
            self._copy_into(model)
            self._set_parameters(model)
            model.use_aborter(aborter)
            if self.job.listener:
                self._follow_progress(model)
            self.watch.leave_if_unwanted()
            with self.watch.interrupting(aborter.abort):
                model.solve()
            self.watch.leave_if_unwanted()
            return self._read_answer(model)

    def _copy_into(self, model: Any) -> None:
        """Copy the problem. Giving types makes it a MIP, with a MIP's statuses, even if no variable is integer."""
        matrix = self._matrix
        model.variables.add(
            obj=matrix.costs,
            lb=[max(low, -_INFINITE) for low in matrix.lows],
            ub=[min(high, _INFINITE) for high in matrix.highs],
            types="".join("I" if is_integer else "C" for is_integer in matrix.is_integer),
        )
        model.linear_constraints.add(
            lin_expr=[[row.columns, row.factors] for row in matrix.rows],
            senses="".join(_SENSES[row.sense] for row in matrix.rows),
            rhs=[row.right_side for row in matrix.rows],
        )
        if self.job.is_warm:
            start = matrix.initial_values()
            model.MIP_starts.add([list(start), list(start.values())], model.MIP_starts.effort_level.auto)

    def _set_parameters(self, model: Any) -> None:
        """Set our own parameters, and then the user's."""
        parameters = model.parameters
        parameters.mip.tolerances.mipgap.set(RELATIVE_GAP)
        parameters.mip.tolerances.absmipgap.set(0)
        parameters.mip.tolerances.integrality.set(INTEGER_TOLERANCE)
        parameters.threads.set(self._threads)
        parameters.randomseed.set(int(self.job.limits.seed) % _SEED_COUNT)
        parameters.preprocessing.presolve.set(0 if self.job.presolve is False else 1)
        parameters.timelimit.set(min(_INFINITE, self.job.seconds(_COPY_OUT)))
        _set_options(model, self.job.options)

    def _follow_progress(self, model: Any) -> None:
        """Have CPLEX call `_report_progress` now and then.

        This takes an informational callback. A generic one either misses the root's solutions, or changes the search.
        """
        from cplex.callbacks import MIPInfoCallback

        report = self._report_progress

        class Reporter(MIPInfoCallback):  # type: ignore[misc]
            def __call__(self) -> None:
                report(self)

        model.register_callback(Reporter)

    def _report_progress(self, state: Any) -> None:
        """Pass the bound, and the best solution if it is new, to the listener, until CPLEX is told to stop."""
        listener = self.job.listener
        if listener is None or self.watch.reason is not None:
            return
        listener.on_bound(state.get_best_objective_value())
        if state.has_incumbent() and state.get_incumbent_objective_value() < self._reported_objective:
            self._reported_objective = state.get_incumbent_objective_value()
            listener.on_solution(self._matrix.variables, state.get_incumbent_values())

    def _read_answer(self, model: Any) -> Answer:
        solution = model.solution
        code = solution.status[solution.get_status()]
        has_solution = solution.get_solution_type() != solution.type.none
        status = translate("CPLEX", code, MEANINGS, has_solution)
        if has_solution:
            assign_values(self._matrix.variables, solution.get_values())
        bound = solution.MIP.get_best_objective()
        if not abs(bound) < _INFINITE:
            bound = -inf
        nodes = solution.progress.get_num_nodes_processed()
        detail = OWN_LIMIT if code in _OWN_LIMITS else self.watch.why_stopped()
        if code in _ABORTED and self.watch.reason is None:  # we did not tell CPLEX to stop, so Ctrl-C did
            self.took_ctrl_c = True
            detail = "the run was interrupted"
        return Answer(status, bound, nodes, detail)
