"""The transformation after which two agents share at most one vertex (section 4.1 of the paper).

Each agent gets a private copy of its area, in which vertex `v` of agent number 3 is named `v@3`. Wherever several
agents shared a vertex, a new agent, a *helper*, joins their copies by edges of length zero. A handover then goes
through the helper and takes no time, and an original agent meets only helpers.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

from ddt.core.agent import Agent
from ddt.core.errors import NotApplicableError
from ddt.core.features import Feature
from ddt.core.frozen import FrozenMap
from ddt.core.instance import Instance
from ddt.core.numbered import Edge, Numbered
from ddt.core.schedule import Leg, Schedule
from ddt.structure.intersection import agents_at

_NO_LENGTH = Fraction(0)


@dataclass(frozen=True)
class Transformation:
    """An equivalent instance, and what maps its schedules back to the original.

    Attributes:
        instance: The new instance.
        origin: The vertex of which each new vertex is a copy.
        helpers: The names of the agents that were added.

    >>> from ddt import solve
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> changed = unique_intersections(line)
    >>> [(leg.agent, leg.route) for leg in changed.map_back(solve(changed.instance).schedule).legs]
    [('van', ('0', '2')), ('drone', ('2', '6'))]
    """

    instance: Instance
    origin: Mapping[str, str]
    helpers: frozenset[str]

    def map_back(self, schedule: Schedule) -> Schedule:
        """The same schedule on the original instance, where it takes no longer."""
        return Schedule(
            Leg(leg.agent, [self.origin[vertex] for vertex in leg.route], leg.pickup, leg.dropoff)
            for leg in schedule.legs
            if leg.agent not in self.helpers
        )


def unique_intersections(instance: Instance) -> Transformation:
    """Give each agent its own copy of its area, and join the copies of a vertex by a helper on zero-length edges.

    The optimum stays the same, the intersection graph becomes simple, and its degree (with parallel edges) and its
    treewidth grow by at most 1. Each agent keeps its loading time, range and arcs, and the helpers have none.

    Args:
        instance: The instance.

    Returns:
        The new `instance`, in which two agents share at most one vertex, with `map_back` for its schedules.

    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> [agent.name for agent in unique_intersections(line).instance.agents]
    ['van', 'drone', 'helper@2', 'helper@6']
    """
    refused = instance.features & {Feature.PLACES, Feature.MAX_HANDOVERS}
    if refused:
        raise NotApplicableError(f"the transformation adds handovers, so it cannot keep {' or '.join(sorted(refused))}")
    numbered = instance.numbered
    present = agents_at(numbered)
    graph = _GraphOfCopies(numbered)
    agents = [graph.add_private_area(index, agent) for index, agent in enumerate(instance.agents)]
    prefix = unused_prefix("helper", numbered.agent_names)
    helpers = [
        graph.add_helper(f"{prefix}@{numbered.names[vertex]}", vertex, sharers)
        for vertex, sharers in enumerate(present)
        if len(sharers) > 1
    ]
    source = graph.add_end(numbered.source, present[numbered.source])
    target = graph.add_end(numbered.target, present[numbered.target])
    transformed = replace(
        instance,
        source=source,
        target=target,
        agents=(*agents, *helpers),
        edges=tuple(graph.edges),
        names={},
        positions={},
        shapes={},
        no_fly_zones=(),
        crs=None,
        is_line=False,
    )
    return Transformation(transformed, FrozenMap(graph.origin), frozenset(helper.name for helper in helpers))


class _GraphOfCopies:
    """The graph of the new instance, while it is built. Its methods take the numbers of the original's vertices."""

    def __init__(self, numbered: Numbered) -> None:
        self._numbered = numbered
        self.edges: list[Edge] = []
        self.origin: dict[str, str] = {}

    def add_private_area(self, index: int, agent: Agent) -> Agent:
        """Copy the area of the agent with this number, and return the agent as it is on that copy."""
        numbered = self._numbered
        for edge in numbered.area_edges(index):
            u, v = numbered.ends[edge]
            length = Fraction(numbered.lengths[edge], numbered.unit)
            self.edges.append((self._copy(index, u), self._copy(index, v), length))
        vertices = tuple(self._copy(index, vertex) for vertex in numbered.areas[index])
        if len(vertices) == 1:
            self._add_loop(vertices[0])
        start = numbered.starts[index]
        copied_start = None if start is None else self._copy(index, start)
        arcs = tuple((self._copy(index, u), self._copy(index, v)) for u, v in sorted(numbered.one_way.get(index, ())))
        if arcs:
            return replace(agent, vertices=None, arcs=arcs, edges=None, interval=None, start=copied_start)
        return replace(agent, vertices=vertices, arcs=None, edges=None, interval=None, start=copied_start)

    def add_helper(self, name: str, vertex: int, sharers: list[int]) -> Agent:
        """Join these agents' copies of a vertex, and return the helper that covers them."""
        copies = [self._copy(agent, vertex) for agent in sharers]
        self.edges += [(u, v, _NO_LENGTH) for u, v in combinations(copies, 2)]
        return Agent(name, 1, vertices=copies)

    def add_end(self, vertex: int, sharers: list[int]) -> str:
        """The new source or target. Any agent's copy will do. A vertex that nobody covers gets its own copy."""
        end = self._copy(min(sharers, default=None), vertex)
        self._add_loop(end)
        return end

    def _copy(self, agent: int | None, vertex: int) -> str:
        """The name of an agent's copy of a vertex, which is entered in `origin`."""
        original = self._numbered.names[vertex]
        name = f"{original}@" if agent is None else f"{original}@{agent}"
        self.origin[name] = original
        return name

    def _add_loop(self, name: str) -> None:
        """Make sure that a vertex exists. An instance has only the vertices at which some edge ends."""
        self.edges.append((name, name, _NO_LENGTH))


def unused_prefix(wish: str, names: Collection[str]) -> str:
    """The wish, with as many underscores before it as it takes for none of the names to start with it."""
    while any(name.startswith(wish) for name in names):
        wish = f"_{wish}"
    return wish
