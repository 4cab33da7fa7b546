"""From the choice of a model to its plan. Only the libraries that the model needs are imported."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result, Status
from ddt.methods.names import REDUCED, WHOLE, ModelChoice
from ddt.models.data.legs import is_small
from ddt.models.reduction.widening import WideningPlan
from ddt.models.running.driver import Plan, horizon_of, solve_plan
from ddt.models.running.plain import flow_plan, order_plan

Planner = Callable[[Instance, Limits], Plan[Any]]
Build = Callable[..., Any]
"""A formulation's class, with its engine chosen."""


def planner(choice: ModelChoice) -> Planner:
    whole, reduced = _cpsat_models(choice) if choice.engine == "cpsat" else _milp_models(choice)
    if choice.formulation == "flow":
        return partial(flow_plan, model=whole)
    if choice.formulation == "order":
        return partial(_plan_order_model, whole, reduced, choice.variant)
    from ddt.methods.tuned.plan import TunedPlan

    return partial(TunedPlan, model=reduced)


def _plan_order_model(
    whole: Build, reduced: Build, variant: str | None, instance: Instance, limits: Limits
) -> Plan[Any]:
    if variant == REDUCED or (variant != WHOLE and not is_small(instance)):
        return WideningPlan(instance, limits, reduced)
    return order_plan(instance, limits, whole)


def _cpsat_models(choice: ModelChoice) -> tuple[Build, Build]:
    """The model as it is stated, and with the engine's settings for a reduced instance."""
    from ddt.models.cpsat.flow import CpSatFlow
    from ddt.models.cpsat.order import CpSatOrder
    from ddt.models.running.cpsat.parameters import require_valid

    require_valid(choice.options)
    model: Build = CpSatOrder if choice.formulation == "order" else CpSatFlow
    if not choice.formulation:
        from ddt.methods.tuned.cpsat import ReducedCpSatFlow

        model = ReducedCpSatFlow
    with_options = partial(model, options=choice.options)
    return with_options, with_options


def _milp_models(choice: ModelChoice) -> tuple[Build, Build]:
    """The model as it is stated, and with the engine's settings for a reduced instance."""
    from ddt.models.milp.flow import MilpFlow
    from ddt.models.milp.order import MilpOrder
    from ddt.models.running.milp.backends import find_backend

    backend = find_backend(choice.backend, choice.options)
    if choice.formulation != "order":
        return partial(MilpFlow, backend=backend), partial(MilpFlow, backend=backend)
    # Presolve is slow on the many legs of a corridor, and removes few.
    reduced = partial(MilpOrder, backend=lambda job: backend(replace(job, presolve=False)))
    return partial(MilpOrder, backend=backend), reduced


def solver(choice: ModelChoice) -> Callable[[Instance, Limits], Result]:
    make_plan = planner(choice)
    return lambda instance, limits: solve_plan(instance, limits, make_plan(instance, limits))


def relaxation(method: str) -> Callable[[Instance, Limits], Result]:
    """A method whose only answer is the LP bound of a MILP method's first model. An order model is whole."""
    make_plan = planner(ModelChoice(method, None, WHOLE, {}))

    def relax(instance: Instance, limits: Limits) -> Result:
        plan = make_plan(instance, limits)
        best = plan.heuristic.schedule
        scale = plan.scale_after(None, best)
        bound: Fraction | None = plan.build(scale, best).relaxed_bound(limits)
        if bound is not None:
            bound = min(bound, scale.horizon * instance.numbered.tick)
        return Result(Status.UNKNOWN, lower_bound=bound, exact=False, stats=horizon_of(instance, scale))

    return relax
