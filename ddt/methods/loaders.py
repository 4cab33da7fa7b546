"""For each method, a function that imports its solver and returns it. The table of methods calls these on demand.

So a run imports only the libraries that it needs. The imports are plain statements, and not names in strings, so that
editors and type checkers can follow them.
"""

from collections.abc import Callable
from functools import partial

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result
from ddt.methods.names import ModelChoice

Solver = Callable[[Instance, Limits], Result]


def portfolio(name: str) -> Solver:
    """The solver of `auto`, `search` or `priced`."""
    from ddt.methods.portfolios import PORTFOLIOS, solve_by

    return partial(solve_by, PORTFOLIOS[name])


def path() -> Solver:
    from ddt.solvers.paper.path import solve_path

    return solve_path


def tree() -> Solver:
    from ddt.solvers.paper.tree import solve_tree

    return solve_tree


def treewidth() -> Solver:
    from ddt.solvers.paper.treewidth import solve_treewidth

    return solve_treewidth


def treewidth_matching() -> Solver:
    from ddt.solvers.paper.treewidth import solve_matching

    return solve_matching


def enumeration() -> Solver:
    from ddt.solvers.paper.enumeration import solve_enumerate

    return solve_enumerate


def model(choice: ModelChoice) -> Solver:
    """The solver of a CP-SAT or MILP method."""
    from ddt.methods.catalog import solver

    return solver(choice)
