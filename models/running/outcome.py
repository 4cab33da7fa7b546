"""What one run of an engine gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ddt.core.result import Status
from ddt.core.schedule import Schedule


@dataclass(frozen=True)
class Outcome:
    """What an engine says of one model. `bound` is a time."""

    status: Status
    schedule: Schedule | None = None
    bound: Fraction = Fraction(0)
    exact: bool = False
    stats: Mapping[str, float] = field(default_factory=dict)
    detail: str = "the time limit was reached"
    """Why the engine stopped without a proof, if it did."""
    objective: float | None = None
    objective_bound: float | None = None
    """Only where the objective is not the delivery time: its value and its bound, in the user's own unit."""


NOTHING = Outcome(Status.UNKNOWN)


def read_legs(read: Callable[..., Any], *arguments: object) -> Schedule | None:
    """From a user's function, which may give a schedule or its legs."""
    legs = read(*arguments)
    return legs if legs is None or isinstance(legs, Schedule) else Schedule(legs)
