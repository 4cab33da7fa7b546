"""The pieces of code on which the claims of several methods rest.

A fault in one piece can make all the methods that use it wrong in the same way, so their agreement is weak evidence.
tests/methods/test_independence.py holds what each method declares to what it really imports.
"""

from typing import NamedTuple


class Code(NamedTuple):
    description: str
    modules: tuple[str, ...]
    """Each stands for itself and the modules below it."""


SHORTEST_PATHS = Code("the solvers' shortest paths", ("ddt.solvers.routing.paths", "ddt.solvers.routing.legs"))
RELAXATION = Code(
    "the relaxation and the incumbent",
    (
        "ddt.solvers.portfolio",
        *(
            f"ddt.solvers.routing.{name}"
            for name in ("bits", "clock", "greedy", "leg_distances", "ranges", "relaxation", "relay", "twins")
        ),
    ),
)
LABEL_SEARCH = Code("the label search", ("ddt.solvers.search",))
PRICES = Code(
    "the prices and reductions",
    (
        "ddt.methods.tuned",
        *(f"ddt.solvers.priced.{part}" for part in ("graph", "prices", "labels", "corridor", "products")),
        *(f"ddt.solvers.priced.{technique}" for technique in ("beam_search", "column_generation", "diving")),
    ),
)
BRANCHING = Code("branch and price", ("ddt.solvers.priced.branch_and_price", "ddt.solvers.priced.branching"))
SWEEP = Code("the sweep along a line", ("ddt.solvers.paper.path", "ddt.structure.line"))
INTERSECTION_GRAPH = Code("the intersection graph", ("ddt.structure.intersection", "ddt.structure.decomposition"))
FIXED_ORDER = Code("the algorithm for a given order", ("ddt.solvers.paper.order",))
DECOMPOSITION = Code("the program over a tree decomposition", ("ddt.solvers.paper.treewidth", "ddt.structure.unique"))
MODELS = Code("the code that builds and judges the models", ("ddt.models",))
