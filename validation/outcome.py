"""What a cross-check finds."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from ddt.core.frozen import FrozenMap
from ddt.core.result import Result

CERTIFICATE = "certificate"
"""The name under which a verified proof stands among the results."""


class Verdict(StrEnum):
    AGREE = "agree"
    """Two or more independent methods proved the same answer, and nothing contradicts it."""
    DISAGREE = "disagree"
    """A method crashed, or a claim is refuted."""
    INCONCLUSIVE = "inconclusive"


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    found = set(verdicts)
    if Verdict.DISAGREE in found:
        return Verdict.DISAGREE
    return Verdict.AGREE if found == {Verdict.AGREE} else Verdict.INCONCLUSIVE


@dataclass(frozen=True)
class Finding:
    """A method that is wrong, and the evidence."""

    method: str
    kind: str
    """`crash`, `invalid` (wrong in itself), `refuted` (by another's schedule), or the name of a broken relation."""
    message: str
    witness: str | None = None
    """The method whose checked schedule refutes the claim."""

    def __str__(self) -> str:
        return f"{self.method}: {self.message}"


@dataclass(frozen=True)
class CrossCheck:
    """The results of several methods on one instance. It is true when they agree."""

    instance: str
    verdict: Verdict
    reason: str
    results: tuple[Result, ...] = ()
    findings: tuple[Finding, ...] = ()
    skipped: Mapping[str, str] = field(default_factory=FrozenMap)
    """The methods that were left out, each with the reason."""
    unreadable: bool = False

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
        verdict, skipped = Verdict(data["verdict"]), FrozenMap(data["skipped"])
        return cls(data["instance"], verdict, data["reason"], results, findings, skipped, data["unreadable"])

    def to_dict(self) -> dict[str, Any]:
        return {
            "instance": self.instance,
            "verdict": self.verdict.value,
            "reason": self.reason,
            "results": [result.to_dict() for result in self.results],
            "findings": [vars(finding) for finding in self.findings],
            "skipped": dict(self.skipped),
            "unreadable": self.unreadable,
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=1)
