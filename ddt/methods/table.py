"""The one table of methods. A method's code, and its libraries, are imported only when it is about to run."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from ddt.core.collector import collector_paused
from ddt.core.concurrency import ProcessLock
from ddt.core.errors import InputError, NotApplicableError, suggestion
from ddt.core.features import ANY_INSTANCE, Feature, Scope
from ddt.core.instance import Instance
from ddt.methods import code, loaders
from ddt.methods.loaders import Solver
from ddt.methods.outside import Adapted, parse_reference
from ddt.models import legs
from ddt.solvers import scope

_loading = ProcessLock()  # two threads that import one library by different ways may each see half of it


@dataclass(frozen=True)
class Method:
    """A row of the table."""

    name: str
    summary: str
    """Why the method applies, when it does."""
    scope: Scope
    loader: Callable[[], Solver] | None = None
    """Imports the solver. A model is found by its name instead."""
    rests_on: tuple[code.Code, ...] = ()
    """The code that it shares with other methods. `auto` also rests on that of the method that it picks."""
    plugin: str | None = None
    """For another package's method, its `module:function`."""

    @property
    def base(self) -> str:
        return self.name.partition(":")[0]

    @property
    def backend(self) -> str | None:
        return self.name.partition(":")[2] if ":" in self.name else None

    @property
    def engine(self) -> str | None:
        return None if self.loader else self.base.partition("-")[0]

    def load(self) -> Solver:
        with _loading:
            solver = self.loader() if self.loader else loaders.model(self.base, self.backend)
        return solver if self.plugin else collector_paused()(solver)

    def obstacle(self, instance: Instance) -> str | None:
        return self.scope.obstacle(instance)

    def require_applicable(self, instance: Instance) -> None:
        if obstacle := self.obstacle(instance):
            raise NotApplicableError(f"{self.name} does not apply: {obstacle}. Use search, which takes any instance")


_ANY = "it takes any instance"
_FITS = "the model is within its size limit"
_PATH = "the graph is a path; its cost doubles with the thickness"
_FREE = "the starts are free; its cost grows with the treewidth and the degree"

_INCUMBENT = code.RELAXATION, code.SHORTEST_PATHS
_ORDERS = code.FIXED_ORDER, code.INTERSECTION_GRAPH, code.SHORTEST_PATHS
_BAGS = code.DECOMPOSITION, code.INTERSECTION_GRAPH, code.SHORTEST_PATHS
_TUNED = code.MODELS, code.PRICES, *_INCUMBENT

_PRICED = code.BRANCHING, code.PRICES, *_INCUMBENT
_FLOW = Scope(frozenset({Feature.FIXED_STARTS, Feature.LOADING, Feature.RANGE, Feature.ARCS}))
_ORDER = replace(_FLOW, other_obstacle=legs.obstacle)

METHODS = {
    method.name: method
    for method in [
        Method("auto", _ANY, scope.SEARCH, partial(loaders.portfolio, "auto"), _INCUMBENT),
        Method("search", _ANY, scope.SEARCH, partial(loaders.portfolio, "search"), (code.LABEL_SEARCH, *_INCUMBENT)),
        Method("path", _PATH, scope.PATH, loaders.path, (code.SWEEP,)),
        Method("tree", "the intersection graph is a forest", scope.TREE, loaders.tree, _ORDERS),
        Method("treewidth", _FREE, scope.TREEWIDTH, loaders.treewidth, _BAGS),
        Method("treewidth-matching", _FREE, scope.TREEWIDTH, loaders.treewidth_matching, _BAGS),
        Method("enumerate", f"{_ANY}, but finishes only with few agents", scope.ORDERS, loaders.enumeration, _ORDERS),
        Method("priced", _ANY, scope.PRICED, partial(loaders.portfolio, "priced"), _PRICED),
        Method("cpsat-flow", _ANY, _FLOW, None, (code.MODELS,)),
        Method("cpsat-order", _FITS, _ORDER, None, (code.MODELS,)),
        Method("milp-flow", _ANY, _FLOW, None, (code.MODELS,)),
        Method("milp-order", _FITS, _ORDER, None, (code.MODELS,)),
        Method("cpsat", _ANY, scope.PRICED, None, _TUNED),
        Method("milp", _ANY, scope.PRICED, None, _TUNED),
    ]
}


def find_method(name: str) -> Method:
    if not isinstance(name, str):
        raise InputError(f"expected a method's name, got {name!r}")
    base, colon, backend = name.strip().partition(":")
    method = METHODS.get(base.lower()) or plugins().get(name.strip())
    if method is None and (reference := parse_reference(name.strip())):
        return Method(
            name.strip(),
            "it is a function of yours",
            ANY_INSTANCE,
            reference.load,
            plugin=f"{reference.place}:{reference.function}",
        )
    if method is None:
        raise InputError(f"unknown method {base!r}{suggestion(base, METHODS)}; the methods are {', '.join(METHODS)}")
    if not colon or method.plugin:
        return method
    if not method.name.startswith("milp"):
        raise InputError(f"{name!r}: only a MILP method takes a back end, as in milp-flow:cbc")
    return replace(method, name=f"{method.name}:{backend.lower()}")


def plugins() -> dict[str, Method]:
    """The methods that installed packages offer under the entry point group `ddt.methods`."""
    from importlib.metadata import entry_points

    return {
        point.name: Method(
            point.name, "it is a plugin", ANY_INSTANCE, partial(_load_plugin, point.load), plugin=point.value
        )
        for point in entry_points(group="ddt.methods")
        if point.name not in METHODS
    }


def _load_plugin(load: Callable[[], Callable[..., object]]) -> Solver:
    return Adapted(load())
