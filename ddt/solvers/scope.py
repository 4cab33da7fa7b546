"""The instances that each of our solvers takes. Asking loads no heavy library."""

from ddt.core.features import RULES, Feature, Scope
from ddt.core.instance import Instance
from ddt.solvers.paper import tree
from ddt.structure.line import is_path


def _needs_a_path(instance: Instance) -> str | None:
    return None if is_path(instance.numbered) else "the graph is not a path"


_TERMS = frozenset({Feature.FIXED_STARTS, Feature.LOADING, Feature.RANGE, Feature.ARCS})

SEARCH = Scope(_TERMS | RULES)
PRICED = Scope(_TERMS | RULES)

ORDERS = Scope(_TERMS | RULES)
# On a path, strongly connected arcs lead both ways. A range would need the place of the pickup in the state, and a
# limit on handovers the number of legs.
PATH = Scope(
    frozenset({Feature.FIXED_STARTS, Feature.LOADING, Feature.ARCS, Feature.READY, Feature.PLACES}), _needs_a_path
)
PATH_AS_A_BOUND = Scope(PATH.features | {Feature.RANGE, Feature.MAX_HANDOVERS}, _needs_a_path)
"""Its optimum without ranges and the limit is a lower bound, and the true one if that schedule keeps to them."""
TREE = Scope(ORDERS.features, tree.obstacle)
# The states do not say in which direction the package passes an agent, so a leg must take as long both ways. Its
# transformation adds handovers, at new vertices.
TREEWIDTH = Scope(frozenset({Feature.LOADING, Feature.RANGE}))
