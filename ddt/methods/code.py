"""The pieces of code on which the claims of several methods rest.

A fault in one piece can make all the methods that use it wrong in the same way, so their agreement is weak evidence.
Each row of the table of methods lists the pieces that it rests on, and the cross-check says so if all its proofs share
one. tests/methods/test_independence.py holds what each method declares to what it really imports.
"""

from typing import NamedTuple


class Code(NamedTuple):
    """One piece of shared code."""

    description: str
    """What the cross-check's verdict calls the piece."""
    modules: tuple[str, ...]
    """The modules that make up the piece. A package stands for all the modules in it."""


SHORTEST_PATHS = Code("the solvers' shortest paths", ("ddt.solvers.routing.paths", "ddt.solvers.routing.legs"))
RELAXATION = Code(
    "the relaxation and the incumbent",
    (
        "ddt.solvers.portfolio",
        "ddt.solvers.routing.bits",
        "ddt.solvers.routing.timebase",
        "ddt.solvers.routing.greedy",
        "ddt.solvers.routing.leg_distances",
        "ddt.solvers.routing.ranges",
        "ddt.solvers.routing.relaxation",
        "ddt.solvers.routing.relay",
        "ddt.solvers.routing.twins",
    ),
)
LABEL_SEARCH = Code("the label search", ("ddt.solvers.search",))
PRICES = Code(
    "the prices and reductions",
    (
        "ddt.methods.tuned",
        "ddt.solvers.priced.graph",
        "ddt.solvers.priced.prices",
        "ddt.solvers.priced.labels",
        "ddt.solvers.priced.corridor",
        "ddt.solvers.priced.products",
        "ddt.solvers.priced.beam_search",
        "ddt.solvers.priced.column_generation",
        "ddt.solvers.priced.diving",
    ),
)
BRANCHING = Code("branch and price", ("ddt.solvers.priced.branch_and_price", "ddt.solvers.priced.branching"))
SWEEP = Code("the sweep along a line", ("ddt.solvers.paper.path", "ddt.structure.line"))
INTERSECTION_GRAPH = Code("the intersection graph", ("ddt.structure.intersection", "ddt.structure.decomposition"))
FIXED_ORDER = Code("the algorithm for a given order", ("ddt.solvers.paper.order",))
DECOMPOSITION = Code("the program over a tree decomposition", ("ddt.solvers.paper.treewidth", "ddt.structure.unique"))
MODELS = Code("the code that builds and judges the models", ("ddt.models",))
