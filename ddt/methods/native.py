"""A method's model, in the engine's own terms: to add to, to solve, or to save."""

import warnings
from dataclasses import replace
from fractions import Fraction
from math import floor
from pathlib import Path
from time import monotonic
from typing import Any

from ddt.core.errors import InputError, NotApplicableError
from ddt.core.fields import label
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.numbers import TOLERANCE, Number, exact, to_text
from ddt.core.result import Result
from ddt.core.schedule import Schedule
from ddt.io.text import PathLike, replacing
from ddt.methods.catalog import planner
from ddt.methods.outside import Adapted
from ddt.methods.solve import checked, run
from ddt.methods.table import find_method
from ddt.models.driver import Evidence
from ddt.models.milp.span import BIG_M_DIGITS, COST_DIGITS
from ddt.models.outside import solve_formulation
from ddt.models.scale import Scale

_LARGEST_WHOLE = 2**61
_ENDINGS = {"milp": (".lp", ".mps"), "cpsat": (".pb", ".bin", ".pbtxt", ".txt")}


class Model:
    """A formulation of one instance, to add constraints to, to solve, or to save.

    Args:
        instance: The instance.
        method: `cpsat-flow`, `cpsat-order`, `milp-flow` or `milp-order`. The reduced models of `cpsat` and `milp` can
            be exported, but refuse `uses` and `solve`. `file.py:function` is a `Formulation` of your own.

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
        self._is_reduced, self._engine = False, self._method.engine
        self._scale: Scale | None = None
        if self._method.plugin and isinstance(function := self._method.load(), Adapted):
            self._model = function.model(instance)
            self._engine = "milp" if hasattr(self._model, "backend") else "cpsat"
        elif self._engine is None:
            raise NotApplicableError(f"{method} has no model; use cpsat-flow, cpsat-order, milp-flow or milp-order")
        else:
            self._build()
        self.native: Any = self._model.native

    def _build(self) -> None:
        instance = self._instance
        self._method.require_applicable(instance)
        plan = planner(self._method.base, self._method.backend)(instance, Limits())
        self._is_reduced = self._method.base == self._method.engine
        self._scale = replace(plan.whole_scale(), for_export=True)
        began = monotonic()
        self._model = plan.build(self._scale, plan.heuristic.schedule)
        self._build_seconds = monotonic() - began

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
        if self._method.plugin:
            raise NotApplicableError("the variables of your own formulation are in your own hands")
        return self._model.uses(self._index(agent))

    def follows(self, first: str, second: str) -> Any:
        """In an order model: whether one agent hands the package to another.

        Args:
            first: The name of the agent that gives.
            second: The name of the agent that takes.

        Returns:
            A linear expression that is 1 if so, and 0 if not.

        >>> from ddt import Agent
        >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
        >>> model = Model(line, "milp-order")
        >>> model.native += model.follows("van", "drone") == 0
        >>> model.solve().time
        Fraction(6, 1)
        """
        return self._order_model().successor(self._index(first), self._index(second))

    def handover_count(self) -> Any:
        """In an order model: the number of handovers, which is one less than that of the legs.

        Returns:
            A linear expression.

        >>> from ddt import Agent
        >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
        >>> model = Model(line, "milp-order")
        >>> model.native += model.handover_count() <= 0
        >>> model.solve().time
        Fraction(6, 1)
        """
        return self._order_model().handover_count()

    def picks_up(self, agent: str, vertex: Number) -> Any:
        """In an order model: whether an agent takes the package at a vertex.

        Args:
            agent: The agent's name.
            vertex: A vertex, or a coordinate on a line.

        Returns:
            A linear expression that is 1 if so, and 0 if not.

        >>> from ddt import Agent
        >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
        >>> model = Model(line, "milp-order")
        >>> model.native += model.picks_up("drone", 2) == 0
        >>> model.solve().time
        Fraction(6, 1)
        """
        return self._order_model().stop(self._index(agent), self._vertex(vertex), takes=True)

    def drops_off(self, agent: str, vertex: Number) -> Any:
        """In an order model: whether an agent puts the package down at a vertex.

        Args:
            agent: The agent's name.
            vertex: A vertex, or a coordinate on a line.

        Returns:
            A linear expression that is 1 if so, and 0 if not.

        >>> from ddt import Agent
        >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
        >>> model = Model(line, "milp-order")
        >>> model.native += model.drops_off("van", 6) == 1
        >>> model.solve().time
        Fraction(6, 1)
        """
        return self._order_model().stop(self._index(agent), self._vertex(vertex), takes=False)

    def travel_time(self, agent: str) -> Any:
        """In an order model: how long an agent carries, without its loading time.

        Args:
            agent: The agent's name.

        Returns:
            A linear expression in the model's unit of time. Compare it with a `duration`.

        >>> from ddt import Agent
        >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
        >>> model = Model(line, "milp-order")
        >>> model.native += model.travel_time("drone") <= model.duration(0.5)
        >>> model.solve().time
        Fraction(6, 1)
        """
        return self._order_model().travel_time(self._index(agent))

    def duration(self, time: Number) -> float:
        """A time in the model's unit.

        Args:
            time: A time in the instance's unit.

        Returns:
            The number to write in a constraint. For CP-SAT, it is rounded down to a whole number.

        >>> from ddt import Agent
        >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
        >>> model = Model(line, "milp-order")
        >>> model.native += model.travel_time("drone") <= model.duration(1)
        >>> model.solve().time
        Fraction(3, 1)
        """
        units = exact(time, "time") / self.time_unit
        return min(floor(units), _LARGEST_WHOLE) if self._engine == "cpsat" else float(units)

    def solve(
        self,
        *,
        time_limit: float | None = None,
        threads: int | None = None,
        seed: int = 0,
        verbose: bool = False,
        tolerance: Number = TOLERANCE,
    ) -> Result:
        """Solve the model as it now stands.

        The objective must stay the delivery time. For another one, run the engine yourself and call `schedule`.

        Args:
            time_limit: Seconds of wall time; None for no limit.
            threads: For the engine; None leaves the number to the model.
            seed: For the engine's random choices.
            verbose: Whether the engine shows its log.
            tolerance: The relative error that the result may have if it is not exact.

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
            if self._scale is None:
                return solve_formulation(instance, self._model, limits)
            evidence = Evidence(instance, tolerance=limits.tolerance)
            result = evidence.conclude(self._model.run(limits, self._build_seconds), self._scale)
            assert result is not None  # a complete scale needs no second run
            return result

        limits = Limits(
            time_limit=time_limit, threads=threads, seed=seed, verbose=verbose, tolerance=exact(tolerance, "tolerance")
        )
        return checked(self._instance, run(self._method.name, solver, self._instance, limits), limits.tolerance)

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
        legs: Schedule | None = self._model.schedule(*([solver] if self._engine == "cpsat" else []))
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
        require_ending(self._method.name, path, self._engine)
        for doubt in filter(None, (self._doubt() or self._model.doubt(), self._model.caveat)):
            warnings.warn(doubt, stacklevel=2)
        with replacing(path) as scratch:
            self._model.save(scratch)

    def _doubt(self) -> str | None:
        """This model must hold every schedule, so it cannot keep to a horizon as `ddt.solve` does."""
        digits = BIG_M_DIGITS if self._instance.has_fixed_starts else COST_DIGITS
        if self._scale is None or self._engine == "cpsat" or self._scale.horizon <= self._scale.floor * 10**digits:
            return None
        return (
            f"the times in this model span over {digits} orders of magnitude, so a MILP solver's answer may be wrong; "
            "use a CP-SAT model, or solve the instance without a Model"
        )

    def _order_model(self) -> Any:
        if self._method.base not in ("milp-order", "cpsat-order"):
            raise NotApplicableError(f"{self._method.name} has no order of agents; use milp-order or cpsat-order")
        return self._model

    def _index(self, agent: str) -> int:
        return self._instance.numbered.agent_index(agent)

    def _vertex(self, vertex: Number) -> int:
        name = to_text(exact(vertex, "vertex")) if self._instance.is_line else label(vertex, "vertex")
        if name not in self._instance.numbered.number:
            raise InputError(f"the instance has no vertex {name!r}")
        return self._instance.numbered.number[name]

    def _require_whole(self) -> None:
        if self._is_reduced:
            name = self._method.base
            raise NotApplicableError(f"the reductions of {name} do not hold under more constraints; use {name}-flow")


def require_ending(method: str, path: PathLike, engine: str | None = None) -> None:
    endings = _ENDINGS.get(engine or find_method(method).engine or "")
    if endings and Path(path).suffix.lower() not in endings:
        raise InputError(f"{path}: the name of a file for {method} must end in one of {', '.join(endings)}")
