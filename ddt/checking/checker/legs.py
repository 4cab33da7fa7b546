"""Checking legs, and writing them out edge by edge."""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise

from ddt.checking.checker.report import CheckReport, Violation
from ddt.checking.checker.terrain import Terrain
from ddt.core.agent import Agent
from ddt.core.numbers import readable, tell_apart
from ddt.core.schedule import Carry, EdgeSchedule, Leg, Move, Schedule


def check_legs(terrain: Terrain, schedule: Schedule) -> CheckReport:
    relay = RelayState(terrain)
    timed = [relay.carry(leg) for leg in schedule.legs]
    if relay.place != terrain.instance.target:
        message = f"the package ends at {relay.place!r}, not at the target {terrain.instance.target!r}"
        relay.violations.append(Violation(message, timed[-1].agent if timed else None, None, relay.now))
    for name, (end, _) in relay.last_seen.items():
        if overrun := terrain.overrun(terrain.agents[name], relay.travelled[name], end):
            relay.violations.append(Violation(overrun, name))
    if relay.violations:
        return CheckReport(violations=tuple(relay.violations))
    return CheckReport(relay.delivered, (), Schedule(timed))


def _at_their_starts(terrain: Terrain) -> dict[str, tuple[str, Fraction]]:
    """For each agent with a fixed start, that vertex and the time at which it can leave."""
    agents = terrain.agents.values()
    return {agent.name: (agent.start, agent.ready or Fraction(0)) for agent in agents if agent.start is not None}


class RelayState:
    """The places and times of the package and the agents, leg by leg, and all the violations so far."""

    def __init__(self, terrain: Terrain) -> None:
        self.terrain = terrain
        self.place = terrain.instance.source
        self.now = self.delivered = Fraction(0)
        self.violations: list[Violation] = []
        self.travelled: dict[str, Fraction] = defaultdict(Fraction)
        self.last_seen = _at_their_starts(terrain)
        self.pickups = 0

    def carry(self, leg: Leg) -> Leg:
        route = [self.terrain.place(vertex) for vertex in leg.route]
        agent = self.terrain.agents.get(leg.agent)
        if agent is None or not route:
            message = "the instance has no such agent" if agent is None else "the route is empty"
            self.violations.append(Violation(message, leg.agent, None, self.now))
            self.place = route[-1] if route else self.place
            return leg
        pickup = self._pick_up(agent, route, leg.pickup)
        self.now = pickup + (agent.loading or 0)
        for u, v in pairwise(route):
            if obstacle := self.terrain.obstacle(agent, u, v):
                self.violations.append(Violation(obstacle, agent.name, (u, v), self.now))
            length = self.terrain.distance((u, v))
            self.travelled[agent.name] += length
            self.now += length / agent.speed
        if leg.dropoff is not None:
            cause = (
                f"the agent loads for {readable(agent.loading)} and arrives" if agent.loading else "the agent arrives"
            )
            self._not_before(leg.dropoff, self.now, "the drop-off", cause, agent, route[-2:])
            self.now = leg.dropoff
        if len(route) > 1:  # as in the paper, the delivery ends with the package's last move
            self.delivered = self.now
        self.place = route[-1]
        if self.terrain.covers(agent, self.place):
            self.last_seen[agent.name] = self.place, self.now
        return Leg(agent.name, route, pickup, self.now)

    def _pick_up(self, agent: Agent, route: list[str], stated: Fraction | None) -> Fraction:
        """When loading begins: as stated, or else as soon as both the package and the agent are there."""
        here = route[0]
        if here != self.place:
            message = f"the leg starts at {here!r}, but the package is at {self.place!r}"
            self.violations.append(Violation(message, agent.name, _edge(route[:2]), self.now))
        for broken in self.terrain.broken_rules(here, self.pickups):
            self.violations.append(Violation(broken, agent.name, _edge(route[:2]), self.now))
        self.pickups += 1
        ready = agent.ready or Fraction(0)
        if not self.terrain.covers(agent, here):
            if len(route) == 1:  # on a longer route the first edge is reported
                self.violations.append(Violation(f"{here!r} is outside the agent's area", agent.name, None, self.now))
        elif agent.name in self.last_seen:
            there, then = self.last_seen[agent.name]
            approach = self.terrain.distance(self.terrain.way(agent, there, here))
            self.travelled[agent.name] += approach
            ready = then + approach / agent.speed
        if stated is None:
            return max(self.now, ready)
        self._not_before(stated, self.now, "the pickup", f"the package is at {here!r}", agent, route[:2])
        if ready > 0:
            cause = "the agent is ready" if ready == agent.ready else f"the agent can be at {here!r}"
            self._not_before(stated, ready, "the pickup", cause, agent, route[:2])
        return stated

    def _not_before(
        self, stated: Fraction, earliest: Fraction, event: str, cause: str, agent: Agent, edge: list[str]
    ) -> None:
        if stated < earliest:
            early, late = tell_apart(stated, earliest)
            message = f"{event} is at {early}, but {cause} only at {late}"
            self.violations.append(Violation(message, agent.name, _edge(edge), stated))


def _edge(vertices: list[str]) -> tuple[str, str] | None:
    return (vertices[0], vertices[1]) if len(vertices) == 2 else None


def expand_legs(terrain: Terrain, timed: Schedule) -> EdgeSchedule:
    """The edge-by-edge form of legs that `check_legs` has passed and timed."""
    starts = {name: agent.start for name, agent in terrain.agents.items() if agent.start is not None}
    last_seen = _at_their_starts(terrain)
    trips: dict[str, list[Move]] = {}
    package: list[Carry] = []
    for leg in timed.legs:
        assert leg.pickup is not None and leg.dropoff is not None
        agent = terrain.agents[leg.agent]
        starts.setdefault(leg.agent, leg.route[0])
        there, then = last_seen.get(leg.agent, (leg.route[0], Fraction(0)))
        empty, _ = _moves(terrain, agent, terrain.way(agent, there, leg.route[0]), then)
        loaded, arrival = _moves(terrain, agent, list(leg.route), leg.pickup + (agent.loading or 0))
        if loaded:  # a late drop-off becomes a wait before the last edge
            u, v, departure = loaded[-1]
            loaded[-1] = u, v, departure + leg.dropoff - arrival
        trips.setdefault(leg.agent, []).extend(empty + loaded)
        package.extend((u, v, leg.agent, departure) for u, v, departure in loaded)
        last_seen[leg.agent] = leg.route[-1], leg.dropoff
    for name, trip in trips.items():
        agent, (there, then) = terrain.agents[name], last_seen[name]
        trip.extend(_moves(terrain, agent, terrain.way_home(agent, there), then)[0])
    return EdgeSchedule(starts, trips, package)


def _moves(terrain: Terrain, agent: Agent, route: list[str], now: Fraction) -> tuple[list[Move], Fraction]:
    moves = []
    for u, v in pairwise([route[0], *(step for edge in pairwise(route) for step in terrain.steps(*edge))]):
        moves.append((u, v, now))
        now += terrain.travel_time(agent, (u, v))
    return moves, now
