"""The CP-SAT methods."""

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result
from ddt.models.cpsat.flow import CpSatFlow
from ddt.models.driver import solve_model
from ddt.models.network import plain_network
from ddt.models.scale import Scale, survey


def solve_flow(instance: Instance, limits: Limits) -> Result:
    numbered = instance.numbered
    travels, first_scale = survey(numbered, limits)

    def build(scale: Scale) -> CpSatFlow:
        return CpSatFlow(numbered, plain_network(numbered, travels, scale.horizon, limits), scale, limits)

    return solve_model(instance, limits, first_scale, build)
