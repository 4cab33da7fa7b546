"""Checking a schedule in the paper's edge-by-edge form, condition by condition.

Each agent has a *trip*, which is a list of `Move`s `(from, to, departure)`, loaded or empty. The package has a list of
`Carry`s `(from, to, agent, departure)`. Each trip must be possible on its own, and each move of the package must be a
move of its carrier. Edges may have length zero, so equal times do not always tell which move comes first.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ddt.checking.checker.report import CheckReport, Violation
from ddt.checking.checker.terrain import Terrain
from ddt.core.agent import Agent
from ddt.core.numbers import readable, tell_apart
from ddt.core.schedule import Carry, EdgeSchedule, Move


def check_trips(terrain: Terrain, schedule: EdgeSchedule) -> CheckReport:
    """The violations; or, if there are none, the delivery time."""
    place = terrain.place
    trips = {name: [(place(u), place(v), time) for u, v, time in trip] for name, trip in schedule.trips.items()}
    package = [(place(u), place(v), name, time) for u, v, name, time in schedule.package]
    violations: list[Violation] = []
    carriers = [name for _, _, name, _ in package]
    for name in dict.fromkeys([*schedule.starts, *trips, *carriers]):  # each agent that is named, once
        if name in terrain.agents:
            start = place(schedule.starts[name]) if name in schedule.starts else None
            violations += _check_agent(terrain, terrain.agents[name], start, trips.get(name, []))
        else:
            violations.append(Violation("the instance has no such agent", name))
    violations += _check_package(terrain, package, trips)
    violations += _check_pickups(terrain, package, trips)
    if violations:
        return CheckReport(violations=tuple(violations))
    return CheckReport(time=_arrival(terrain, package[-1]) if package else Fraction(0))


def _check_agent(terrain: Terrain, agent: Agent, start: str | None, trip: Sequence[Move]) -> Iterator[Violation]:
    """The agent starts where it may, keeps to its area, waits until it is ready, and stays within its range."""
    if start is not None:
        if agent.start is not None and agent.start != start:
            yield Violation(f"it starts at {start!r}, but its start is fixed at {agent.start!r}", agent.name)
        elif not terrain.covers(agent, start):
            yield Violation(f"its start {start!r} is outside its area", agent.name)
    if not trip:
        return
    for u, v, time in trip:
        obstacle = terrain.obstacle(agent, u, v)
        if obstacle:
            yield Violation(obstacle, agent.name, (u, v), time)
    u, v, first_departure = trip[0]
    if agent.ready and first_departure < agent.ready:
        early, late = tell_apart(first_departure, agent.ready)
        message = f"the agent leaves at {early}, but is ready only at {late}"
        yield Violation(message, agent.name, (u, v), first_departure)
    origin = start if agent.start is None else agent.start
    yield from _check_chain(terrain, "the agent", origin, _with_name(agent.name, trip))
    if agent.range is not None:
        travelled = sum((terrain.distance((u, v)) for u, v, _ in trip), Fraction(0))
        _, end, _ = trip[-1]
        overrun = terrain.overrun(agent, travelled, end)
        if overrun:
            yield Violation(overrun, agent.name)


def _check_package(terrain: Terrain, package: Sequence[Carry], trips: dict[str, list[Move]]) -> Iterator[Violation]:
    """The package moves only with its carriers, and in one unbroken chain from the source to the target."""
    source = terrain.instance.source
    target = terrain.instance.target
    moves = {(u, v, name, time) for name, trip in trips.items() for u, v, time in trip}
    # The package must take an agent's moves in the order of the trip. Over edges of length zero, the times alone do not
    # ensure that. So each trip is an iterator, and a search in it with `in` uses it up as far as the move found.
    rest_of_trip = {name: iter(trip) for name, trip in trips.items()}
    for u, v, name, time in package:
        if (u, v, name, time) not in moves:
            yield Violation("the package moves, but the agent's trip has no such move", name, (u, v), time)
        elif (u, v, time) not in rest_of_trip[name]:
            yield Violation("the package takes the agent's moves in another order than its trip", name, (u, v), time)
    yield from _check_chain(terrain, "the package", source, package)
    if package:
        u, v, name, time = package[-1]
        if v != target:
            yield Violation(f"the package ends at {v!r}, not at the target {target!r}", name, (u, v), time)
    elif source != target:
        yield Violation(f"the package ends at {source!r}, not at the target {target!r}")


def _check_pickups(terrain: Terrain, package: Sequence[Carry], trips: dict[str, list[Move]]) -> Iterator[Violation]:
    """Each pickup keeps to the handover rules, and leaves time for loading.

    A move of the package begins with a pickup, unless the package and its carrier have made their last move together.
    """
    # For each move of an agent, its move before that. There may be several, as a trip can repeat a move of length zero.
    moves_before: dict[Carry, list[Carry | None]] = {}
    for name, trip in trips.items():
        for before, move in _with_previous(_with_name(name, trip)):
            moves_before.setdefault(move, []).append(before)
    pickups = 0
    for package_came_by, move in _with_previous(package):
        u, v, name, time = move
        if name not in terrain.agents or move not in moves_before:  # other checks report these
            continue
        if package_came_by is not None and package_came_by in moves_before[move]:  # the package stays on board
            continue
        for message in terrain.broken_rules(u, pickups):
            yield Violation(message, name, (u, v), time)
        pickups += 1
        agent_came_by = moves_before[move][0]
        yield from _check_loading(terrain, move, [package_came_by, agent_came_by])


def _check_loading(terrain: Terrain, move: Carry, moves_there: Sequence[Carry | None]) -> Iterator[Violation]:
    """Loading begins once the agent is ready and both it and the package have arrived, and ends before they leave."""
    u, v, name, time = move
    agent = terrain.agents[name]
    if not agent.loading:
        return
    arrivals = [_arrival(terrain, earlier) for earlier in moves_there if earlier is not None]
    loaded = max([agent.ready or Fraction(0), *arrivals]) + agent.loading
    if time < loaded:
        early, late = tell_apart(time, loaded)
        message = f"the package leaves at {early}, but loading takes {readable(agent.loading)} and ends only at {late}"
        yield Violation(message, name, (u, v), time)


def _with_name(name: str, trip: Sequence[Move]) -> list[Carry]:
    """An agent's moves in the same form as the package's, so that the two can be compared."""
    return [(u, v, name, time) for u, v, time in trip]


def _with_previous(moves: Sequence[Carry]) -> Iterator[tuple[Carry | None, Carry]]:
    """The pairs `(previous move, move)`, with None before the first."""
    return zip([None, *moves], moves, strict=False)


def _check_chain(terrain: Terrain, who: str, place: str | None, moves: Sequence[Carry]) -> Iterator[Violation]:
    """Each move leaves from where the one before it ended, and no sooner. The first leaves from `place`, if given."""
    now = Fraction(0)
    for move in moves:
        u, v, name, time = move
        if place is not None and u != place:
            yield Violation(f"{who} leaves from {u!r}, but is at {place!r}", name, (u, v), time)
        if time < now:
            early, late = tell_apart(time, now)
            yield Violation(f"{who} leaves at {early}, but is there only at {late}", name, (u, v), time)
        place = v
        now = _arrival(terrain, move)


def _arrival(terrain: Terrain, move: Carry) -> Fraction:
    """When a move ends. A move by an unknown agent, which is reported elsewhere, takes no time."""
    u, v, name, departure = move
    if name not in terrain.agents:
        return departure
    return departure + terrain.travel_time(terrain.agents[name], (u, v))
