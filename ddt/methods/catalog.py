"""From the choice of a model to its strategy. Only the libraries that the model needs are imported."""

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
from ddt.models.reduction.widening import WideningStrategy
from ddt.models.running.driver import Strategy, horizon_of, solve_by_strategy
from ddt.models.running.plain import flow_strategy, order_strategy

StrategyMaker = Callable[[Instance, Limits], Strategy[Any]]
Build = Callable[..., Any]
"""A formulation's class, with its engine chosen."""


def strategy_maker(choice: ModelChoice) -> StrategyMaker:
    whole, reduced = _cpsat_models(choice) if choice.engine == "cpsat" else _milp_models(choice)
    if choice.formulation == "flow":
        return partial(flow_strategy, model=whole)
    if choice.formulation == "order":
        return partial(_plan_order_model, whole, reduced, choice.variant)
    from ddt.methods.tuned.strategy import TunedStrategy

    return partial(TunedStrategy, model=reduced)


def _plan_order_model(
    whole: Build, reduced: Build, variant: str | None, instance: Instance, limits: Limits
) -> Strategy[Any]:
    if variant == REDUCED or (variant != WHOLE and not is_small(instance)):
        return WideningStrategy(instance, limits, reduced)
    return order_strategy(instance, limits, whole)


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
    make_strategy = strategy_maker(choice)
    return lambda instance, limits: solve_by_strategy(instance, limits, make_strategy(instance, limits))


def relaxation(method: str) -> Callable[[Instance, Limits], Result]:
    """A method whose only answer is the LP bound of a MILP method's first model. An order model is whole."""
    make_strategy = strategy_maker(ModelChoice(method, None, WHOLE, {}))

    def relax(instance: Instance, limits: Limits) -> Result:
        strategy = make_strategy(instance, limits)
        best = strategy.heuristic.schedule
        scale = strategy.scale_after(None, best)
        bound: Fraction | None = strategy.build(scale, best).relaxed_bound(limits)
        if bound is not None:
            bound = min(bound, scale.horizon * instance.numbered.tick)
        return Result(Status.UNKNOWN, lower_bound=bound, exact=False, stats=horizon_of(instance, scale))

    return relax
