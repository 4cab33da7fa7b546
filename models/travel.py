"""Travel times for the models.

The solvers have a Dijkstra too. This one is separate on purpose: a fault in theirs must not reach the methods that
check them.
"""

from collections.abc import Callable, Iterable
from heapq import heappop, heappush
from typing import TypeVar

from ddt.core.numbered import Numbered

Node = TypeVar("Node", int, tuple[int, int])


def earliest(
    origin: Node, onward: Callable[[Node, int], Iterable[tuple[Node, int]]]
) -> tuple[dict[Node, int], dict[Node, Node]]:
    """The earliest arrival at each node and the node before it. `onward(node, time)` gives the next arrivals."""
    times: dict[Node, int] = {}
    before: dict[Node, Node] = {}
    waiting = [(0, origin, origin)]
    while waiting:
        time, node, last = heappop(waiting)
        if node not in times:
            times[node], before[node] = time, last
            for following, arrival in onward(node, time):
                if following not in times:
                    heappush(waiting, (arrival, following, node))
    return times, before


def trace(node: Node, before: dict[Node, Node]) -> list[Node]:
    path = [node]
    while before[path[-1]] != path[-1]:
        path.append(before[path[-1]])
    return path[::-1]


class Travel:
    """One agent's travel inside its area, in ticks."""

    def __init__(self, numbered: Numbered, agent: int) -> None:
        self.graph = numbered.area_graph(agent)
        self.pace = numbered.paces[agent]
        start = numbered.starts[agent]
        self.ready = dict.fromkeys(self.graph, 0) if start is None else self.times_from(start)

    def times_from(self, vertex: int) -> dict[int, int]:
        return earliest(vertex, self._onward)[0]

    def route(self, pickup: int, dropoff: int) -> list[int]:
        return trace(dropoff, earliest(pickup, self._onward)[1])

    def _onward(self, vertex: int, time: int) -> list[tuple[int, int]]:
        return [(neighbour, time + length * self.pace) for neighbour, length in self.graph[vertex]]
