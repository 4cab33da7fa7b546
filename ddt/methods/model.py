"""`ddt.Model`: a method's model in its engine's own terms, for a user to add to, to solve, or to save.

The engine is CP-SAT or a MILP solver. A *flow* model has a variable for each agent and directed edge, and an *order*
model has one for each agent that may follow another. The class is a thin front: it turns the user's names into the
formulation's numbers, refuses what the chosen model cannot express, and leaves the work to the formulation.
"""

import warnings
from collections.abc import Callable
from fractions import Fraction
from math import floor
from typing import Any

from ddt.core.errors import InputError, NotApplicableError
from ddt.core.fields import label
from ddt.core.instance import Instance
from ddt.core.limits import Limits, Progress
from ddt.core.numbers import TOLERANCE, Number, exact, to_text
from ddt.core.result import Result
from ddt.core.schedule import Schedule
from ddt.io.text import PathLike, replacing
from ddt.methods.model_files import require_ending
from ddt.methods.model_setup import build_model, configure_engine
from ddt.methods.names import REDUCED
from ddt.methods.plugins import UsersFunction
from ddt.methods.solve import checked, run
from ddt.methods.table import find_method
from ddt.models.running.extended import ExtendedModel
from ddt.models.running.options import Options
from ddt.models.running.users import UsersModel

_LONGEST_CPSAT_DURATION = 2**61  # CP-SAT counts in 64-bit integers, and needs room for sums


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
        """Solves and saves the model, and judges the engine's answer."""
        if self._method.model is not None:
            self._method.require_applicable(instance)
            self._runner = build_model(instance, self._method.model)
        else:
            function = self._method.load() if self._method.plugin else None
            if not isinstance(function, UsersFunction):
                raise NotApplicableError(f"{method} has no model; use cpsat-flow, cpsat-order, milp-flow or milp-order")
            self._runner = function.model(instance)
        self._formulation: Any = self._runner.problem
        """The formulation's object, which holds the engine's model and knows what its variables mean."""
        self.native: Any = self._formulation.native

    @property
    def time_unit(self) -> Fraction:
        """The time that one unit of the native objective stands for.

        >>> from ddt import Agent
        >>> model = Model(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]), "milp-order")
        >>> _ = model.solve()
        >>> round(model.native.objective.value() * model.time_unit, 6)
        3.0
        """
        return Fraction(self._formulation.unit)

    @property
    def export_unit(self) -> Fraction:
        """The time that one unit of an exported objective stands for: 1 wherever the engine's tolerances allow it.

        >>> from ddt import Agent
        >>> Model(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]), "milp-order").export_unit
        Fraction(1, 1)
        """
        return Fraction(self._formulation.file_unit)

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
        return self._variables().uses(self._agent_number(agent))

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
        return self._variables(only_in="order").successor(self._agent_number(first), self._agent_number(second))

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
        return self._variables().picks_up(self._agent_number(agent), self._vertex_number(vertex))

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
        return self._variables().drops_off(self._agent_number(agent), self._vertex_number(vertex))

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
        u = self._vertex_number(tail)
        v = self._vertex_number(head)
        if v not in self._instance.numbered.incident[u]:
            raise InputError(f"the instance has no edge from {tail!r} to {head!r}")
        return model.rides(self._agent_number(agent), u, v)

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
        return self._variables().travel_time(self._agent_number(agent))

    def delivery_time(self) -> Any:
        """The delivery time, which the model minimises unless you replace its objective.

        With fixed starts it may exceed the schedule's true time, so a constraint with `>=` can be met by idle waiting.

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
        if self._formulation.engine == "cpsat":
            return min(floor(units), _LONGEST_CPSAT_DURATION)
        return float(units)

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
        self._require_not_reduced()
        self._require_native_not_replaced()
        limits = Limits(
            time_limit=time_limit,
            threads=threads,
            seed=seed,
            verbose=verbose,
            on_progress=on_progress,
            tolerance=exact(tolerance, "tolerance"),
        )
        name = self._method.label or self._method.name
        result = run(name, lambda _, run_limits: self._runner.solve(run_limits), self._instance, limits)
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
        is_cpsat = self._formulation.engine == "cpsat"
        if is_cpsat and solver is None:
            raise InputError("the values of a CP-SAT model are in its solver; pass the CpSolver that has solved it")
        legs: Schedule | None = self._formulation.schedule(solver) if is_cpsat else self._formulation.schedule()
        return legs

    def export(self, path: PathLike) -> None:
        """Save the model as it now stands, with a warning if an engine's answer for the file may be wrong.

        Args:
            path: Ends in `.lp` or `.mps` for a MILP, and in `.pb` or `.bin` (binary) or `.pbtxt` or `.txt` (text) for a
                CP-SAT model.

        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from ddt import Agent
        >>> model = Model(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]), "milp-order")
        >>> with TemporaryDirectory() as folder:
        ...     path = Path(folder, "model.lp")
        ...     model.export(path)
        ...     "Minimize" in path.read_text()
        True
        """
        require_ending(self._method.name, path, self._formulation.engine)
        self._require_native_not_replaced()
        for doubt in self._runner.doubts():
            warnings.warn(doubt, stacklevel=2)
        with replacing(path) as scratch:
            self._runner.save(scratch)

    def _variables(self, only_in: str | None = None) -> Any:
        """The formulation's object, to be asked for an expression. Raises if this model cannot give the expression.

        `only_in` is `flow` or `order` for an expression that only that formulation has.
        """
        self._require_not_reduced()
        choice = self._method.model
        if choice is None:
            raise NotApplicableError("the variables of your own formulation are in your own hands")
        if only_in is not None and only_in != choice.formulation:
            lack = "no order of agents" if only_in == "order" else "no variable for every edge"
            raise NotApplicableError(f"{self._method.name} has {lack}; use milp-{only_in} or cpsat-{only_in}")
        return self._formulation

    def _agent_number(self, agent: str) -> int:
        return self._instance.numbered.agent_index(agent)

    def _vertex_number(self, vertex: Number) -> int:
        name = to_text(exact(vertex, "vertex")) if self._instance.is_line else label(vertex, "vertex")
        if name not in self._instance.numbered.number:
            raise InputError(f"the instance has no vertex {name!r}")
        return self._instance.numbered.number[name]

    def _require_not_reduced(self) -> None:
        """A reduction drops what the optimum of the plain problem does not need, but a constrained optimum might."""
        choice = self._method.model
        if choice is None:
            return
        if not choice.formulation:  # `cpsat` and `milp` are the flow model of a reduced instance
            instead = f"{choice.name}-flow"
        elif choice.variant == REDUCED:
            instead = choice.name
        else:
            return
        raise NotApplicableError(
            f"the reductions of {self._method.name} do not hold under more constraints; use {instead}"
        )

    def _require_native_not_replaced(self) -> None:
        if self.native is not self._formulation.native:
            raise InputError("`native` was replaced by another object, which would be ignored; change it in place")


def runner_as_method(
    model: Model, instance: Instance, backend: str | None, options: Options
) -> ExtendedModel | UsersModel:
    """The runner of a `Model` that a user's function has returned, set up to run as that user's method.

    `backend` and `options` come from the method's name, as in `mine.py:build:cbc`. This function belongs to the class,
    and stands beside it only to keep it out of the public interface.
    """
    model._require_not_reduced()
    model._require_native_not_replaced()
    if model._instance is not instance and model._instance != instance:
        raise InputError("the function returns a Model of another instance")
    if isinstance(model._runner, ExtendedModel):
        # A method must solve the instance as it stands. A bound above its own schedule's time is then a fault.
        model._runner.states_the_problem = True
    if backend is not None or options:
        configure_engine(model._formulation, model._method.model, backend, options)
    return model._runner
