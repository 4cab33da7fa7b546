"""For each method, a function that imports it. So a run pays only for its own libraries, and tools can follow."""

from collections.abc import Callable
from functools import partial

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result
from ddt.methods.names import ModelChoice

Solver = Callable[[Instance, Limits], Result]


def portfolio(name: str) -> Solver:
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
    from ddt.methods.catalog import solver

    return solver(choice)
