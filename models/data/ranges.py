"""The ranges in a flow model. An engine gets them rounded, and exact arithmetic has the last word.

A range is a row of whole numbers that are rounded down, so it cuts off no leg that is in range. It may let one pass
that is just too long. Rows that list the other ends of a leg are exact, but grow with the square of the area. So a
small area has them all, and a large one gets one only when the optimum breaks it, and the engine then runs again.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd

from ddt.core.errors import MethodError
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Leg, Schedule
from ddt.models.data.layers import FlowNetwork, Layer
from ddt.models.data.travel import Travel

_FEW_STOPS = 50  # up to which the lists of ends take about as much room as the rest of a dense layer
_ROUNDED = "the ranges in this model are rounded, so a leg of its optimum may be just too long; use an order model"


@dataclass(frozen=True)
class RangeRow:
    """What each arc of a layer uses up of its agent's range, which is `most`. All are in the same steps of length."""

    rides: dict[tuple[int, int], int]
    boardings: dict[int, int]
    alightings: dict[int, int]
    most: int
    is_exact: bool


@dataclass(frozen=True)
class OtherEnds:
    """An agent that boards at the vertex, or alights there, has the other end of its leg at one of the `others`."""

    agent: int
    vertex: int
    boards: bool
    others: list[int]


def range_row(travel: Travel, layer: Layer, most_steps: int) -> RangeRow:
    assert travel.range is not None
    rides = {arc: time // travel.pace for arc, time in layer.rides.items()}
    boardings = {v: travel.approach[v] for v in layer.boardings}
    alightings = {v: travel.way_home[v] for v in layer.alightings}
    divisor = gcd(*rides.values(), *boardings.values(), *alightings.values()) or max(1, travel.range)
    step = max(divisor, travel.range // most_steps + 1)
    return RangeRow(
        {arc: length // step for arc, length in rides.items()},
        {v: length // step for v, length in boardings.items()},
        {v: length // step for v, length in alightings.items()},
        travel.range // step,
        is_exact=step == divisor,
    )


class Ranges:
    """The rows for the ranges of a network, if it needs any, and the repair of legs that take a detour."""

    def __init__(self, numbered: Numbered, network: FlowNetwork, most_steps: int, limits: Limits) -> None:
        self.numbered, self.layers = numbered, network.layers
        limited = [agent for agent, most in enumerate(numbered.ranges) if most is not None]
        self.travels: dict[int, Travel] = {}
        self.rows: dict[int, RangeRow] = {}
        for agent in limited:
            limits.check_time()
            self.travels[agent] = Travel(numbered, agent)
            if network.needs_range_rows:
                self.rows[agent] = range_row(self.travels[agent], self.layers[agent], most_steps)
        small = [agent for agent in self.rows if len(self.layers[agent].alightings) <= _FEW_STOPS]
        self.ends = [ends for agent in limits.paced(small) for ends in self._all_ends(agent)]
        self.caveat = None if all(self.rows[agent].is_exact for agent in self.rows.keys() - small) else _ROUNDED

    def _all_ends(self, agent: int) -> Iterator[OtherEnds]:
        layer = self.layers[agent]
        onward = [self._dropoffs(agent, pickup) for pickup in layer.boardings]
        yield from onward
        for v in layer.alightings:
            yield OtherEnds(agent, v, boards=False, others=[ends.vertex for ends in onward if v in ends.others])

    def _dropoffs(self, agent: int, pickup: int) -> OtherEnds:
        in_range = self.travels[agent].times_from(pickup)
        others = [v for v in self.layers[agent].alightings if v != pickup and v in in_range]
        return OtherEnds(agent, pickup, boards=True, others=others)

    def without_detours(self, schedule: Schedule | None) -> Schedule | None:
        """A leg that is too long goes by the shortest way instead, which is no slower."""
        if schedule is None:
            return None
        legs = list(schedule.legs)
        for place, agent, route in self._overlong(schedule):
            shortest = self.travels[agent].route(route[0], route[-1])
            legs[place] = Leg(legs[place].agent, [self.numbered.names[v] for v in shortest])
        return Schedule(legs)

    def rows_against(self, schedule: Schedule | None) -> list[OtherEnds]:
        """A new row for each leg of an optimum that is out of range."""
        broken = [self._dropoffs(agent, route[0]) for _, agent, route in self._overlong(schedule)]
        if any(ends in self.ends for ends in broken):
            raise MethodError("the engine's optimum has a leg out of range, which a row of the model forbids")
        self.ends += broken
        return broken

    def _overlong(self, schedule: Schedule | None) -> Iterator[tuple[int, int, list[int]]]:
        """Each leg that is out of range: its place in the schedule, its agent and its route."""
        for place, leg in enumerate(schedule.legs if schedule else ()):
            agent, route = self.numbered.agent_index(leg.agent), [self.numbered.number[name] for name in leg.route]
            if (travel := self.travels.get(agent)) and not travel.in_range(route[0], travel.length(route), route[-1]):
                yield place, agent, route
