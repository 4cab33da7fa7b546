"""The back end for the MILP solver SCIP, through PySCIPOpt.

PuLP copies the model into SCIP and the solution back. We take over the step in between, `callSolver`, to set the
parameters and follow the progress. The status and the bound are read from SCIP itself.
"""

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
"""The statuses for limits that only a user's options set."""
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
"""Our status for each of SCIP's. Any other is an error."""
_RESERVED = r"^numerics/|^limits/(gap|absgap|time|memory|primal|dual|objectivestop)|^lp/threads|randomseedshift|ctrlc"
"""The pattern of the options that a user may not set, as we set them ourselves, or they could make a proof false."""
_BOOLEANS = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}
# The time to copy the model in, and the solution out, as multiples of the time that the model took to build.
_COPY_IN = 2.5
_COPY_OUT = 1.2
_MOST_THREADS = 64
_LONGEST_SECONDS = 1e20


def find_scip(options: Options = NO_OPTIONS) -> Backend:
    """The back end for SCIP, once the user's options have been tried on an empty model."""
    if not pulp.SCIP_PY().available():
        raise NotApplicableError("SCIP is not installed. Install it with: pip install pyscipopt")
    if options:
        import pyscipopt

        _set_options(pyscipopt.Model(), options)
    return _solve


def _set_options(scip: Any, options: Options) -> None:
    """Check the user's options and set them. Each is converted to the type of its parameter's present value."""
    if not options:
        return
    present = scip.getParams()
    for key, value in options.items():
        require_known("SCIP", key, present)
        require_harmless("SCIP", key, _RESERVED)
        kind = type(present[key])
        try:
            scip.setParam(key, _BOOLEANS[value.lower()] if kind is bool else kind(value))
        except (KeyError, ValueError, TypeError, OverflowError):
            raise bad_value("SCIP", key, value) from None


def _solve(job: Job) -> Answer:
    threads = engine_threads(job.limits, "SCIP", _MOST_THREADS)
    job.require_time_for(_COPY_IN + _COPY_OUT)
    solver = pulp.SCIP_PY(msg=job.limits.verbose, gapRel=RELATIVE_GAP, warmStart=job.is_warm)
    watch = job.watch()

    def call_scip(problem: Any, **_: Any) -> None:
        """Set up and run SCIP. PuLP calls this in the solver's thread, after it has copied the model in."""
        watch.leave_if_unwanted()
        scip = problem.solverModel
        _set_parameters(scip, job, threads)
        if job.listener:
            _follow_progress(scip, list(problem.variables()), job.listener, watch)
        scip.setParam("limits/time", min(_LONGEST_SECONDS, job.seconds(_COPY_OUT)))
        watch.interrupt = lambda: _interrupt(scip)
        scip.optimizeNogil()  # without Python's global lock, so that the caller's thread can go on watching
        watch.leave_if_unwanted()

    solver.callSolver = call_scip
    if watch.run(lambda: job.problem.solve(solver)) is None:  # SCIP did not stop when told, and is still running
        return Answer(Status.UNKNOWN, detail=watch.why_stopped())
    return _read_answer(job.problem.solverModel, watch)


def _set_parameters(scip: Any, job: Job, threads: int | None) -> None:
    """Set our own parameters, all but the time limit, and then the user's."""
    scip.setParam("randomization/randomseedshift", int(job.limits.seed))
    if job.presolve is False:
        scip.setParam("presolving/maxrounds", 0)
    scip.setParam("lp/threads", threads or 0)  # the search itself has one thread
    scip.setParam("misc/catchctrlc", False)  # Ctrl-C is for Python to hear
    scip.setParam("limits/memory", engine_megabytes(job.limits))
    _set_options(scip, job.options)


def _read_answer(scip: Any, watch: Watch[Any]) -> Answer:
    code = scip.getStatus()
    status = translate("SCIP", code, MEANINGS, has_solution=scip.getNSols() > 0)
    bound = -inf if scip.isInfinity(-scip.getDualbound()) else scip.getDualbound()
    if code == "memlimit":
        detail = f"the memory limit of {watch.limits.memory_limit} MB was reached"
    elif code in _OWN_LIMITS:
        detail = OWN_LIMIT
    else:
        detail = watch.why_stopped()
    return Answer(status, bound, scip.getNTotalNodes(), detail)


def _follow_progress(scip: Any, variables: list[Any], listener: Listener, watch: Watch[Any]) -> None:
    """Have SCIP tell the listener of each better solution, as values for the PuLP `variables`, and of its bound."""
    from pyscipopt.scip import PY_SCIP_EVENTTYPE as EVENTS

    by_name = {column.name: column for column in scip.getVars()}
    columns = [by_name[variable.name] for variable in variables]

    def on_solution(model: Any, _event: Any) -> None:
        if watch.reason is None:  # once told to stop, SCIP must not write to the variables any more
            best = model.getBestSol()
            listener.on_solution(variables, [best[column] for column in columns])

    def on_bound(model: Any, _event: Any) -> None:
        listener.on_bound(model.getDualbound())

    scip.attachEventHandlerCallback(on_solution, [EVENTS.BESTSOLFOUND])
    # LPSOLVED comes only after a node's last round of cuts, which at the root can take the whole run.
    # An older SCIP has no event for a better bound, so there each new cut is the occasion to read it.
    between_cuts = getattr(EVENTS, "DUALBOUNDIMPROVED", EVENTS.ROWADDEDLP)
    scip.attachEventHandlerCallback(on_bound, [between_cuts, EVENTS.LPSOLVED, EVENTS.NODEFOCUSED])


def _interrupt(scip: Any) -> None:
    with suppress(Exception):  # SCIP refuses between two of its stages, and the watch then asks again
        scip.interruptSolve()
