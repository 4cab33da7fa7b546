"""Checking the paper's edge-by-edge form, condition by condition."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ddt.checking.checker.report import CheckReport, Violation
from ddt.checking.checker.terrain import Terrain
from ddt.core.agent import Agent
from ddt.core.numbers import readable, tell_apart
from ddt.core.schedule import Carry, EdgeSchedule, Move


def check_trips(terrain: Terrain, schedule: EdgeSchedule) -> CheckReport:
    place = terrain.place
    trips = {name: [(place(u), place(v), time) for u, v, time in trip] for name, trip in schedule.trips.items()}
    package = [(place(u), place(v), name, time) for u, v, name, time in schedule.package]
    violations: list[Violation] = []
    for name in dict.fromkeys([*schedule.starts, *trips, *(name for _, _, name, _ in package)]):
        if name in terrain.agents:
            start = place(schedule.starts[name]) if name in schedule.starts else None
            violations += _check_agent(terrain, terrain.agents[name], start, trips.get(name, []))
        else:
            violations.append(Violation("the instance has no such agent", name))
    violations += _check_package(terrain, package, trips)
    violations += _check_pickups(terrain, package, trips)
    if violations:
        return CheckReport(violations=tuple(violations))
    return CheckReport(_arrival(terrain, package[-1]) if package else Fraction(0))


def _check_agent(terrain: Terrain, agent: Agent, start: str | None, trip: Sequence[Move]) -> Iterator[Violation]:
    if start is not None and agent.start not in (None, start):
        yield Violation(f"it starts at {start!r}, but its start is fixed at {agent.start!r}", agent.name)
    elif start is not None and not terrain.covers(agent, start):
        yield Violation(f"its start {start!r} is outside its area", agent.name)
    for u, v, time in trip:
        if obstacle := terrain.obstacle(agent, u, v):
            yield Violation(obstacle, agent.name, (u, v), time)
    if trip and agent.ready and trip[0][2] < agent.ready:
        u, v, time = trip[0]
        early, late = tell_apart(time, agent.ready)
        yield Violation(f"the agent leaves at {early}, but is ready only at {late}", agent.name, (u, v), time)
    origin = start if agent.start is None else agent.start
    yield from _check_chain(terrain, "the agent", origin, [(u, v, agent.name, time) for u, v, time in trip])
    if trip and agent.range is not None:
        travelled = sum((terrain.distance((u, v)) for u, v, _ in trip), Fraction(0))
        if overrun := terrain.overrun(agent, travelled, trip[-1][1]):
            yield Violation(overrun, agent.name)


def _check_package(terrain: Terrain, package: Sequence[Carry], trips: dict[str, list[Move]]) -> Iterator[Violation]:
    source, target = terrain.instance.source, terrain.instance.target
    moves = {(u, v, name, time) for name, trip in trips.items() for u, v, time in trip}
    # Over edges of length zero, the times alone do not say which of an agent's moves comes first.
    rest_of_trip = {name: iter(trip) for name, trip in trips.items()}
    for u, v, name, time in package:
        if (u, v, name, time) not in moves:
            yield Violation("the package moves, but the agent's trip has no such move", name, (u, v), time)
        elif (u, v, time) not in rest_of_trip[name]:  # this uses up the trip as far as that move
            yield Violation("the package takes the agent's moves in another order than its trip", name, (u, v), time)
    yield from _check_chain(terrain, "the package", source, package)
    if not package and source != target:
        yield Violation(f"the package ends at {source!r}, not at the target {target!r}")
    if package and package[-1][1] != target:
        u, v, name, time = package[-1]
        yield Violation(f"the package ends at {v!r}, not at the target {target!r}", name, (u, v), time)


def _check_pickups(terrain: Terrain, package: Sequence[Carry], trips: dict[str, list[Move]]) -> Iterator[Violation]:
    """An agent takes the package, and so must load it, unless the two have made their last move together."""
    moves_before: dict[Carry, list[Carry | None]] = {}  # over edges of length zero, a trip may repeat a move
    for name, trip in trips.items():
        for before, move in _with_previous([(u, v, name, time) for u, v, time in trip]):
            moves_before.setdefault(move, []).append(before)
    pickups = 0
    for brought_by, move in _with_previous(package):
        u, v, name, time = move
        if name not in terrain.agents or move not in moves_before or (brought_by and brought_by in moves_before[move]):
            continue
        yield from (Violation(broken, name, (u, v), time) for broken in terrain.broken_rules(u, pickups))
        pickups += 1
        agent = terrain.agents[name]
        arrivals = [_arrival(terrain, last) for last in (brought_by, moves_before[move][0]) if last]
        if agent.loading and time < (loaded := max([agent.ready or Fraction(0), *arrivals]) + agent.loading):
            early, late = tell_apart(time, loaded)
            loading = readable(agent.loading)
            message = f"the package leaves at {early}, but loading takes {loading} and ends only at {late}"
            yield Violation(message, name, (u, v), time)


def _with_previous(moves: Sequence[Carry]) -> Iterator[tuple[Carry | None, Carry]]:
    return zip([None, *moves], moves, strict=False)


def _check_chain(terrain: Terrain, who: str, place: str | None, moves: Sequence[Carry]) -> Iterator[Violation]:
    """Each move leaves from where the one before it ended, and no sooner."""
    now = Fraction(0)
    for move in moves:
        u, v, name, time = move
        if place is not None and u != place:
            yield Violation(f"{who} leaves from {u!r}, but is at {place!r}", name, (u, v), time)
        if time < now:
            early, late = tell_apart(time, now)
            yield Violation(f"{who} leaves at {early}, but is there only at {late}", name, (u, v), time)
        place, now = v, _arrival(terrain, move)


def _arrival(terrain: Terrain, move: Carry) -> Fraction:
    u, v, name, time = move
    return time + terrain.travel_time(terrain.agents[name], (u, v)) if name in terrain.agents else time
