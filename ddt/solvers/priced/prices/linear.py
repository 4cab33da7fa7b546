"""The linear programs that guide prices and branching, on HiGHS."""

import highspy

from ddt.core.limits import Limits

_SLICE_SECONDS = 0.4


def new_program() -> highspy.Highs:
    program = highspy.Highs()
    program.setOptionValue("output_flag", False)
    program.setOptionValue("presolve", "off")  # each run goes on from the basis of the last
    return program


def solve_program(program: highspy.Highs, limits: Limits) -> bool:
    """Say whether it reached an optimum. It runs in slices, between which the limits and Ctrl-C are heard."""
    while True:
        limits.check_time()
        # HiGHS counts its limit over all runs of one program.
        program.setOptionValue("time_limit", program.getRunTime() + _SLICE_SECONDS)
        program.run()
        if (status := program.getModelStatus()) != highspy.HighsModelStatus.kTimeLimit:
            return bool(status == highspy.HighsModelStatus.kOptimal)
