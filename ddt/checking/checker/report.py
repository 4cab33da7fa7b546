"""What the checker finds: a `CheckReport`, with a `Violation` for each broken rule."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ddt.core.numbers import readable, to_float, to_text
from ddt.core.schedule import Schedule


@dataclass(frozen=True)
class Violation:
    """One broken rule, with the agent, edge and time where they apply.

    Attributes:
        message: What is wrong, in words.
        agent: The agent's name, or None.
        edge: The edge's two ends, or None.
        time: When it happens, or None.

    >>> print(Violation("the edge is outside its area", agent="van", edge=("u", "v")))
    agent 'van', edge 'u'-'v': the edge is outside its area
    """

    message: str
    agent: str | None = None
    edge: tuple[str, str] | None = None
    time: Fraction | None = None

    def __str__(self) -> str:
        context = []
        if self.agent is not None:
            context.append(f"agent {self.agent!r}")
        if self.edge is not None:
            u, v = self.edge
            context.append(f"edge {u!r}-{v!r}")
        if self.time is not None:
            context.append(f"time {readable(self.time)}")
        return f"{', '.join(context)}: {self.message}" if context else self.message

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as a dictionary."""
        return {
            "message": self.message,
            "agent": self.agent,
            "edge": None if self.edge is None else list(self.edge),
            "time": None if self.time is None else to_text(self.time),
        }


@dataclass(frozen=True)
class CheckReport:
    """What `check` finds. It is true, and `feasible`, when there is no violation.

    Attributes:
        time: The delivery time; None if the schedule itself breaks a rule.
        violations: The broken rules, or the false claims of a result.
        schedule: Feasible legs, with all their times filled in.

    >>> from ddt import Agent, Instance, Leg, check
    >>> report = check(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]), Schedule([Leg("van", [0, 6])]))
    >>> report.feasible, report.schedule.legs[0].dropoff
    (True, Fraction(3, 1))
    """

    time: Fraction | None = None
    violations: tuple[Violation, ...] = ()
    schedule: Schedule | None = None

    @property
    def feasible(self) -> bool:
        """Whether there is no violation."""
        return not self.violations

    def __bool__(self) -> bool:
        return self.feasible

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as a dictionary."""
        return {
            "feasible": self.feasible,
            "time": None if self.time is None else to_text(self.time),
            "time_float": None if self.time is None else to_float(self.time),
            "violations": [violation.to_dict() for violation in self.violations],
        }
