"""A user's `pulp.LpProblem`."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pulp

from ddt.core.errors import InputError
from ddt.core.formulation import Formulation
from ddt.core.limits import Limits
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.models.data.names import unit_note
from ddt.models.running.feed import Feed
from ddt.models.running.milp.backends import Backend
from ddt.models.running.milp.backends.answer import Answer, Job
from ddt.models.running.milp.engine import MilpProblem
from ddt.models.running.milp.expressions import objective_scaled
from ddt.models.running.milp.renaming import Renamed
from ddt.models.running.outcome import Outcome, read_legs
from ddt.models.running.scale import as_float, working_unit


class UsersMilp(MilpProblem):
    def __init__(self, formulation: Formulation, unit: Fraction, floor: Fraction, backend: Backend) -> None:
        super().__init__(formulation.native, unit, floor, backend)
        if self.native.objective is None or self.native.sense != pulp.LpMinimize:
            raise InputError("the model must minimise the delivery time")
        self._read = formulation.read
        if constant := self.native.objective.constant:  # some back ends and file formats drop it
            self.native.setObjective(
                self.native.objective - constant + constant * self.native.add_variable("ddt_one", 1, 1)
            )

    def relaxed_bound(self, limits: Limits) -> Fraction | None:
        with self._in_working_unit():
            return super().relaxed_bound(limits)

    def save(self, path: Path) -> None:
        with objective_scaled(self.native, 1):
            self._write(Renamed(self.native).problem, path, unit_note(self.unit))

    def schedule(self) -> Schedule | None:
        return read_legs(self._read)

    def _run(self, limits: Limits, build_seconds: float, feed: Feed | None, doubt: str | None) -> Outcome:
        with self._in_working_unit():
            return super()._run(limits, build_seconds, feed, doubt)

    @contextmanager
    def _in_working_unit(self) -> Iterator[None]:
        """The objective in the unit of our own models, which keeps it clear of absolute tolerances."""
        given, working = self.unit, working_unit(self.floor)
        with objective_scaled(self.native, as_float(given / working)):
            self.unit = working
            try:
                yield
            finally:
                self.unit = given

    def _answer(self, job: Job) -> Answer:
        renamed = Renamed(self.native)

        def read_original() -> Schedule | None:
            renamed.hand_back_values()
            return self.schedule()

        listener = job.listener and replace(job.listener, read=read_original)
        answer = super()._answer(replace(job, problem=renamed.problem, listener=listener))
        renamed.hand_back_values()
        return answer

    def _solution(self, status: Status) -> Schedule | None:
        """After a time-out the values may be no solution at all, and a user's code need not expect that."""
        try:
            return super()._solution(status)
        except Exception:
            if status is Status.OPTIMAL:
                raise
            return None
