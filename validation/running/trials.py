"""Our methods under conditions that small instances never bring about by themselves."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf
from random import Random

from ddt.core.errors import InputError, MethodError
from ddt.core.instance import Instance
from ddt.core.limits import Limits, StopRequest
from ddt.core.result import Result, Status
from ddt.methods import portfolios
from ddt.methods.loaders import Solver
from ddt.methods.solve import checked, run
from ddt.methods.table import Method, find_method
from ddt.solvers.paper.order import solve_order
from ddt.solvers.portfolio.scheduler import Tier

CUT, ORDER = "cut", "order"


def _with_engine(instance: Instance, _: bool) -> list[Tier]:
    return [Tier(0, partial(portfolios.lagrangian_slots, instance)), Tier(0, portfolios.engine_slots)]


def _engine_first(instance: Instance, _: bool) -> list[Tier]:
    """Column generation only prepares the model. The other techniques come in if CP-SAT has had to round."""
    column_generation, *others = portfolios.lagrangian_slots(instance)
    [engine] = portfolios.engine_slots()
    return [Tier(0, lambda: [column_generation, engine._replace(share=inf)]), Tier(inf, lambda: others)]


LATER_STAGES: dict[str, portfolios.Portfolio] = {"priced": _with_engine, "cpsat": _engine_first}
"""`auto` without the techniques that settle small instances before the others have a turn."""
TRIALS = [*(f"auto@{stage}" for stage in LATER_STAGES), *(f"{name}@{CUT}" for name in ("auto", "search", "priced"))]
TRIALS += [f"search@{ORDER}"]

_GROWTH = 4
_FEW_LEGS = 3
_SMALLEST_MEMORY_MB = 1


def find_trial(name: str) -> tuple[Method, Callable[[], Solver]]:
    """For `auto@STAGE`, `METHOD@cut` or `METHOD@order`: the method, and what loads the trial."""
    base, _, condition = name.partition("@")
    method = find_method(base)
    if condition == CUT:
        return method, lambda: partial(_cut_short, method.load())
    if condition == ORDER:
        return method, lambda: partial(_held_against_orders, method.load())
    if method.name != "auto" or condition not in LATER_STAGES:
        raise InputError(
            f"unknown trial {name!r}; take METHOD@{CUT}, METHOD@{ORDER}, or auto@ with one of {', '.join(LATER_STAGES)}"
        )
    return method, lambda: partial(_with_few_legs, LATER_STAGES[condition])


def _with_few_legs(portfolio: portfolios.Portfolio, instance: Instance, limits: Limits) -> Result:
    """The first graphs then lack legs, as they do in a city."""
    from ddt.solvers.priced.prices.listing import ListingParameters

    return portfolios.solve_by(portfolio, instance, limits, [ListingParameters(first_legs=_FEW_LEGS)])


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
        return checked(instance, run("a run that was cut short", solver, instance, allowed), limits.tolerance)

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


def _held_against_orders(solver: Solver, instance: Instance, limits: Limits) -> Result:
    """The fixed-order algorithm must reach an exact optimum with its order of agents, and beat it with no other."""
    result = checked(instance, run("the method", solver, instance, limits), limits.tolerance)
    if not (result.exact and result.proved and result.schedule and result.time):
        return result

    def time_with(order: list[str]) -> Fraction | None:
        return checked(instance, run("the fixed order", partial(solve_order, order=order), instance, Limits())).time

    best = list(dict.fromkeys(leg.agent for leg in result.schedule.legs))
    if (time := time_with(best)) != result.time:
        raise MethodError(f"the optimum is said to be {result.time}, but its order of agents gives {time}")
    shuffled = Random(len(best)).sample(best, len(best))
    for order in (best[1:], best[:-1], best[::2], best[::-1], shuffled):
        if (time := time_with(order)) is not None and time < result.time:
            raise MethodError(f"the optimum is said to be {result.time}, but the order {order} gives {time}")
    return result
