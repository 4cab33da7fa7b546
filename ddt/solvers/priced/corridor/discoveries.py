"""What is found in a corridor, passed on to the portfolio."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.corridor.building import build_corridor
from ddt.solvers.priced.corridor.graph import Discovery, Indices, PathLegs
from ddt.solvers.priced.prices.hints import Hint
from ddt.solvers.priced.products import HINT
from ddt.solvers.routing.relay import named_legs


class Discoveries:
    """A corridor, and what its positions, groups and times mean in the instance."""

    def __init__(self, shared: SharedState, nodes: int) -> None:
        self.shared, self.groups, self.unit = shared, sorted(shared.relaxation.groups), shared.best.ticks
        self.corridor, self.vertices = build_corridor(shared.numbered, self.groups, self.unit, nodes, shared.limits)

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
        tails, heads = (
            self.vertices[corridor.position[ends[rides]]].tolist() for ends in (corridor.tail, corridor.head)
        )
        steps = zip(corridor.group[corridor.tail[rides]].tolist(), tails, heads, strict=True)
        legs = [(group, list(own)) for group, own in groupby(steps, key=lambda step: step[0])]
        routes = [(group, [own[0][1], *(head for _, _, head in own)]) for group, own in legs]
        self.shared.best.offer(named_legs(self.groups, routes))

    def _in_the_instance(self, legs: PathLegs) -> Iterable[tuple[int, int, int, float]]:
        columns = legs.groups, self.vertices[legs.pickups], self.vertices[legs.dropoffs], legs.costs
        return zip(*(column.tolist() for column in columns), strict=True)
