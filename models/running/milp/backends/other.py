"""Any other solver that PuLP finds. Only PuLP's status is at hand, so it is believed only when no limit was near."""

from functools import partial
from inspect import signature
from math import floor, isfinite
from typing import Any

import pulp

from ddt.core.errors import MethodError, NotApplicableError, in_brief
from ddt.core.result import Status
from ddt.models.running.milp.backends.answer import RELATIVE_GAP, Answer, Backend, Job, UnboundedError, lowered
from ddt.models.running.milp.backends.scratch import scratch_folder
from ddt.models.running.watch import Watch

_NOT_MILP = {"CPSAT", "GLOP", "CLARABEL"}  # they would round our continuous variables, or relax our binary ones
_NO_GAP_BY_DEFAULT = {"GLPK_CMD", "PYGLPK"}
# PuLP passes on these solvers' own word for "infeasible". For others, it may stand for any run without a solution.
_INFEASIBLE_IS_A_PROOF = {"GLPK_CMD"}
_PACKAGES = {"XPRESS_PY": "xpress", "MOSEK": "mosek", "COPT": "coptpy"}
_COPY = 3.0  # in build times
_NEAR_THE_LIMIT = 0.9


def find_other(name: str) -> Backend:
    known = [solver for solver in pulp.listSolvers() if solver not in _NOT_MILP]
    matches = [solver for solver in known if solver.upper() in (name.upper() + end for end in ("", "_PY", "_CMD"))]
    if not matches:
        ours = "highs, cbc, scip, gurobi, cplex"
        raise NotApplicableError(f"unknown MILP back end {name!r}; use {ours}, or one of {', '.join(known)}")
    for match in matches:
        if (solver := pulp.getSolver(match, msg=False)).available():
            return partial(_solve, type(solver))
    packages = [f"pip install {_PACKAGES[match]}" for match in matches if match in _PACKAGES]
    remedy = packages[0] if packages else "its own installer, and put its program on the PATH"
    raise NotApplicableError(f"PuLP cannot find {' or '.join(matches)}. Install it with {remedy}")


def _solve(kind: Any, job: Job) -> Answer:
    limits, problem = job.limits, job.problem
    seconds, accepted = job.seconds(_COPY), signature(kind).parameters
    if isfinite(seconds):
        seconds = max(1, floor(seconds))  # some take whole seconds only
    wishes = {
        "msg": limits.verbose,
        "timeLimit": seconds if isfinite(seconds) else None,
        "gapRel": RELATIVE_GAP,
        "threads": limits.threads,
        "randomSeed": limits.seed,
        "warmStart": job.is_warm or None,
    }
    solver = kind(**{key: value for key, value in wishes.items() if key in accepted and value is not None})
    watch: Watch[Any] = Watch(limits)
    began = limits.elapsed()
    with scratch_folder() as folder:
        solver.tmpDir = str(folder)
        try:
            returned = watch.run(lambda: problem.solve(solver))
        except (pulp.PulpSolverError, OSError) as error:
            if limits.remaining():  # otherwise it was cut short, or Ctrl-C reached its program too
                raise MethodError(f"{kind.name} failed: {in_brief(error)}") from None
            returned = None
    if returned is None:
        return Answer(Status.UNKNOWN, detail=watch.why_stopped())
    if isinstance(returned, int):  # PuLP 3
        optimal, verdict = problem.sol_status == pulp.LpSolutionOptimal, pulp.LpStatus[returned]
    else:
        optimal, verdict = returned.status.name in ("Optimal", "GapLimit"), returned.status.name
    if not limits.remaining() or limits.elapsed() - began >= _NEAR_THE_LIMIT * seconds:
        return Answer(Status.FEASIBLE, detail=watch.why_stopped())
    if verdict == "Unbounded":
        raise UnboundedError
    if verdict == "Infeasible":
        if kind.name in _INFEASIBLE_IS_A_PROOF:
            return Answer(Status.INFEASIBLE)
        doubt = f"{kind.name} says infeasible, which PuLP may also report for a run that failed, so it is no proof"
        return Answer(Status.UNKNOWN, detail=doubt)
    if not optimal:
        return Answer(Status.FEASIBLE, detail=f"{kind.name} stopped without a proof")
    if "gapRel" not in accepted and kind.name not in _NO_GAP_BY_DEFAULT:
        return Answer(Status.FEASIBLE, detail=f"PuLP cannot set the gap at which {kind.name} stops")
    return Answer(Status.OPTIMAL, lowered(pulp.value(problem.objective) or 0, RELATIVE_GAP))
