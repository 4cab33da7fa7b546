"""Any other solver that PuLP finds. Only PuLP's status is at hand, so it is believed only when no limit was near."""

from functools import partial
from inspect import signature
from math import ceil, isfinite
from typing import Any

import pulp

from ddt.core.errors import NotApplicableError
from ddt.core.result import Status
from ddt.models.milp.backends.answer import RELATIVE_GAP, Answer, Backend, Job

_NOT_MILP = {"CPSAT", "GLOP", "CLARABEL"}  # they would round our continuous variables, or relax our binary ones
_NO_GAP_BY_DEFAULT = {"GLPK_CMD", "PYGLPK"}
_PACKAGES = {"GUROBI": "gurobipy", "CPLEX_PY": "cplex", "XPRESS_PY": "xpress", "MOSEK": "mosek", "COPT": "coptpy"}
_COPY = 3.0  # in build times


def find_other(name: str) -> Backend:
    known = [solver for solver in pulp.listSolvers() if solver not in _NOT_MILP]
    matches = [solver for solver in known if solver.upper() in (name.upper() + end for end in ("", "_PY", "_CMD"))]
    if not matches:
        raise NotApplicableError(f"unknown MILP back end {name!r}; use highs, cbc, scip, or one of {', '.join(known)}")
    for match in matches:
        if (solver := pulp.getSolver(match, msg=False)).available():
            return partial(_solve, type(solver))
    packages = [f"pip install {_PACKAGES[match]}" for match in matches if match in _PACKAGES]
    remedy = packages[0] if packages else "its own installer, and put its program on the PATH"
    raise NotApplicableError(f"PuLP cannot find {' or '.join(matches)}. Install it with {remedy}")


def _solve(kind: Any, job: Job) -> Answer:
    limits, problem = job.limits, job.problem
    seconds, accepted = job.seconds(_COPY), signature(kind).parameters
    wishes = {
        "msg": limits.verbose,
        "timeLimit": ceil(seconds) if isfinite(seconds) else None,  # some take whole seconds only
        "gapRel": RELATIVE_GAP,
        "threads": limits.threads,
        "randomSeed": limits.seed,
    }
    began = limits.elapsed()
    returned = problem.solve(
        kind(**{key: value for key, value in wishes.items() if key in accepted and value is not None})
    )
    if isinstance(returned, int):  # PuLP 3
        optimal, infeasible = problem.sol_status == pulp.LpSolutionOptimal, returned == pulp.LpStatusInfeasible
    else:
        optimal, infeasible = returned.status.name in ("Optimal", "GapLimit"), returned.status.name == "Infeasible"
    if limits.elapsed() - began >= 0.9 * seconds:
        return Answer(Status.FEASIBLE)
    if infeasible:
        return Answer(Status.INFEASIBLE)
    if not optimal:
        return Answer(Status.FEASIBLE, detail=f"{kind.name} stopped without a proof")
    if "gapRel" not in accepted and kind.name not in _NO_GAP_BY_DEFAULT:
        return Answer(Status.FEASIBLE, detail=f"PuLP cannot set the gap at which {kind.name} stops")
    return Answer(Status.OPTIMAL, (pulp.value(problem.objective) or 0) * (1 - RELATIVE_GAP))
