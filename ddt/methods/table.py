"""The one table of methods. A method's code, and its libraries, are imported only when it is about to run."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from ddt.core.collector import collector_paused
from ddt.core.errors import InputError, NotApplicableError, suggestion
from ddt.core.features import ANY_INSTANCE, RULES, Feature, Scope
from ddt.core.instance import Instance
from ddt.core.loading import loading
from ddt.methods import code, loaders
from ddt.methods.loaders import Solver
from ddt.methods.names import ORDER_MODELS, ModelChoice, read_additions, split_additions, split_label
from ddt.methods.plugins import Adapted, parse_reference
from ddt.models.data import legs
from ddt.models.running.options import NO_OPTIONS, Options
from ddt.solvers import scope


@dataclass(frozen=True)
class Method:
    """A row of the table."""

    name: str
    summary: str
    """Why the method applies, when it does."""
    scope: Scope
    loader: Callable[[], Solver] | None = None
    """Imports the solver. A model has `model` instead."""
    rests_on: tuple[code.Code, ...] = ()
    """The code that it shares with other methods. `auto` also rests on that of the method that it picks."""
    plugin: str | None = None
    """For another package's method, its `module:function`."""
    model: ModelChoice | None = None
    """For one of our models, which it is and how it is run."""
    label: str | None = None
    """What the user calls it in results, tables and plots."""

    def load(self) -> Solver:
        with loading():
            if self.model is not None:
                solver = loaders.model(self.model)
            else:
                assert self.loader is not None
                solver = self.loader()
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
_FLOW = Scope(frozenset({Feature.FIXED_STARTS, Feature.LOADING, Feature.RANGE, Feature.ARCS}) | RULES)
_ORDER = replace(_FLOW, other_obstacle=legs.obstacle)


def _model(name: str, summary: str, takes: Scope, rests_on: tuple[code.Code, ...]) -> Method:
    return Method(name, summary, takes, None, rests_on, model=ModelChoice(name, None, None, {}))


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
        _model("cpsat-flow", _ANY, _FLOW, (code.MODELS,)),
        _model("cpsat-order", _FITS, _ORDER, (code.MODELS,)),
        _model("milp-flow", _ANY, _FLOW, (code.MODELS,)),
        _model("milp-order", _FITS, _ORDER, (code.MODELS,)),
        _model("cpsat", _ANY, scope.PRICED, _TUNED),
        _model("milp", _ANY, scope.PRICED, _TUNED),
    ]
}


def find_method(name: str) -> Method:
    """The method's `name` is then in its usual spelling, and without the label."""
    if not isinstance(name, str):
        raise InputError(f"expected a method's name, got {name!r}")
    label, name = split_label(name)
    head, additions = split_additions(name)
    variant, options = read_additions(name)
    method = _ours(head) or _users(head, options)
    if method is None:
        base = head.partition(":")[0]
        raise InputError(f"unknown method {base!r}{suggestion(base, METHODS)}; the methods are {', '.join(METHODS)}")
    if variant and (method.model is None or method.model.name not in ORDER_MODELS):
        raise InputError(f"{name!r}: only {' and '.join(ORDER_MODELS)} take +{variant}")
    if options and method.model is None and not method.plugin:
        raise InputError(f"{name!r}: only a model takes options for its engine, and {method.name} is none")
    model = method.model and replace(method.model, variant=variant, options=options)
    return replace(method, name="+".join([method.name, *additions]), model=model, label=label)


def _ours(name: str) -> Method | None:
    base, colon, backend = name.lower().partition(":")
    method = METHODS.get(base)
    if method is None or not colon:
        return method
    if method.model is None or method.model.engine != "milp":
        raise InputError(f"{name!r}: only a MILP method takes a back end, as in milp-flow:cbc")
    return replace(method, name=name.lower(), model=replace(method.model, backend=backend))


def _users(name: str, options: Options) -> Method | None:
    if plugin := plugins(options).get(name):
        return plugin
    reference = parse_reference(name)
    if reference is None:
        return None
    place = f"{reference.place}:{reference.function}"
    return Method(name, "it is a function of yours", ANY_INSTANCE, partial(reference.load, options), plugin=place)


def plugins(options: Options = NO_OPTIONS) -> dict[str, Method]:
    """The methods that installed packages offer under the entry point group `ddt.methods`."""
    from importlib.metadata import entry_points

    return {
        point.name: Method(
            point.name, "it is a plugin", ANY_INSTANCE, partial(_load_plugin, point.load, options), plugin=point.value
        )
        for point in entry_points(group="ddt.methods")
        if point.name not in METHODS
    }


def _load_plugin(load: Callable[[], Callable[..., object]], options: Options) -> Solver:
    return Adapted(load(), None, options)
