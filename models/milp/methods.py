"""The MILP methods."""

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result
from ddt.models.driver import solve_model
from ddt.models.milp.backends import find_backend
from ddt.models.milp.engine import time_unit
from ddt.models.milp.flow import MilpFlow
from ddt.models.network import plain_network
from ddt.models.scale import Scale, survey


def solve_flow(instance: Instance, limits: Limits, backend: str = "highs") -> Result:
    numbered, solver = instance.numbered, find_backend(backend)
    travels, first_scale = survey(numbered, limits)

    def build(scale: Scale) -> MilpFlow:
        network = plain_network(numbered, travels, scale.horizon, limits)
        return MilpFlow(numbered, network, scale.horizon, time_unit(numbered, scale), solver, limits)

    return solve_model(instance, limits, first_scale, build)
