"""The instances that each of our solvers takes. Asking loads no heavy library."""

from ddt.core.features import Feature, Scope
from ddt.core.instance import Instance
from ddt.solvers.paper import tree
from ddt.structure.line import is_path


def _needs_a_path(instance: Instance) -> str | None:
    return None if is_path(instance.numbered) else "the graph is not a path"


SEARCH = Scope(frozenset({Feature.FIXED_STARTS, Feature.LOADING, Feature.RANGE, Feature.ARCS}))
PRICED = Scope(frozenset({Feature.FIXED_STARTS, Feature.LOADING, Feature.RANGE, Feature.ARCS}))

ORDERS = Scope(frozenset({Feature.FIXED_STARTS, Feature.LOADING, Feature.RANGE, Feature.ARCS}))
# On a path, strongly connected arcs lead both ways. A range would need the place of the pickup in the state.
PATH = Scope(frozenset({Feature.FIXED_STARTS, Feature.LOADING, Feature.ARCS}), _needs_a_path)
PATH_AS_A_BOUND = Scope(PATH.features | {Feature.RANGE}, _needs_a_path)
"""Its optimum without the ranges is a lower bound, and the true one if that schedule keeps to them."""
TREE = Scope(ORDERS.features, tree.obstacle)
# The states do not say in which direction the package passes an agent, so a leg must take as long both ways.
TREEWIDTH = Scope(frozenset({Feature.LOADING, Feature.RANGE}))
