"""A user's `pulp.LpProblem`."""

import pulp

from ddt.core.errors import InputError
from ddt.core.formulation import Formulation
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.numbers import exact
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.models.driver import Outcome, read_legs
from ddt.models.milp.backends import find_backend
from ddt.models.milp.engine import MilpProblem, time_unit
from ddt.models.scale import Scale, survey


class OutsideMilp(MilpProblem):
    def __init__(self, formulation: Formulation, backend: str) -> None:
        super().__init__(formulation.native, exact(formulation.time_unit, "time_unit"), find_backend(backend))
        if self.native.objective is None or self.native.sense != pulp.LpMinimize:
            raise InputError("the model must minimise the delivery time")
        self._read = formulation.read
        if constant := self.native.objective.constant:  # some back ends and file formats drop it
            self.native.setObjective(
                self.native.objective - constant + constant * self.native.add_variable("ddt_one", 1, 1)
            )

    def run_on(self, numbered: Numbered, limits: Limits) -> Outcome:
        """For this run, the objective is in the unit of our own models, which keeps it clear of absolute tolerances."""
        found = survey(numbered, limits)
        objective, unit = self.native.objective, self.unit
        self.unit = time_unit(numbered, Scale(found.floor, found.ceiling, complete=True))
        self.native.setObjective(objective * float(unit / self.unit))
        try:
            return self.run(limits, 0)  # the user's way of building says nothing of how long a copy takes
        finally:
            self.unit = unit
            self.native.setObjective(objective)

    def size(self) -> dict[str, int]:
        rows = self.native.constraints()
        nonzeros = sum(len(list(row.items())) for row in rows)
        return {"variables": len(self.native.variables()), "constraints": len(rows), "nonzeros": nonzeros}

    def schedule(self) -> Schedule | None:
        return read_legs(self._read)

    def _solution(self, status: Status) -> Schedule | None:
        """After a time-out the values may be no solution at all, and a user's code need not expect that."""
        try:
            return super()._solution(status)
        except Exception:
            if status is Status.OPTIMAL:
                raise
            return None
