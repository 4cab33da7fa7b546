"""HiGHS, through highspy."""

from typing import Any

import highspy
import pulp

from ddt.core.limits import LimitReached
from ddt.core.result import Status
from ddt.models.milp.backends.answer import RELATIVE_GAP, Answer, Job, translate

MEANINGS = {
    "kOptimal": Status.OPTIMAL,
    "kInfeasible": Status.INFEASIBLE,
    "kUnboundedOrInfeasible": Status.INFEASIBLE,  # no cost is negative, so the model is not unbounded
    "kTimeLimit": Status.UNKNOWN,
    "kMemoryLimit": Status.UNKNOWN,
    "kInterrupt": Status.UNKNOWN,
}


_COPY_IN, _COPY_OUT = 1.0, 0.7  # in build times

_pool_size = 0  # HiGHS has one pool of threads for the process, and refuses a model that asks for another size


def solve_highs(job: Job) -> Answer:
    highs = _run(job, mip=True)
    info = highs.getInfo()
    has_solution = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    status = translate("HiGHS", highs.getModelStatus().name, MEANINGS, has_solution)
    # A model with no agent has no integer variable, and then no MIP bound.
    bound = info.mip_dual_bound if info.mip_node_count >= 0 else 0
    return Answer(status, bound, max(0, info.mip_node_count))


def solve_relaxation(job: Job) -> float | None:
    highs = _run(job, mip=False)
    status = translate("HiGHS", highs.getModelStatus().name, MEANINGS, has_solution=False)
    if status is Status.UNKNOWN:
        raise LimitReached("the time limit was reached")
    return float(highs.getObjectiveValue()) if status is Status.OPTIMAL else None


def _run(job: Job, mip: bool) -> Any:
    global _pool_size
    limits = job.limits
    job.seconds(_COPY_IN + _COPY_OUT)
    if (threads := limits.threads or 0) != _pool_size:
        highspy.Highs.resetGlobalScheduler(True)
        _pool_size = threads
    solver = pulp.HiGHS(
        mip=mip,
        msg=limits.verbose,
        gapRel=RELATIVE_GAP,
        gapAbs=0,
        threads=threads,
        presolve="choose" if job.presolve else "off",
        random_seed=limits.seed,
        mip_heuristic_run_feasibility_jump=False,  # its schedules are very slow ones, and it costs 10 ms on any model
    )

    def run(problem: Any, **_: Any) -> None:
        """Called after PuLP has copied the model over. PuLP 3 has no warm start for HiGHS of its own."""
        highs = problem.solverModel
        if job.is_warm:
            known = {column: v.varValue for column, v in enumerate(problem.variables()) if v.varValue is not None}
            highs.setSolution(len(known), list(known), list(known.values()))
        highs.setOptionValue("time_limit", job.seconds(_COPY_OUT))
        highs.run()

    solver.callSolver = run
    job.problem.solve(solver)
    return job.problem.solverModel
