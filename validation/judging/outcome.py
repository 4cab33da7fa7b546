"""What a cross-check finds."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from ddt.core.frozen import FrozenMap
from ddt.core.result import Result
from ddt.validation.running.progress import Moment, read_moments

CERTIFICATE = "certificate"
"""The name under which a verified proof stands among the results."""
KNOWN = "known answer"
"""The name of an answer that was known beforehand."""
DECLINED = "n/a"
"""How a table shows a method that was left out."""
VIRTUAL_BEST = "virtual best"
"""The name of the best of all methods on each instance."""
LABEL_OF = "label_of"
"""The key in `stats` for the method's own name, where a result goes by a label."""


def marked(method: str, model: object) -> str:
    """A method's name in a table or a plot. It says so if the model is `reduced`, or `partly reduced`."""
    is_unsaid = str(model).endswith("reduced") and "+reduced" not in method.lower()
    return f"{method} ({model})" if is_unsaid else method


class Verdict(StrEnum):
    """How a cross-check or a fuzzing campaign ends. Each member is also its name in lower case, as a string.

    Attributes:
        AGREE: Two or more independent methods proved the same answer, and nothing contradicts it.
        DISAGREE: A method crashed, or a claim is refuted.
        INCONCLUSIVE: Nothing was wrong, but there were too few proofs.

    >>> Verdict.AGREE == "agree"
    True
    """

    AGREE = "agree"
    DISAGREE = "disagree"
    INCONCLUSIVE = "inconclusive"


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    found = set(verdicts)
    if Verdict.DISAGREE in found:
        return Verdict.DISAGREE
    return Verdict.AGREE if found == {Verdict.AGREE} else Verdict.INCONCLUSIVE


@dataclass(frozen=True)
class Finding:
    """A method that is wrong, and the evidence.

    Attributes:
        method: The method's name.
        kind: `crash`, `invalid` (wrong in itself), `refuted` (by another's schedule), or the name of a broken relation.
        message: What is wrong, in words.
        witness: The method whose checked schedule refutes the claim, if any.

    >>> from ddt import Agent, Instance
    >>> from ddt.validation import cross_check
    >>> def hopeless(instance, limits):
    ...     return Result("infeasible")
    >>> print(cross_check(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]), ["search", hopeless]).findings[0])
    hopeless: it says infeasible, but the checked schedule of search takes 3
    """

    method: str
    kind: str
    message: str
    witness: str | None = None

    def __str__(self) -> str:
        return f"{self.method}: {self.message}"


@dataclass(frozen=True)
class CrossCheck:
    """The results of several methods on one instance. It is true when they agree.

    Attributes:
        instance: The instance's name, such as its path.
        verdict: Whether they agree.
        reason: The verdict's grounds, in words.
        results: One for each method that ran.
        findings: What was wrong.
        skipped: The methods that were left out, each with the reason.
        unreadable: Whether the instance's file could not be read, so that nothing ran.
        shared_code: What all the proofs have in common, if they agree but are not independent.
        progress: For each method that reported any, its improvements as `(seconds, time, lower_bound)`.

    >>> from ddt import Agent, Instance
    >>> from ddt.validation import cross_check
    >>> check = cross_check(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]), ["search"])
    >>> bool(check), check.reason
    (False, 'only search proved the optimum 3; agreement takes two')
    """

    instance: str
    verdict: Verdict
    reason: str
    results: tuple[Result, ...] = ()
    findings: tuple[Finding, ...] = ()
    skipped: Mapping[str, str] = field(default_factory=FrozenMap)
    unreadable: bool = False
    shared_code: str | None = None
    progress: Mapping[str, Sequence[Moment]] = field(default_factory=FrozenMap, compare=False, repr=False)

    def __bool__(self) -> bool:
        return self.verdict is Verdict.AGREE

    def __str__(self) -> str:
        return "\n".join([f"{self.verdict}: {self.reason}", *(f"  {finding}" for finding in self.findings)])

    def is_wrong(self, method: str) -> bool:
        return any(finding.method == method for finding in self.findings)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "CrossCheck":
        results = tuple(map(Result.from_dict, data["results"]))
        findings = tuple(Finding(**finding) for finding in data["findings"])
        check = cls(data["instance"], Verdict(data["verdict"]), data["reason"], results, findings)
        skipped = FrozenMap(data["skipped"])
        progress = FrozenMap((method, read_moments(own)) for method, own in data.get("progress", {}).items())
        check = replace(check, unreadable=data["unreadable"], shared_code=data.get("shared_code"))
        return replace(check, skipped=skipped, progress=progress)

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "verdict": self.verdict.value,
            "results": [result.to_dict() for result in self.results],
            "findings": [vars(finding) for finding in self.findings],
            "skipped": dict(self.skipped),
            "progress": {method: list(map(list, own)) for method, own in self.progress.items()},
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=1)
