"""The rule of the cross-check. Only checked schedules count as evidence against a claim; there is no vote."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from ddt.core.frozen import FrozenMap
from ddt.core.numbers import TOLERANCE, readable, tell_apart, with_decimal
from ddt.core.result import Result, Status
from ddt.methods.solve import audit
from ddt.validation.judging.independence import numbering_faults, prover, shared_code
from ddt.validation.judging.outcome import CERTIFICATE, KNOWN, CrossCheck, Finding, Verdict
from ddt.validation.judging.rounding import highest_claim, rounding_note
from ddt.validation.running.runs import Run, Subject

_NUMBERING = "the numbered view"


def judge(subject: Subject, runs: Sequence[Run], tolerance: Fraction = TOLERANCE) -> CrossCheck:
    known = subject.known and replace(subject.known, method=KNOWN)
    if known is not None and known.schedule is not None:
        runs, known = [*runs, Run(known)], None
    results, findings, skipped = [], [], {}
    for run in runs:
        if run.ending == "skipped":
            skipped[run.result.method] = run.result.detail
            continue
        result, faults = audit(subject.instance, run.result, TOLERANCE if run.result.method == KNOWN else tolerance)
        results.append(result)
        if run.ending == "crashed":
            findings.append(Finding(result.method, "crash", result.detail))
        findings += [Finding(result.method, "invalid", fault + _own_rounding(run.result, result)) for fault in faults]
    times = {result.method: result.time for result in results if result.time is not None}
    if times:
        witness = min(times, key=lambda method: (times[method], method != CERTIFICATE, method == KNOWN))
        for result in results:
            if result.method != witness:
                findings += _refutations(result, witness, times[witness])
    if known is not None:  # it has no schedule to check, so it has to be taken at its word
        findings += _refutations(known, witness, times[witness]) if times else ()
        if known.time is not None and not any(finding.method == KNOWN for finding in findings):
            unrefuted = [result for result in results if all(finding.method != result.method for finding in findings)]
            at_most = highest_claim(known, known.time)
            findings += [
                finding for result in unrefuted for finding in _refutations(result, KNOWN, known.time, at_most)
            ]
        results.append(known)
    findings += [Finding(_NUMBERING, "invalid", fault) for fault in numbering_faults(subject.instance)]
    proofs = [result for result in results if result.proved]
    provers = {prover(result): result for result in proofs}
    verdict, reason = _verdict(findings, list(provers.values()), len(proofs))
    shared = shared_code(proofs) if verdict is Verdict.AGREE else None
    reason += f"; this is weak evidence, as they share {shared}" if shared else ""
    check = CrossCheck(subject.name, verdict, reason, tuple(results), tuple(findings), FrozenMap(skipped))
    progress = FrozenMap((run.result.method, run.progress) for run in runs if run.progress)
    return replace(check, shared_code=shared, progress=progress)


def _own_rounding(claim: Result, audited: Result) -> str:
    """A note, if the figures that a result states are near the true time of its schedule."""
    if (time := audited.time) is None:
        return ""
    figures = [time if claim.time is None else claim.time]
    if claim.lower_bound is not None and (claim.status is Status.OPTIMAL or claim.lower_bound > time):
        figures.append(claim.lower_bound)
    return rounding_note(audited, max(figures, key=lambda figure: abs(figure - time)), time)


def _refutations(result: Result, witness: str, best: Fraction, at_most: Fraction | None = None) -> Iterator[Finding]:
    """`at_most` is what the witness may really take, if `best` is itself rounded."""
    allowed, note = highest_claim(result, at_most or best), ""
    if result.status is Status.INFEASIBLE:
        claim, shown = "infeasible", with_decimal(best)
    elif result.status is Status.OPTIMAL and result.time is not None and result.time > allowed:
        value, shown = tell_apart(result.time, best)
        claim, note = f"that {value} is optimal", rounding_note(result, result.time, best)
    elif result.lower_bound is not None and result.lower_bound > allowed:
        value, shown = tell_apart(result.lower_bound, best)
        claim, note = f"that no schedule beats {value}", rounding_note(result, result.lower_bound, best)
    else:
        return
    evidence = "the known answer" if witness == KNOWN else f"the checked schedule of {witness}"
    message = f"it says {claim}, but {evidence} takes {shown}{note}"
    yield Finding(result.method, "refuted", message, witness)


def _verdict(findings: Sequence[Finding], provers: Sequence[Result], proofs: int) -> tuple[Verdict, str]:
    times = [result.time for result in provers if result.time is not None]
    answer = f"the optimum {readable(min(times))}" if times else "that there is no schedule"
    certified = [result for result in provers if result.method == CERTIFICATE]
    if findings:
        wrong = list(dict.fromkeys(finding.method for finding in findings))
        settled = f"; a verified certificate proves {answer}" if certified and CERTIFICATE not in wrong else ""
        return Verdict.DISAGREE, f"{', '.join(wrong)} {'is' if len(wrong) == 1 else 'are'} wrong{settled}"
    if all(result.method == KNOWN for result in provers):
        return Verdict.INCONCLUSIVE, "no method proved an answer within the limits"
    if len(provers) > 1:
        known = [result for result in provers if result.method == KNOWN]
        count = proofs - len(certified) - len(known)
        who = f"{count} method{'s' * (count > 1)}{' and a verified certificate' * len(certified)}"
        return Verdict.AGREE, f"{who} proved {answer}{', which is the known answer' * len(known)}"
    shared = ", as the other proofs ran the same code" if proofs > 1 else ""
    return Verdict.INCONCLUSIVE, f"only {provers[0].method} proved {answer}{shared}; agreement takes two"
