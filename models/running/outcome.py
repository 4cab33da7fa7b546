"""What one run of an engine, CP-SAT or a MILP solver, gives. `Evidence` turns such outcomes into a result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ddt.core.result import Status
from ddt.core.schedule import Schedule


@dataclass(frozen=True)
class Outcome:
    """What an engine says of one model. It is not yet a claim about the instance, as the model may leave things out."""

    status: Status
    schedule: Schedule | None = None
    """The engine's best solution, which the checker has not seen yet."""
    bound: Fraction = Fraction(0)
    """A lower bound on the model's optimum, as a time in the instance's own unit."""
    exact: bool = False
    """Whether the status and the bound are free of errors from rounding and floating point."""
    stats: Mapping[str, float] = field(default_factory=dict)
    detail: str = "the time limit was reached"
    """Why the engine stopped without a proof, if it did."""
    objective: float | None = None
    """If a user has replaced the delivery time by another objective: its value, in the user's own unit."""
    objective_bound: float | None = None
    """The engine's bound on that other objective."""


NOTHING = Outcome(Status.UNKNOWN)
"""An outcome with no schedule and no bound."""


def read_legs(read: Callable[..., Any], *arguments: object) -> Schedule | None:
    """Call the `read` function of a user's model, which may return a schedule, only its legs, or None."""
    legs = read(*arguments)
    if legs is None or isinstance(legs, Schedule):
        return legs
    return Schedule(legs)
