"""The handover rules for a small instance, drawn so that they are likely to change the optimum."""

from collections.abc import Callable, Collection
from dataclasses import replace
from fractions import Fraction
from random import Random

from ddt.core.agent import Agent
from ddt.core.features import Feature
from ddt.core.instance import Instance
from ddt.core.numbers import approximate, exact, to_text
from ddt.generators.sketches import fastest_relay, fewest_handovers
from ddt.structure.unique import unused_prefix

RULE_NAMES = {"places": Feature.PLACES, "max-handovers": Feature.MAX_HANDOVERS, "ready": Feature.READY}
"""As users write them for the fuzzer's features."""

_FEASIBLE_SHARE = 0.85  # of the draws take care to leave a relay
_SPURS_SHARE, _MOST_SPURS = 0.5, 3
_MIDPOINT_SHARE = 0.2
_LATE_SHARE, _ALIKE_SHARE = 0.6, 0.6
_LONGEST_TIME = 40  # characters; with many measured speeds, an exact time has thousands


def with_rules(rng: Random, instance: Instance, features: Collection[Feature]) -> Instance:
    """Give a small instance the handover rules among the features.

    Some places lie on new spurs, so that a route may have to visit a vertex twice. A limit is mostly below what the
    fastest relay needs. Agents with one area are often ready at the same time.
    """
    for feature, draw in _DRAWS.items():
        if feature in features:
            instance = draw(rng, instance)
    return instance


def _with_places(rng: Random, instance: Instance) -> Instance:
    names, share = instance.numbered.names, rng.choice([0.15, 0.3, 0.6])
    places = {vertex for vertex in range(len(names)) if rng.random() < share}
    if rng.random() < _FEASIBLE_SHARE:
        places.update(fewest_handovers(instance))
    if instance.is_line:
        midpoints = [(exact(u) + exact(v)) / 2 for u, v, _ in instance.edges if rng.random() < _MIDPOINT_SHARE * share]
        return replace(instance, handover_places=(*(names[at] for at in sorted(places)), *map(to_text, midpoints)))
    wanted = fastest_relay(instance).handovers if rng.random() < _SPURS_SHARE else []
    junctions = rng.sample(wanted, min(len(wanted), _MOST_SPURS))
    instance = replace(instance, handover_places=tuple(names[at] for at in sorted(places.difference(junctions))))
    for junction in junctions:
        instance = _with_place_on_a_spur(rng, instance, names[junction])
    return instance


def _with_place_on_a_spur(rng: Random, instance: Instance, junction: str) -> Instance:
    """The spur is mostly short enough to be worth the detour. Each agent that covers the junction gets it."""
    place = unused_prefix(f"spur-{junction}", instance.vertices)
    shortest = min((length for *ends, length in instance.edges if junction in ends and length), default=Fraction(1))
    length = shortest * Fraction(rng.choice(["0", "1/20", "1/20", "1/8", "1/4", "1"]))

    def extended(agent: Agent) -> Agent:
        if agent.arcs:
            return replace(agent, arcs=(*agent.arcs, (junction, place), (place, junction)))
        if agent.edges:
            return replace(agent, edges=(*agent.edges, (junction, place)))
        return replace(agent, vertices=(*(agent.vertices or ()), place))

    numbered = instance.numbered
    agents = tuple(
        extended(agent) if numbered.number[junction] in area else agent
        for agent, area in zip(instance.agents, numbered.areas, strict=True)
    )
    edges, places = (*instance.edges, (junction, place, length)), (*(instance.handover_places or ()), place)
    positions = dict(instance.positions)
    if junction in positions:
        positions[place] = positions[junction]
    return replace(instance, agents=agents, edges=edges, handover_places=places, positions=positions)


def _with_limit(rng: Random, instance: Instance) -> Instance:
    fewest = len(fewest_handovers(instance))
    if rng.random() >= _FEASIBLE_SHARE:
        return replace(instance, max_handovers=max(0, fewest + rng.choice([-1, 1])))
    wanted = min(len(fastest_relay(instance).handovers), len(instance.agents) - 1)
    return replace(instance, max_handovers=rng.randint(fewest, max(fewest, wanted - 1)))


def _with_ready_times(rng: Random, instance: Instance) -> Instance:
    """About when the package could first be at some vertex of the area. Just that time makes ties."""
    if not instance.agents:
        return instance
    relay, agents = fastest_relay(instance), list(instance.agents)
    surely = rng.randrange(len(agents))
    time_of_area: dict[frozenset[int], Fraction] = {}
    for index, area in enumerate(instance.numbered.areas):
        arrival = relay.arrivals.get(rng.choice(area)) or relay.time / 4
        own_time = arrival * Fraction(rng.choice(["1/3", "1/2", "1", "1", "1", "5/4", "3/2", "2", "4"]))
        if len(to_text(own_time)) > _LONGEST_TIME:
            own_time = exact(approximate(own_time))
        shared_time = time_of_area.setdefault(frozenset(area), own_time)
        if rng.random() < _LATE_SHARE or index == surely:
            agents[index] = replace(agents[index], ready=shared_time if rng.random() < _ALIKE_SHARE else own_time)
    return replace(instance, agents=tuple(agents))


_DRAWS: dict[Feature, Callable[[Random, Instance], Instance]] = {
    Feature.PLACES: _with_places,  # first, as fewer places may call for more handovers
    Feature.MAX_HANDOVERS: _with_limit,
    Feature.READY: _with_ready_times,
}
