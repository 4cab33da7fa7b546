"""A method's model, in the engine's own terms: to add to, to solve, or to save."""

import gc
import sys
import warnings
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import floor
from pathlib import Path
from time import monotonic
from typing import Any

from ddt.core.collector import collector_paused
from ddt.core.errors import InputError, NotApplicableError
from ddt.core.fields import label
from ddt.core.instance import Instance
from ddt.core.limits import Limits, Progress
from ddt.core.loading import loading
from ddt.core.numbers import TOLERANCE, Number, exact, to_text
from ddt.core.result import Result
from ddt.core.schedule import Schedule
from ddt.io.text import PathLike, replacing
from ddt.methods.catalog import strategy_maker
from ddt.methods.names import REDUCED, WHOLE, ModelChoice
from ddt.methods.plugins import Adapted
from ddt.methods.solve import checked, run
from ddt.methods.table import find_method
from ddt.models.running.extended import ExtendedModel
from ddt.models.running.options import Options
from ddt.models.running.users import UsersModel, refuse_backend_for_cpsat

_LARGEST_WHOLE = 2**61
_ENDINGS = {"milp": (".lp", ".mps"), "cpsat": (".pb", ".bin", ".pbtxt", ".txt")}


class Model:
    """A formulation of one instance, to add constraints to, to solve, or to save.

    Args:
        instance: The instance.
        method: `cpsat-flow`, `cpsat-order`, `milp-flow` or `milp-order`. The reduced models of `cpsat`, `milp` and
            `+reduced` can be exported, but refuse the expressions and `solve`. `file.py:function` is a model of yours.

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
        self._instance = instance
        self._method = find_method(method)
        self._runner: ExtendedModel | UsersModel
        if self._method.model is not None:
            self._method.require_applicable(instance)
            self._runner = _built(instance, self._method.model)
        elif self._method.plugin and isinstance(function := self._method.load(), Adapted):
            self._runner = function.model(instance)
        else:
            raise NotApplicableError(f"{method} has no model; use cpsat-flow, cpsat-order, milp-flow or milp-order")
        self._model: Any = self._runner.problem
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
        return self._variables().uses(self._index(agent))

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
        return self._variables(only_in="order").successor(self._index(first), self._index(second))

    def handover_count(self) -> Any:
        """The number of handovers, which is one less than that of the legs.

        Returns:
            A linear expression.

        >>> from ddt import Agent
        >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
        >>> model = Model(line, "milp-order")
        >>> model.native += model.handover_count() <= 0
        >>> model.solve().time
        Fraction(6, 1)
        """
        return self._variables().handover_count()

    def picks_up(self, agent: str, vertex: Number) -> Any:
        """Whether an agent takes the package at a vertex.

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
        return self._variables().picks_up(self._index(agent), self._vertex(vertex))

    def drops_off(self, agent: str, vertex: Number) -> Any:
        """Whether an agent puts the package down at a vertex.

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
        return self._variables().drops_off(self._index(agent), self._vertex(vertex))

    def rides(self, agent: str, tail: Number, head: Number) -> Any:
        """In a flow model: whether an agent carries the package along one edge, in one direction.

        Args:
            agent: The agent's name.
            tail: The vertex that it leaves, or a coordinate on a line.
            head: The vertex that it reaches.

        Returns:
            A linear expression that is 1 if so, and 0 if not. In a MILP, it may also lie between the two.

        >>> from ddt import Agent
        >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
        >>> model = Model(line, "milp-flow")
        >>> model.native += model.rides("drone", 2, 6) == 0
        >>> model.solve().time
        Fraction(6, 1)
        """
        model = self._variables(only_in="flow")
        u, v = self._vertex(tail), self._vertex(head)
        if v not in self._instance.numbered.incident[u]:
            raise InputError(f"the instance has no edge from {tail!r} to {head!r}")
        return model.rides(self._index(agent), u, v)

    def travel_time(self, agent: str) -> Any:
        """How long an agent carries, without its loading time.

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
        return self._variables().travel_time(self._index(agent))

    def delivery_time(self) -> Any:
        """The delivery time, which the model minimises unless you replace its objective.

        With fixed starts it is a clock, which may run ahead of the schedule. A lower limit can then be met by waiting.

        Returns:
            A linear expression in the model's unit of time. Compare it with a `duration`.

        >>> from ddt import Agent
        >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
        >>> model = Model(line, "cpsat-flow")
        >>> _ = model.native.add(model.delivery_time() <= model.duration(2))
        >>> print(model.solve().status)
        infeasible
        """
        return self._variables().delivery_time()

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
        return min(floor(units), _LARGEST_WHOLE) if self._model.engine == "cpsat" else float(units)

    def solve(
        self,
        *,
        time_limit: float | None = None,
        threads: int | None = None,
        seed: int = 0,
        verbose: bool = False,
        tolerance: Number = TOLERANCE,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> Result:
        """Solve the model as it now stands.

        If you have replaced the objective, the result claims nothing about the time, and is at best `feasible`. Its
        `stats` then have the `objective`, its `objective_bound`, and an `objective_status` that is `optimal` if the
        engine proved it.

        Args:
            time_limit: Seconds of wall time; None for no limit.
            threads: For the engine; None leaves the number to the model.
            seed: For the engine's random choices.
            verbose: Whether the engine shows its log.
            tolerance: The relative error that the result may have if it is not exact.
            on_progress: Called with a `Progress` as the best time or the bound improves.

        Returns:
            A checked result. Its status and its bound speak of the model, with whatever was added.

        >>> from ddt import Agent
        >>> Model(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]), "milp-order").solve(time_limit=10).time
        Fraction(3, 1)
        """
        self._require_whole()
        self._require_own_native()
        limits = Limits(
            time_limit=time_limit,
            threads=threads,
            seed=seed,
            verbose=verbose,
            on_progress=on_progress,
            tolerance=exact(tolerance, "tolerance"),
        )
        name = self._method.label or self._method.name
        result = run(name, lambda _, started: self._runner.solve(started), self._instance, limits)
        return checked(self._instance, result, limits.tolerance)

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
        legs: Schedule | None = self._model.schedule(*([solver] if self._model.engine == "cpsat" else []))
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
        require_ending(self._method.name, path, self._model.engine)
        self._require_own_native()
        for doubt in self._runner.doubts():
            warnings.warn(doubt, stacklevel=2)
        with replacing(path) as scratch:
            self._runner.save(scratch)

    def _variables(self, only_in: str | None = None) -> Any:
        """The formulation's object, which has the expressions. `only_in` names a formulation, if just one has them."""
        self._require_whole()
        choice = self._method.model
        if choice is None:
            raise NotApplicableError("the variables of your own formulation are in your own hands")
        if only_in not in (None, choice.formulation):
            lack = "no order of agents" if only_in == "order" else "no variable for every edge"
            raise NotApplicableError(f"{self._method.name} has {lack}; use milp-{only_in} or cpsat-{only_in}")
        return self._model

    def _index(self, agent: str) -> int:
        return self._instance.numbered.agent_index(agent)

    def _vertex(self, vertex: Number) -> int:
        name = to_text(exact(vertex, "vertex")) if self._instance.is_line else label(vertex, "vertex")
        if name not in self._instance.numbered.number:
            raise InputError(f"the instance has no vertex {name!r}")
        return self._instance.numbered.number[name]

    def _require_whole(self) -> None:
        choice = self._method.model
        if choice is not None and (choice.variant == REDUCED or not choice.formulation):
            whole = choice.name if choice.formulation else f"{choice.name}-flow"
            raise NotApplicableError(
                f"the reductions of {self._method.name} do not hold under more constraints; use {whole}"
            )

    def _require_own_native(self) -> None:
        if self.native is not self._model.native:
            raise InputError("`native` was replaced by another object, which would be ignored; change it in place")


def _built(instance: Instance, choice: ModelChoice) -> ExtendedModel:
    with loading():
        modules_before = len(sys.modules)
        make_strategy = strategy_maker(replace(choice, variant=choice.variant or WHOLE))
        if len(sys.modules) > modules_before:
            gc.collect()  # the scan of a new library's objects would otherwise fall into the time of the build
    with collector_paused():
        strategy = make_strategy(instance, Limits())
        scale = replace(strategy.whole_scale(), for_export=True)
        began = monotonic()
        problem = strategy.build(scale, strategy.heuristic.schedule)
        return ExtendedModel(instance, problem, scale, monotonic() - began)


def handed_back(model: Model, instance: Instance, backend: str | None, options: Options) -> ExtendedModel | UsersModel:
    """A `Model` that a user's function returns, on the engine that the name of that method asks for."""
    model._require_whole()
    model._require_own_native()
    if model._instance is not instance and model._instance != instance:
        raise InputError("the function returns a Model of another instance")
    if isinstance(model._runner, ExtendedModel):
        model._runner.is_a_method = True
    if backend is None and not options:
        return model._runner
    own = model._method.model
    options = {**own.options, **options} if own else options
    with loading():
        if model._model.engine == "milp":
            from ddt.models.running.milp.backends import find_backend

            model._model.backend = find_backend(backend or (own.backend if own else None), options)
        else:
            from ddt.models.running.cpsat.parameters import require_valid

            refuse_backend_for_cpsat(backend)
            require_valid(options)
            model._model.options = options
    return model._runner


def require_ending(method: str, path: PathLike, engine: str | None = None) -> None:
    if engine is None and (choice := find_method(method).model):
        engine = choice.engine
    endings = _ENDINGS.get(engine or "")
    if endings and Path(path).suffix.lower() not in endings:
        raise InputError(f"{path}: the name of a file for {method} must end in one of {', '.join(endings)}")
