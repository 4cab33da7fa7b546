"""A method's model, in the engine's own terms: to add to, to solve, or to save."""

import warnings
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from time import monotonic
from typing import Any

from ddt.core.errors import InputError, NotApplicableError
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result
from ddt.core.schedule import Schedule
from ddt.io.text import PathLike, replacing
from ddt.methods.solve import checked, run
from ddt.methods.table import find_method
from ddt.models.catalog import planner
from ddt.models.driver import Evidence

_MOST_DIGITS, _MOST_DIGITS_WITH_WAITING = 9, 5  # with waiting, the span is a big-M
_ENDINGS = {"milp": (".lp", ".mps"), "cpsat": (".pb", ".bin", ".pbtxt", ".txt")}


class Model:
    """A formulation of one instance, to add constraints to, to solve, or to save.

    Args:
        instance: The instance.
        method: `cpsat-flow`, `cpsat-order`, `milp-flow` or `milp-order`. The reduced models of `cpsat` and `milp` can
            be exported, but refuse `uses` and `solve`.

    Attributes:
        native: The `pulp.LpProblem` or the `CpModel`, which takes more constraints.

    >>> from ddt import Agent
    >>> line = Instance(0, 6, [Agent("van", 2, interval=(0, 6)), Agent("drone", 6, interval=(0, 6))])
    >>> model = Model(line, "milp-order")
    >>> model.native += model.uses("drone") == 0
    >>> model.solve().time
    Fraction(3, 1)
    """

    def __init__(self, instance: Instance, method: str) -> None:
        self._instance, self._method = instance, find_method(method)
        if self._method.engine is None:
            raise NotApplicableError(f"{method} has no model; use cpsat-flow, cpsat-order, milp-flow or milp-order")
        self._method.require_applicable(instance)
        plan = planner(self._method.base, self._method.backend)(instance, Limits())
        self._is_reduced = self._method.base == self._method.engine
        self._scale = replace(plan.whole_scale(), for_export=True)
        began = monotonic()
        self._model = plan.build(self._scale, plan.heuristic.schedule)
        self._build_seconds = monotonic() - began
        self.native: Any = self._model.native

    @property
    def time_unit(self) -> Fraction:
        """The time that one unit of the native objective stands for.

        >>> from ddt import Agent
        >>> model = Model(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]), "milp-order")
        >>> _ = model.solve()
        >>> round(model.native.objective.value() * model.time_unit, 6)
        3.0
        """
        return Fraction(self._model.unit)

    @property
    def export_unit(self) -> Fraction:
        """The time that one unit of an exported objective stands for: 1 wherever the engine's tolerances allow it.

        >>> from ddt import Agent
        >>> Model(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]), "milp-order").export_unit
        Fraction(1, 1)
        """
        return Fraction(self._model.file_unit)

    def uses(self, agent: str) -> Any:
        """Whether an agent carries, for use in a constraint.

        To force an agent in, take an order model: a flow model could satisfy that with a cycle off the route.

        Args:
            agent: The agent's name.

        Returns:
            A linear expression that is 1 if the agent carries, and 0 if not.

        >>> from ddt import Agent
        >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
        >>> model = Model(line, "milp-order")
        >>> model.native += model.uses("van") + model.uses("drone") <= 1
        >>> model.solve().time
        Fraction(6, 1)
        """
        self._require_whole()
        return self._model.uses(self._instance.numbered.agent_index(agent))

    def solve(
        self, *, time_limit: float | None = None, threads: int | None = None, seed: int = 0, verbose: bool = False
    ) -> Result:
        """Solve the model as it now stands.

        The objective must stay the delivery time. For another one, run the engine yourself and call `schedule`.

        Args:
            time_limit: Seconds of wall time; None for no limit.
            threads: For the engine; None leaves the number to the model.
            seed: For the engine's random choices.
            verbose: Whether the engine shows its log.

        Returns:
            A checked result. Its status and its bound speak of the model, with whatever was added.

        >>> from ddt import Agent
        >>> Model(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]), "milp-order").solve(time_limit=10).time
        Fraction(3, 1)
        """
        self._require_whole()
        if doubt := self._doubt():
            raise NotApplicableError(doubt)

        def solver(instance: Instance, limits: Limits) -> Result:
            evidence = Evidence(instance)
            result = evidence.conclude(self._model.run(limits, self._build_seconds), self._scale)
            assert result is not None  # a complete scale needs no second run
            return result

        limits = Limits(time_limit=time_limit, threads=threads, seed=seed, verbose=verbose)
        return checked(self._instance, run(self._method.name, solver, self._instance, limits))

    def schedule(self, solver: Any = None) -> Schedule | None:
        """Read the legs after a run of your own.

        Args:
            solver: The `CpSolver` that ran a CP-SAT model. A MILP needs none.

        Returns:
            The unchecked legs, or None if the variables' values hold no route.

        >>> from ortools.sat.python.cp_model import CpSolver
        >>> from ddt import Agent
        >>> model = Model(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]), "cpsat-order")
        >>> solver = CpSolver()
        >>> _ = solver.solve(model.native)
        >>> model.schedule(solver).legs[0].route
        ('0', '6')
        """
        legs: Schedule | None = self._model.schedule(*([solver] if self._method.engine == "cpsat" else []))
        return legs

    def export(self, path: PathLike) -> None:
        """Save the model as it now stands, with a warning if an engine's answer for the file may be wrong.

        Args:
            path: Ends in `.lp` or `.mps` for a MILP, and in `.pb` or `.bin` (binary) or `.pbtxt` or `.txt` (text) for a
                CP-SAT model.

        >>> from tempfile import TemporaryDirectory
        >>> from ddt import Agent
        >>> model = Model(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]), "milp-order")
        >>> with TemporaryDirectory() as folder:
        ...     model.export(path := Path(folder, "model.lp"))
        ...     "Minimize" in path.read_text()
        True
        """
        require_ending(self._method.name, path)
        if doubt := self._model.doubt() if self._method.engine == "cpsat" else self._doubt():
            warnings.warn(doubt, stacklevel=2)
        with replacing(path) as scratch:
            self._model.save(scratch)

    def _doubt(self) -> str | None:
        """This model must hold every schedule, so it cannot keep to a horizon as `ddt.solve` does."""
        digits = _MOST_DIGITS_WITH_WAITING if self._instance.has_fixed_starts else _MOST_DIGITS
        if self._method.engine == "cpsat" or self._scale.horizon <= self._scale.floor * 10**digits:
            return None
        return (
            f"the times in this model span over {digits} orders of magnitude, so a MILP solver's answer may be wrong; "
            "use a CP-SAT model, or solve the instance without a Model"
        )

    def _require_whole(self) -> None:
        if self._is_reduced:
            name = self._method.base
            raise NotApplicableError(f"the reductions of {name} do not hold under more constraints; use {name}-flow")


def require_ending(method: str, path: PathLike) -> None:
    endings = _ENDINGS.get(find_method(method).engine or "")
    if endings and Path(path).suffix.lower() not in endings:
        raise InputError(f"{path}: the name of a file for {method} must end in one of {', '.join(endings)}")
