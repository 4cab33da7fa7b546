"""The instances that each of our solvers takes.

A `Scope` lists the features of an instance that a solver supports, and may add a test of the instance's shape. The
scopes are kept apart from the solvers so that asking which solver applies loads no heavy library.
"""

from ddt.core.features import RULES, Feature, Scope
from ddt.core.instance import Instance
from ddt.solvers.paper import tree
from ddt.structure.line import is_path


def _needs_a_path(instance: Instance) -> str | None:
    """The reason to refuse an instance whose graph is not a path, or None if it is one."""
    return None if is_path(instance.numbered) else "the graph is not a path"


_TERMS = frozenset({Feature.FIXED_STARTS, Feature.LOADING, Feature.RANGE, Feature.ARCS})
"""The features of single agents. `ARCS` means that an agent may use some edges in only one direction.

`RULES` has the handover rules: the times at which agents are ready, the only places at which handovers are allowed, and
a limit on their number.
"""

SEARCH = Scope(_TERMS | RULES)
"""The label search."""

PRICED = Scope(_TERMS | RULES)
"""The techniques of Lagrangian relaxation."""

ORDERS = Scope(_TERMS | RULES)
"""The algorithm for a given order of agents, and the enumeration of all orders."""

TREE = Scope(ORDERS.features, tree.obstacle)
"""The algorithm for instances in which the graph of agents that share a vertex is a forest. It tries a few orders."""

PATH = Scope(
    frozenset({Feature.FIXED_STARTS, Feature.LOADING, Feature.ARCS, Feature.READY, Feature.PLACES}), _needs_a_path
)
"""The sweep along a path.

Arcs make no difference to it: an agent's arcs must be strongly connected, so on a path they lead both ways. It refuses
ranges and a limit on handovers, for which its states would need the place of the pickup and the number of legs.
"""

PATH_AS_A_BOUND = Scope(PATH.features | {Feature.RANGE, Feature.MAX_HANDOVERS}, _needs_a_path)
"""The same sweep as a part of the method `auto`, where it ignores ranges and the limit on handovers.

Its optimum is then a lower bound, and is the true optimum if its schedule happens to keep to them.
"""

TREEWIDTH = Scope(frozenset({Feature.LOADING, Feature.RANGE}))
"""The dynamic programs over a tree decomposition.

Their states do not say in which direction the package passes an agent, so a leg must take as long both ways. That rules
out arcs. The states have no clock either, which rules out waiting for an agent. Handover places and a limit on
handovers are refused because the instance is first transformed, which adds handovers at new vertices.
"""
