"""Making certificates, and verifying them."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ddt.checking.certificate import FORMAT, Certificate, require_certificate_format
from ddt.checking.verifier import Verification, verify_certificate
from ddt.core.collector import collector_paused
from ddt.core.errors import InputError, MethodError
from ddt.core.instance import Instance, require_instance
from ddt.core.json_text import parse_json
from ddt.core.limits import DEFAULT_MEMORY_MB, Limits, Progress
from ddt.core.numbers import readable
from ddt.core.result import Result, Status
from ddt.io.text import PathLike, decode, naming, read_text
from ddt.methods.portfolios import PORTFOLIOS
from ddt.methods.solve import checked, explained
from ddt.methods.table import find_method
from ddt.solvers.portfolio.scheduler import run_portfolio
from ddt.solvers.portfolio.technique import BY_RELAXATION, SharedState
from ddt.solvers.search.certifying import by_potential_alone

MOST_BYTES = 2**30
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
    shared = SharedState(instance, replace(limits, time_limit=seconds), parameters)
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
    is_hurried = shared.limits.stop.reason is not None and not best.is_certified
    certificate = by_potential_alone(shared) if is_hurried or best.proof is None else best.proof.write()
    if result.schedule is None:
        return replace(certificate, status=Status.INFEASIBLE, bound=None) if best.is_certified else certificate
    status = Status.OPTIMAL if (certificate.bound or 0) >= best.ticks else Status.FEASIBLE
    return replace(certificate, status=status, schedule=result.schedule)


@collector_paused()
def verify(
    instance: Instance,
    certificate: Certificate | Mapping[str, Any] | PathLike,
    *,
    on_progress: Callable[[float], None] | None = None,
) -> Verification:
    """Check a certificate. A damaged one is rejected; only a file that cannot be opened raises.

    Args:
        instance: The instance of which it speaks.
        certificate: A `Certificate`, its dictionary, or the path of its file.
        on_progress: Called now and then with the share of the proof that is checked.

    Returns:
        What is proved. It is true if the certificate is accepted, and otherwise has the `error`.

    >>> from ddt import Agent
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> _, certificate = certify(line)
    >>> print(verify(line, certificate))
    proved: the schedule is optimal, with time 3
    >>> bool(verify(line, replace(certificate, bound=0)))
    False
    """
    require_instance(instance)
    data: object = certificate
    if isinstance(certificate, Certificate):  # through its format too, so that only exact numbers reach the verifier
        try:
            data = certificate.to_dict()
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            return Verification(error=f"reading: a field of the Certificate has the wrong type: {error}")
    if isinstance(certificate, str | os.PathLike):
        with naming(certificate):
            if Path(certificate).stat().st_size > MOST_BYTES:
                return Verification(error=f"reading: the file has over {MOST_BYTES >> 20:,} MB, which is the limit")
            data = Path(certificate).read_bytes()
    try:
        if isinstance(data, bytes):
            data = parse_json(decode(data, str(certificate)))
        parsed = Certificate.from_dict(data)
    except (ValueError, RecursionError) as error:  # also Python's own, for an integer too long to be quoted
        return Verification(error=f"reading: {error}")
    return verify_certificate(instance, parsed, on_progress or (lambda _: None))


def require_certificate_file(path: PathLike) -> None:
    """A file of another kind is bad input. A damaged certificate is not: `verify` rejects it."""
    with naming(path):
        if Path(path).stat().st_size > MOST_BYTES:
            return
        text = read_text(path)
        try:
            data = parse_json(text)
        except InputError:
            if FORMAT.partition("/")[0] in text:
                return
            raise
        if not isinstance(data, dict) or not {"format", "potential", "steps"} & data.keys():
            raise InputError("this is not a certificate; `ddt solve --certificate` writes one")
        require_certificate_format(data.get("format", FORMAT))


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
