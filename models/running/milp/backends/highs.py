"""HiGHS, through highspy."""

from math import inf
from typing import Any

import highspy
import pulp

from ddt.core.limits import LimitReached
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
from ddt.models.running.options import NO_OPTIONS, Options, bad_value, require_harmless, require_known

MEANINGS = {
    "kOptimal": Status.OPTIMAL,
    "kInfeasible": Status.INFEASIBLE,
    "kUnboundedOrInfeasible": Status.INFEASIBLE,
    "kTimeLimit": Status.UNKNOWN,
    "kMemoryLimit": Status.UNKNOWN,
    "kInterrupt": Status.UNKNOWN,
    "kSolutionLimit": Status.UNKNOWN,  # of nodes or solutions
    "kIterationLimit": Status.UNKNOWN,
}
_RESERVED = (
    r"tolerance|_gap|objective_(bound|target)|solve_relaxation|^infinite_|_matrix_value|^user_.*scale"
    r"|^time_limit|^threads|^random_seed|^output_flag|^log_to_console"
)
_COPY_IN, _COPY_OUT = 1.0, 0.7  # in build times
_MOST_THREADS = 1024  # it starts them all at once, and aborts if the system refuses one


def find_highs(options: Options = NO_OPTIONS) -> Backend:
    trial = highspy.Highs()
    trial.silent()
    for key, value in options.items():
        if trial.getOptionType(key)[0] != highspy.HighsStatus.kOk:
            require_known("HiGHS", key, [name for name in dir(trial.getOptions()) if not name.startswith("_")])
        require_harmless("HiGHS", key, _RESERVED)
        if trial.setOptionValue(key, value) != highspy.HighsStatus.kOk:
            raise bad_value("HiGHS", key, value)
    return _solve


def _solve(job: Job) -> Answer:
    run = _Run(job, mip=True)
    if (highs := run.finish()) is None:
        return run.last_report()
    info = highs.getInfo()
    has_solution = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    code = highs.getModelStatus().name
    status = translate("HiGHS", code, MEANINGS, has_solution)
    bound = info.mip_dual_bound
    if info.mip_node_count < 0:  # without an integer variable, there is no MIP bound
        bound = highs.getObjectiveValue() if status is Status.OPTIMAL else -inf
    detail = OWN_LIMIT if code in ("kSolutionLimit", "kIterationLimit") else run.watch.why_stopped()
    return Answer(status, bound, max(0, info.mip_node_count), detail)


def solve_relaxation(job: Job) -> float | None:
    run = _Run(job, mip=False)
    highs = run.finish()
    if highs is not None and highs.getModelStatus() == highspy.HighsModelStatus.kUnbounded:
        return None
    if highs is None or (status := translate("HiGHS", highs.getModelStatus().name, MEANINGS, False)) is Status.UNKNOWN:
        raise LimitReached(run.watch.why_stopped())
    return float(highs.getObjectiveValue()) if status is Status.OPTIMAL else None


class _Run:
    """It keeps what HiGHS reports on the way, since HiGHS hears no interrupt in an LP or a heuristic of a MIP."""

    def __init__(self, job: Job, mip: bool) -> None:
        job.seconds(_COPY_IN + _COPY_OUT)
        self.job = job
        self.watch = job.watch()
        self._variables: list[Any] = []
        """A copy: PuLP sorts its own list on each use, and meanwhile it looks empty to other threads."""
        self._values: list[float] = []
        self._bound = -inf
        self._solver = pulp.HiGHS(
            mip=mip,
            msg=job.limits.verbose,
            gapRel=RELATIVE_GAP,
            gapAbs=0,
            mip_feasibility_tolerance=INTEGER_TOLERANCE,
            threads=engine_threads(job.limits, "HiGHS", _MOST_THREADS) or 0,
            presolve={None: "choose", True: "on", False: "off"}[job.presolve],
            random_seed=int(job.limits.seed),
            mip_heuristic_run_feasibility_jump=False,  # its schedules are very slow ones, and it costs 10 ms
        )
        self._solver.callSolver = self._call_highs

    def finish(self) -> Any:
        """The `Highs` object after its run, or None if it was left behind."""
        return self.watch.run(self._copy_and_solve)

    def _copy_and_solve(self) -> Any:
        try:
            self.job.problem.solve(self._solver)
        except KeyError as error:  # PuLP 3 does not know each status of HiGHS
            if not isinstance(error.args[0], highspy.HighsModelStatus):
                raise
            assign_values(self._variables, self._highs.getSolution().col_value)
        return self._highs

    def last_report(self) -> Answer:
        if not self._values:
            return Answer(Status.UNKNOWN, self._bound, detail=self.watch.why_stopped())
        assign_values(self._variables, self._values)
        return Answer(Status.FEASIBLE, self._bound, detail=self.watch.why_stopped())

    def _call_highs(self, problem: Any, **_: Any) -> None:
        """Called after PuLP has copied the model over. PuLP 3 has no warm start for HiGHS of its own."""
        self.watch.leave_if_unwanted()
        highs = self._highs = problem.solverModel
        self._variables = list(problem.variables())
        if self.job.is_warm:
            known = {column: v.varValue for column, v in enumerate(self._variables) if v.varValue is not None}
            highs.setSolution(len(known), list(known), list(known.values()))
        for key, value in self.job.options.items():
            highs.setOptionValue(key, value)
        highs.setOptionValue("time_limit", self.job.seconds(_COPY_OUT))
        highs.cbMipImprovingSolution.subscribe(self._keep_solution)
        highs.cbMipInterrupt.subscribe(self._keep_bound_or_stop)
        try:
            highs.run()
        finally:
            highs.clearCallbacks()
        self.watch.leave_if_unwanted()

    def _keep_solution(self, event: Any) -> None:
        self._values = event.data_out.mip_solution.tolist()
        if self.job.listener and self.watch.reason is None:
            self.job.listener.on_solution(self._variables, self._values)

    def _keep_bound_or_stop(self, event: Any) -> None:
        if self.watch.reason is not None:
            event.interrupt()
        elif event.data_out.mip_dual_bound != self._bound:
            self._bound = event.data_out.mip_dual_bound
            if self.job.listener:
                self.job.listener.on_bound(self._bound)
