"""The one table of methods, and `find_method`, which looks up the name that a user gives.

A method is one of our solvers, one of our CP-SAT and MILP models, or a plugin: a function of a user's, or of another
package's. Its code and its libraries are imported only when it is about to run. `names.py` has the syntax of a name.
"""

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
from ddt.methods.plugins import UsersFunction
from ddt.methods.references import parse_reference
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
    """The instances that it takes."""
    loader: Callable[[], Solver] | None = None
    """Imports the solver. A model has `model` instead."""
    rests_on: tuple[code.Code, ...] = ()
    """The code that it shares with other methods. `auto` also rests on that of the method that it picks."""
    plugin: str | None = None
    """For a plugin, where its function is: `module:function` or `file.py:function`."""
    model: ModelChoice | None = None
    """For one of our models, which it is and how it is run."""
    label: str | None = None
    """What the user calls it in results, tables and plots."""

    def load(self) -> Solver:
        """Import the method's solver. Our own solvers then run with the garbage collector paused, for speed."""
        with loading():
            if self.model is not None:
                solver = loaders.model(self.model)
            else:
                assert self.loader is not None
                solver = self.loader()
        return solver if self.plugin else collector_paused()(solver)

    def obstacle(self, instance: Instance) -> str | None:
        """Why the method does not apply to the instance, or None if it does."""
        return self.scope.obstacle(instance)

    def require_applicable(self, instance: Instance) -> None:
        obstacle = self.obstacle(instance)
        if obstacle:
            raise NotApplicableError(f"{self.name} does not apply: {obstacle}. Use search, which takes any instance")


# The summaries.
_ANY = "it takes any instance"
_FITS = "the model is within its size limit"
_IS_PATH = "the graph is a path; its cost doubles with the thickness"
_IS_FOREST = "the intersection graph is a forest"
_FREE_STARTS = "the starts are free; its cost grows with the treewidth and the degree"
_FEW_AGENTS = f"{_ANY}, but finishes only with few agents"

# The shared code that the methods rest on.
_PORTFOLIO_CODE = (code.RELAXATION, code.SHORTEST_PATHS)
_SEARCH_CODE = (code.LABEL_SEARCH, *_PORTFOLIO_CODE)
_PRICED_CODE = (code.BRANCHING, code.PRICES, *_PORTFOLIO_CODE)
_ORDER_CODE = (code.FIXED_ORDER, code.INTERSECTION_GRAPH, code.SHORTEST_PATHS)
_TREEWIDTH_CODE = (code.DECOMPOSITION, code.INTERSECTION_GRAPH, code.SHORTEST_PATHS)
_MODEL_CODE = (code.MODELS,)
_TUNED_MODEL_CODE = (code.MODELS, code.PRICES, *_PORTFOLIO_CODE)

# The scopes of the plain models. An order model is also refused if it would be too large.
_FLOW_MODEL_SCOPE = Scope(frozenset({Feature.FIXED_STARTS, Feature.LOADING, Feature.RANGE, Feature.ARCS}) | RULES)
_ORDER_MODEL_SCOPE = replace(_FLOW_MODEL_SCOPE, other_obstacle=legs.obstacle)


def _model(name: str, summary: str, takes: Scope, rests_on: tuple[code.Code, ...]) -> Method:
    choice = ModelChoice(name, backend=None, variant=None, options={})
    return Method(name, summary, takes, rests_on=rests_on, model=choice)


_ROWS = [
    Method("auto", _ANY, scope.SEARCH, partial(loaders.portfolio, "auto"), _PORTFOLIO_CODE),
    Method("search", _ANY, scope.SEARCH, partial(loaders.portfolio, "search"), _SEARCH_CODE),
    Method("path", _IS_PATH, scope.PATH, loaders.path, (code.SWEEP,)),
    Method("tree", _IS_FOREST, scope.TREE, loaders.tree, _ORDER_CODE),
    Method("treewidth", _FREE_STARTS, scope.TREEWIDTH, loaders.treewidth, _TREEWIDTH_CODE),
    Method("treewidth-matching", _FREE_STARTS, scope.TREEWIDTH, loaders.treewidth_matching, _TREEWIDTH_CODE),
    Method("enumerate", _FEW_AGENTS, scope.ORDERS, loaders.enumeration, _ORDER_CODE),
    Method("priced", _ANY, scope.PRICED, partial(loaders.portfolio, "priced"), _PRICED_CODE),
    _model("cpsat-flow", _ANY, _FLOW_MODEL_SCOPE, _MODEL_CODE),
    _model("cpsat-order", _FITS, _ORDER_MODEL_SCOPE, _MODEL_CODE),
    _model("milp-flow", _ANY, _FLOW_MODEL_SCOPE, _MODEL_CODE),
    _model("milp-order", _FITS, _ORDER_MODEL_SCOPE, _MODEL_CODE),
    _model("cpsat", _ANY, scope.PRICED, _TUNED_MODEL_CODE),
    _model("milp", _ANY, scope.PRICED, _TUNED_MODEL_CODE),
]
METHODS = {method.name: method for method in _ROWS}


def find_method(name: str) -> Method:
    """The method that a user's name for it stands for, with the label, back end, variant and options of that name.

    The `name` of the method that is returned has the usual spelling, and no label.
    """
    if not isinstance(name, str):
        raise InputError(f"expected a method's name, got {name!r}")
    label, name = split_label(name)
    head, additions = split_additions(name)
    variant, options = read_additions(name)
    method = _find_ours(head) or _find_plugin(head, options)
    if method is None:
        base = head.partition(":")[0]
        raise InputError(f"unknown method {base!r}{suggestion(base, METHODS)}; the methods are {', '.join(METHODS)}")
    if variant and (method.model is None or method.model.name not in ORDER_MODELS):
        raise InputError(f"{name!r}: only {' and '.join(ORDER_MODELS)} take +{variant}")
    if options and method.model is None and not method.plugin:
        raise InputError(f"{name!r}: only a model takes options for its engine, and {method.name} is none")
    model = None if method.model is None else replace(method.model, variant=variant, options=options)
    return replace(method, name="+".join([method.name, *additions]), model=model, label=label)


def _find_ours(name: str) -> Method | None:
    """The row of the table for `METHOD` or `METHOD:BACKEND`, in upper or lower case."""
    base, colon, backend = name.lower().partition(":")
    method = METHODS.get(base)
    if method is None or not colon:
        return method
    if method.model is None or method.model.engine != "milp":
        raise InputError(f"{name!r}: only a MILP method takes a back end, as in milp-flow:cbc")
    return replace(method, name=name.lower(), model=replace(method.model, backend=backend))


def _find_plugin(name: str, options: Options) -> Method | None:
    """An installed package's method of that name, or else the function to which the name refers."""
    installed = plugins(options)
    if name in installed:
        return installed[name]
    reference = parse_reference(name)
    if reference is None:
        return None
    function = f"{reference.location}:{reference.function}"
    return Method(name, "it is a function of yours", ANY_INSTANCE, partial(reference.load, options), plugin=function)


def plugins(options: Options = NO_OPTIONS) -> dict[str, Method]:
    """The methods that installed packages offer under the entry point group `ddt.methods`."""
    from importlib.metadata import entry_points

    methods = {}
    for point in entry_points(group="ddt.methods"):
        if point.name not in METHODS:  # a plugin cannot take the place of one of our methods
            loader = partial(_load_plugin, point.load, options)
            methods[point.name] = Method(point.name, "it is a plugin", ANY_INSTANCE, loader, plugin=point.value)
    return methods


def _load_plugin(load_function: Callable[[], Callable[..., object]], options: Options) -> Solver:
    return UsersFunction(load_function(), backend=None, options=options)
