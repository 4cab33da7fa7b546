"""A user's own `pulp.LpProblem`, wrapped so that it runs like one of ours. `UsersModel` makes a result of the run.

Our own models are built to suit the solvers, and a user's need not be. So for each run, its objective is rescaled to
a unit that keeps clear of the solvers' absolute tolerances, and names that a solver would not take are replaced.
"""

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
    """A user's MILP.

    `unit` is the time for one unit of its objective, and `floor` a time that no positive optimum lies below.
    """

    def __init__(self, formulation: Formulation, unit: Fraction, floor: Fraction, backend: Backend) -> None:
        super().__init__(formulation.native, unit, floor, backend)
        if self.native.objective is None or self.native.sense != pulp.LpMinimize:
            raise InputError("the model must minimise the delivery time")
        self._read = formulation.read
        constant = self.native.objective.constant
        if constant:
            # Some back ends and file formats drop a constant, so it becomes the cost of a variable that is fixed to 1.
            self.native.setObjective(
                self.native.objective - constant + constant * self.native.add_variable("ddt_one", 1, 1)
            )

    def relaxed_bound(self, limits: Limits) -> Fraction | None:
        with self._in_working_unit():
            return super().relaxed_bound(limits)

    def save(self, path: Path) -> None:
        # The factor 1 changes no cost, but lists every variable in the objective, which PuLP 3 needs to write a file.
        with objective_scaled(self.native, 1):
            self._write(Renamed(self.native).problem, path, unit_note(self.unit))

    def schedule(self) -> Schedule | None:
        return read_legs(self._read)

    def _run(self, limits: Limits, build_seconds: float, feed: Feed | None, doubt: str | None) -> Outcome:
        with self._in_working_unit():
            return super()._run(limits, build_seconds, feed, doubt)

    @contextmanager
    def _in_working_unit(self) -> Iterator[None]:
        """Within this block, the objective and `unit` are in the unit that our own models use."""
        users_unit = self.unit
        our_unit = working_unit(self.floor)
        with objective_scaled(self.native, as_float(users_unit / our_unit)):
            self.unit = our_unit
            try:
                yield
            finally:
                self.unit = users_unit

    def _call_backend(self, job: Job) -> Answer:
        """Solve the model under safe names. The user's `read` looks at the original variables, which get the values."""
        renamed = Renamed(self.native)

        def read_original() -> Schedule | None:
            renamed.hand_back_values()
            return self.schedule()

        listener = None if job.listener is None else replace(job.listener, read=read_original)
        answer = super()._call_backend(replace(job, problem=renamed.problem, listener=listener))
        renamed.hand_back_values()
        return answer

    def _final_schedule(self, status: Status) -> Schedule | None:
        """The schedule in the solver's last values. An error in the user's `read` counts only for an optimum.

        After a time-out the values may be no solution at all, and a user's code need not expect that.
        """
        try:
            return super()._final_schedule(status)
        except Exception:
            if status is Status.OPTIMAL:
                raise
            return None
