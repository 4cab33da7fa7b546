"""Each agent's edges, straight from the instance as the user gave it."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction

from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.core.numbers import exact


def area_edges(instance: Instance) -> Iterator[tuple[Agent, Iterable[tuple[str, str, Fraction]]]]:
    points = [exact(vertex) for vertex in instance.vertices] if instance.is_line else []
    around: dict[str, dict[str, Fraction]] = defaultdict(dict)
    for u, v, length in instance.edges:
        around[u][v] = around[v][u] = length
    for agent in instance.agents:
        if agent.interval is not None:  # a line's vertices and edges are in order
            yield (
                agent,
                instance.edges[bisect_left(points, agent.interval[0]) : bisect_right(points, agent.interval[1]) - 1],
            )
        elif pairs := agent.edges or agent.arcs:  # arcs come in their own direction
            yield agent, [(u, v, around[u][v]) for u, v in pairs if u != v]
        else:
            inside = dict.fromkeys(agent.vertices or ())
            yield agent, [(u, v, length) for u in inside for v, length in around[u].items() if u < v and v in inside]
