"""SCIP, through PySCIPOpt."""

from contextlib import suppress
from math import inf
from typing import Any

import pulp

from ddt.core.errors import NotApplicableError
from ddt.core.result import Status
from ddt.models.running.budget import engine_megabytes, engine_threads
from ddt.models.running.milp.backends.answer import OWN_LIMIT, RELATIVE_GAP, Answer, Backend, Job, Listener, translate
from ddt.models.running.options import NO_OPTIONS, Options, bad_value, require_harmless, require_known
from ddt.models.running.watch import Watch

_OWN_LIMITS = ("nodelimit", "totalnodelimit", "stallnodelimit", "sollimit", "bestsollimit", "restartlimit")
MEANINGS = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,  # the gap that we asked for; the bound is read as well
    "infeasible": Status.INFEASIBLE,
    "inforunbd": Status.INFEASIBLE,
    "timelimit": Status.UNKNOWN,
    "memlimit": Status.UNKNOWN,
    "userinterrupt": Status.UNKNOWN,
    **dict.fromkeys(_OWN_LIMITS, Status.UNKNOWN),
}
_RESERVED = r"^numerics/|^limits/(gap|absgap|time|memory|primal|dual|objectivestop)|^lp/threads|randomseedshift|ctrlc"
_COPY_IN, _COPY_OUT = 2.5, 1.2  # in build times
_MOST_THREADS = 64
_TRUTH = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}


def find_scip(options: Options = NO_OPTIONS) -> Backend:
    if not pulp.SCIP_PY().available():
        raise NotApplicableError("SCIP is not installed. Install it with: pip install pyscipopt")
    if options:
        import pyscipopt

        _set_options(pyscipopt.Model(), options)
    return _solve


def _set_options(scip: Any, options: Options) -> None:
    present = scip.getParams() if options else {}
    for key, value in options.items():
        require_known("SCIP", key, present)
        require_harmless("SCIP", key, _RESERVED)
        kind = type(present[key])
        try:
            scip.setParam(key, _TRUTH[value.lower()] if kind is bool else kind(value))
        except (KeyError, ValueError, TypeError, OverflowError):
            raise bad_value("SCIP", key, value) from None


def _solve(job: Job) -> Answer:
    limits = job.limits
    threads = engine_threads(limits, "SCIP", _MOST_THREADS)
    job.seconds(_COPY_IN + _COPY_OUT)
    solver = pulp.SCIP_PY(msg=limits.verbose, gapRel=RELATIVE_GAP, warmStart=job.is_warm)
    watch = job.watch()

    def call_scip(problem: Any, **_: Any) -> None:
        watch.leave_if_unwanted()
        scip = problem.solverModel
        scip.setParam("randomization/randomseedshift", int(limits.seed))
        if job.presolve is False:
            scip.setParam("presolving/maxrounds", 0)
        scip.setParam("lp/threads", threads or 0)  # the search itself has one thread
        scip.setParam("misc/catchctrlc", False)  # that is for Python to hear
        scip.setParam("limits/memory", engine_megabytes(limits))
        _set_options(scip, job.options)
        if job.listener:
            _report_progress(scip, list(problem.variables()), job.listener, watch)
        scip.setParam("limits/time", min(1e20, job.seconds(_COPY_OUT)))
        watch.interrupt = lambda: _interrupt(scip)
        scip.optimizeNogil()
        watch.leave_if_unwanted()

    solver.callSolver = call_scip
    if watch.run(lambda: job.problem.solve(solver)) is None:
        return Answer(Status.UNKNOWN, detail=watch.why_stopped())
    scip = job.problem.solverModel
    code = scip.getStatus()
    status = translate("SCIP", code, MEANINGS, scip.getNSols() > 0)
    details = {"memlimit": f"the memory limit of {limits.memory_limit} MB was reached"}
    details |= dict.fromkeys(_OWN_LIMITS, OWN_LIMIT)
    bound = -inf if scip.isInfinity(-scip.getDualbound()) else scip.getDualbound()
    return Answer(status, bound, scip.getNTotalNodes(), details.get(code, watch.why_stopped()))


def _report_progress(scip: Any, variables: list[Any], listener: Listener, watch: Watch[Any]) -> None:
    from pyscipopt.scip import PY_SCIP_EVENTTYPE as EVENTS

    by_name = {column.name: column for column in scip.getVars()}
    columns = [by_name[variable.name] for variable in variables]

    def on_solution(model: Any, _event: Any) -> None:
        if watch.reason is None:
            best = model.getBestSol()
            listener.on_solution(variables, [best[column] for column in columns])

    scip.attachEventHandlerCallback(on_solution, [EVENTS.BESTSOLFOUND])
    # LPSOLVED comes only after a node's last round of cuts, which at the root can take the whole run.
    # An older SCIP has no event for a better bound, so there each new cut is the occasion to read it.
    between_cuts = getattr(EVENTS, "DUALBOUNDIMPROVED", EVENTS.ROWADDEDLP)
    scip.attachEventHandlerCallback(
        lambda model, _event: listener.on_bound(model.getDualbound()),
        [between_cuts, EVENTS.LPSOLVED, EVENTS.NODEFOCUSED],
    )


def _interrupt(scip: Any) -> None:
    with suppress(Exception):  # SCIP refuses between two of its stages, and the watch then asks again
        scip.interruptSolve()
