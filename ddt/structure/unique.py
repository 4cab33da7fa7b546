"""The transformation after which two agents share at most one vertex (section 4.1 of the paper)."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

from ddt.core.agent import Agent
from ddt.core.errors import NotApplicableError
from ddt.core.features import Feature
from ddt.core.frozen import FrozenMap
from ddt.core.instance import Instance
from ddt.core.schedule import Leg, Schedule
from ddt.structure.intersection import agents_at

_NO_LENGTH = Fraction(0)


@dataclass(frozen=True)
class Transformation:
    """An equivalent instance, and the way back to the one that it was made from.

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
    if refused := instance.features & {Feature.PLACES, Feature.MAX_HANDOVERS}:
        raise NotApplicableError(f"the transformation adds handovers, so it cannot keep {' or '.join(sorted(refused))}")
    numbered = instance.numbered
    present = agents_at(numbered)
    origin: dict[str, str] = {}

    def copy(agent: int | None, vertex: int) -> str:
        name = f"{numbered.names[vertex]}@{'' if agent is None else agent}"
        origin[name] = numbered.names[vertex]
        return name

    edges: list[tuple[str, str, Fraction]] = []
    agents = []
    for index, (agent, area, start) in enumerate(zip(instance.agents, numbered.areas, numbered.starts, strict=True)):
        for edge in numbered.area_edges(index):
            u, v = numbered.ends[edge]
            edges.append((copy(index, u), copy(index, v), Fraction(numbered.lengths[edge], numbered.unit)))
        vertices = [copy(index, vertex) for vertex in area]
        if len(vertices) == 1:  # a vertex exists by being the end of an edge
            edges.append((vertices[0], vertices[0], _NO_LENGTH))
        own_start = None if start is None else copy(index, start)
        arcs = tuple((copy(index, u), copy(index, v)) for u, v in sorted(numbered.one_way.get(index, ()))) or None
        agents.append(
            replace(
                agent, vertices=None if arcs else tuple(vertices), arcs=arcs, edges=None, interval=None, start=own_start
            )
        )

    prefix = unused_prefix("helper", numbered.agent_names)
    helpers = []
    for vertex, group in enumerate(present):
        if len(group) > 1:
            copies = [copy(agent, vertex) for agent in group]
            edges += [(u, v, _NO_LENGTH) for u, v in combinations(copies, 2)]
            helpers.append(Agent(f"{prefix}@{numbered.names[vertex]}", 1, vertices=copies))

    source, target = (copy(min(present[end], default=None), end) for end in (numbered.source, numbered.target))
    edges += [(end, end, _NO_LENGTH) for end in (source, target)]
    transformed = replace(
        instance,
        source=source,
        target=target,
        agents=(*agents, *helpers),
        edges=tuple(edges),
        names={},
        positions={},
        shapes={},
        no_fly_zones=(),
        crs=None,
        is_line=False,
    )
    return Transformation(transformed, FrozenMap(origin), frozenset(helper.name for helper in helpers))


def unused_prefix(wish: str, names: Collection[str]) -> str:
    while any(name.startswith(wish) for name in names):
        wish = f"_{wish}"
    return wish
