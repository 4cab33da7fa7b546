"""The one table of methods. A method's code, and its libraries, are imported only when it is about to run."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import Any, cast

from ddt.core.collector import collector_paused
from ddt.core.errors import InputError, NotApplicableError, suggestion
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result

Solver = Callable[[Instance, Limits], Result]


@dataclass(frozen=True)
class Method:
    name: str
    scope: str
    """Why the method applies, when it does."""
    function: str
    """Where the solver is, as `module:name` below `ddt`."""
    condition: str | None = None
    """Where the function is that says why the method does not apply to an instance, or returns None."""
    family: str | None = None
    """Methods of one family run the same code, so their agreement is no evidence."""
    backend: str | None = None

    def load(self) -> Solver:
        solver = _resolve(self.function)
        if self.backend is not None:
            _resolve("models.milp.backends:find_backend")(self.backend)
            solver = partial(solver, backend=self.backend)
        return cast(Solver, collector_paused()(solver))

    def obstacle(self, instance: Instance) -> str | None:
        return None if self.condition is None else _resolve(self.condition)(instance)

    def require_applicable(self, instance: Instance) -> None:
        if obstacle := self.obstacle(instance):
            raise NotApplicableError(f"{self.name} does not apply: {obstacle}. Use search, which takes any instance")


_ANY = "it takes any instance"
_FREE = "the starts are free; its cost grows with the treewidth and the degree"

METHODS = {
    method.name: method
    for method in [
        Method("auto", _ANY, "solvers.search:solve_search", family="search"),
        Method("search", _ANY, "solvers.search:solve_search"),
        Method(
            "path",
            "the graph is a path, and the starts are free; its cost doubles with the thickness",
            "solvers.path:solve_path",
            "solvers.path:obstacle",
        ),
        Method("tree", "the intersection graph is a forest", "solvers.tree:solve_tree", "solvers.tree:obstacle"),
        Method("treewidth", _FREE, "solvers.treewidth:solve_treewidth", "solvers.treewidth:obstacle"),
        Method("treewidth-matching", _FREE, "solvers.treewidth:solve_matching", "solvers.treewidth:obstacle"),
        Method("enumerate", f"{_ANY}, but finishes only with few agents", "solvers.enumeration:solve_enumerate"),
        Method("cpsat-flow", _ANY, "models.cpsat.methods:solve_flow"),
        Method("milp-flow", _ANY, "models.milp.methods:solve_flow"),
        Method("cpsat", _ANY, "models.cpsat.methods:solve_flow", family="cpsat-flow"),
        Method("milp", _ANY, "models.milp.methods:solve_flow", family="milp-flow"),
    ]
}


def find_method(name: str) -> Method:
    base, colon, backend = name.strip().partition(":")
    method = METHODS.get(base.lower())
    if method is None:
        raise InputError(f"unknown method {base!r}{suggestion(base, METHODS)}; the methods are {', '.join(METHODS)}")
    if not colon:
        return method
    if not method.name.startswith("milp"):
        raise InputError(f"{name!r}: only a MILP method takes a back end, as in milp-flow:cbc")
    family = method.family or method.name
    family = family if backend.lower() == "highs" else f"{family}:{backend.lower()}"
    return replace(method, name=f"{method.name}:{backend}", backend=backend, family=family)


def _resolve(path: str) -> Any:
    module, _, name = path.partition(":")
    return getattr(import_module(f"ddt.{module}"), name)
