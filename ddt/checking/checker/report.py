"""What the checker finds."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ddt.core.numbers import readable, to_float, to_text
from ddt.core.schedule import Schedule


@dataclass(frozen=True)
class Violation:
    """One broken rule, with the agent, edge and time where they apply."""

    message: str
    agent: str | None = None
    edge: tuple[str, str] | None = None
    time: Fraction | None = None

    def __str__(self) -> str:
        place = [
            *([] if self.agent is None else [f"agent {self.agent!r}"]),
            *([] if self.edge is None else [f"edge {self.edge[0]!r}-{self.edge[1]!r}"]),
            *([] if self.time is None else [f"time {readable(self.time)}"]),
        ]
        return f"{', '.join(place)}: {self.message}" if place else self.message

    def to_dict(self) -> dict[str, Any]:
        return {
            "message": self.message,
            "agent": self.agent,
            "edge": None if self.edge is None else list(self.edge),
            "time": None if self.time is None else to_text(self.time),
        }


@dataclass(frozen=True)
class CheckReport:
    """True when there is no violation. `schedule` holds feasible legs with all their times filled in."""

    time: Fraction | None = None
    violations: tuple[Violation, ...] = ()
    schedule: Schedule | None = None

    @property
    def feasible(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.feasible

    def to_dict(self) -> dict[str, Any]:
        return {
            "feasible": self.feasible,
            "time": None if self.time is None else to_text(self.time),
            "time_float": None if self.time is None else to_float(self.time),
            "violations": [violation.to_dict() for violation in self.violations],
        }
