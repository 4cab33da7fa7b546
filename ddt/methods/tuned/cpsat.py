"""The CP-SAT flow model as the method `cpsat` runs it: on a reduced network, with the settings that suit one."""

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

_DEFAULT_WORKERS = 2
_PRESOLVE = {"cp_model_presolve": True, "cp_model_probing_level": 2}
_TWO_FULL_SEARCHES = {
    "num_full_subsolvers": 2,
    "subsolvers": ["max_lp", "no_lp"],
    "use_lns": False,
    "use_rins_lns": False,
    "use_feasibility_jump": False,
    "use_feasibility_pump": False,
}
"""One worker searches with the whole LP, and one by clause learning alone. Heuristics take no time from them."""


class ReducedCpSatFlow(CpSatFlow):
    """The flow model with a limit on its effort, and with smaller numbers if the package may have to wait.

    Such a model has a *clock*: variables for points in time. CP-SAT needs whole numbers of limited size, and a clock
    cannot be solved a few digits at a time, as a sum of costs can. So this clock counts only *delays*: at each vertex,
    the time past the shortest distance from the source. The part that every schedule pays is added back afterwards.
    """

    def __init__(
        self,
        numbered: Numbered,
        network: FlowNetwork,
        scale: Scale,
        limits: Limits,
        options: Options = NO_OPTIONS,
        effort: float = inf,
    ) -> None:
        self.effort = effort
        """The limit on each run of the engine, in its deterministic seconds."""
        self.offset = 0
        """The part of the delivery time that the objective leaves out, in ticks: the instance's whole units of time."""
        if network.timed and not scale.for_export:  # a saved model's objective must be the whole delivery time
            network, self.offset = in_delays(numbered, network, scale.horizon)
            scale = replace(scale, horizon=max(0, scale.horizon - self.offset))
        super().__init__(numbered, network, scale, limits, options)

    def time_of(self, objective: Fraction) -> Fraction:
        """The delivery time that a value of the objective stands for."""
        return self.offset * self.numbered.tick + super().time_of(objective)

    def parameters(self, threads: int | None) -> dict[str, Any]:
        """CP-SAT's settings. What survives the reductions may be a logic puzzle, so the LP alone is not enough."""
        settings = super().parameters(threads or _DEFAULT_WORKERS) | {"max_deterministic_time": self.effort}
        # Presolve is slow on a model with a clock, and removes none of the clock's variables.
        if self.time.is_safe_to_presolve and not self.network.timed:
            settings |= _PRESOLVE
        if settings["num_workers"] == 2:
            settings |= _TWO_FULL_SEARCHES
        return settings
