"""From a method's name to its plan. Only the libraries that the method needs are imported."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result, Status
from ddt.models.driver import Plan, solve_plan
from ddt.models.plain import flow_plan
from ddt.models.widening import WideningPlan

Planner = Callable[[Instance, Limits], Plan[Any]]


def planner(method: str, backend: str | None) -> Planner:
    engine, _, formulation = method.partition("-")
    model: Any
    if engine == "cpsat":
        from ddt.models.cpsat.flow import CpSatFlow, ReducedCpSatFlow
        from ddt.models.cpsat.order import CpSatOrder

        model = {"flow": CpSatFlow, "order": CpSatOrder, "": ReducedCpSatFlow}[formulation]
    else:
        from ddt.models.milp.backends import find_backend
        from ddt.models.milp.flow import MilpFlow
        from ddt.models.milp.order import MilpOrder

        solver = find_backend("highs" if backend is None else backend)
        model = partial(MilpOrder, backend=solver) if formulation == "order" else partial(MilpFlow, backend=solver)
    if formulation:
        return partial(WideningPlan, model=model) if formulation == "order" else partial(flow_plan, model=model)
    from ddt.methods.tuned.plan import TunedPlan

    return partial(TunedPlan, model=model)


def solver(method: str, backend: str | None) -> Callable[[Instance, Limits], Result]:
    make_plan = planner(method, backend)
    return lambda instance, limits: solve_plan(instance, limits, make_plan(instance, limits))


def relaxation(method: str) -> Callable[[Instance, Limits], Result]:
    """A method whose only answer is the LP bound of a MILP method's first model."""
    make_plan = planner(method, None)

    def relax(instance: Instance, limits: Limits) -> Result:
        plan = make_plan(instance, limits)
        if isinstance(plan, WideningPlan):  # its first corridor seldom holds a schedule
            plan = plan.unreduced
        best = plan.heuristic.schedule
        scale = plan.scale_after(None, best)
        bound: Fraction | None = plan.build(scale, best).relaxed_bound(limits)
        horizon = scale.horizon * instance.numbered.tick
        return Result(Status.UNKNOWN, lower_bound=None if bound is None else min(bound, horizon), exact=False)

    return relax
