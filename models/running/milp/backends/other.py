"""The back end for any other MILP solver that PuLP finds, such as GLPK.

Here we have only PuLP's account of a run. It has no bound, and PuLP 3 calls a time-out "Optimal". So an optimum is
believed only if the run ended well before its time limit, and we know the gap at which the solver stops.
"""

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

_NOT_MILP = {"CPSAT", "GLOP", "CLARABEL"}
"""These solvers would round our continuous variables, or relax our binary ones."""
_NO_GAP_BY_DEFAULT = {"GLPK_CMD", "PYGLPK"}
"""These solvers close the gap fully, so it does no harm if PuLP cannot set one."""
_INFEASIBLE_IS_A_PROOF = {"GLPK_CMD"}
"""PuLP passes on these solvers' own word for "infeasible". For others, it may stand for any run without a solution."""
_PACKAGES = {"XPRESS_PY": "xpress", "MOSEK": "mosek", "COPT": "coptpy"}
"""The solvers that pip can install, with their packages."""
_COPY_RESERVE = 3.0
"""The time to keep for copying the model in and the solution out, as a multiple of the model's time to build."""
_NEAR_THE_LIMIT = 0.9
"""A run that took this share of its time limit may have been ended by that limit."""


def find_other(name: str) -> Backend:
    """The back end for a solver of PuLP's. The name may be in any case, and may lack PuLP's ending `_PY` or `_CMD`."""
    known = [solver for solver in pulp.listSolvers() if solver not in _NOT_MILP]
    spellings = [name.upper() + ending for ending in ("", "_PY", "_CMD")]
    matches = [solver for solver in known if solver.upper() in spellings]
    if not matches:
        ours = "highs, cbc, scip, gurobi, cplex"
        raise NotApplicableError(f"unknown MILP back end {name!r}; use {ours}, or one of {', '.join(known)}")
    for match in matches:
        solver = pulp.getSolver(match, msg=False)
        if solver.available():
            return partial(_solve, type(solver))
    commands = [f"pip install {_PACKAGES[match]}" for match in matches if match in _PACKAGES]
    remedy = commands[0] if commands else "its own installer, and put its program on the PATH"
    raise NotApplicableError(f"PuLP cannot find {' or '.join(matches)}. Install it with {remedy}")


def _solve(solver_class: Any, job: Job) -> Answer:
    limits = job.limits
    seconds = job.seconds(_COPY_RESERVE)
    if isfinite(seconds):
        seconds = max(1, floor(seconds))  # some solvers take whole seconds only
    solver = _new_solver(solver_class, job, seconds)
    watch: Watch[Any] = Watch(limits)
    began = limits.elapsed()
    with scratch_folder() as folder:
        solver.tmpDir = str(folder)
        try:
            returned = watch.run(lambda: job.problem.solve(solver))
        except (pulp.PulpSolverError, OSError) as error:
            if limits.remaining():
                raise MethodError(f"{solver_class.name} failed: {in_brief(error)}") from None
            returned = None  # the solver was cut short, or Ctrl-C reached its program too
    if returned is None:
        return Answer(Status.UNKNOWN, detail=watch.why_stopped())

    if isinstance(returned, int):  # PuLP 3 returns a code, and PuLP 4 an object
        is_optimal = job.problem.sol_status == pulp.LpSolutionOptimal
        verdict = pulp.LpStatus[returned]
    else:
        is_optimal = returned.status.name in ("Optimal", "GapLimit")
        verdict = returned.status.name
    if not limits.remaining() or limits.elapsed() - began >= _NEAR_THE_LIMIT * seconds:
        # The verdict may hide a time-out. The variables may still hold a schedule, which the checker will judge.
        return Answer(Status.FEASIBLE, detail=watch.why_stopped())
    return _answer_of_finished_run(solver_class, job.problem, verdict, is_optimal)


def _new_solver(solver_class: Any, job: Job, seconds: float) -> Any:
    """A solver with those of our settings that its class accepts."""
    settings = {
        "msg": job.limits.verbose,
        "timeLimit": seconds if isfinite(seconds) else None,
        "gapRel": RELATIVE_GAP,
        "threads": job.limits.threads,
        "randomSeed": job.limits.seed,
        "warmStart": True if job.is_warm else None,
    }
    accepted = signature(solver_class).parameters
    return solver_class(**{key: value for key, value in settings.items() if key in accepted and value is not None})


def _answer_of_finished_run(solver_class: Any, problem: Any, verdict: str, is_optimal: bool) -> Answer:
    """What PuLP's verdict proves, for a run that ended well before its time limit."""
    name = solver_class.name
    if verdict == "Unbounded":
        raise UnboundedError
    if verdict == "Infeasible":
        if name in _INFEASIBLE_IS_A_PROOF:
            return Answer(Status.INFEASIBLE)
        doubt = f"{name} says infeasible, which PuLP may also report for a run that failed, so it is no proof"
        return Answer(Status.UNKNOWN, detail=doubt)
    if not is_optimal:
        return Answer(Status.FEASIBLE, detail=f"{name} stopped without a proof")
    is_gap_known = "gapRel" in signature(solver_class).parameters or name in _NO_GAP_BY_DEFAULT
    if not is_gap_known:
        return Answer(Status.FEASIBLE, detail=f"PuLP cannot set the gap at which {name} stops")
    # The solver has proved that no solution is better than its own by more than the gap.
    return Answer(Status.OPTIMAL, lowered(pulp.value(problem.objective) or 0, RELATIVE_GAP))
