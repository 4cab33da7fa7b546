"""The solvers behind PuLP. Each is asked for its own status and bound, as PuLP 3 calls a time-out "Optimal"."""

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
    **dict.fromkeys(("cbc", "coin_cmd", "pulp_cbc_cmd"), find_cbc),
    **dict.fromkeys(("scip", "scip_py"), find_scip),
    "gurobi": find_gurobi,
    **dict.fromkeys(("cplex", "cplex_py"), find_cplex),
}


def find_backend(name: str | None, options: Options = NO_OPTIONS) -> Backend:
    """A back end by its name; by default, HiGHS. A missing one, or a bad option, raises an error that says so."""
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
