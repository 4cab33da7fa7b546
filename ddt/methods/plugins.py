"""Other people's functions as methods: `file.py:function`, `package.module:function`, or an entry point."""

import os
import re
import sys
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from ddt.core.collector import collector_paused
from ddt.core.errors import InputError, NotApplicableError, SetUpError, suggestion
from ddt.core.formulation import Formulation
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.loading import loading, loading_time
from ddt.core.result import Result, Status
from ddt.models.running.options import NO_OPTIONS, Options

if TYPE_CHECKING:
    from ddt.models.running.extended import ExtendedModel
    from ddt.models.running.users import UsersModel

_REFERENCE = re.compile(r"(.+\.py|[\w.]+):(\w+)(?::(\w+))?")


class Reference(NamedTuple):
    place: str
    """A file or a module."""
    function: str
    backend: str | None

    @property
    def is_file(self) -> bool:
        return self.place.endswith(".py")

    def load(self, options: Options) -> "Adapted":
        module = _import_file(Path(self.place)) if self.is_file else import_module(self.place)
        if not callable(function := getattr(module, self.function, None)):
            raise InputError(f"{self.place} has no function {self.function!r}{suggestion(self.function, dir(module))}")
        return Adapted(function, self.backend, options)


def parse_reference(name: str) -> Reference | None:
    """None if the name is not of that form, or names no module. None of the user's code is run."""
    if (match := _REFERENCE.fullmatch(name)) is None:
        return None
    reference = Reference(*match.groups())
    if reference.is_file:
        if not Path(reference.place).is_file():
            raise InputError(f"{reference.place}: no such file")
        return reference
    package = reference.place.partition(".")[0]
    if package and find_spec(package) is None and (Path(package).is_dir() or Path(f"{package}.py").is_file()):
        sys.path.append(os.getcwd())  # as `python -m` would find it
    return reference if package and find_spec(package) else None


def _import_file(path: Path) -> ModuleType:
    """Once for each version of the file. It may import its neighbours, as a script may."""
    path = path.resolve()
    name = f"ddt_user_{abs(hash((path, path.read_bytes())))}"
    if name not in sys.modules:
        spec = spec_from_file_location(name, path)
        assert spec is not None and spec.loader is not None
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))
        sys.modules[name] = module = module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


class Adapted:
    """The function may leave out the limits. It returns a result, its dictionary, a `Formulation` or a `Model`."""

    def __init__(
        self, function: Callable[..., object], backend: str | None = None, options: Options = NO_OPTIONS
    ) -> None:
        from inspect import signature

        self._function = function
        self._backend = backend
        self._options = options
        self.on_refund: Callable[[float], None] = lambda seconds: None
        """Hears by how many seconds a run's time limit is put off, as our imports do not count."""
        try:
            signature(function).bind(None, None)
            self._arguments = 2
        except TypeError:
            self._arguments = 1
        except ValueError:  # a compiled function without a signature
            self._arguments = 2

    def __call__(self, instance: Instance, limits: Limits) -> Result:
        loaded_before = loading_time().seconds
        returned = self._function(*(instance, limits)[: self._arguments])
        model = self._as_model(instance, returned)
        if model is None:
            return self._as_result(returned)
        limits = self._with_imports_refunded(limits, loaded_before)
        build_seconds = limits.elapsed()
        with collector_paused():
            result = model.solve(limits)
        return replace(result, exact=False, stats={**result.stats, "build_seconds": build_seconds})

    def model(self, instance: Instance) -> "UsersModel | ExtendedModel":
        """A solver proper gets no time, as it has no model to give."""
        returned = self._function(*(instance, Limits(time_limit=0))[: self._arguments])
        model = self._as_model(instance, returned)
        if model is None:
            raise NotApplicableError("it has no model, as it returns no Formulation")
        return model

    def relaxation(self, instance: Instance, limits: Limits) -> Result:
        """A method whose only answer is the LP bound."""
        loaded_before = loading_time().seconds
        model = self.model(instance)
        limits = self._with_imports_refunded(limits, loaded_before)
        return Result(Status.UNKNOWN, lower_bound=model.relaxed_bound(limits), exact=False)

    def _with_imports_refunded(self, limits: Limits, loaded_before: float) -> Limits:
        seconds = loading_time().seconds - loaded_before
        self.on_refund(seconds)
        return replace(limits, started=limits.started + seconds)

    def _as_model(self, instance: Instance, returned: object) -> "UsersModel | ExtendedModel | None":
        if isinstance(returned, Result | dict):
            return None
        with loading():
            from ddt.methods.model import Model, handed_back
            from ddt.models.running.users import UsersModel

        if isinstance(returned, Model):
            return handed_back(returned, instance, self._backend, self._options)
        if isinstance(returned, tuple) and len(returned) in (2, 3):
            returned = Formulation(*returned)
        if isinstance(returned, Formulation):
            return UsersModel(instance, returned, self._backend, self._options)
        return None

    def _as_result(self, returned: object) -> Result:
        if self._backend is not None:
            raise NotApplicableError(f"only a function that returns a MILP takes a back end such as {self._backend}")
        if self._options:
            raise SetUpError(
                f"only a function that returns a model takes an option such as {next(iter(self._options))}"
            )
        return returned if isinstance(returned, Result) else Result.from_dict(returned)
