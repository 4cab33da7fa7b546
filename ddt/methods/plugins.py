"""A user's function as a method. `UsersFunction` makes it take an instance and limits, and return a result.

The function takes the instance, and the limits if it wants them. It either solves the instance itself, and returns a
`Result` or its dictionary; or it returns a model for us to solve: a `Formulation`, the tuple of its first two or three
fields, or a `ddt.Model`. `table.py` finds such functions among the entry points, and `references.py` by their names.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from ddt.core.collector import collector_paused
from ddt.core.errors import NotApplicableError, SetUpError
from ddt.core.formulation import Formulation
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.loading import loading, loading_time
from ddt.core.result import Result, Status
from ddt.models.running.options import NO_OPTIONS, Options

if TYPE_CHECKING:
    from ddt.models.running.extended import ExtendedModel
    from ddt.models.running.users import UsersModel


class UsersFunction:
    """A user's function, callable as a solver. The MILP back end and the engine's options apply to its model."""

    def __init__(
        self, function: Callable[..., object], backend: str | None = None, options: Options = NO_OPTIONS
    ) -> None:
        self._function = function
        self._takes_limits = _takes_two_arguments(function)
        self._backend = backend
        self._options = options
        self.on_refund: Callable[[float], None] = lambda seconds: None
        """Called with the seconds by which a run's deadline is put off, for whoever enforces that deadline."""

    def __call__(self, instance: Instance, limits: Limits) -> Result:
        """Run the function, and solve its model if it returns one."""
        loaded_before = loading_time().seconds
        returned = self._call_function(instance, limits)
        model = self._as_model(instance, returned)
        if model is None:
            return self._as_result(returned)
        limits = self._with_imports_refunded(limits, loaded_before)
        build_seconds = limits.elapsed()
        with collector_paused():
            result = model.solve(limits)
        return replace(result, exact=False, stats={**result.stats, "build_seconds": build_seconds})

    def model(self, instance: Instance) -> "UsersModel | ExtendedModel":
        """The function's model, unsolved. Raises `NotApplicableError` if the function is a solver instead."""
        returned = self._call_function(instance, Limits(time_limit=0))  # a solver's time would only be wasted
        model = self._as_model(instance, returned)
        if model is None:
            raise NotApplicableError("it has no model, as it returns no Formulation")
        return model

    def relaxation(self, instance: Instance, limits: Limits) -> Result:
        """A solver whose only answer is the LP bound of the function's model."""
        loaded_before = loading_time().seconds
        model = self.model(instance)
        limits = self._with_imports_refunded(limits, loaded_before)
        return Result(Status.UNKNOWN, lower_bound=model.relaxed_bound(limits), exact=False)

    def _call_function(self, instance: Instance, limits: Limits) -> object:
        if self._takes_limits:
            return self._function(instance, limits)
        return self._function(instance)

    def _with_imports_refunded(self, limits: Limits, loaded_before: float) -> Limits:
        """Put the deadline off by the time that ddt's own imports have taken since `loading_time` was last read."""
        seconds = loading_time().seconds - loaded_before
        self.on_refund(seconds)
        return replace(limits, started=limits.started + seconds)

    def _as_model(self, instance: Instance, returned: object) -> "UsersModel | ExtendedModel | None":
        """What the function returned, as a model that is ready to solve. None if it is no model."""
        if isinstance(returned, Result | dict):
            return None
        with loading():
            from ddt.methods.model import Model, runner_as_method
            from ddt.models.running.users import UsersModel

        if isinstance(returned, Model):
            return runner_as_method(returned, instance, self._backend, self._options)
        if isinstance(returned, tuple) and len(returned) in (2, 3):
            returned = Formulation(*returned)
        if isinstance(returned, Formulation):
            return UsersModel(instance, returned, self._backend, self._options)
        return None

    def _as_result(self, returned: object) -> Result:
        """What the function returned, as a result. A back end or an option has had no effect then, and is refused."""
        if self._backend is not None:
            raise NotApplicableError(f"only a function that returns a MILP takes a back end such as {self._backend}")
        if self._options:
            option = next(iter(self._options))
            raise SetUpError(f"only a function that returns a model takes an option such as {option}")
        return returned if isinstance(returned, Result) else Result.from_dict(returned)


def _takes_two_arguments(function: Callable[..., object]) -> bool:
    from inspect import signature

    try:
        signature(function).bind(None, None)
    except TypeError:
        return False
    except ValueError:  # a compiled function has no signature to go by, so it gets both
        return True
    return True
