"""What a certificate of version 4 states about its instance: the tick, the teams and the levels.

The *tick* is the certificate's unit of time. A *team* is a set of twins, which are agents that differ only in their
names. The *levels* of the vertices let the verifier rule out that the package crosses a bridge backward. All three are
worked out from the verifier's own view of the instance, its `Problem`, and the verifier checks the teams and levels.
"""

from collections import defaultdict, deque
from fractions import Fraction
from itertools import pairwise
from math import lcm

from ddt.checking.verifier.problem import Problem
from ddt.core.frozen import FrozenMap
from ddt.core.instance import Instance


def problem_of(instance: Instance) -> Problem:
    """The instance as the verifier reads it. The edges are handed over as they are, which saves writing them down."""
    data: dict[str, object] = {
        "format": "ddt/3",
        "source": instance.source,
        "target": instance.target,
        "edges": None if instance.is_line else instance.edges,
        "agents": [agent.to_dict() for agent in instance.agents],
        "handover_places": instance.handover_places,
        "max_handovers": instance.max_handovers,
    }
    return Problem(data)


def tick_of(problem: Problem) -> Fraction:
    """A time of which every ride, loading time and ready time is a whole multiple."""
    agents = problem.agents.values()
    speed_numerators = {agent.speed.numerator for agent in agents}
    time_denominators = {time.denominator for agent in agents for time in (agent.loading, agent.ready)}
    return problem.length_unit / lcm(*speed_numerators, *time_denominators)


def teams_of(problem: Problem) -> tuple[tuple[str, ...], ...]:
    """The agents' names in teams, the fastest first. Teams of one speed are in the order of their first agents."""
    teams: list[list[str]] = []
    # Comparing whole areas is slow, and most agents have no twin. So only teams with the same fingerprint are compared.
    teams_by_fingerprint: dict[tuple[object, ...], list[list[str]]] = defaultdict(list)
    for name, agent in problem.agents.items():
        fingerprint = (agent.speed, agent.start, len(agent.area), sum(agent.area))
        candidates = teams_by_fingerprint[fingerprint]
        team = next((candidate for candidate in candidates if problem.agents[candidate[0]] == agent), None)
        if team is None:
            team = []
            teams.append(team)
            candidates.append(team)
        team.append(name)
    teams.sort(key=lambda team: -problem.agents[team[0]].speed)
    return tuple(map(tuple, teams))


def levels_of(problem: Problem) -> FrozenMap[str, int]:
    """For each vertex, how many of the bridges between the source and the target lie before it. Zeros are left out.

    Every such bridge lies on any route from the source to the target. So we walk along one route, and flood the graph
    from each of its vertices, but never forward along the route itself. If the floods so far have missed the route's
    next vertex, the edge to it is a bridge.
    """
    route = _route_with_fewest_edges(problem)
    next_on_route = dict(pairwise(route))
    levels: dict[int, int] = {}
    level = -1  # the source raises this to 0
    for start in route:
        if start not in levels:
            level += 1
            levels[start] = level
        stack = [start]
        while stack:
            u = stack.pop()
            flooded = [v for v in problem.around[u] if v not in levels and v != next_on_route.get(u)]
            levels.update(dict.fromkeys(flooded, level))
            stack += flooded
    return FrozenMap((problem.vertices[vertex], level) for vertex, level in levels.items() if level > 0)


def _route_with_fewest_edges(problem: Problem) -> list[int]:
    """A route from the source to the target, by breadth-first search. It is empty if the two are not connected."""
    toward_target = {problem.target: problem.target}
    queue = deque([problem.target])
    while queue:
        u = queue.popleft()
        for v in problem.around[u]:
            if v not in toward_target:
                toward_target[v] = u
                queue.append(v)
    if problem.source not in toward_target:
        return []
    route = [problem.source]
    while route[-1] != problem.target:
        route.append(toward_target[route[-1]])
    return route
