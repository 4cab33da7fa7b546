"""A schedule as a plan: every movement of the agents and the package, in exact numbers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction

from ddt.checking.checker import timed_schedule
from ddt.checking.checker.terrain import Terrain
from ddt.core.instance import Instance
from ddt.core.result import Result
from ddt.core.schedule import Schedule
from ddt.io.display import show_place


class Activity(StrEnum):
    """What happens in a movement. Within a leg, they come in this order."""

    EMPTY = "empty run"
    """To the pickup, from the agent's start or its last drop-off. It leaves as late as it can to be there on time."""
    WAITING = "waiting"
    """The package waits for this leg's agent, which may be on its empty run meanwhile."""
    LOADING = "loading"
    CARRYING = "carrying"
    HOME = "way home"
    """After the last leg of an agent that `returns`."""


@dataclass(frozen=True)
class Movement:
    """One step of a plan.

    Attributes:
        leg: The number of the leg to which it belongs, from 1.
        route: The vertices passed; just one for waiting and loading. On a line, it may skip those in between.
        range_left: What remains of the agent's range at the end. None if it has no range, and for the package's wait.
        slack: How much later it could begin without delaying the delivery, if all else goes to plan. None for the
            package's wait and the way home.
        note: What must be arranged beforehand, as in `d2 must already be at Mid`. It is empty for most movements.
    """

    leg: int
    agent: str
    kind: Activity
    route: tuple[str, ...]
    start: Fraction
    end: Fraction
    distance: Fraction
    range_left: Fraction | None
    slack: Fraction | None
    note: str = ""

    @property
    def origin(self) -> str:
        return self.route[0]

    @property
    def destination(self) -> str:
        return self.route[-1]

    @property
    def latest_start(self) -> Fraction | None:
        return None if self.slack is None else self.start + self.slack


@dataclass(frozen=True)
class _Stage:
    """A leg with all its times, and the agent's way to its pickup."""

    agent: str
    approach: Sequence[str]
    route: Sequence[str]
    departure: Fraction
    pickup: Fraction
    loaded: Fraction
    arrival: Fraction
    dropoff: Fraction


def movements(instance: Instance, schedule: Schedule | Result) -> list[Movement]:
    """The movements, leg by leg. A result without a schedule has none; infeasible legs raise `InputError`.

    Only the carrying is always there: an empty run, a wait, a loading or a way home of nothing is left out.
    """
    if isinstance(schedule, Result) and schedule.schedule is None:
        return []
    terrain = Terrain(instance)
    stages = list(_stages(terrain, timed_schedule(instance, schedule)))
    last_leg = {stage.agent: number for number, stage in enumerate(stages, 1)}
    travelled: dict[str, Fraction] = defaultdict(Fraction)
    found, dropped = [], Fraction(0)
    for number, (stage, slack) in enumerate(zip(stages, _slacks(stages), strict=True), 1):
        agent, place = terrain.agents[stage.agent], stage.route[:1]
        home = terrain.way_home(agent, stage.route[-1]) if number == last_leg[agent.name] else stage.route[-1:]
        for kind, route, start, end in (
            (Activity.EMPTY, stage.approach, stage.departure, stage.pickup),
            (Activity.WAITING, place, dropped, stage.pickup),
            (Activity.LOADING, place, stage.pickup, stage.loaded),
            (Activity.CARRYING, stage.route, stage.loaded, stage.dropoff),
            (Activity.HOME, home, stage.dropoff, stage.dropoff + terrain.travel_time(agent, home)),
        ):
            if kind is Activity.CARRYING or route[1:] or start < end:
                travelled[agent.name] += (distance := terrain.distance(route))
                left = None if agent.range is None or kind is Activity.WAITING else agent.range - travelled[agent.name]
                spare = None if kind in (Activity.WAITING, Activity.HOME) else slack
                found.append(Movement(number, agent.name, kind, tuple(route), start, end, distance, left, spare))
        dropped = stage.dropoff
    return _with_notes(instance, found)


def agents_to_place(instance: Instance) -> set[str]:
    """The agents of which a plan says where they must stand. In the paper's plain problem, that goes without saying."""
    if instance.time_unit is None and not instance.has_fixed_starts:
        return set()
    return {agent.name for agent in instance.agents if agent.start is None}


def _with_notes(instance: Instance, plan: Sequence[Movement]) -> list[Movement]:
    """The first own movement of an agent without a start says where that agent must stand."""
    unplaced = agents_to_place(instance)
    noted = []
    for move in plan:
        if move.agent in unplaced and move.kind is not Activity.WAITING:
            unplaced.remove(move.agent)
            move = replace(move, note=f"{move.agent} must already be at {show_place(instance, move.origin)}")
        noted.append(move)
    return noted


def _stages(terrain: Terrain, timed: Schedule) -> Iterator[_Stage]:
    places = {name: agent.start for name, agent in terrain.agents.items() if agent.start is not None}
    for leg in timed.legs:
        assert leg.pickup is not None and leg.dropoff is not None
        agent, route = terrain.agents[leg.agent], [terrain.place(vertex) for vertex in leg.route]
        approach = terrain.way(agent, places.get(agent.name, route[0]), route[0])
        departure, loaded = leg.pickup - terrain.travel_time(agent, approach), leg.pickup + (agent.loading or 0)
        arrival = loaded + terrain.travel_time(agent, route)
        yield _Stage(agent.name, approach, route, departure, leg.pickup, loaded, arrival, leg.dropoff)
        places[agent.name] = route[-1]


def _slacks(stages: Sequence[_Stage]) -> list[Fraction]:
    """Each leg's total float, by the backward pass of the critical path method.

    A leg must end in time for the next one, and for its own agent's next empty run.
    """
    slacks = []
    package_due = stages[-1].dropoff if stages else Fraction(0)
    agent_due: dict[str, Fraction] = {}
    for stage in reversed(stages):
        slacks.append(slack := min(package_due, agent_due.get(stage.agent, package_due)) - stage.arrival)
        package_due, agent_due[stage.agent] = stage.pickup + slack, stage.departure + slack
    return slacks[::-1]
