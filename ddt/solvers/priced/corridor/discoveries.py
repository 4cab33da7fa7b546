"""The main process's side of the corridor search: it builds the corridor, and passes on what is found there.

The corridor is the part of the graph that the compiled heuristic searches, in a second process. That process knows only
arrays: vertices by their *position* in the corridor, *groups* of interchangeable agents by number, and times as floats.
Here its schedules are turned into agents and routes, which the incumbent times again exactly. Its prices, the
Lagrangian charges for boarding each group, are published as a hint for the techniques that prove bounds.

A *node* of the corridor is a group at a position, and a schedule there is a list of *rides* from node to node. A ride
is one edge, except in a *listed* group, which has a ride for each of its whole legs.
"""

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
        """Build a corridor with about that many nodes and listed legs."""
        self._shared = shared
        self._groups = sorted(shared.relaxation.groups)
        self._unit = shared.best.ticks
        """The exact time, in ticks, that is 1.0 in the corridor."""
        self.corridor, self._vertex_at = build_corridor(
            shared.relaxation, self._groups, self._unit, nodes, legs, shared.limits
        )

    def take(self, discoveries: Sequence[Discovery]) -> float:
        """Pass on the last schedule, which is the best, and the prices. Return the work of all the discoveries."""
        schedules = [discovery.rides for discovery in discoveries if discovery.rides is not None]
        if schedules:
            self._offer_schedule(schedules[-1])
        for discovery in discoveries:
            if discovery.prices is not None:
                legs = [leg for path in discovery.cheap_legs for leg in self._legs_for_a_hint(path)]
                self._shared.publish(HINT, Hint(self._unit, discovery.prices, legs))
        return sum(discovery.work for discovery in discoveries)

    def _offer_schedule(self, rides: Indices) -> None:
        legs = self.corridor.legs(rides)
        rides_by_leg = np.split(rides, legs.ends[:-1])
        routes = [
            (group, self._route(group, leg_rides))
            for group, leg_rides in zip(legs.groups.tolist(), rides_by_leg, strict=True)
        ]
        self._shared.best.offer(named_legs(self._groups, routes))

    def _route(self, group: int, rides: Indices) -> list[int]:
        """The vertices that one leg passes."""
        corridor = self.corridor
        nodes = np.append(corridor.tail[rides[0]], corridor.head[rides])
        vertices: list[int] = self._vertex_at[corridor.position[nodes]].tolist()
        if corridor.is_listed[group]:  # the corridor knows only the two ends of such a leg
            return self._shared.areas.route(self._groups[group][0], vertices[0], vertices[-1])
        return vertices

    def _legs_for_a_hint(self, legs: PathLegs) -> Iterable[tuple[int, int, int, float]]:
        """Each leg as its group, the vertices of its pickup and its drop-off, and its riding time."""
        pickups = self._vertex_at[legs.pickups]
        dropoffs = self._vertex_at[legs.dropoffs]
        return zip(legs.groups.tolist(), pickups.tolist(), dropoffs.tolist(), legs.costs.tolist(), strict=True)
