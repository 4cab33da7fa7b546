"""Setting up what lies behind a `ddt.Model`: building the formulation, and choosing how its engine is run.

An engine is CP-SAT or MILP. A back end is one MILP solver, such as HiGHS or CBC.
"""

import gc
import sys
from dataclasses import replace
from time import perf_counter
from typing import Any

from ddt.core.collector import collector_paused
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.loading import loading
from ddt.methods.catalog import strategy_maker
from ddt.methods.names import WHOLE, ModelChoice
from ddt.models.running.extended import ExtendedModel
from ddt.models.running.options import Options
from ddt.models.running.users import refuse_backend_for_cpsat


def build_model(instance: Instance, choice: ModelChoice) -> ExtendedModel:
    """Build one of our formulations for a user, who may add constraints to it.

    Those constraints may rule out every fast schedule. So the model gets its whole scale: its times are not cut off at
    the best schedule that is known. For the same reason, an order model is not reduced unless its name asks for that.
    """
    with loading():
        modules_before = len(sys.modules)
        make_strategy = strategy_maker(replace(choice, variant=choice.variant or WHOLE))
        if len(sys.modules) > modules_before:
            gc.collect()  # the scan of a new library's objects would otherwise fall into the time of the build
    with collector_paused():
        strategy = make_strategy(instance, Limits())
        scale = replace(strategy.whole_scale(), for_export=True)
        began = perf_counter()
        problem = strategy.build(scale, strategy.heuristic.schedule)
        return ExtendedModel(instance, problem, scale, build_seconds=perf_counter() - began)


def configure_engine(problem: Any, built_with: ModelChoice | None, backend: str | None, options: Options) -> None:
    """Give a formulation that is already built another back end, or more options for its engine.

    Whatever `backend` and `options` leave open stays as in `built_with`, which is None for a user's own formulation.
    """
    if built_with is not None:
        options = {**built_with.options, **options}
    with loading():
        if problem.engine == "milp":
            from ddt.models.running.milp.backends import find_backend

            earlier_backend = None if built_with is None else built_with.backend
            problem.backend = find_backend(backend or earlier_backend, options)
        else:
            from ddt.models.running.cpsat.parameters import require_valid

            refuse_backend_for_cpsat(backend)
            require_valid(options)
            problem.options = options
