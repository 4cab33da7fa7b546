"""`certify`: solving with a certificate, which is a proof of the lower bound that the verifier can check.

A certifying run is an ordinary run of a portfolio of techniques. It goes on until a bound *with a proof* meets the best
schedule. Techniques hand in their proofs as functions, and only the strongest is written down, at the end.

The fallback is the *potential*: the time from each vertex to the target in the *relaxation*, where an agent may be
boarded any number of times. It proves the relaxation's bound at almost no cost. Bounds are in ticks, the solvers' whole
units of time.
"""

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
_CERTIFYING_SHARE = 0.5  # of the time limit of `verified_proof`; the rest is for verifying


def certify(
    instance: Instance,
    *,
    time_limit: float | None = None,
    memory_limit: int = DEFAULT_MEMORY_MB,
    on_progress: Callable[[Progress], None] | None = None,
) -> tuple[Result, Certificate]:
    """Solve as `auto` does, with a proof. If the certificate proves less than the result claims, `detail` says so.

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
    """`certify`, with ready-made limits and any method of `PORTFOLIOS`. The parameters are as for `solve_by`."""
    find_method(method).require_applicable(instance)
    shared = SharedState(instance, _with_share_of_time(limits, _SOLVING_SHARE), parameters, is_certifiable=True)
    _offer_proof_by_potential(shared)
    why_stopped = run_portfolio(shared, PORTFOLIOS[method](instance, True), wants_certificate=True)
    result = checked(instance, replace(shared.best.result(why_stopped), method=method))
    certificate = _strongest_certificate(shared, result)
    result = _with_shortfall_noted(result, certificate)
    return explained(instance, replace(result, seconds=limits.elapsed()), limits), certificate


def _with_share_of_time(limits: Limits, share: float) -> Limits:
    return replace(limits, time_limit=None if limits.time_limit is None else limits.time_limit * share)


def _offer_proof_by_potential(shared: SharedState) -> None:
    """Give the run its first proof, that of the relaxation's bound."""
    best = shared.best
    relaxed_bound = shared.relaxation.bound
    if relaxed_bound is None:  # even the relaxation has no path, so the potential proves that there is no schedule
        bound = best.ticks
    elif best.relay is None:
        # With no schedule, a bound of `best.ticks` would claim that none exists. A finite potential cannot prove that.
        bound = min(relaxed_bound, best.ticks - 1)
    else:
        bound = min(relaxed_bound, best.ticks)
    best.raise_bound(bound, BY_RELAXATION, partial(by_potential_alone, shared))


def _strongest_certificate(shared: SharedState, result: Result) -> Certificate:
    """Write the run's best proof down, with the best schedule and the status that the two justify."""
    best = shared.best
    proof = best.strongest_proof
    is_complete = proof is not None and proof.bound >= best.ticks
    # After a request to stop, writing an unfinished proof down would take too long, and the potential has to do.
    is_hurried = shared.limits.stop.reason is not None and not is_complete
    certificate = by_potential_alone(shared) if is_hurried or proof is None else proof.write()
    if best.relay is None:
        return replace(certificate, status=Status.INFEASIBLE, bound=None) if is_complete else certificate
    status = Status.OPTIMAL if (certificate.bound or 0) >= best.ticks else Status.FEASIBLE
    is_version_4 = certificate.layers is not None  # its legs have no times, and those of the checked result do
    schedule = to_schedule(shared.numbered, best.relay) if is_version_4 else result.schedule
    return replace(certificate, status=status, schedule=schedule)


def _with_shortfall_noted(result: Result, certificate: Certificate) -> Result:
    """If the certificate proves less than the result claims, say so in the result's `detail`."""
    certified_bound = (certificate.bound or 0) * certificate.unit
    if certificate.status is result.status and certified_bound >= (result.lower_bound or 0):
        return result
    notes = [result.detail] if result.detail else []
    notes.append(f"the certificate proves only that no schedule beats {readable(certified_bound)}")
    if result.proved:
        notes.append(f"the rest of the claim rests on {result.stats['proved_by']} alone")
    return replace(result, detail="; ".join(notes))


def verified_proof(instance: Instance, limits: Limits) -> Result:
    """A solver that claims only what the verifier has accepted. The cross-check runs it as one more witness."""
    _, certificate = certify_within(instance, _with_share_of_time(limits, _CERTIFYING_SHARE))
    verification = verify(instance, certificate)
    if not verification:
        raise MethodError(str(verification))
    is_settled = verification.status in (Status.OPTIMAL, Status.INFEASIBLE)
    detail = "" if is_settled else "within the limits, only a bound was certified"
    return Result(verification.status, certificate.schedule, lower_bound=verification.lower_bound, detail=detail)
