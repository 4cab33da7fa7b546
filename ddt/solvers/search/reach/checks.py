"""The feasibility checker, applied to many schedules of one instance that end at different places.

`reach` searches from the source to many places at once. Every schedule that it reports must pass the checker, which
shares no code with the search. To check each on an instance of its own, with its place as the target, would take many
times as long as the search. But schedules to different places mostly begin with the same legs. So the checked schedules
are kept in a prefix tree, and each leg is checked only once after each prefix.

The search gives a schedule as a *relay*: a list of agents, each with its route, all as numbers.
"""

from dataclasses import dataclass, field
from fractions import Fraction

from ddt.checking.checker.legs import RelayState
from ddt.checking.checker.terrain import Terrain
from ddt.core.errors import MethodError
from ddt.core.instance import Instance
from ddt.core.schedule import Leg, Schedule
from ddt.solvers.routing.schedules import Relay


@dataclass
class _Prefix:
    """A node of the prefix tree: some first legs that have passed the checker, and where and when they end."""

    place: str
    time: Fraction
    last_leg: Leg | None = None
    """The last of the legs, with the checker's times. The root has none."""
    children: dict[tuple[int, ...], "_Prefix"] = field(default_factory=dict)
    """The prefixes with one more leg. The key is that leg's agent, followed by the vertices of its route."""


class SharedChecks:
    """The checks of all schedules of one search. A schedule that fails is a fault of ours, and raises `MethodError`."""

    def __init__(self, instance: Instance) -> None:
        self._terrain = Terrain(instance)
        self._numbered = instance.numbered
        self._root = _Prefix(instance.source, Fraction(0))

    def checked(self, relay: Relay, target: str, time: Fraction) -> Schedule:
        """The relay as a schedule with the checker's times. It must deliver to the target, at just that time."""
        if len({agent for agent, _ in relay}) < len(relay):
            raise _fault("an agent carries twice")
        prefix = self._root
        legs: list[Leg] = []
        for agent, route in relay:
            key = (agent, *route)
            if key not in prefix.children:
                prefix.children[key] = self._check_next_leg(prefix, len(legs), self._named_leg(agent, route))
            prefix = prefix.children[key]
            assert prefix.last_leg is not None
            legs.append(prefix.last_leg)
        if prefix.place != target or prefix.time != time:
            raise _fault(f"it does not deliver to {target!r} at the time that it claims")
        return Schedule(legs)

    def _named_leg(self, agent: int, route: list[int]) -> Leg:
        """A leg in the instance's own names, which are all that the checker knows."""
        if self._terrain.instance.is_line:
            route = _ends_and_turns(route)
        return Leg(self._numbered.agent_names[agent], [self._numbered.names[vertex] for vertex in route])

    def _check_next_leg(self, prefix: _Prefix, earlier_legs: int, leg: Leg) -> _Prefix:
        """Check one more leg after a prefix, and return the longer prefix.

        `checked` has made sure that the leg's agent has not carried before, so the checker need not be told who has.
        """
        state = RelayState(self._terrain)
        state.place = prefix.place
        state.now = prefix.time
        state.pickups = earlier_legs
        timed_leg = state.carry(leg)
        if state.violations:
            raise _fault(str(state.violations[0]))
        # `carry` does not check the range. This is the agent's only leg, so only its way home is left to count.
        overrun = self._terrain.overrun(self._terrain.agents[leg.agent], state.travelled[leg.agent], state.place)
        if overrun:
            raise _fault(f"agent {leg.agent!r}: {overrun}")
        return _Prefix(state.place, state.now, timed_leg)


def _ends_and_turns(route: list[int]) -> list[int]:
    """A route on a line, cut down to its ends and the vertices at which it turns back.

    The other vertices follow from these, and the checker would spend most of the run on them.
    """
    turns = [here for before, here, after in zip(route, route[1:], route[2:], strict=False) if before == after]
    return [route[0], *turns, route[-1]]


def _fault(what: str) -> MethodError:
    return MethodError(f"reach gave a wrong schedule, which is a fault in reach: {what}")
