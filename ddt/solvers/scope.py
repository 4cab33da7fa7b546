"""The instances that each of our solvers takes.

A `Scope` lists the features of an instance that a solver supports, and may add a test of the instance's shape. The
scopes are kept apart from the solvers so that asking which solver applies loads no heavy library. (`tree` needs
none.)
"""

from ddt.core.features import RULES, Feature, Scope
from ddt.core.instance import Instance
from ddt.solvers.paper import tree
from ddt.structure.line import is_path


def _needs_a_path(instance: Instance) -> str | None:
    """The reason to refuse an instance whose graph is not a path, or None if it is one."""
    return None if is_path(instance.numbered) else "the graph is not a path"


_OF_AGENTS = frozenset({Feature.FIXED_STARTS, Feature.LOADING, Feature.RANGE, Feature.ARCS})
"""The features of single agents.

With `FIXED_STARTS`, an agent must first travel from its start to the package, which may have to wait for it. With
`ARCS`, an agent may use some edges in only one direction.
"""

# `RULES` has the three handover rules. `READY` is a time before which an agent does nothing, `PLACES` allows handovers
# only at certain vertices, and `MAX_HANDOVERS` limits their number.

SEARCH = Scope(_OF_AGENTS | RULES)
"""The label search."""

PRICED = Scope(_OF_AGENTS | RULES)
"""The techniques of Lagrangian relaxation."""

ORDERS = Scope(_OF_AGENTS | RULES)
"""The algorithm for a given order of agents, and the enumeration of all orders."""

TREE = Scope(ORDERS.features, tree.obstacle)
"""The algorithm for instances in which the graph of agents that share a vertex is a forest.

The first and the last agent then fix the order. Three agents on one vertex would form a cycle, so each end has at most
two, and at most four orders are left. `obstacle` gives the reason to refuse any other instance.
"""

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
out arcs. Nor do they say when it passes, which rules out waiting, and so fixed starts and ready times. Handover places
and a limit on handovers are refused because each agent first gets its own copy of its area. The copies are joined by
extra agents, which adds handovers at new vertices.
"""
