"""The strategy of a named formulation: the instance as given, with no reduction and no warm start."""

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
    found: Survey
    make: Callable[[Scale], Built]
    heuristic: Outcome = NOTHING
    is_reduced: bool = False

    def scale_after(self, tried: Scale | None, best: Schedule | None) -> Scale:
        floor = self.found.floor if tried is None else tried.horizon
        horizon = min(self.found.ceiling, floor * self.found.span)
        return Scale(floor, horizon, horizon == self.found.ceiling)

    def whole_scale(self) -> Scale:
        return Scale(self.found.floor, self.found.ceiling, complete=True)

    def build(self, scale: Scale, best: Schedule | None) -> Built:
        return self.make(scale)


def flow_strategy(
    instance: Instance, limits: Limits, model: Callable[[Numbered, FlowNetwork, Scale, Limits], Built]
) -> PlainStrategy[Built]:
    numbered = instance.numbered
    found = survey(numbered, limits)

    def make(scale: Scale) -> Built:
        return model(numbered, plain_network(numbered, found.travels, scale.horizon, limits), scale, limits)

    return PlainStrategy(found, make)


def order_strategy(
    instance: Instance, limits: Limits, model: Callable[[Legs, Scale, Limits], Built]
) -> PlainStrategy[Built]:
    found = survey(instance.numbered, limits)
    whole = WholeGraph(instance.numbered, found.travels)

    def make(scale: Scale) -> Built:
        return model(Legs(whole, scale.horizon, limits), scale, limits)

    return PlainStrategy(found, make)
