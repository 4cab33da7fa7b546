"""The strategy of a formulation as it is stated: the whole instance, with no reduction and no warm start.

A *strategy* makes a method's series of models for `solve_by_strategy`, in `driver.py`. Each model has a `Scale`: a
*floor*, which no positive optimum lies below, and a *horizon*, past which schedules are left out. Here each horizon is
a fixed multiple of its floor. If no schedule is within the horizon, it becomes the next floor.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Schedule
from ddt.models.data.layers import FlowNetwork
from ddt.models.data.legs import Legs
from ddt.models.data.network import plain_network
from ddt.models.data.whole_graph import WholeGraph
from ddt.models.running.driver import Built
from ddt.models.running.outcome import NOTHING, Outcome
from ddt.models.running.scale import Scale, Survey, survey


@dataclass(frozen=True)
class PlainStrategy(Generic[Built]):
    """A `Strategy` that only widens the horizon, and makes no use of the best schedule so far."""

    surveyed: Survey
    """The first floor, the `span` from a floor to its horizon, and a `ceiling` that no optimum lies above."""
    build_model: Callable[[Scale], Built]
    heuristic: Outcome = NOTHING
    is_reduced: bool = False

    def scale_after(self, tried: Scale | None, best: Schedule | None) -> Scale:
        floor = self.surveyed.floor if tried is None else tried.horizon
        horizon = min(self.surveyed.ceiling, floor * self.surveyed.span)
        return Scale(floor, horizon, is_complete=horizon == self.surveyed.ceiling)

    def whole_scale(self) -> Scale:
        return Scale(self.surveyed.floor, self.surveyed.ceiling, is_complete=True)

    def build(self, scale: Scale, best: Schedule | None) -> Built:
        return self.build_model(scale)


def flow_strategy(
    instance: Instance, limits: Limits, model: Callable[[Numbered, FlowNetwork, Scale, Limits], Built]
) -> PlainStrategy[Built]:
    """The strategy of a flow model, which is stated on a network with a copy of each agent's area."""
    numbered = instance.numbered
    surveyed = survey(numbered, limits)

    def build_model(scale: Scale) -> Built:
        network = plain_network(numbered, surveyed.travels, scale.horizon, limits)
        return model(numbered, network, scale, limits)

    return PlainStrategy(surveyed, build_model)


def order_strategy(
    instance: Instance, limits: Limits, model: Callable[[Legs, Scale, Limits], Built]
) -> PlainStrategy[Built]:
    """The strategy of an order model, which is stated on the legs that each agent could make in the whole graph."""
    surveyed = survey(instance.numbered, limits)
    graph = WholeGraph(instance.numbered, surveyed.travels)

    def build_model(scale: Scale) -> Built:
        return model(Legs(graph, scale.horizon, limits), scale, limits)

    return PlainStrategy(surveyed, build_model)
