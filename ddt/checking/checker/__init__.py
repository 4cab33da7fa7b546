"""The feasibility checker, after section 2 of the paper.

It reads the instance as the user gave it, in names and fractions, and shares no code with any solver. Every result of
`solve` has to pass it.

A schedule has two forms. A `Schedule` lists *legs*, each an agent and the route along which it carries the package, and
`legs.py` checks it. An `EdgeSchedule` is the paper's form, with every move of every agent, and `trips.py` checks it.
Both look the graph and the areas up in a `Terrain`. `claims.py` checks what a result says about its schedule.
"""

from dataclasses import replace

from ddt.checking.checker.claims import contradictions
from ddt.checking.checker.expansion import expand_legs
from ddt.checking.checker.legs import check_legs
from ddt.checking.checker.report import CheckReport, Violation
from ddt.checking.checker.terrain import Terrain
from ddt.checking.checker.trips import check_trips
from ddt.core.errors import InputError
from ddt.core.instance import Instance, require_instance
from ddt.core.result import Result
from ddt.core.schedule import EdgeSchedule, Schedule

__all__ = ["CheckReport", "Violation", "check", "expand", "timed_schedule"]


def check(instance: Instance, schedule: Schedule | EdgeSchedule | Result | None) -> CheckReport:
    """Say whether a schedule is feasible and how long it takes.

    Args:
        instance: The instance.
        schedule: In either form, or a result, whose claims about its schedule are then checked too. None is a
            violation.

    Returns:
        A report that is true if nothing is wrong, with the `time` and the `violations`.

    >>> from ddt import Agent, Leg
    >>> line = Instance(0, 6, [Agent("van", 4, interval=(0, 6))])
    >>> check(line, Schedule([Leg("van", [0, 6])])).time
    Fraction(3, 2)
    """
    require_instance(instance)
    if isinstance(schedule, Result):
        return _check_claim(schedule, check(instance, schedule.schedule))
    if isinstance(schedule, Schedule):
        return check_legs(Terrain(instance), schedule)
    if isinstance(schedule, EdgeSchedule):
        return check_trips(Terrain(instance), schedule)
    if schedule is None:
        return CheckReport(violations=(Violation("there is no schedule"),))
    raise InputError(f"expected a Schedule, an EdgeSchedule or a Result, got {type(schedule).__name__}")


def expand(instance: Instance, schedule: Schedule) -> EdgeSchedule:
    """Write feasible legs edge by edge, with each agent's empty travel, and its path home if it `returns`.

    Args:
        instance: The instance.
        schedule: The legs. If they are not feasible, `InputError` is raised.

    Returns:
        The edge-by-edge form, with the same delivery time.

    >>> from ddt import Agent, Leg
    >>> line = Instance(0, 6, [Agent("van", 2, interval=(0, 6), start=6)])
    >>> expand(line, Schedule([Leg("van", [0, 6])])).trips["van"]
    (('6', '0', Fraction(0, 1)), ('0', '6', Fraction(3, 1)))
    """
    terrain = Terrain(instance)
    timed = timed_schedule(instance, schedule)
    # On a line, a route may stop between two vertices. The terrain knows such a point only once it has been named.
    for leg in timed.legs:
        for vertex in leg.route:
            terrain.place(vertex)
    return expand_legs(terrain, timed)


def timed_schedule(instance: Instance, schedule: Schedule | Result) -> Schedule:
    """The legs with all their times, or an error if they are not feasible."""
    report = check(instance, schedule)
    if not report or report.schedule is None:
        raise InputError(f"the schedule is not feasible: {report.violations[0]}")
    return report.schedule


def _check_claim(result: Result, report: CheckReport) -> CheckReport:
    """Add the result's false claims to the report on its schedule. An infeasible schedule has no time to compare."""
    if report.time is None:
        return report
    return replace(report, violations=tuple(map(Violation, contradictions(result, report.time))))
