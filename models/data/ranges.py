"""The agents' ranges in a flow model. An engine gets them rounded, and exact arithmetic has the last word.

An agent's *range* limits the length that it travels: to its pickup, with the package, and home if it must return. The
model has a *layer* for each agent, a copy of its area, and keeps the agent's leg in range by two kinds of row:

- A `RangeRow` adds up the lengths, in whole *steps* of length and rounded down. It cuts off no leg that is in range,
  but it may let one pass that is just too long.
- An `OtherEnds` row says, for one end of a leg, at which vertices the other end may be. Such rows are exact, but
  together they grow with the square of the area. So a small area has them all from the start. A large area gets one
  only when the optimum breaks it, and the engine then runs again.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd
from typing import NamedTuple

from ddt.core.errors import MethodError
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Leg, Schedule
from ddt.models.data.layers import FlowNetwork, Layer
from ddt.models.data.travel import Travel

_FEW_STOPS = 50
"""Up to this many drop-offs, an agent's `OtherEnds` rows take about as much room as the rest of a dense layer."""
_ROUNDED = "the ranges in this model are rounded, so a leg of its optimum may be just too long; use an order model"


@dataclass(frozen=True)
class RangeRow:
    """How many steps of its agent's range each move of a layer uses up. A leg may use `most` in all."""

    rides: dict[tuple[int, int], int]
    boardings: dict[int, int]
    """For each pickup, the steps from the agent's start to it."""
    alightings: dict[int, int]
    """For each drop-off, the steps from it back to the start, if the agent must return."""
    most: int
    is_exact: bool
    """Whether every length is a whole number of steps, so that the row admits no leg that is too long."""


@dataclass(frozen=True)
class OtherEnds:
    """A row that says: if the agent's leg has one end at `vertex`, it has the other end at one of the `others`."""

    agent: int
    vertex: int
    boards: bool
    """Whether `vertex` is the pickup, and the `others` are drop-offs. Otherwise it is the reverse."""
    others: list[int]


class _OverlongLeg(NamedTuple):
    """A leg of a schedule that is out of its agent's range."""

    position: int
    """The leg's index in the schedule."""
    agent: int
    pickup: int
    dropoff: int


def range_row(travel: Travel, layer: Layer, most_steps: int) -> RangeRow:
    """The row for an agent with a range. Its step is exact, unless the range would then have too many steps."""
    assert travel.range is not None
    rides = {arc: time // travel.pace for arc, time in layer.rides.items()}
    boardings = {v: travel.approach[v] for v in layer.boardings}
    alightings = {v: travel.way_home[v] for v in layer.alightings}
    exact_step = gcd(*rides.values(), *boardings.values(), *alightings.values())
    if exact_step == 0:  # all lengths are 0, so any step is exact
        exact_step = max(1, travel.range)
    finest_step_allowed = travel.range // most_steps + 1
    step = max(exact_step, finest_step_allowed)
    return RangeRow(
        rides={arc: length // step for arc, length in rides.items()},
        boardings={v: length // step for v, length in boardings.items()},
        alightings={v: length // step for v, length in alightings.items()},
        most=travel.range // step,
        is_exact=step == exact_step,
    )


class Ranges:
    """The rows that keep a network's legs in range, and the exact check of the legs that an engine then returns.

    A network that needs no rows gets none. In one that does, each agent's layer has the agent's number.
    """

    def __init__(self, numbered: Numbered, network: FlowNetwork, most_steps: int, limits: Limits) -> None:
        self.numbered = numbered
        self.layers = network.layers
        self.travels: dict[int, Travel] = {}
        """The rules of a leg, for each agent that has a range."""
        self.rows: dict[int, RangeRow] = {}
        for agent, agent_range in enumerate(numbered.ranges):
            if agent_range is None:
                continue
            limits.check_time()
            self.travels[agent] = Travel(numbered, agent)
            if network.needs_range_rows:
                self.rows[agent] = range_row(self.travels[agent], self.layers[agent], most_steps)

        with_few_stops = [agent for agent in self.rows if len(self.layers[agent].alightings) <= _FEW_STOPS]
        self.ends: list[OtherEnds] = []
        """The `OtherEnds` rows that the model has so far."""
        for agent in limits.paced(with_few_stops):
            self.ends += self._all_ends(agent)

        with_many_stops = self.rows.keys() - with_few_stops
        is_exact = all(self.rows[agent].is_exact for agent in with_many_stops)
        self.caveat = None if is_exact else _ROUNDED
        """A warning for whoever saves the model, as a saved model gets no second run."""

    def _all_ends(self, agent: int) -> Iterator[OtherEnds]:
        """The agent's row for each of its pickups, and then for each of its drop-offs."""
        layer = self.layers[agent]
        pickup_rows = [self._row_for_pickup(agent, pickup) for pickup in layer.boardings]
        yield from pickup_rows
        for dropoff in layer.alightings:
            pickups = [row.vertex for row in pickup_rows if dropoff in row.others]
            yield OtherEnds(agent, dropoff, boards=False, others=pickups)

    def _row_for_pickup(self, agent: int, pickup: int) -> OtherEnds:
        in_range = self.travels[agent].times_from(pickup)
        dropoffs = [v for v in self.layers[agent].alightings if v != pickup and v in in_range]
        return OtherEnds(agent, pickup, boards=True, others=dropoffs)

    def without_detours(self, schedule: Schedule | None) -> Schedule | None:
        """The schedule in which each leg that is too long takes a shortest route instead, which is no slower.

        An `OtherEnds` row fixes only the ends of a leg, so it cannot forbid a detour between ends that are in range.
        """
        if schedule is None:
            return None
        legs = list(schedule.legs)
        for position, agent, pickup, dropoff in self._overlong_legs(schedule):
            shortest = self.travels[agent].route(pickup, dropoff)
            legs[position] = Leg(legs[position].agent, [self.numbered.names[v] for v in shortest])
        return Schedule(legs)

    def rows_against(self, schedule: Schedule | None) -> list[OtherEnds]:
        """A new row against each leg that is out of range, in an optimum whose detours have been removed.

        The caller must add these rows to the model. From now on they count among its `ends`.
        """
        if schedule is None:
            return []
        broken_rows = [self._row_for_pickup(leg.agent, leg.pickup) for leg in self._overlong_legs(schedule)]
        if any(row in self.ends for row in broken_rows):  # adding it again would not help, and would never end
            raise MethodError("the engine's optimum has a leg out of range, which a row of the model forbids")
        self.ends += broken_rows
        return broken_rows

    def _overlong_legs(self, schedule: Schedule) -> Iterator[_OverlongLeg]:
        for position, leg in enumerate(schedule.legs):
            agent = self.numbered.agent_index(leg.agent)
            route = [self.numbered.number[name] for name in leg.route]
            travel = self.travels.get(agent)
            if travel is not None and not travel.in_range(route[0], travel.length(route), route[-1]):
                yield _OverlongLeg(position, agent, route[0], route[-1])
