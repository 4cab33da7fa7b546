"""Writing legs out edge by edge, in the paper's form of a schedule. This is the work behind `ddt.expand`.

A leg tells only where an agent carries the package. The paper's form has each agent's whole *trip*, as moves
`(from, to, departure)`, so the empty travel is added: to each pickup by a shortest path, as early as possible, and home
at the end if the agent must return.
"""

from fractions import Fraction
from itertools import pairwise

from ddt.checking.checker.legs import Sighting, at_their_starts
from ddt.checking.checker.terrain import Terrain
from ddt.core.agent import Agent
from ddt.core.schedule import Carry, EdgeSchedule, Move, Schedule


def expand_legs(terrain: Terrain, timed: Schedule) -> EdgeSchedule:
    """The edge-by-edge form of legs that `check_legs` has passed and timed."""
    starts = {name: agent.start for name, agent in terrain.agents.items() if agent.start is not None}
    last_seen = at_their_starts(terrain)
    trips: dict[str, list[Move]] = {}
    package: list[Carry] = []
    for leg in timed.legs:
        assert leg.pickup is not None and leg.dropoff is not None
        agent = terrain.agents[leg.agent]
        if leg.agent not in last_seen:  # an agent with a free start begins at its first pickup
            starts[leg.agent] = leg.route[0]
            last_seen[leg.agent] = Sighting(leg.route[0], Fraction(0))
        seen = last_seen[leg.agent]
        empty_moves, _ = _moves(terrain, agent, terrain.way(agent, seen.place, leg.route[0]), seen.time)
        loaded_moves, arrival = _moves(terrain, agent, list(leg.route), leg.pickup + (agent.loading or 0))
        if loaded_moves:  # a late drop-off becomes a wait before the last edge
            u, v, departure = loaded_moves[-1]
            loaded_moves[-1] = (u, v, departure + leg.dropoff - arrival)
        trips.setdefault(leg.agent, []).extend(empty_moves + loaded_moves)
        package.extend((u, v, leg.agent, departure) for u, v, departure in loaded_moves)
        last_seen[leg.agent] = Sighting(leg.route[-1], leg.dropoff)
    for name, trip in trips.items():
        agent = terrain.agents[name]
        seen = last_seen[name]
        moves_home, _ = _moves(terrain, agent, terrain.way_home(agent, seen.place), seen.time)
        trip.extend(moves_home)
    return EdgeSchedule(starts, trips, package)


def _moves(terrain: Terrain, agent: Agent, route: list[str], departure: Fraction) -> tuple[list[Move], Fraction]:
    """One move for each edge of the route, with no wait between them, and the time of the arrival."""
    vertices = [route[0]]
    for u, v in pairwise(route):
        vertices += terrain.vertices_passed(u, v)
    moves = []
    now = departure
    for u, v in pairwise(vertices):
        moves.append((u, v, now))
        now += terrain.travel_time(agent, (u, v))
    return moves, now
