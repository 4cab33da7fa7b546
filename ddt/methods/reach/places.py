"""Which vertices `reach` answers for, its *places*, and the instance in which each of them is solved.

The answer for a place must be the same as that of `solve` with that place as the target.
"""

from dataclasses import replace
from typing import NamedTuple

from ddt.core.instance import Instance
from ddt.io.spacers import is_spacer


class PlaceGroup(NamedTuple):
    """Places that one search can serve. Making any of them the instance's target would change nothing else in it."""

    instance: Instance
    places: list[str]


def places_of(instance: Instance) -> list[str]:
    """The named sites if there are any, and otherwise all vertices. The source and the target are always places.

    Spacers are left out. They are vertices that the importer puts on top of a site, and mean nothing to people.
    """
    ends = (instance.source, instance.target)
    if instance.names:
        return [vertex for vertex in instance.vertices if vertex in instance.names or vertex in ends]
    return [vertex for vertex in instance.vertices if vertex in ends or not is_spacer(instance, vertex)]


def place_groups(instance: Instance) -> list[PlaceGroup]:
    """All places in one group; or in two, if the target needs an instance of its own.

    On a line, the target may be a vertex only because it is the target. With another target it would be none, so the
    schedules to other places must not hand over there.
    """
    places = places_of(instance)
    without_target = with_target(instance, instance.source)
    if instance.target in without_target.vertices:
        return [PlaceGroup(without_target, places)]
    others = [place for place in places if place != instance.target]
    return [PlaceGroup(without_target, others), PlaceGroup(instance, [instance.target])]


def with_target(instance: Instance, target: str) -> Instance:
    """A copy of the instance with another target.

    What is only drawn is left out, as it takes time to copy, and may name a vertex that a line has lost.
    """
    return replace(instance, target=target, names={}, positions={}, shapes={}, no_fly_zones=())
