"""The solvers behind PuLP. Each is asked for its own status and bound, as PuLP 3 calls a time-out "Optimal"."""

from ddt.models.milp.backends.answer import Backend
from ddt.models.milp.backends.cbc import find_cbc
from ddt.models.milp.backends.highs import solve_highs
from ddt.models.milp.backends.other import find_other
from ddt.models.milp.backends.scip import find_scip

__all__ = ["Backend", "find_backend"]


def find_backend(name: str) -> Backend:
    """A back end by its name. A missing one raises an error that says how to install it."""
    match name.lower():
        case "highs":
            return solve_highs
        case "cbc" | "coin_cmd" | "pulp_cbc_cmd":
            return find_cbc()
        case "scip" | "scip_py":
            return find_scip()
        case _:
            return find_other(name)
