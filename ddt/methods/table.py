"""The one table of methods. A method's code, and its libraries, are imported only when it is about to run."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, cast

from ddt.core.collector import collector_paused
from ddt.core.concurrency import ProcessLock
from ddt.core.errors import InputError, NotApplicableError, suggestion
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result

Solver = Callable[[Instance, Limits], Result]

_loading = ProcessLock()  # two threads that import one library by different ways may each see half of it


@dataclass(frozen=True)
class Method:
    name: str
    scope: str
    """Why the method applies, when it does."""
    function: str | None = None
    """Where the solver is, as `module:name` below `ddt`. A model is found by its name instead."""
    condition: str | None = None
    """Where the function is that says why the method does not apply to an instance, or returns None."""

    is_plugin: bool = False

    @property
    def base(self) -> str:
        return self.name.partition(":")[0]

    @property
    def backend(self) -> str | None:
        return self.name.partition(":")[2] if ":" in self.name else None

    @property
    def engine(self) -> str | None:
        return None if self.function else self.base.partition("-")[0]

    def load(self) -> Solver:
        if self.is_plugin:
            return adapt(_entry_points()[self.name].load())
        with _loading:
            function = _resolve(self.function or "models.catalog:solver")
            solver = function if self.function else function(self.base, self.backend)
        return cast(Solver, collector_paused()(solver))

    def obstacle(self, instance: Instance) -> str | None:
        return None if self.condition is None else _resolve(self.condition)(instance)

    def require_applicable(self, instance: Instance) -> None:
        if obstacle := self.obstacle(instance):
            raise NotApplicableError(f"{self.name} does not apply: {obstacle}. Use search, which takes any instance")


_ANY = "it takes any instance"
_FITS = "the model is within its size limit"
_FREE = "the starts are free; its cost grows with the treewidth and the degree"

METHODS = {
    method.name: method
    for method in [
        Method("auto", _ANY, "methods.auto:solve_auto"),
        Method("search", _ANY, "solvers.search:solve_search"),
        Method(
            "path",
            "the graph is a path, and the starts are free; its cost doubles with the thickness",
            "solvers.path:solve_path",
            "solvers.scope:needs_a_path",
        ),
        Method("tree", "the intersection graph is a forest", "solvers.tree:solve_tree", "solvers.tree:obstacle"),
        Method("treewidth", _FREE, "solvers.treewidth:solve_treewidth", "solvers.scope:needs_free_starts"),
        Method("treewidth-matching", _FREE, "solvers.treewidth:solve_matching", "solvers.scope:needs_free_starts"),
        Method("enumerate", f"{_ANY}, but finishes only with few agents", "solvers.enumeration:solve_enumerate"),
        Method("priced", "the starts are free", "solvers.priced:solve_priced", "solvers.scope:needs_free_starts"),
        Method("cpsat-flow", _ANY),
        Method("cpsat-order", _FITS, condition="models.legs:obstacle"),
        Method("milp-flow", _ANY),
        Method("milp-order", _FITS, condition="models.legs:obstacle"),
        Method("cpsat", _ANY),
        Method("milp", _ANY),
    ]
}


def find_method(name: str) -> Method:
    if not isinstance(name, str):
        raise InputError(f"expected a method's name, got {name!r}")
    base, colon, backend = name.strip().partition(":")
    method = METHODS.get(base.lower()) or plugins().get(name.strip())
    if method is None:
        raise InputError(f"unknown method {base!r}{suggestion(base, METHODS)}; the methods are {', '.join(METHODS)}")
    if not colon or method.is_plugin:
        return method
    if not method.name.startswith("milp"):
        raise InputError(f"{name!r}: only a MILP method takes a back end, as in milp-flow:cbc")
    return replace(method, name=f"{method.name}:{backend.lower()}")


def plugins() -> dict[str, Method]:
    """The methods that installed packages offer under the entry point group `ddt.methods`."""
    offered = _entry_points().items()
    return {
        name: Method(name, "it is a plugin", point.value, is_plugin=True)
        for name, point in offered
        if name not in METHODS
    }


def adapt(function: Callable[..., object]) -> Solver:
    """Another's function as a method. It may leave out the limits, and may return a result's dictionary."""
    from inspect import signature

    try:
        signature(function).bind(None, None)
        arguments = 2
    except TypeError:
        arguments = 1
    except ValueError:  # a compiled function without a signature
        arguments = 2

    def solver(instance: Instance, limits: Limits) -> Result:
        returned = function(*(instance, limits)[:arguments])
        return returned if isinstance(returned, Result) else Result.from_dict(returned)

    return solver


def _entry_points() -> dict[str, Any]:
    from importlib.metadata import entry_points

    return {point.name: point for point in entry_points(group="ddt.methods")}


def _resolve(path: str) -> Any:
    module, _, name = path.partition(":")
    with _loading:
        return getattr(import_module(f"ddt.{module}"), name)
