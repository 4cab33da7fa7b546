"""What a back end reports."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf
from typing import Any

from ddt.core.errors import MethodError, in_brief
from ddt.core.limits import Limits
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.models.running.budget import engine_seconds
from ddt.models.running.feed import Feed
from ddt.models.running.options import Options
from ddt.models.running.watch import Watch

RELATIVE_GAP = 1e-7  # the solvers' defaults go up to 1e-4
INTEGER_TOLERANCE = 1e-7  # the horizon, as a big M, magnifies it 16 times; the solvers' defaults go up to 1e-5
OWN_LIMIT = "a limit among the solver's options was reached"
_UNBOUNDED = {"kunbounded", "unbounded", "mip_unbounded"}  # in the words of each solver


class UnboundedError(MethodError):
    def __init__(self, message: str = "the model is unbounded: its objective can fall without limit") -> None:
        super().__init__(message)


@dataclass(frozen=True)
class Listener:
    """Takes a running solver's solutions and bounds, in the solver's thread, and puts them into the feed."""

    feed: Feed
    read: Callable[[], Schedule | None]
    """The legs of the solution that the variables hold."""
    time_of: Callable[[float], Fraction]
    """A bound on the objective, as a bound on the delivery time."""

    def on_solution(self, variables: Iterable[Any], values: Iterable[float]) -> None:
        assign_values(variables, values)
        self.feed.add_schedule(self.read)

    def on_bound(self, bound: float) -> None:
        self.feed.raise_bound(self.time_of(bound))


@dataclass(frozen=True)
class Job:
    problem: Any
    limits: Limits
    build_seconds: float = 0
    is_warm: bool = False
    """Whether the variables hold a solution to start from."""
    listener: Listener | None = None
    presolve: bool | None = None
    """None leaves it to the solver."""
    options: Options = field(default_factory=dict)
    """The user's, under the solver's own names."""

    def watch(self) -> Watch[Any]:
        return Watch(self.limits, self.listener.feed if self.listener else None)

    def seconds(self, reserve: float) -> float:
        """The time for the solver, less a reserve that is given in build times."""
        return engine_seconds(self.limits, reserve * self.build_seconds)


@dataclass(frozen=True)
class Answer:
    """`feasible` means that the variables hold values, which are yet to be checked. A bound is never a guess.

    `infeasible` may also stand for "infeasible or unbounded", which `MilpProblem` then settles.
    """

    status: Status
    bound: float = -inf
    nodes: int | None = None
    detail: str = "the time limit was reached"

    @property
    def has_values(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)


Backend = Callable[[Job], Answer]


def assign_values(variables: Iterable[Any], values: Iterable[float]) -> None:
    for variable, value in zip(variables, values, strict=True):
        variable.varValue = value


def lowered(bound: float, share: float) -> float:
    """The bound less that share of its size, whatever its sign."""
    return bound - abs(bound) * share


def translate(solver: str, code: str, meanings: Mapping[str, Status], has_solution: bool) -> Status:
    """The meaning of a solver's own status. A limit is listed as `unknown`; a code that is not listed is a failure."""
    if code.lower() in _UNBOUNDED:
        raise UnboundedError
    if code not in meanings:
        raise MethodError(f"{solver} stopped with the unexpected status {in_brief(code)!r}")
    return Status.FEASIBLE if meanings[code] is Status.UNKNOWN and has_solution else meanings[code]
