"""Our methods under conditions that small instances never bring about by themselves."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random

from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.core.limits import Limits, StopRequest
from ddt.core.result import Result, Status
from ddt.methods.auto import LATER_STAGES, solve_auto
from ddt.methods.loaders import Solver
from ddt.methods.solve import checked, run
from ddt.methods.table import Method, find_method

CUT = "cut"
TRIALS = [*(f"auto@{stage}" for stage in LATER_STAGES), *(f"{name}@{CUT}" for name in ("auto", "search", "priced"))]

_GROWTH = 4
_SMALLEST_MEMORY_MB = 1


def find_trial(name: str) -> tuple[Method, Callable[[], Solver]]:
    """For `auto@STAGE` or `METHOD@cut`: the method, and what loads the trial."""
    base, _, condition = name.partition("@")
    method = find_method(base)
    if condition == CUT:
        return method, lambda: partial(_cut_short, method.load())
    if method.name != "auto" or condition not in LATER_STAGES:
        raise InputError(f"unknown trial {name!r}; take METHOD@{CUT}, or auto@ with one of {', '.join(LATER_STAGES)}")
    return method, lambda: partial(solve_auto, first_stage=condition)


class Countdown(StopRequest):
    """Stops a method at its n-th look at the clock, which is the same moment on every machine."""

    def __init__(self, looks: int) -> None:
        self.looks = looks

    @property
    def reason(self) -> str | None:  # type: ignore[override]
        self.looks -= 1
        return "the run was cut short on purpose" if self.looks < 0 else None


def _cut_short(solver: Solver, instance: Instance, limits: Limits) -> Result:
    """The highest bound that the method gives when short of memory, or when stopped ever later."""

    def attempt(**changes: object) -> Result:
        allowed = replace(limits, time_limit=limits.remaining(), **changes)  # type: ignore[arg-type]
        return checked(instance, run("a run that was cut short", solver, instance, allowed))

    results = [attempt(memory_limit=_SMALLEST_MEMORY_MB)]
    looks = Random(len(instance.edges) + len(instance.agents)).randrange(_GROWTH)
    while limits.remaining():
        results.append(attempt(stop=(countdown := Countdown(looks))))
        if countdown.looks >= 0:
            break
        looks = looks * _GROWTH + 1
    if any(result.status is Status.INFEASIBLE for result in results):
        return Result(Status.INFEASIBLE)
    highest = max(results, key=lambda result: result.lower_bound or 0)
    return Result(Status.UNKNOWN, lower_bound=highest.lower_bound, exact=highest.exact)
