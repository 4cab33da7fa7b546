"""The interface of a *back end*, the function that runs one MILP solver: it takes a `Job`, and returns an `Answer`.

A back end leaves the solution in the problem's PuLP variables, and passes what it finds on its way to a `Listener`.
The settings and helpers that all back ends share are here too.
"""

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

RELATIVE_GAP = 1e-7
"""The gap at which a solver may stop. The solvers' defaults go up to 1e-4."""
INTEGER_TOLERANCE = 1e-7
"""How far from whole an integer variable may be. The solvers' defaults go up to 1e-5.

A big M magnifies this error, and that of our own models is up to 16 times a lower bound on the optimum.
"""
OWN_LIMIT = "a limit among the solver's options was reached"
"""The reason for a run that ended at a limit which the user set as an option, such as one on nodes."""

_UNBOUNDED = {"kunbounded", "unbounded", "mip_unbounded"}
"""The statuses by which the solvers say that a model is unbounded, in lower case."""


class UnboundedError(MethodError):
    """A user's model has no optimum. Ours always have one if they are feasible."""

    def __init__(self, message: str = "the model is unbounded: its objective can fall without limit") -> None:
        super().__init__(message)


@dataclass(frozen=True)
class Listener:
    """Takes a running solver's solutions and bounds, in the solver's thread, and puts them into the feed."""

    feed: Feed
    read: Callable[[], Schedule | None]
    """Gives the legs of the solution that the PuLP variables hold."""
    time_of: Callable[[float], Fraction]
    """Turns a bound on the objective into a bound on the delivery time."""

    def on_solution(self, variables: Iterable[Any], values: Iterable[float]) -> None:
        assign_values(variables, values)
        self.feed.add_schedule(self.read)

    def on_bound(self, bound: float) -> None:
        self.feed.raise_bound(self.time_of(bound))


@dataclass(frozen=True)
class Job:
    """One run of a solver, as a back end gets it."""

    problem: Any
    """A `pulp.LpProblem` that minimises."""
    limits: Limits
    build_seconds: float = 0
    """How long the problem took to build, from which a back end estimates the time to copy it."""
    is_warm: bool = False
    """Whether the variables hold a solution to start from."""
    listener: Listener | None = None
    presolve: bool | None = None
    """Whether to presolve. None leaves that to the solver."""
    options: Options = field(default_factory=dict)
    """The user's options, under the solver's own names."""

    def watch(self) -> Watch[Any]:
        """A new `Watch`, which runs the solver in a thread under the job's limits, and passes on its progress."""
        return Watch(self.limits, self.listener.feed if self.listener else None)

    def seconds(self, reserve: float) -> float:
        """The solver's time limit: what is left, less `reserve` times `build_seconds` for copying."""
        return engine_seconds(self.limits, reserve * self.build_seconds)

    def require_time_for(self, reserve: float) -> None:
        """Raise `LimitReached` if this reserve leaves the solver no time. A copy, once begun, cannot be interrupted."""
        self.seconds(reserve)


@dataclass(frozen=True)
class Answer:
    """What a solver says of a job."""

    status: Status
    """`FEASIBLE` means only that the variables hold values, which are yet to be checked.

    `INFEASIBLE` may also stand for "infeasible or unbounded", which `MilpProblem` then settles.
    """
    bound: float = -inf
    """A lower bound on the objective that the solver has proved. It is never a guess."""
    nodes: int | None = None
    detail: str = "the time limit was reached"
    """Why the solver stopped without a proof, if it did."""

    @property
    def has_values(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)


Backend = Callable[[Job], Answer]


def assign_values(variables: Iterable[Any], values: Iterable[float]) -> None:
    """Store a solver's solution in the PuLP variables."""
    for variable, value in zip(variables, values, strict=True):
        variable.varValue = value


def lowered(bound: float, share: float) -> float:
    """The bound less that share of its size, whatever its sign."""
    return bound - abs(bound) * share


def translate(solver: str, code: str, meanings: Mapping[str, Status], has_solution: bool) -> Status:
    """Our status for a solver's own status `code`. A code that is not in `meanings` is an error, and never guessed at.

    `meanings` lists each limit as `UNKNOWN`, which becomes `FEASIBLE` if the solver has a solution.
    """
    if code.lower() in _UNBOUNDED:
        raise UnboundedError
    if code not in meanings:
        raise MethodError(f"{solver} stopped with the unexpected status {in_brief(code)!r}")
    if meanings[code] is Status.UNKNOWN and has_solution:
        return Status.FEASIBLE
    return meanings[code]
