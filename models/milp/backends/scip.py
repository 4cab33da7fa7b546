"""SCIP, through PySCIPOpt."""

from typing import Any

import pulp

from ddt.core.errors import NotApplicableError
from ddt.core.result import Status
from ddt.models.milp.backends.answer import RELATIVE_GAP, Answer, Backend, Job, translate

MEANINGS = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,  # the gap that we asked for; the bound is read as well
    "infeasible": Status.INFEASIBLE,
    "inforunbd": Status.INFEASIBLE,  # no cost is negative, so the model is not unbounded
    "timelimit": Status.UNKNOWN,
    "memlimit": Status.UNKNOWN,
}
_COPY_IN, _COPY_OUT = 2.5, 1.2  # in build times


def find_scip() -> Backend:
    if not pulp.SCIP_PY().available():
        raise NotApplicableError("SCIP is not installed. Install it with: pip install pyscipopt")
    return _solve


def _solve(job: Job) -> Answer:
    limits = job.limits
    job.seconds(_COPY_IN + _COPY_OUT)
    solver = pulp.SCIP_PY(msg=limits.verbose, gapRel=RELATIVE_GAP, warmStart=job.is_warm)

    def run(problem: Any, **_: Any) -> None:
        scip = problem.solverModel
        scip.setParam("randomization/randomseedshift", limits.seed)
        if not job.presolve:
            scip.setParam("presolving/maxrounds", 0)
        scip.setParam("lp/threads", limits.threads or 0)  # the search itself has one thread
        scip.setParam("limits/memory", limits.memory_limit)
        scip.setParam("limits/time", min(1e20, job.seconds(_COPY_OUT)))
        scip.optimize()

    solver.callSolver = run
    job.problem.solve(solver)
    scip = job.problem.solverModel
    if (code := scip.getStatus()) == "userinterrupt":
        raise KeyboardInterrupt
    status = translate("SCIP", code, MEANINGS, scip.getNSols() > 0)
    limit = "memory" if code == "memlimit" else "time"
    return Answer(status, scip.getDualbound(), scip.getNTotalNodes(), f"the {limit} limit was reached")
