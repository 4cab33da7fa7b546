"""The back end for HiGHS, the default MILP solver, through highspy.

PuLP copies the model into HiGHS and the solution back. We take over the step in between, `callSolver`, to add a warm
start, the user's options and callbacks. The status and the bound are read from HiGHS itself.
"""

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

_OWN_LIMITS = ("kSolutionLimit", "kIterationLimit")
"""The statuses for limits that only a user's options set. The first also stands for a limit on nodes."""
MEANINGS = {
    "kOptimal": Status.OPTIMAL,
    "kInfeasible": Status.INFEASIBLE,
    "kUnboundedOrInfeasible": Status.INFEASIBLE,
    "kTimeLimit": Status.UNKNOWN,
    "kMemoryLimit": Status.UNKNOWN,
    "kInterrupt": Status.UNKNOWN,
    **dict.fromkeys(_OWN_LIMITS, Status.UNKNOWN),
}
"""Our status for each of HiGHS's. Any other is an error."""
_RESERVED = (
    r"tolerance|_gap|objective_(bound|target)|solve_relaxation|^infinite_|_matrix_value|^user_.*scale"
    r"|^time_limit|^threads|^random_seed|^output_flag|^log_to_console"
)
"""The pattern of the options that a user may not set, as we set them ourselves, or they could make a proof false."""
_PRESOLVE = {None: "choose", True: "on", False: "off"}
# The time to copy the model in, and the solution out, as multiples of the time that the model took to build.
_COPY_IN = 1.0
_COPY_OUT = 0.7
_MOST_THREADS = 1024  # HiGHS starts them all at once, and aborts if the system refuses one


def find_highs(options: Options = NO_OPTIONS) -> Backend:
    """The back end for HiGHS, once the user's options have been tried on an empty model."""
    trial = highspy.Highs()
    trial.silent()
    for key, value in options.items():
        lookup_status, _ = trial.getOptionType(key)
        if lookup_status != highspy.HighsStatus.kOk:
            require_known("HiGHS", key, [name for name in dir(trial.getOptions()) if not name.startswith("_")])
        require_harmless("HiGHS", key, _RESERVED)
        if trial.setOptionValue(key, value) != highspy.HighsStatus.kOk:
            raise bad_value("HiGHS", key, value)
    return _solve


def _solve(job: Job) -> Answer:
    run = _Run(job, mip=True)
    highs = run.finish()
    if highs is None:
        return run.answer_so_far()
    info = highs.getInfo()
    has_solution = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    code = highs.getModelStatus().name
    status = translate("HiGHS", code, MEANINGS, has_solution)
    was_solved_as_mip = info.mip_node_count >= 0  # a model without an integer variable is an LP, with no MIP bound
    if was_solved_as_mip:
        bound = info.mip_dual_bound
    elif status is Status.OPTIMAL:
        bound = highs.getObjectiveValue()
    else:
        bound = -inf
    detail = OWN_LIMIT if code in _OWN_LIMITS else run.watch.why_stopped()
    return Answer(status, bound, max(0, info.mip_node_count), detail)


def solve_relaxation(job: Job) -> float | None:
    """The optimum of the job's linear relaxation, or None if that is infeasible or unbounded."""
    run = _Run(job, mip=False)
    highs = run.finish()
    if highs is None:
        raise LimitReached(run.watch.why_stopped())
    if highs.getModelStatus() == highspy.HighsModelStatus.kUnbounded:
        return None
    status = translate("HiGHS", highs.getModelStatus().name, MEANINGS, has_solution=False)
    if status is Status.UNKNOWN:
        raise LimitReached(run.watch.why_stopped())
    return float(highs.getObjectiveValue()) if status is Status.OPTIMAL else None


class _Run:
    """One run of HiGHS, in a watched thread. With `mip` false, it solves the linear relaxation.

    HiGHS hears no interrupt while it is in an LP or a heuristic of a MIP, so at a limit it may have to be *left behind*
    in its thread. The run therefore keeps the last solution and bound that HiGHS has reported, to answer with those.
    """

    def __init__(self, job: Job, mip: bool) -> None:
        job.require_time_for(_COPY_IN + _COPY_OUT)
        self.job = job
        self.watch = job.watch()
        self._variables: list[Any] = []
        """Our own list of the variables. PuLP sorts its list on each use, when it looks empty to other threads."""
        self._last_values: list[float] = []
        self._last_bound = -inf
        self._solver = pulp.HiGHS(
            mip=mip,
            msg=job.limits.verbose,
            gapRel=RELATIVE_GAP,
            gapAbs=0,
            mip_feasibility_tolerance=INTEGER_TOLERANCE,
            threads=engine_threads(job.limits, "HiGHS", _MOST_THREADS) or 0,  # 0 leaves the number to HiGHS
            presolve=_PRESOLVE[job.presolve],
            random_seed=int(job.limits.seed),
            mip_heuristic_run_feasibility_jump=False,  # this heuristic finds only very slow schedules, and costs 10 ms
            mip_allow_restart=False,  # a restart of HiGHS 1.16 can cut off the optimum, even in a well-scaled model
        )
        self._solver.callSolver = self._call_highs

    def finish(self) -> Any:
        """Run HiGHS, and return its `Highs` object, or None if it was left behind."""
        return self.watch.run(self._copy_and_solve)

    def answer_so_far(self) -> Answer:
        """The answer of a run that was left behind, from what HiGHS had reported until then."""
        if not self._last_values:
            return Answer(Status.UNKNOWN, self._last_bound, detail=self.watch.why_stopped())
        assign_values(self._variables, self._last_values)
        return Answer(Status.FEASIBLE, self._last_bound, detail=self.watch.why_stopped())

    # The remaining methods run in the solver's thread.

    def _copy_and_solve(self) -> Any:
        try:
            self.job.problem.solve(self._solver)
        except KeyError as error:
            # PuLP 3 does not know every status of HiGHS, and then fails before it has copied the solution back.
            if not isinstance(error.args[0], highspy.HighsModelStatus):
                raise
            assign_values(self._variables, self._highs.getSolution().col_value)
        return self._highs

    def _call_highs(self, problem: Any, **_: Any) -> None:
        """Set up and run HiGHS. PuLP calls this after it has copied the model in."""
        self.watch.leave_if_unwanted()
        highs = problem.solverModel
        self._highs = highs
        self._variables = list(problem.variables())
        if self.job.is_warm:
            self._set_warm_start()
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

    def _set_warm_start(self) -> None:
        """Give HiGHS the values that the variables hold. PuLP 3 has no warm start for HiGHS of its own."""
        start = {
            column: variable.varValue
            for column, variable in enumerate(self._variables)
            if variable.varValue is not None
        }
        self._highs.setSolution(len(start), list(start), list(start.values()))

    def _keep_solution(self, event: Any) -> None:
        """HiGHS calls this with each better solution."""
        self._last_values = event.data_out.mip_solution.tolist()
        is_told_to_stop = self.watch.reason is not None
        if self.job.listener and not is_told_to_stop:
            self.job.listener.on_solution(self._variables, self._last_values)

    def _keep_bound_or_stop(self, event: Any) -> None:
        """HiGHS calls this now and then, to ask whether it should stop."""
        if self.watch.reason is not None:
            event.interrupt()
        elif event.data_out.mip_dual_bound != self._last_bound:
            self._last_bound = event.data_out.mip_dual_bound
            if self.job.listener:
                self.job.listener.on_bound(self._last_bound)
