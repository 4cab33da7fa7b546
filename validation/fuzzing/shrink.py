"""Making a failing instance smaller, until no single step keeps it failing."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import islice
from time import perf_counter

from ddt.core.agent import TERMS
from ddt.core.instance import RULE_KEYS, Instance
from ddt.core.numbers import exact, to_text
from ddt.validation.fuzzing.drafts import (
    AMOUNTS,
    Draft,
    agent_numbers,
    area_key,
    as_draft,
    if_valid,
    move_points,
    scaled,
    with_agent,
    with_length,
    without_term,
)

_FEW_AGENTS = 8


def complexity(instance: Instance) -> tuple[int, ...]:
    """Every step must lower this, so shrinking ends."""
    numbers = agent_numbers(instance)
    numbers += map(exact, instance.vertices) if instance.is_line else (length for _, _, length in instance.edges)
    return (
        len(instance.agents),
        len(instance.edges),
        sum(len(area) + len(instance.numbered.area_edges(index)) for index, area in enumerate(instance.numbered.areas)),
        sum((agent.start is not None) + len(agent.terms) + len(agent.arcs or ()) for agent in instance.agents),
        sum(getattr(instance, rule) is not None for rule in RULE_KEYS),
        len(instance.handover_places or ()) + (instance.max_handovers or 0),
        sum(len(to_text(number)) for number in numbers),
        sum(abs(number.numerator) + number.denominator for number in numbers),
    )


def shrink(instance: Instance, still_fails: Callable[[Instance], bool], deadline: float) -> Instance:
    """After a step that works, the list of steps goes on from there, so that a pass over a large instance is linear."""
    tried = {instance}
    for steps in (_cuts, _steps):
        done = 0
        while True:
            size, skipped = complexity(instance), done
            for done, draft in enumerate(islice(steps(instance), skipped, None), skipped):  # noqa: B007
                if perf_counter() > deadline:
                    return instance
                smaller = if_valid(draft)
                if smaller and smaller not in tried and complexity(smaller) < size:
                    tried.add(smaller)
                    if still_fails(smaller):
                        instance = smaller
                        break
            else:
                if not skipped:
                    break
                done = 0
    return instance


def _cuts(instance: Instance) -> Iterator[Draft]:
    """Drop runs of agents, ever shorter ones, and close up the edges that only they covered."""
    count = len(instance.agents)
    run = count // 2
    while run and count > _FEW_AGENTS:
        for first in range(0, count, run):
            yield from _with_any_lower_limit(_without_agents(instance, range(first, min(count, first + run))), run)
        run //= 2


def _with_any_lower_limit(draft: Draft, agents_gone: int) -> Iterator[Draft]:
    """The draft, and then with a limit that would still bind if the agents that are gone had all been carriers."""
    yield draft
    if draft.get("max_handovers"):
        yield draft | {"max_handovers": max(0, draft["max_handovers"] - agents_gone)}


def _without_agents(instance: Instance, gone: range) -> Draft:
    from networkx.utils import UnionFind

    numbered, draft = instance.numbered, as_draft(instance)
    kept = [index for index in range(len(instance.agents)) if index not in gone]
    bare = {edge for index in gone for edge in numbered.area_edges(index)}
    bare -= {edge for index in kept for edge in numbered.area_edges(index)}
    merged = UnionFind(instance.vertices)
    draft["agents"] = [draft["agents"][index] for index in kept]
    for edge in sorted(bare, reverse=True):
        u, v = (instance.vertices[end] for end in numbered.ends[edge])
        if instance.is_line:
            draft = with_length(instance, draft, edge, Fraction(0))
        merged.union(u, v)
    return draft if instance.is_line else _without_loops(move_points(draft, merged.__getitem__))


def _steps(instance: Instance) -> Iterator[Draft]:
    draft = as_draft(instance)
    agents = draft["agents"]
    yield from _simpler_rules(draft)
    for term in TERMS:
        if any(term in agent for agent in agents):
            yield draft | {"agents": [without_term(agent, term) for agent in agents]}
    for index in range(len(agents)):
        fewer = draft | {"agents": agents[:index] + agents[index + 1 :]}
        yield from _with_any_lower_limit(fewer, 1)
        # An agent that only brings the package to the trouble, or away from it, can go together with that stretch.
        area = [instance.vertices[vertex] for vertex in instance.numbered.areas[index]]
        for end in ("source", "target"):
            if getattr(instance, end) in area:
                for vertex in area:
                    yield from _with_any_lower_limit(fewer | {end: vertex}, 1)
    yield from _on_a_line(instance, draft) if instance.is_line else _on_a_graph(draft)
    for index, (_, _, old) in enumerate(instance.edges):
        lengths = [Fraction(0), *_simpler(old)] if instance.is_line else _simpler(old)  # a graph's edge is contracted
        yield from (with_length(instance, draft, index, length) for length in lengths)
    for index, agent in enumerate(agents):
        for term in filter(agent.__contains__, ("start", *TERMS)):
            yield draft | {"agents": [*agents[:index], without_term(agent, term), *agents[index + 1 :]]}
        for key in filter(agent.__contains__, ("speed", *AMOUNTS)):
            yield from (with_agent(draft, index, **{key: number}) for number in _simpler(agent[key]))
    for length in {length for _, _, length in instance.edges} - {0}:
        yield scaled(draft, 1 / length, Fraction(1))


def _simpler_rules(draft: Draft) -> Iterator[Draft]:
    for rule in filter(draft.__contains__, RULE_KEYS):
        yield {key: value for key, value in draft.items() if key != rule}
    yield from (draft | {"max_handovers": lower} for lower in range(min(draft.get("max_handovers", 0), _FEW_AGENTS)))
    places = draft.get("handover_places", [])
    run = len(places)
    while run:
        for first in range(0, len(places), run):
            yield draft | {"handover_places": places[:first] + places[first + run :]}
        run //= 2


def _on_a_line(instance: Instance, draft: Draft) -> Iterator[Draft]:
    points = [exact(vertex) for vertex in instance.vertices]
    yield move_points(draft, lambda point: point - points[0])
    for index, agent in enumerate(draft["agents"]):
        low, high = agent["interval"]
        for point in points:
            yield from (
                with_agent(draft, index, interval=ends) for ends in ((low, point), (point, high)) if low < point < high
            )


def _on_a_graph(draft: Draft) -> Iterator[Draft]:
    for u, v, _ in draft["edges"]:
        yield _without(draft, {u, v})
        yield _contract(draft, u, v)
    for index, agent in enumerate(draft["agents"]):
        key = area_key(agent)
        yield from (with_agent(draft, index, **{key: [x for x in agent[key] if x != part]}) for part in agent[key])


def _without(draft: Draft, ends: set[str]) -> Draft:
    """Without an edge, and without a vertex that this leaves alone."""
    edges = [edge for edge in draft["edges"] if {*edge[:2]} != ends]
    left = {end for edge in edges for end in edge[:2]}
    agents = [
        agent | {key: [pair for pair in agent[key] if {*pair} != ends]}
        if (key := area_key(agent)) != "vertices"
        else agent | {"vertices": [vertex for vertex in agent["vertices"] if vertex in left]}
        for agent in draft["agents"]
    ]
    if "handover_places" in draft:
        draft = draft | {"handover_places": [place for place in draft["handover_places"] if place in left]}
    return draft | {"edges": edges, "agents": agents}


def _contract(draft: Draft, u: str, v: str) -> Draft:
    return _without_loops(move_points(draft, lambda vertex: u if vertex == v else vertex))


def _without_loops(merged: Draft) -> Draft:
    """Of edges that have become parallel, the shortest stays."""
    shortest = {frozenset(edge[:2]): edge for edge in sorted(merged["edges"], key=lambda edge: -edge[2])}
    merged = merged | {"edges": list(shortest.values())}
    for ends in shortest:
        merged = _without(merged, set(ends)) if len(ends) == 1 else merged
    return merged


def _simpler(number: Fraction) -> list[Fraction]:
    return [Fraction(value) for value in dict.fromkeys((1, 2, 3, 10, round(number), round(number / 10))) if value > 0]
