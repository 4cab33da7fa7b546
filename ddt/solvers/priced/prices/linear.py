"""Running a linear program on HiGHS, such that it can be changed and solved again, and can be interrupted.

The restricted master of column generation is such a program. It is solved many times, with a few changes in between.
"""

import highspy

from ddt.core.limits import Limits

_SECONDS_BETWEEN_CHECKS = 0.4


def new_program() -> highspy.Highs:
    """An empty program that prints nothing."""
    program = highspy.Highs()
    program.setOptionValue("output_flag", False)
    program.setOptionValue("presolve", "off")  # so that each run goes on from the basis of the last
    return program


def solve_program(program: highspy.Highs, limits: Limits) -> bool:
    """Solve the program, and return whether it reached an optimum.

    HiGHS runs for a short while at a time, so that the time limit and Ctrl-C are noticed in between.
    """
    while True:
        limits.check_time()
        # HiGHS counts its time limit over all runs of one program.
        program.setOptionValue("time_limit", program.getRunTime() + _SECONDS_BETWEEN_CHECKS)
        program.run()
        status = program.getModelStatus()
        if status != highspy.HighsModelStatus.kTimeLimit:
            return bool(status == highspy.HighsModelStatus.kOptimal)
