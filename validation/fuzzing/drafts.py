"""Instances as plain dictionaries, to be edited."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ddt.core.instance import Instance
from ddt.core.numbers import exact

Draft = dict[str, Any]


def as_draft(instance: Instance) -> Draft:
    """The arguments of `Instance`, with fractions for numbers and without positions."""
    agents = [agent.to_dict() | {"speed": agent.speed} for agent in instance.agents]
    draft = {"source": instance.source, "target": instance.target, "agents": agents}
    return move_points(draft, lambda point: point) if instance.is_line else draft | {"edges": list(instance.edges)}


def as_graph(instance: Instance) -> Draft:
    """The same instance in the graph form, with each area as a list of edges where it has any."""
    numbered, names = instance.numbered, instance.vertices
    agents = []
    for index, agent in enumerate(instance.agents):
        edges = [[names[end] for end in numbered.ends[edge]] for edge in numbered.area_edges(index)]
        area = {"edges": edges} if edges else {"vertices": [names[numbered.areas[index][0]]]}
        agents.append({"name": agent.name, "speed": agent.speed, "start": agent.start, **area})
    return {"source": instance.source, "target": instance.target, "agents": agents, "edges": list(instance.edges)}


def move_points(draft: Draft, move: Callable[[Any], Any]) -> Draft:
    """Apply a function to every vertex or, on a line, to every coordinate."""
    place = move if "edges" in draft else lambda point: move(exact(point))
    agents = [dict(agent) for agent in draft["agents"]]
    for agent in agents:
        if "interval" in agent:
            agent["interval"] = sorted(map(place, agent["interval"]))
        if "vertices" in agent:
            agent["vertices"] = list(dict.fromkeys(map(place, agent["vertices"])))
        if "edges" in agent:
            agent["edges"] = [list(map(place, edge)) for edge in agent["edges"]]
        if agent.get("start") is not None:
            agent["start"] = place(agent["start"])
    moved = {"source": place(draft["source"]), "target": place(draft["target"]), "agents": agents}
    return moved | (
        {"edges": [(place(u), place(v), length) for u, v, length in draft["edges"]]} if "edges" in draft else {}
    )


def with_agent(draft: Draft, index: int, **changes: Any) -> Draft:
    agents = list(draft["agents"])
    agents[index] = agents[index] | changes
    return draft | {"agents": agents}


def scaled(draft: Draft, length: Fraction, speed: Fraction) -> Draft:
    if "edges" in draft:
        draft = draft | {"edges": [(u, v, old * length) for u, v, old in draft["edges"]]}
    else:
        draft = move_points(draft, lambda point: point * length)
    return draft | {"agents": [agent | {"speed": agent["speed"] * speed} for agent in draft["agents"]]}


def resized(draft: Draft, after: Fraction, change: Fraction) -> Draft:
    """A line on which the stretch that begins at `after` is longer by `change`."""
    return move_points(draft, lambda point: point + change * (point > after))
