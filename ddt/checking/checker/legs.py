"""Checking a schedule that is given as legs. A leg is an agent, and the route along which it carries the package.

The legs are played through in their order. A leg may state the times of its pickup and its drop-off, and those must not
be too early. A time that it leaves out is the earliest possible. An agent's empty travel to a pickup is not given, and
is taken to follow a shortest path. The check goes on after a violation, so that the report has them all.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ddt.checking.checker.report import CheckReport, Violation
from ddt.checking.checker.terrain import Terrain
from ddt.core.agent import Agent
from ddt.core.numbers import readable, tell_apart
from ddt.core.schedule import Leg, Schedule


class Sighting(NamedTuple):
    """Where an agent was last known to be, and the time from which it can leave."""

    place: str
    time: Fraction


def check_legs(terrain: Terrain, schedule: Schedule) -> CheckReport:
    """The violations; or, if there are none, the delivery time and the legs with all their times."""
    state = RelayState(terrain)
    timed = [state.carry(leg) for leg in schedule.legs]
    if state.place != terrain.instance.target:
        message = f"the package ends at {state.place!r}, not at the target {terrain.instance.target!r}"
        last_carrier = timed[-1].agent if timed else None
        state.violations.append(Violation(message, last_carrier, time=state.now))
    for name, seen in state.last_seen.items():
        overrun = terrain.overrun(terrain.agents[name], state.travelled[name], seen.place)
        if overrun:
            state.violations.append(Violation(overrun, name))
    if state.violations:
        return CheckReport(violations=tuple(state.violations))
    return CheckReport(time=state.delivered, schedule=Schedule(timed))


def at_their_starts(terrain: Terrain) -> dict[str, Sighting]:
    """The first sighting of each agent that has a fixed start. An agent with a free start has none until it carries."""
    return {
        agent.name: Sighting(agent.start, agent.ready or Fraction(0))
        for agent in terrain.agents.values()
        if agent.start is not None
    }


class RelayState:
    """The places and times of the package and the agents, leg by leg, and all the violations so far."""

    def __init__(self, terrain: Terrain) -> None:
        self.terrain = terrain
        self.place = terrain.instance.source
        """Where the package is."""
        self.now = Fraction(0)
        self.delivered = Fraction(0)
        """When the package's last move ended. As in the paper, a later leg that does not move it adds no time."""
        self.pickups = 0
        self.travelled: dict[str, Fraction] = defaultdict(Fraction)
        """The length that each agent has covered, loaded or empty."""
        self.last_seen = at_their_starts(terrain)
        self.violations: list[Violation] = []

    def carry(self, leg: Leg) -> Leg:
        """Play the next leg through, note its violations, and return it with its times."""
        route = [self.terrain.place(vertex) for vertex in leg.route]
        agent = self.terrain.agents.get(leg.agent)
        if agent is None or not route:
            message = "the instance has no such agent" if agent is None else "the route is empty"
            self.violations.append(Violation(message, leg.agent, time=self.now))
            if route:
                self.place = route[-1]
            return leg
        pickup = self._pick_up(agent, route, leg.pickup)
        self.now = pickup + (agent.loading or 0)
        self._ride(agent, route)
        self._drop_off(agent, route, leg.dropoff)
        return Leg(agent.name, route, pickup, self.now)

    def _pick_up(self, agent: Agent, route: list[str], stated: Fraction | None) -> Fraction:
        """Return when loading begins: as stated, or else as soon as both the package and the agent are there."""
        here = route[0]
        first_edge = _as_edge(route[:2])
        if here != self.place:
            message = f"the leg starts at {here!r}, but the package is at {self.place!r}"
            self.violations.append(Violation(message, agent.name, first_edge, self.now))
        for message in self.terrain.broken_rules(here, self.pickups):
            self.violations.append(Violation(message, agent.name, first_edge, self.now))
        self.pickups += 1
        agent_arrival = self._approach(agent, route)
        if stated is None:
            return max(self.now, agent_arrival)
        self._not_before(stated, self.now, "the pickup", f"the package is at {here!r}", agent, first_edge)
        if agent_arrival > 0:
            cause = "the agent is ready" if agent_arrival == agent.ready else f"the agent can be at {here!r}"
            self._not_before(stated, agent_arrival, "the pickup", cause, agent, first_edge)
        return stated

    def _approach(self, agent: Agent, route: list[str]) -> Fraction:
        """Bring the agent to the start of the route, empty, and return the earliest time at which it can be there."""
        here = route[0]
        if not self.terrain.covers(agent, here):
            if len(route) == 1:  # on a longer route, `_ride` reports the first edge
                message = f"{here!r} is outside the agent's area"
                self.violations.append(Violation(message, agent.name, time=self.now))
        elif agent.name in self.last_seen:
            seen = self.last_seen[agent.name]
            length = self.terrain.distance(self.terrain.way(agent, seen.place, here))
            self.travelled[agent.name] += length
            return seen.time + length / agent.speed
        return agent.ready or Fraction(0)

    def _ride(self, agent: Agent, route: list[str]) -> None:
        for u, v in pairwise(route):
            obstacle = self.terrain.obstacle(agent, u, v)
            if obstacle:
                self.violations.append(Violation(obstacle, agent.name, (u, v), self.now))
            length = self.terrain.distance((u, v))
            self.travelled[agent.name] += length
            self.now += length / agent.speed

    def _drop_off(self, agent: Agent, route: list[str], stated: Fraction | None) -> None:
        """End the leg: at the stated time, or else on arrival."""
        if stated is not None:
            cause = "the agent arrives"
            if agent.loading:
                cause = f"the agent loads for {readable(agent.loading)} and arrives"
            self._not_before(stated, self.now, "the drop-off", cause, agent, _as_edge(route[-2:]))
            self.now = stated
        if len(route) > 1:
            self.delivered = self.now
        self.place = route[-1]
        if self.terrain.covers(agent, self.place):  # from outside its area, no path could lead to its next pickup
            self.last_seen[agent.name] = Sighting(self.place, self.now)

    def _not_before(
        self, stated: Fraction, earliest: Fraction, event: str, cause: str, agent: Agent, edge: tuple[str, str] | None
    ) -> None:
        """Note a violation if the stated time of an event is too early. `cause` says what happens at `earliest`."""
        if stated < earliest:
            early, late = tell_apart(stated, earliest)
            message = f"{event} is at {early}, but {cause} only at {late}"
            self.violations.append(Violation(message, agent.name, edge, stated))


def _as_edge(vertices: list[str]) -> tuple[str, str] | None:
    """The edge to name in a violation. A route of one vertex has none."""
    return (vertices[0], vertices[1]) if len(vertices) == 2 else None
