"""Instances as plain dictionaries, to be edited. Each edit is a copy, which keeps the keys that it does not know."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ddt.core.agent import AREAS
from ddt.core.drawing import DRAWING_KEYS
from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.core.numbers import exact
from ddt.structure.unique import unused_prefix

Draft = dict[str, Any]

PAIRED_AREAS = "edges", "arcs"
AMOUNTS = "loading", "range", "ready"
"""The terms that are numbers."""


def agent_numbers(instance: Instance) -> list[Fraction]:
    """Each speed, and each term that is a number other than zero."""
    return [number for agent in instance.agents for key in ("speed", *AMOUNTS) if (number := getattr(agent, key))]


def as_draft(instance: Instance) -> Draft:
    """The arguments of `Instance`, with fractions for numbers. Positions are left out, as vertices come and go."""
    draft = {key: value for key, value in instance.to_dict().items() if key not in ("format", *DRAWING_KEYS)}
    draft["agents"] = [
        agent.to_dict() | {key: getattr(agent, key) for key in ("speed", *agent.terms) if key in ("speed", *AMOUNTS)}
        for agent in instance.agents
    ]
    return move_points(draft, lambda point: point) if instance.is_line else draft | {"edges": list(instance.edges)}


def as_graph(instance: Instance) -> Draft:
    """The same instance in the graph form, with each area as a list of edges or arcs where it has any."""
    numbered, names = instance.numbered, instance.vertices
    draft = as_draft(instance)
    for index, agent in enumerate(instance.agents):
        if agent.arcs:
            continue
        edges = [[names[end] for end in numbered.ends[edge]] for edge in numbered.area_edges(index)]
        area = {"edges": edges} if edges else {"vertices": [names[numbered.areas[index][0]]]}
        draft["agents"][index] = with_area(draft["agents"][index], **area, start=agent.start)
    if instance.handover_places is not None:
        draft["handover_places"] = list(instance.handover_places)
    return draft | {"source": instance.source, "target": instance.target, "edges": list(instance.edges)}


def if_valid(draft: Draft) -> Instance | None:
    try:
        return Instance(**draft)
    except InputError:  # the edit cut an area in two, or the like
        return None


def move_points(draft: Draft, move: Callable[[Any], Any]) -> Draft:
    """Apply a function to every vertex or, on a line, to every coordinate."""
    place = move if "edges" in draft else lambda point: move(exact(point))
    agents = [dict(agent) for agent in draft["agents"]]
    for agent in agents:
        if "interval" in agent:
            agent["interval"] = sorted(map(place, agent["interval"]))
        if "vertices" in agent:
            agent["vertices"] = list(dict.fromkeys(map(place, agent["vertices"])))
        for key in agent.keys() & PAIRED_AREAS:
            agent[key] = list(dict.fromkeys((place(u), place(v)) for u, v in agent[key]))
        if agent.get("start") is not None:
            agent["start"] = place(agent["start"])
    moved = draft | {"source": place(draft["source"]), "target": place(draft["target"]), "agents": agents}
    if "edges" in draft:
        moved["edges"] = [(place(u), place(v), length) for u, v, length in draft["edges"]]
    if "handover_places" in draft:
        moved["handover_places"] = list(dict.fromkeys(map(place, draft["handover_places"])))
    return moved


def with_area(agent: Draft, **changes: Any) -> Draft:
    """The new area is among the changes, and may be of another form than the old one."""
    return {key: value for key, value in agent.items() if key not in AREAS} | changes


def newcomer(instance: Instance, model: Draft, speed: Fraction) -> Draft:
    """An agent to add: a copy of the model, under a name that is still free."""
    return model | {"name": unused_prefix("added", instance.numbered.agent_names), "speed": speed}


def with_agent(draft: Draft, index: int, **changes: Any) -> Draft:
    agents = list(draft["agents"])
    agents[index] = agents[index] | changes
    return draft | {"agents": agents}


def area_key(agent: Draft) -> str:
    return next(key for key in AREAS if key in agent)


def without_term(agent: Draft, term: str) -> Draft:
    """Arcs become edges, and `returns` goes with the range or the start that it needs."""
    gone = {term, "returns"} if term in ("range", "start") else {term}
    kept = {key: value for key, value in agent.items() if key not in gone}
    if term == "arcs" and term in agent:
        kept["edges"] = list(dict.fromkeys(tuple(sorted(arc)) for arc in agent["arcs"]))
    return kept


def scaled(draft: Draft, length: Fraction, speed: Fraction) -> Draft:
    """In other units, so that every time is `length / speed` times what it was."""
    if "edges" in draft:
        draft = draft | {"edges": [(u, v, old * length) for u, v, old in draft["edges"]]}
    else:
        draft = move_points(draft, lambda point: point * length)
    factors = {"speed": speed, "range": length, "loading": length / speed, "ready": length / speed}
    agents = [agent | {key: agent[key] * factors[key] for key in factors if key in agent} for agent in draft["agents"]]
    return draft | {"agents": agents}


def with_length(instance: Instance, draft: Draft, index: int, length: Fraction) -> Draft:
    """With another length for one edge. On a line, all points past it move."""
    u, v, old = instance.edges[index]
    if instance.is_line:
        return move_points(draft, lambda point: point + (length - old) * (point > exact(u)))
    return draft | {"edges": [*instance.edges[:index], (u, v, length), *instance.edges[index + 1 :]]}
