"""The rule of the cross-check. Only checked schedules count as evidence against a claim; there is no vote."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ddt.core.frozen import FrozenMap
from ddt.core.instance import Instance
from ddt.core.numbers import TOLERANCE, readable, tell_apart
from ddt.core.result import Result, Status
from ddt.methods.solve import audit
from ddt.validation.outcome import CrossCheck, Finding, Verdict


@dataclass(frozen=True)
class Run:
    """What one method claimed, unchecked."""

    result: Result
    family: str
    crashed: bool = False
    """If so, the result is `unknown`, and its `detail` tells what happened."""


def judge(name: str, instance: Instance, runs: Sequence[Run], skipped: Mapping[str, str]) -> CrossCheck:
    results, findings = [], []
    for run in runs:
        result, faults = audit(instance, run.result)
        results.append(result)
        if run.crashed:
            findings.append(Finding(result.method, "crash", result.detail))
        findings += [Finding(result.method, "invalid", fault) for fault in faults]
    times = {result.method: result.time for result in results if result.time is not None}
    if times:
        witness = min(times, key=times.__getitem__)
        for result in results:
            if result.method != witness:
                findings += _refutations(result, witness, times[witness])
    provers = {run.family: result for run, result in zip(runs, results, strict=True) if result.proved}
    verdict, reason = _verdict(findings, list(provers.values()), sum(result.proved for result in results))
    return CrossCheck(name, verdict, reason, tuple(results), tuple(findings), FrozenMap(skipped))


def _refutations(result: Result, witness: str, best: Fraction) -> Iterator[Finding]:
    allowed = best if result.exact else best * (1 + TOLERANCE)
    if result.status is Status.INFEASIBLE:
        claim, shown = "infeasible", readable(best)
    elif result.status is Status.OPTIMAL and result.time is not None and result.time > allowed:
        value, shown = tell_apart(result.time, best)
        claim = f"that {value} is optimal"
    elif result.lower_bound is not None and result.lower_bound > allowed:
        value, shown = tell_apart(result.lower_bound, best)
        claim = f"that no schedule beats {value}"
    else:
        return
    message = f"it says {claim}, but the checked schedule of {witness} takes {shown}"
    yield Finding(result.method, "refuted", message, witness)


def _verdict(findings: Sequence[Finding], provers: Sequence[Result], proofs: int) -> tuple[Verdict, str]:
    if findings:
        wrong = list(dict.fromkeys(finding.method for finding in findings))
        return Verdict.DISAGREE, f"{', '.join(wrong)} {'is' if len(wrong) == 1 else 'are'} wrong"
    if not provers:
        return Verdict.INCONCLUSIVE, "no method proved an answer within the limits"
    times = [result.time for result in provers if result.time is not None]
    answer = f"the optimum {readable(min(times))}" if times else "that there is no schedule"
    if len(provers) > 1:
        return Verdict.AGREE, f"{proofs} methods proved {answer}"
    shared = ", as the other proofs ran the same code" if proofs > 1 else ""
    return Verdict.INCONCLUSIVE, f"only {provers[0].method} proved {answer}{shared}; agreement takes two"
