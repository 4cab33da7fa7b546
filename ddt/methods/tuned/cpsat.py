"""The CP-SAT flow model with the settings that suit a reduced network."""

from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import Any

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.models.cpsat.flow import CpSatFlow
from ddt.models.data.layers import FlowNetwork
from ddt.models.data.network import in_delays
from ddt.models.running.options import NO_OPTIONS, Options
from ddt.models.running.scale import Scale


class ReducedCpSatFlow(CpSatFlow):
    def __init__(
        self,
        numbered: Numbered,
        network: FlowNetwork,
        scale: Scale,
        limits: Limits,
        options: Options = NO_OPTIONS,
        effort: float = inf,
    ) -> None:
        """`effort` limits each run of the engine, in its deterministic seconds."""
        self.effort = effort
        self.offset = 0
        # Cost scaling cannot take a clock apart, so the clock counts only delays.
        if network.timed and not scale.for_export:
            network, self.offset = in_delays(numbered, network, scale.horizon)
            scale = replace(scale, horizon=max(0, scale.horizon - self.offset))
        super().__init__(numbered, network, scale, limits, options)

    def _time_of(self, objective: Fraction) -> Fraction:
        return self.offset * self.numbered.tick + super()._time_of(objective)

    def parameters(self, threads: int | None) -> dict[str, Any]:
        """What survives the reductions may be a matter of logic, so presolve and plain clause learning join the LP."""
        settings = super().parameters(threads or 2) | {"max_deterministic_time": self.effort}
        if self.time.is_safe_to_presolve and not self.network.timed:  # it is slow on clocks, and removes none
            settings |= {"cp_model_presolve": True, "cp_model_probing_level": 2}
        if settings["num_workers"] == 2:
            settings |= {"num_full_subsolvers": 2, "subsolvers": ["max_lp", "no_lp"]}
            settings |= dict.fromkeys(
                ("use_lns", "use_rins_lns", "use_feasibility_jump", "use_feasibility_pump"), False
            )
        return settings
