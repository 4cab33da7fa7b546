"""The checker, for many schedules of one instance that end at different places."""

from dataclasses import dataclass, field
from fractions import Fraction

from ddt.checking.checker.legs import RelayState
from ddt.checking.checker.terrain import Terrain
from ddt.core.errors import MethodError
from ddt.core.instance import Instance
from ddt.core.schedule import Leg, Schedule
from ddt.solvers.routing.schedules import Relay


@dataclass
class _Beginning:
    """Legs that have passed the checker."""

    place: str
    time: Fraction
    last_leg: Leg | None = None
    """With the checker's times."""
    onward: dict[tuple[int, ...], "_Beginning"] = field(default_factory=dict)
    """By the agent and the route of one more leg."""


class SharedChecks:
    """Schedules to different places share their first legs, so each leg is checked once after each beginning.

    To check each schedule on an instance of its own would take many times as long as the search.
    """

    def __init__(self, instance: Instance) -> None:
        self._terrain = Terrain(instance)
        self._numbered = instance.numbered
        self._no_legs = _Beginning(instance.source, Fraction(0))

    def checked(self, relay: Relay, target: str, time: Fraction) -> Schedule:
        """The relay as a schedule with the checker's times. It must deliver to the target, at just that time."""
        if len({agent for agent, _ in relay}) < len(relay):
            raise _fault("an agent carries twice")
        so_far = self._no_legs
        legs: list[Leg] = []
        for agent, route in relay:
            key = agent, *route
            if key not in so_far.onward:
                so_far.onward[key] = self._after(so_far, len(legs), self._named(agent, route))
            so_far = so_far.onward[key]
            assert so_far.last_leg is not None
            legs.append(so_far.last_leg)
        if (so_far.place, so_far.time) != (target, time):
            raise _fault(f"it does not deliver to {target!r} at the time that it claims")
        return Schedule(legs)

    def _named(self, agent: int, route: list[int]) -> Leg:
        if self._terrain.instance.is_line:
            route = _ends_and_turns(route)
        return Leg(self._numbered.agent_names[agent], [self._numbered.names[vertex] for vertex in route])

    def _after(self, before: _Beginning, earlier_legs: int, leg: Leg) -> _Beginning:
        """The leg's agent has not carried before, so the checker need not know who has."""
        state = RelayState(self._terrain)
        state.place = before.place
        state.now = before.time
        state.pickups = earlier_legs
        timed = state.carry(leg)
        if state.violations:
            raise _fault(str(state.violations[0]))
        if overrun := self._terrain.overrun(self._terrain.agents[leg.agent], state.travelled[leg.agent], state.place):
            raise _fault(f"agent {leg.agent!r}: {overrun}")
        return _Beginning(state.place, state.now, timed)


def _ends_and_turns(route: list[int]) -> list[int]:
    """On a line, the other vertices say nothing, and the checker would spend most of the run on them."""
    turns = [here for before, here, after in zip(route, route[1:], route[2:], strict=False) if before == after]
    return [route[0], *turns, route[-1]]


def _fault(what: str) -> MethodError:
    return MethodError(f"reach gave a wrong schedule, which is a fault in reach: {what}")
