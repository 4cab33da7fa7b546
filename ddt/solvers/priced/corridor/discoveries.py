"""What is found in a corridor, passed on to the portfolio."""

from collections.abc import Iterable, Sequence

import numpy as np

from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.corridor.building import build_corridor
from ddt.solvers.priced.corridor.graph import Discovery, Indices, PathLegs
from ddt.solvers.priced.prices.hints import Hint
from ddt.solvers.priced.products import HINT
from ddt.solvers.routing.relay import named_legs


class Discoveries:
    """A corridor, and what its positions, groups and times mean in the instance."""

    def __init__(self, shared: SharedState, nodes: int, legs: int) -> None:
        self.shared = shared
        self.groups = sorted(shared.relaxation.groups)
        self.unit = shared.best.ticks
        self.corridor, self.vertices = build_corridor(
            shared.relaxation, self.groups, self.unit, nodes, legs, shared.limits
        )

    def take(self, discoveries: Sequence[Discovery]) -> float:
        """Pass on the last schedule and the last prices, which are the best. Return the work of all."""
        if schedules := [each.rides for each in discoveries if each.rides is not None]:
            self._offer(schedules[-1])
        for each in discoveries:
            if each.prices is not None:
                legs = [leg for path in each.cheap_legs for leg in self._in_the_instance(path)]
                self.shared.publish(HINT, Hint(self.unit, each.prices, legs))
        return sum(each.work for each in discoveries)

    def _offer(self, rides: Indices) -> None:
        corridor = self.corridor
        legs = corridor.legs(rides)
        routes = []
        for group, own_rides in zip(legs.groups.tolist(), np.split(rides, legs.ends[:-1]), strict=True):
            nodes = np.append(corridor.tail[own_rides[0]], corridor.head[own_rides])
            route = self.vertices[corridor.position[nodes]].tolist()
            if corridor.is_listed[group]:
                route = self.shared.areas.route(self.groups[group][0], route[0], route[-1])
            routes.append((group, route))
        self.shared.best.offer(named_legs(self.groups, routes))

    def _in_the_instance(self, legs: PathLegs) -> Iterable[tuple[int, int, int, float]]:
        columns = legs.groups, self.vertices[legs.pickups], self.vertices[legs.dropoffs], legs.costs
        return zip(*(column.tolist() for column in columns), strict=True)
