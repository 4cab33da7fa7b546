"""What all MILP models share: the unit of time, and the reading of a back end's answer."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import pulp

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.models.driver import Outcome
from ddt.models.logs import logs_to_stderr
from ddt.models.milp.backends import Backend
from ddt.models.names import Names
from ddt.models.scale import Scale

Variable = Any
Terms = Iterable[tuple[Variable, float]]

_BOUND_MARGIN = Fraction(2, 10**7)  # a bound in floating point may be a little too high


def time_unit(numbered: Numbered, scale: Scale) -> Fraction:
    """The power of ten in which the floor is in the hundreds, far above the solvers' absolute tolerances."""
    floor = scale.floor * numbered.tick
    return Fraction(10) ** ((Decimal(floor.numerator) / floor.denominator).adjusted() - 2)


class MilpModel(ABC):
    def __init__(self, numbered: Numbered, unit: Fraction, backend: Backend) -> None:
        self.numbered, self.unit, self.backend = numbered, unit, backend
        self.names = Names(numbered)
        self.native = pulp.LpProblem("ddt", pulp.LpMinimize)
        self._tick = (numbered.tick / unit).as_integer_ratio()

    @abstractmethod
    def schedule(self) -> Schedule | None:
        """The legs of the solution that the variables hold."""

    def time(self, ticks: int) -> float:
        return ticks * self._tick[0] / self._tick[1]

    def latest(self, ticks: int) -> float:
        """A deadline, with room to spare so that rounding cannot cut off a schedule that just meets it."""
        return self.time(ticks) * 1.001 + 0.01

    def binary(self, name: str) -> Variable:
        return self.native.add_variable(name, 0, 1, pulp.LpInteger)

    def continuous(self, name: str, high: float | None = 1) -> Variable:
        return self.native.add_variable(name, 0, high)

    def require(self, name: str, terms: Terms, sense: str, constant: float) -> None:
        # Some solvers and file formats cannot take a row without a variable.
        left = self.sum(list(terms) or [(self.continuous(f"none_{name}", 0), 1)])
        self.native.addConstraint({"<=": left.__le__, "==": left.__eq__, ">=": left.__ge__}[sense](constant), name)

    def minimise(self, terms: Terms) -> None:
        costs = [(variable, cost) for variable, cost in terms if cost]
        self.native.setObjective(self.sum(costs or [(self.continuous("no_time", 0), 1)]))

    @staticmethod
    def sum(terms: Terms) -> Any:
        """A linear expression; no variable may come twice."""
        build = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)  # PuLP 4, PuLP 3
        return build(list(terms))

    def run(self, limits: Limits) -> Outcome:
        began = limits.elapsed()
        with logs_to_stderr(limits.verbose):
            answer = self.backend(self.native, limits)
        stats: dict[str, float | str] = {"solve_seconds": limits.elapsed() - began}
        if answer.nodes is not None:
            stats["nodes"] = answer.nodes
        schedule = self.schedule() if answer.status in (Status.OPTIMAL, Status.FEASIBLE) else None
        bound = Fraction(answer.bound) * self.unit * (1 - _BOUND_MARGIN) if 0 < answer.bound < 1e20 else Fraction(0)
        return Outcome(answer.status, schedule, bound, exact=False, stats=stats)
