"""The teams, the tick and the levels of an instance, as a certificate of version 4 states them."""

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
    speeds = {agent.speed.numerator for agent in agents}
    delays = {time.denominator for agent in agents for time in (agent.loading, agent.ready)}
    return problem.length_unit / lcm(*speeds, *delays)


def teams_of(problem: Problem) -> tuple[tuple[str, ...], ...]:
    """The twins together, the fastest first. Teams of one speed are in the order of their first agents."""
    teams: list[list[str]] = []
    alike: dict[tuple[object, ...], list[list[str]]] = defaultdict(list)
    for name, agent in problem.agents.items():
        candidates = alike[agent.speed, agent.start, len(agent.area), sum(agent.area)]  # most agents have no twin
        team = next((team for team in candidates if problem.agents[team[0]] == agent), None)
        if team is None:
            team = []
            teams.append(team)
            candidates.append(team)
        team.append(name)
    return tuple(map(tuple, sorted(teams, key=lambda team: -problem.agents[team[0]].speed)))


def levels_of(problem: Problem) -> FrozenMap[str, int]:
    """For each vertex, how many of the bridges between the source and the target lie before it, if any do."""
    route = _route_with_fewest_edges(problem)
    next_on_route = dict(pairwise(route))
    levels: dict[int, int] = {}
    level = -1
    for start in route:
        if start not in levels:  # only the route's own edge leads here, so that is a bridge
            level += 1
            levels[start] = level
        waiting = [start]
        while waiting:
            u = waiting.pop()
            new = [v for v in problem.around[u] if v not in levels and v != next_on_route.get(u)]
            levels.update(dict.fromkeys(new, level))
            waiting += new
    return FrozenMap((problem.vertices[vertex], level) for vertex, level in levels.items() if level)


def _route_with_fewest_edges(problem: Problem) -> list[int]:
    """It is empty if the source and the target are not connected."""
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
