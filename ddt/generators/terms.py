"""A loading time, a range or one-way arcs for one agent, drawn so that they are likely to change the optimum."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from random import Random

from ddt.core.agent import Agent
from ddt.core.features import Feature
from ddt.core.instance import Instance
from ddt.solvers.routing.paths import dijkstra

Arc = tuple[int, int]

TERM_NAMES = {"loading": Feature.LOADING, "range": Feature.RANGE, "one-way": Feature.ARCS}
"""As users write them: for the fuzzer's features, and before a family's name."""


def _with_loading(rng: Random, instance: Instance, index: int) -> Agent:
    """A share of the time that some agent needs for some edge. The whole of it makes ties."""
    length = rng.choice([length for _, _, length in instance.edges if length] or [Fraction(1)])
    share = Fraction(rng.choice(["0", "1/100", "1/7", "1/4", "1/3", "1/2", "1/2", "1", "1", "2"]))
    return replace(instance.agents[index], loading=share * length / rng.choice(instance.agents).speed)


def _with_range(rng: Random, instance: Instance, index: int) -> Agent:
    """What the agent needs for some leg: most often just that, and else a little more or less."""
    agent, numbered = instance.agents[index], instance.numbered
    area, start = sorted(numbered.areas[index]), numbered.starts[index]
    returns = start is not None and rng.random() < 0.4
    pickup = numbered.source if numbered.source in area and rng.random() < 0.5 else rng.choice(area)
    onward = _distances(instance, index, pickup)
    dropoff = max(rng.choice(area), rng.choice(area), key=onward.__getitem__)
    needed = onward[dropoff]
    if start is not None:
        needed += _distances(instance, index, start)[pickup]
        needed += _distances(instance, index, dropoff)[start] if returns else 0
    slack = Fraction(rng.choice(["1", "1", "1", "1", "0.999999", "9/10", "4/3", "2"]))
    return replace(agent, range=slack * Fraction(needed or 1, numbered.unit), returns=returns)


def _with_arcs(rng: Random, instance: Instance, index: int) -> Agent:
    if instance.is_line:
        return instance.agents[index]
    arcs = sorted((u, v) for u, around in instance.numbered.area_graph(index).items() for v, _ in around)
    share = rng.choice([0.3, 1, 1])
    return keeping_out_of([arc for arc in rng.sample(arcs, len(arcs)) if rng.random() < share], instance, index)


def keeping_out_of(wrong_ways: Iterable[Arc], instance: Instance, index: int) -> Agent:
    """The agent with arcs. It loses each wrong way in turn, if the opposite remains and there is a way round."""
    agent, names = instance.agents[index], instance.numbered.names
    onward = {u: {v for v, _ in around} for u, around in instance.numbered.area_graph(index).items()}
    for u, v in wrong_ways:
        if v in onward.get(u, ()) and u in onward[v]:
            onward[u].remove(v)
            if not _reaches(onward, u, v):
                onward[u].add(v)
    arcs = tuple((names[u], names[v]) for u in sorted(onward) for v in sorted(onward[u]))
    return replace(agent, vertices=None, edges=None, arcs=arcs) if arcs else agent


def _reaches(onward: dict[int, set[int]], origin: int, goal: int) -> bool:
    reached, frontier = {origin}, {origin}
    while frontier and goal not in reached:
        frontier = {after for vertex in frontier for after in onward[vertex]} - reached
        reached |= frontier
    return goal in reached


def _distances(instance: Instance, agent: int, origin: int) -> dict[int, int]:
    return dijkstra(instance.numbered.area_graph(agent), {origin: 0})[0]


DRAWS: dict[Feature, Callable[[Random, Instance, int], Agent]] = {
    Feature.ARCS: _with_arcs,  # first, as a range is measured along the arcs
    Feature.LOADING: _with_loading,
    Feature.RANGE: _with_range,
}
