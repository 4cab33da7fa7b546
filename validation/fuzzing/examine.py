"""All checks on one instance: the cross-check, and then some relations."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ddt.core.frozen import FrozenMap
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result
from ddt.validation.campaigns.journal import Record
from ddt.validation.crosscheck import run_all
from ddt.validation.fuzzing.cases import Stream
from ddt.validation.fuzzing.doubles import Numbers
from ddt.validation.fuzzing.relations import contradiction, relations_for, vary
from ddt.validation.isolation import Runner
from ddt.validation.judging.outcome import CrossCheck, Finding, Verdict
from ddt.validation.running.entrants import Entrant
from ddt.validation.running.provenance import digest, own_digest
from ddt.validation.running.runs import Subject, describe_limits

Probe = tuple[Entrant, str]
"""A method, and a relation to hold it to."""

_QUICK_SECONDS = 0.2


def examine(
    runner: Runner,
    subject: Subject,
    entrants: Sequence[Entrant],
    probes: Iterable[Probe],
    limits: Limits,
    numbers: Numbers,
) -> tuple[CrossCheck, int]:
    """The check, and the number of relations for which there were two proofs to compare."""
    check = run_all(runner, subject, entrants, limits)
    results = {result.method: result for result in check.results}
    findings, compared = [], 0
    for entrant, relation in probes:
        before = results.get(entrant.name)
        if before is None or (not before.proved and before.seconds > _QUICK_SECONDS):
            continue  # it has no proof to hold another to, and would only run out of time again
        if check.is_wrong(entrant.name) or (variant := vary(subject.instance, relation, numbers)) is None:
            continue
        varied = run_all(runner, Subject(subject.name, variant.instance), [entrant], limits)
        messages = [f"after {relation}: {finding.message}" for finding in varied.findings]
        for after in () if messages else varied.results:
            compared += before.proved and after.proved
            messages += filter(None, [contradiction(relation, variant, before, after)])
        findings += [Finding(entrant.name, relation, message) for message in messages]
    if findings:
        reason = check.reason if check.findings else f"{findings[0].method} is wrong"
        check = replace(check, verdict=Verdict.DISAGREE, reason=reason, findings=(*check.findings, *findings))
    return check, compared


def all_probes(entrants: Sequence[Entrant], instance: Instance) -> list[Probe]:
    return [(entrant, relation) for entrant in entrants for relation in relations_for(instance)]


@dataclass(frozen=True)
class FuzzTask:
    stream: Stream
    index: int
    entrants: Sequence[Entrant]
    limits: Limits
    resting: frozenset[str] = frozenset()
    """The methods to leave out, as they have been too slow on this kind of case."""

    @property
    def key(self) -> str:
        methods = [entrant.fingerprint for entrant in self.entrants]
        return digest(self.stream, self.index, methods, describe_limits(self.limits), own_digest())

    def perform(self, runner: Runner) -> Record:
        case = self.stream.case(self.index)
        subject = Subject(f"case {self.index}", case.instance, known=case.known)
        awake = [entrant for entrant in self.entrants if entrant.name not in self.resting]
        probes = self._probes(case.instance)
        check, compared = examine(runner, subject, awake, probes, self.limits, self.stream.numbers)
        if not check.findings:  # schedules that passed would make up most of a long journal
            check = replace(check, results=tuple(map(_without_details, check.results)))
        check = replace(check, progress=FrozenMap())
        return {"check": check.to_dict(), "relations": compared, "agents": len(case.instance.agents)}

    def _probes(self, instance: Instance) -> Iterator[Probe]:
        """Relations take turns: one for each foreign method, and one for one of ours."""
        for group in [
            [entrant for entrant in self.entrants if not entrant.is_foreign],
            *([e] for e in self.entrants if e.is_foreign),
        ]:
            if probes := all_probes(group, instance):
                yield probes[self.index % len(probes)]


def _without_details(result: Result) -> Result:
    """The stats that stay say what kind of model ran, if any."""
    kept = ("model", "variables", "objective_status")
    return replace(result, schedule=None, stats={key: result.stats[key] for key in kept if key in result.stats})
