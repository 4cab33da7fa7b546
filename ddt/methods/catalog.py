"""From the name of one of our models to the code that runs it.

A model method has three parts. Its *formulation* is the flow model or the order model, and its *engine* is CP-SAT or a
MILP solver. Its *strategy* decides on which part of the instance the formulation is stated, and gives the driver one
model after another until the optimum is proved:

    cpsat-flow, milp-flow     the flow model on the instance as given
    cpsat-order, milp-order   the order model, on the whole instance or on ever larger subgraphs
    cpsat, milp               the flow model on a network that our own solver's bounds have reduced

The engines' libraries and SciPy are slow to import, so each is imported only when a model needs it.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result, Status
from ddt.methods.names import REDUCED, WHOLE, ModelChoice
from ddt.models.data.legs import is_small
from ddt.models.reduction.widening import WideningStrategy
from ddt.models.running.driver import Strategy, horizon_of, solve_by_strategy
from ddt.models.running.plain import flow_strategy, order_strategy

StrategyMaker = Callable[[Instance, Limits], Strategy[Any]]


class _Builders(NamedTuple):
    """A formulation's class with its engine's settings filled in: for a whole instance, and for a reduced one."""

    whole: Callable[..., Any]
    reduced: Callable[..., Any]


def solver(choice: ModelChoice) -> Callable[[Instance, Limits], Result]:
    """The function that solves an instance by the chosen model."""
    make_strategy = strategy_maker(choice)

    def solve(instance: Instance, limits: Limits) -> Result:
        return solve_by_strategy(instance, limits, make_strategy(instance, limits))

    return solve


def relaxation(method: str) -> Callable[[Instance, Limits], Result]:
    """A function whose only answer is the LP bound of a MILP method's first model. An order model is taken whole."""
    make_strategy = strategy_maker(ModelChoice(method, backend=None, variant=WHOLE, options={}))

    def relax(instance: Instance, limits: Limits) -> Result:
        strategy = make_strategy(instance, limits)
        best = strategy.heuristic.schedule
        scale = strategy.scale_after(None, best)
        bound: Fraction | None = strategy.build(scale, best).relaxed_bound(limits)
        if bound is not None:
            # The model leaves out schedules that take longer than its horizon, so its bound holds only up to there.
            bound = min(bound, scale.horizon * instance.numbered.tick)
        return Result(Status.UNKNOWN, lower_bound=bound, exact=False, stats=horizon_of(instance, scale))

    return relax


def strategy_maker(choice: ModelChoice) -> StrategyMaker:
    """The function that makes the chosen model's strategy for an instance."""
    builders = _cpsat_builders(choice) if choice.engine == "cpsat" else _milp_builders(choice)
    if choice.formulation == "flow":
        return partial(flow_strategy, model=builders.whole)
    if choice.formulation == "order":
        return partial(_whole_or_reduced_order, builders, choice.variant)
    from ddt.methods.tuned.strategy import TunedStrategy

    return partial(TunedStrategy, model=builders.reduced)


def _whole_or_reduced_order(
    builders: _Builders, variant: str | None, instance: Instance, limits: Limits
) -> Strategy[Any]:
    """The strategy of an order model. Unless the method's name says which, the model is whole if it is small."""
    if variant is None:
        variant = WHOLE if is_small(instance) else REDUCED
    if variant == REDUCED:
        return WideningStrategy(instance, limits, builders.reduced)
    return order_strategy(instance, limits, builders.whole)


def _cpsat_builders(choice: ModelChoice) -> _Builders:
    from ddt.models.cpsat.flow import CpSatFlow
    from ddt.models.cpsat.order import CpSatOrder
    from ddt.models.running.cpsat.parameters import require_valid

    require_valid(choice.options)
    model: Callable[..., Any]
    if choice.formulation == "flow":
        model = CpSatFlow
    elif choice.formulation == "order":
        model = CpSatOrder
    else:
        from ddt.methods.tuned.cpsat import ReducedCpSatFlow

        model = ReducedCpSatFlow
    with_options = partial(model, options=choice.options)
    return _Builders(whole=with_options, reduced=with_options)


def _milp_builders(choice: ModelChoice) -> _Builders:
    from ddt.models.milp.flow import MilpFlow
    from ddt.models.milp.order import MilpOrder
    from ddt.models.running.milp.backends import find_backend

    backend = find_backend(choice.backend, choice.options)
    if choice.formulation != "order":
        flow_model = partial(MilpFlow, backend=backend)
        return _Builders(whole=flow_model, reduced=flow_model)
    return _Builders(
        whole=partial(MilpOrder, backend=backend),
        # Presolve is slow on the many legs of a subgraph, and removes few.
        reduced=partial(MilpOrder, backend=lambda job: backend(replace(job, presolve=False))),
    )
