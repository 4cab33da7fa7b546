"""The handover rules for an instance of any size, as a planner might set them. A schedule is likely to remain."""

from collections.abc import Callable
from dataclasses import replace
from random import Random

from ddt.core.instance import Instance
from ddt.core.numbers import approximate, exact
from ddt.generators.sketches import fastest_relay, fewest_handovers

_PLACE_SHARE = 0.2
_LATE_SHARE = 0.6
_DIGITS = 3


def _places(rng: Random, instance: Instance) -> Instance:
    """A fifth of the vertices, and those that one relay needs."""
    needed = set(fewest_handovers(instance))
    names = instance.numbered.names
    places = [name for vertex, name in enumerate(names) if rng.random() < _PLACE_SHARE or vertex in needed]
    return replace(instance, handover_places=tuple(places))


def _limit(_: Random, instance: Instance) -> Instance:
    """A third of the way from the fewest handovers to those of the fastest relay, which overstates the optimum's."""
    fewest = len(fewest_handovers(instance))
    wanted = min(len(fastest_relay(instance).handovers), len(instance.agents) - 1)
    return replace(instance, max_handovers=fewest + max(0, wanted - fewest + 1) // 3)


def _ready_times(rng: Random, instance: Instance) -> Instance:
    """Most agents are late, by up to the whole time of the fastest relay."""
    whole_time = fastest_relay(instance).time
    agents = list(instance.agents)
    for index in sorted(rng.sample(range(len(agents)), round(_LATE_SHARE * len(agents)))):
        ready = exact(approximate(whole_time * rng.randint(1, 100) / 100, _DIGITS))
        agents[index] = replace(agents[index], ready=ready)
    return replace(instance, agents=tuple(agents))


FLEET_RULES: dict[str, Callable[[Random, Instance], Instance]] = {
    "places": _places,  # first, as fewer places may call for more handovers
    "limit": _limit,
    "ready": _ready_times,
}
"""By the prefix that users write before a family's name."""
