"""The verifier's verdict, as `ddt.verify` gives it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ddt.core.numbers import readable, to_text
from ddt.core.result import Status


@dataclass(frozen=True)
class Verification:
    """What a certificate proves. It is true when the certificate is accepted; otherwise it proves nothing.

    Attributes:
        status: `optimal` or `infeasible`; or, where only the lower bound is proved, `feasible` or `unknown`.
        time: The delivery time of the certificate's schedule, if it has one.
        lower_bound: What no schedule beats; None if no schedule exists, or after a rejection.
        error: The step that fails, and where; None if the certificate is accepted.

    >>> from ddt import Agent, Instance, certify, verify
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> proof = verify(line, certify(line)[1])
    >>> bool(proof), proof.lower_bound
    (True, Fraction(3, 1))
    """

    status: Status = Status.UNKNOWN
    time: Fraction | None = None
    lower_bound: Fraction | None = None
    error: str | None = None

    def __bool__(self) -> bool:
        return self.error is None

    def __str__(self) -> str:
        if self.error is not None:
            return f"rejected: {self.error}"
        if self.lower_bound is None:
            return "proved: no schedule exists"
        if self.status is Status.OPTIMAL:
            return f"proved: the schedule is optimal, with time {readable(self.lower_bound)}"
        known = "" if self.time is None else f", and one takes {readable(self.time)}"
        return f"proved only a bound: no schedule beats {readable(self.lower_bound)}{known}"

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as a dictionary."""
        return {
            "valid": bool(self),
            "status": self.status.value,
            "time": None if self.time is None else to_text(self.time),
            "lower_bound": None if self.lower_bound is None else to_text(self.lower_bound),
            "error": self.error,
        }
