"""The MILP solvers, by name. A *back end* is a function that runs one solver on a `Job`, and returns an `Answer`.

Each solver has a file with a `find_...` function, which makes sure that the solver is installed and takes the user's
options, and returns the back end. These ask the solver for its own status and bound, as PuLP 3 calls a time-out
"Optimal". Any other solver that PuLP knows goes through `other.py`, which has to make do with PuLP's status.
"""

from dataclasses import replace

from ddt.core.errors import SetUpError
from ddt.models.running.milp.backends.answer import Answer, Backend, Job
from ddt.models.running.milp.backends.cbc import find_cbc
from ddt.models.running.milp.backends.cplex import find_cplex
from ddt.models.running.milp.backends.gurobi import find_gurobi
from ddt.models.running.milp.backends.highs import find_highs
from ddt.models.running.milp.backends.other import find_other
from ddt.models.running.milp.backends.scip import find_scip
from ddt.models.running.options import NO_OPTIONS, Options, split_presolve

__all__ = ["Backend", "find_backend"]

_FINDERS = {
    "highs": find_highs,
    "cbc": find_cbc,
    "scip": find_scip,
    "gurobi": find_gurobi,
    "cplex": find_cplex,
    # PuLP's own names for the same solvers.
    "coin_cmd": find_cbc,
    "pulp_cbc_cmd": find_cbc,
    "scip_py": find_scip,
    "cplex_py": find_cplex,
}


def find_backend(name: str | None, options: Options = NO_OPTIONS) -> Backend:
    """The back end of this name, by default HiGHS, which applies the user's options to every job.

    A solver that is missing, or a bad option, raises an error that says so.
    """
    find = _FINDERS.get("highs" if name is None else name.lower())
    if find is None:
        solve = find_other(str(name))
        if options:
            raise SetUpError(f"the back end {name} takes no options; highs, cbc, scip, gurobi and cplex do")
        return solve
    presolve, own_options = split_presolve(options)
    solve = find(own_options)

    def solve_with_options(job: Job) -> Answer:
        return solve(replace(job, options=own_options, presolve=job.presolve if presolve is None else presolve))

    return solve_with_options
