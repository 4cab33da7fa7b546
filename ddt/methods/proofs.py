"""Making certificates."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from ddt.certificates.certificate import Certificate
from ddt.core.collector import collector_paused
from ddt.core.errors import MethodError
from ddt.core.instance import Instance, require_instance
from ddt.core.limits import DEFAULT_MEMORY_MB, Limits, Progress
from ddt.core.numbers import readable
from ddt.core.result import Result, Status
from ddt.methods.portfolios import PORTFOLIOS
from ddt.methods.solve import checked, explained
from ddt.methods.table import find_method
from ddt.methods.verifying import verify
from ddt.solvers.portfolio.scheduler import run_portfolio
from ddt.solvers.portfolio.technique import BY_RELAXATION, SharedState
from ddt.solvers.routing.schedules import to_schedule
from ddt.solvers.search.proofs import by_potential_alone

_SOLVING_SHARE = 0.85  # of the time limit; the rest is for writing the proof down


def certify(
    instance: Instance,
    *,
    time_limit: float | None = None,
    memory_limit: int = DEFAULT_MEMORY_MB,
    on_progress: Callable[[Progress], None] | None = None,
) -> tuple[Result, Certificate]:
    """Solve as `auto` does, with a proof. Where that proves less than the result says, its `detail` tells.

    Args:
        instance: The instance.
        time_limit: Seconds of wall time; None for no limit.
        memory_limit: Megabytes.
        on_progress: Called with a `Progress` as the best time or the bound improves.

    Returns:
        The checked result, and the certificate to give to `verify`.

    >>> from ddt import Agent
    >>> line = Instance(0, 30, [Agent("van", 1, interval=(0, 30)), Agent("drone", 10, interval=(10, 20))])
    >>> result, certificate = certify(line)
    >>> print(verify(line, certificate))
    proved: the schedule is optimal, with time 30
    """
    require_instance(instance)
    limits = Limits(time_limit=time_limit, memory_limit=memory_limit, on_progress=on_progress)
    return certify_within(instance, limits)


@collector_paused()
def certify_within(
    instance: Instance, limits: Limits, method: str = "auto", parameters: Iterable[object] = ()
) -> tuple[Result, Certificate]:
    """The method is one of `PORTFOLIOS`. The parameters are as for `solve_by`."""
    find_method(method).require_applicable(instance)
    seconds = None if limits.time_limit is None else limits.time_limit * _SOLVING_SHARE
    shared = SharedState(instance, replace(limits, time_limit=seconds), parameters, is_certifiable=True)
    best, relaxed = shared.best, shared.relaxation.bound
    most = best.ticks if best.relay is not None or relaxed is None else best.ticks - 1  # infinity needs more proof
    best.raise_bound(
        most if relaxed is None else min(most, relaxed), BY_RELAXATION, partial(by_potential_alone, shared)
    )
    why_stopped = run_portfolio(shared, PORTFOLIOS[method](instance, True), wants_certificate=True)
    result = checked(instance, replace(shared.best.result(why_stopped), method=method))
    certificate = _strongest_certificate(shared, result)
    proved = (certificate.bound or 0) * certificate.unit
    if certificate.status is not result.status or proved < (result.lower_bound or 0):
        shortfall = f"the certificate proves only that no schedule beats {readable(proved)}"
        shortfall += f"; the rest of the claim rests on {result.stats['proved_by']} alone" if result.proved else ""
        result = replace(result, detail="; ".join(filter(None, (result.detail, shortfall))))
    return explained(instance, replace(result, seconds=limits.elapsed()), limits), certificate


def _strongest_certificate(shared: SharedState, result: Result) -> Certificate:
    """After a request to stop, writing an unfinished proof down would take too long, and the potential has to do."""
    best = shared.best
    proof = best.strongest_proof
    is_complete = proof is not None and proof.bound >= best.ticks
    is_hurried = shared.limits.stop.reason is not None and not is_complete
    certificate = by_potential_alone(shared) if is_hurried or proof is None else proof.write()
    if best.relay is None:
        return replace(certificate, status=Status.INFEASIBLE, bound=None) if is_complete else certificate
    status = Status.OPTIMAL if (certificate.bound or 0) >= best.ticks else Status.FEASIBLE
    has_times = certificate.layers is None  # the legs of version 4 have none
    schedule = result.schedule if has_times else to_schedule(shared.numbered, best.relay)
    return replace(certificate, status=status, schedule=schedule)


def verified_proof(instance: Instance, limits: Limits) -> Result:
    """A method that claims only what the verifier has accepted. Half of the time is left for verifying."""
    time_limit = None if limits.time_limit is None else limits.time_limit / 2
    _, certificate = certify_within(instance, replace(limits, time_limit=time_limit))
    if not (proof := verify(instance, certificate)):
        raise MethodError(str(proof))
    detail = (
        "" if proof.status in (Status.OPTIMAL, Status.INFEASIBLE) else "within the limits, only a bound was certified"
    )
    return Result(proof.status, certificate.schedule, lower_bound=proof.lower_bound, detail=detail)
