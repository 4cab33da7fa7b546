"""HiGHS, through highspy."""

from typing import Any

import highspy
import pulp

from ddt.core.limits import Limits
from ddt.core.result import Status
from ddt.models.milp.backends.answer import RELATIVE_GAP, Answer, translate

MEANINGS = {
    "kOptimal": Status.OPTIMAL,
    "kInfeasible": Status.INFEASIBLE,
    "kUnboundedOrInfeasible": Status.INFEASIBLE,  # no cost is negative, so the model is not unbounded
    "kTimeLimit": Status.UNKNOWN,
    "kMemoryLimit": Status.UNKNOWN,
    "kInterrupt": Status.UNKNOWN,
}


def solve_highs(problem: Any, limits: Limits) -> Answer:
    solver = pulp.HiGHS(msg=limits.verbose, gapRel=RELATIVE_GAP, gapAbs=0, random_seed=limits.seed)

    def run(problem: Any, **_: Any) -> None:
        # Set here, after PuLP has copied the model over, so that the copying counts too.
        problem.solverModel.setOptionValue("time_limit", limits.remaining())
        problem.solverModel.run()

    solver.callSolver = run
    problem.solve(solver)
    highs = problem.solverModel
    info = highs.getInfo()
    has_solution = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    status = translate("HiGHS", highs.getModelStatus().name, MEANINGS, has_solution)
    return Answer(status, info.mip_dual_bound, max(0, info.mip_node_count))
