"""From a finding to the smallest instance that still shows it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.validation.crosscheck import run_all
from ddt.validation.fuzzing.doubles import Numbers, allows
from ddt.validation.fuzzing.examine import all_probes, examine
from ddt.validation.fuzzing.relations import RELATIONS, vary
from ddt.validation.fuzzing.shrink import shrink
from ddt.validation.isolation import Runner
from ddt.validation.judging.outcome import KNOWN, CrossCheck, Finding
from ddt.validation.running.entrants import Entrant, find_entrants
from ddt.validation.running.runs import Subject


@dataclass(frozen=True)
class Failure:
    """An instance on which a method is wrong, shrunk until no step kept it so, or the time for that ran out.

    Attributes:
        instance: The shrunk instance.
        finding: Which method is wrong on it, and how.
        check: The cross-check that shows it.

    >>> from ddt.validation import fuzz
    >>> def broken(instance, limits):
    ...     raise ValueError("not written yet")
    >>> [failure] = fuzz([broken], count=1).failures
    >>> failure.finding.method, failure.finding.kind
    ('broken', 'crash')
    """

    instance: Instance
    finding: Finding
    check: CrossCheck

    def __str__(self) -> str:
        return f"{self.finding}\n{self.instance.to_json()}"


def first_failure(
    runner: Runner, subject: Subject, entrants: Sequence[Entrant], limits: Limits, numbers: Numbers
) -> Failure | None:
    """The relations are tried only if the cross-check finds nothing."""
    for probes in ([], all_probes([entrant for entrant in entrants if entrant.is_foreign], subject.instance)):
        check, _ = examine(runner, subject, entrants, probes, limits, numbers)
        if check.findings:
            return Failure(subject.instance, check.findings[0], check)
    return None


def involved_in(finding: Finding, entrants: Sequence[Entrant]) -> list[Entrant]:
    """A known answer does not hold for a changed instance, so another method takes its place as the witness."""
    return _with_witness(
        finding, _other_than(finding.method) if finding.witness == KNOWN else finding.witness, entrants
    )


def _other_than(method: str) -> str:
    return "enumerate" if method == "search" else "search"


def _with_witness(finding: Finding, witness: str | None, entrants: Sequence[Entrant]) -> list[Entrant]:
    involved = [entrant for entrant in entrants if entrant.name in (finding.method, witness)]
    is_missing = witness is not None and all(entrant.name != witness for entrant in involved)
    return involved + (find_entrants([witness]) if witness and is_missing else [])


def _on_the_wrong_copy(
    runner: Runner, failure: Failure, entrants: Sequence[Entrant], limits: Limits, numbers: Numbers
) -> Failure:
    """A broken relation shows that the method is wrong on the instance, or on its changed copy. A witness says which.

    If the method passes on both, as one that answers by chance may, only the relation shows the failure.
    """
    finding = failure.finding
    variant = vary(failure.instance, finding.kind, numbers) if finding.kind in RELATIONS else None
    if variant is None:
        return failure
    involved = _with_witness(finding, _other_than(finding.method), entrants)
    for instance in (variant.instance, failure.instance):
        check = run_all(runner, Subject(failure.check.instance, instance), involved, limits)
        for direct in check.findings:
            if direct.method == finding.method:
                return Failure(instance, direct, check)
    return failure


def shrunk(
    runner: Runner,
    failure: Failure,
    entrants: Sequence[Entrant],
    limits: Limits,
    numbers: Numbers,
    deadline: float,
    on_step: Callable[[Instance], object] = lambda _: None,
) -> Failure:
    failure = _on_the_wrong_copy(runner, failure, entrants, limits, numbers)
    on_step(failure.instance)
    first, name = failure.finding, f"{failure.check.instance}, shrunk"
    involved = involved_in(first, entrants)
    probes = [(entrant, first.kind) for entrant in involved if first.kind in RELATIONS]

    def still_fails(instance: Instance) -> bool:
        nonlocal failure
        if not allows(numbers, instance):
            return False
        check, _ = examine(runner, Subject(name, instance), involved, probes, limits, numbers)
        same = [finding for finding in check.findings if (finding.method, finding.kind) == (first.method, first.kind)]
        if same:
            failure = Failure(instance, same[0], check)
            on_step(instance)
        return bool(same)

    shrink(failure.instance, still_fails, deadline)
    return failure
