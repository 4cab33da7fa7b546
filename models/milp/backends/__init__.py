"""The solvers behind PuLP. Each is asked for its own status and bound, as PuLP 3 calls a time-out "Optimal"."""

from ddt.core.errors import NotApplicableError
from ddt.models.milp.backends.answer import Backend
from ddt.models.milp.backends.highs import solve_highs

__all__ = ["Backend", "find_backend"]


def find_backend(name: str) -> Backend:
    if name.lower() != "highs":
        raise NotApplicableError(f"unknown MILP back end {name!r}; use highs")
    return solve_highs
