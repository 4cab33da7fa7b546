"""The one table of methods. A method's code, and its libraries, are imported only when it is about to run."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import Any

from ddt.core.errors import InputError, NotApplicableError, suggestion
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result

Solver = Callable[[Instance, Limits], Result]


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    function: str
    """Where the solver is, as `module:name`."""
    condition: str | None = None
    """Where the function is that says why the method does not apply to an instance, or returns None."""
    family: str | None = None
    """Methods of one family run the same code, so their agreement is no evidence."""
    backend: str | None = None

    def load(self) -> Solver:
        solver: Solver = _resolve(self.function)
        if self.backend is None:
            return solver
        _resolve("ddt.models.milp.backends:find_backend")(self.backend)
        return partial(_resolve(self.function), backend=self.backend)

    def obstacle(self, instance: Instance) -> str | None:
        return None if self.condition is None else _resolve(self.condition)(instance)

    def require_applicable(self, instance: Instance) -> None:
        if obstacle := self.obstacle(instance):
            raise NotApplicableError(f"{self.name} does not apply: {obstacle}. Use search, which takes any instance")


METHODS = {
    method.name: method
    for method in [
        Method("auto", "whatever is fastest", "ddt.solvers.search:solve_search", family="search"),
        Method("search", "A* with growing memory", "ddt.solvers.search:solve_search"),
        Method("cpsat-flow", "the flow model on CP-SAT", "ddt.models.cpsat.methods:solve_flow"),
        Method("milp-flow", "the flow model as a MILP", "ddt.models.milp.methods:solve_flow"),
        Method("cpsat", "CP-SAT at its best", "ddt.models.cpsat.methods:solve_flow", family="cpsat-flow"),
        Method("milp", "a MILP solver at its best", "ddt.models.milp.methods:solve_flow", family="milp-flow"),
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
    return getattr(import_module(module), name)
