"""Which vertices are places, and the instance in which each is a target."""

from dataclasses import replace

from ddt.core.instance import Instance
from ddt.io.spacers import is_spacer


def places_of(instance: Instance) -> list[str]:
    """The named sites if there are any, and otherwise all vertices. The source and the target are always places."""
    ends = instance.source, instance.target
    if instance.names:
        return [vertex for vertex in instance.vertices if vertex in instance.names or vertex in ends]
    return [vertex for vertex in instance.vertices if vertex in ends or not is_spacer(instance, vertex)]


def place_groups(instance: Instance) -> list[tuple[Instance, list[str]]]:
    """Instances, each with the places for which it differs from that of `solve --target` in nothing but the target.

    On a line, the target may be a vertex only because it is the target. No other place may then use it for a handover.
    """
    places = places_of(instance)
    common = with_target(instance, instance.source)
    if instance.target in common.vertices:
        return [(common, places)]
    return [(common, [place for place in places if place != instance.target]), (instance, [instance.target])]


def with_target(instance: Instance, target: str) -> Instance:
    """What is only drawn is left out, as it takes time to copy, and may name a vertex that a line has lost."""
    return replace(instance, target=target, names={}, positions={}, shapes={}, no_fly_zones=())
