"""The default method."""

from dataclasses import replace

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result
from ddt.solvers.search import solve_search


def solve_auto(instance: Instance, limits: Limits) -> Result:
    return replace(solve_search(instance, limits), stats={"proved_by": "search"})
