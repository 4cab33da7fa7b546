"""The graph in which some optimal schedule is a path.

It has a node *on the ground* for each vertex, with that vertex's number, and a node for each team and vertex. Times are
in whole ticks, and are rounded down. That only makes schedules faster and ranges easier to keep, so bounds stay true.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

from .problem import Area, Courier, Problem, distances_in, reversed_area
from .reading import Rejected, items, name, natural


class Team(NamedTuple):
    """Agents that are twins."""

    names: list[str]
    speed: Fraction
    rides: Area
    """The time of each arc."""
    loading: int
    ready: int
    range: int | None
    """As a time on the move. None if it has none, or if the certificate makes no use of it."""
    has_start: bool
    approach: dict[int, int]
    """The time from its start to each vertex. It is empty without a start."""
    way_home: dict[int, int]
    """The time from each vertex to its start. It is empty unless that counts against its range."""


class Arc(NamedTuple):
    """It boards if its tail is on the ground, and alights if its head is. One that does both is a whole leg."""

    tail: int
    head: int
    team: int
    time: int
    ready: int
    """No schedule passes its tail sooner."""
    travel: int
    """What it takes of its team's range. It is 0 if the team has none."""


_as_arc = partial(tuple.__new__, Arc)  # from its fields, in a third of the time that `Arc(...)` takes


class TeamGraph:
    """Its nodes and teams. Its arcs differ from case to case, and so are kept apart."""

    def __init__(self, problem: Problem, teams: list[Team], latest: int) -> None:
        self.problem = problem
        self.teams = teams
        self.latest = latest
        """A schedule that beats the bound takes at most this many ticks."""
        self.ground = len(problem.vertices)
        """The nodes below this are on the ground."""
        self.node_count = (len(teams) + 1) * self.ground
        self._team_of = {each: index for index, team in enumerate(teams) for each in team.names}

    def node(self, team: int, vertex: int) -> int:
        return (team + 1) * self.ground + vertex

    def vertex_of(self, node: int) -> int:
        return node % self.ground

    def team_named(self, agent: object) -> int:
        """Any of its agents stands for a team."""
        text = name(agent, "agent")
        if text not in self._team_of:
            raise Rejected(f"reading: there is no agent {text[:80]!r}")
        return self._team_of[text]


def build_graph(
    problem: Problem, certificate: Mapping[str, Any], tick: Fraction, bound: Fraction | None
) -> tuple[TeamGraph, list[Arc]]:
    """And the arcs that a schedule could have if it beats the bound."""
    teams = read_teams(problem, certificate, tick)
    graph = TeamGraph(problem, teams, longest_schedule(teams) if bound is None else ceil(bound / tick) - 1)
    stops: list[Collection[int]] = [team.rides for team in teams]
    backward: set[tuple[int, int]] = set()
    if certificate["tidy"] is not None:
        stops = list(useful_stops(problem, teams))
        backward = backward_rides(problem, teams, certificate["tidy"])
    arcs: list[Arc] = []
    for index in range(len(teams)):
        arcs += map(_as_arc, _arcs_of(graph, index, stops[index], backward))
    return graph, [arc for arc in arcs if arc.ready + arc.time <= graph.latest]


def _arcs_of(
    graph: TeamGraph, index: int, stops: Collection[int], backward: set[tuple[int, int]]
) -> Iterator[tuple[int, ...]]:
    """The fields of each. An arc is left out if no leg with it is in range."""
    problem = graph.problem
    team = graph.teams[index]
    first = graph.node(index, 0)
    most = team.range
    for u, onward in team.rides.items():
        node = first + u
        approach = team.approach.get(u, 0)
        ready = team.ready + approach
        loaded = ready + team.loading
        for v, time in onward.items():
            if backward and (u, v) in backward:
                continue
            if most is None:
                yield node, first + v, index, time, loaded, 0
            elif approach + time + team.way_home.get(v, 0) <= most:
                yield node, first + v, index, time, loaded, time
        way_home = team.way_home.get(u, 0)
        if u not in stops or (most is not None and approach + way_home > most):
            continue
        is_place = problem.may_pick_up(u)
        if is_place and u != problem.target:
            yield u, node, index, team.loading, ready, 0 if most is None else approach
        if (is_place or u == problem.target) and u != problem.source:
            yield node, u, index, 0, 0, way_home


def read_teams(problem: Problem, certificate: Mapping[str, Any], tick: Fraction) -> list[Team]:
    """The certificate names them. Each agent must be in one, and only with its twins."""
    listed = [[name(each, "agent") for each in items(team, "team")] for team in items(certificate["teams"], "teams")]
    if not all(listed) or sorted(each for names in listed for each in names) != sorted(problem.agents):
        raise Rejected("teams: each agent must be in exactly one, and none may be empty")
    counted = {name(each, "agent") for each in items(certificate["ranges"], "ranges")}
    teams = []
    for names in listed:
        agents = [problem.agents[each] for each in names]
        if counted.isdisjoint(names):
            agents = [agent._replace(range=None, returns=False) for agent in agents]
        if any(agent != agents[0] for agent in agents):
            raise Rejected(f"teams: the agents in that of {names[0]!r} differ")
        teams.append(_in_ticks(names, agents[0], problem.length_unit, tick))
    return teams


def _in_ticks(names: list[str], agent: Courier, length_unit: Fraction, tick: Fraction) -> Team:
    top, bottom = (length_unit / agent.speed / tick).as_integer_ratio()
    rides = {u: {v: length * top // bottom for v, length in onward.items()} for u, onward in agent.area.items()}
    approach: dict[int, int] = {}
    way_home: dict[int, int] = {}
    if agent.start is not None:
        approach = distances_in(rides, agent.start)
        way_home = distances_in(reversed_area(rides), agent.start) if agent.returns else {}
        if rides.keys() - approach.keys() or (agent.returns and rides.keys() - way_home.keys()):
            raise Rejected(f"teams: the area of {names[0]!r} is not connected")
    most = None if agent.range is None else agent.range / agent.speed // tick
    has_start = agent.start is not None
    return Team(
        names, agent.speed, rides, agent.loading // tick, agent.ready // tick, most, has_start, approach, way_home
    )


def longest_schedule(teams: list[Team]) -> int:
    """If there is a schedule, there is one within this time, in which no leg takes an arc twice."""
    longest_wait = max((team.ready + max(team.approach.values(), default=0) for team in teams), default=0)
    longest_legs = 0
    for team in teams:
        all_rides = sum(time for onward in team.rides.values() for time in onward.values())
        longest_legs += len(team.names) * (team.loading + all_rides)
    return longest_wait + longest_legs


def useful_stops(problem: Problem, teams: list[Team]) -> list[set[int]]:
    """For each team, the vertices at which it may need to board or to alight.

    An earlier team in the list is the higher one. Two teams need not meet at a vertex if the higher one is free (it
    has no start, no ready time and no range) and has all the arcs of the lower one there, as it could take over.
    Twins need to meet only if they have a range.
    """
    if problem.places is not None or any(higher.speed < lower.speed for higher, lower in pairwise(teams)):
        raise Rejected("tidy: it needs the teams with the fastest first, and an instance without handover places")
    stops = [{problem.source, problem.target} for _ in teams]
    present: dict[int, list[tuple[int, bool, set[int]]]] = defaultdict(list)
    for index, team in enumerate(teams):
        is_free = not team.has_start and team.ready == 0 and team.range is None
        for vertex, entering in reversed_area(team.rides).items():
            arcs = {*team.rides[vertex], *(-1 - tail for tail in entering)}  # the negative ones lead in
            present[vertex].append((index, is_free, arcs))
        if team.range is not None and len(team.names) > 1:
            stops[index].update(team.rides)
    for vertex, here in present.items():
        taken_over_by_all: set[int] | None = None  # the arcs that every higher team could take over
        for index, is_free, arcs in here:
            if taken_over_by_all is not None and not arcs <= taken_over_by_all:
                stops[index].add(vertex)
            own = arcs if is_free else set()
            taken_over_by_all = own if taken_over_by_all is None else taken_over_by_all & own
        of_lower_teams: set[int] = set()
        for index, is_free, arcs in reversed(here):
            if of_lower_teams and not (is_free and of_lower_teams <= arcs):
                stops[index].add(vertex)
            of_lower_teams |= arcs
    return stops


def backward_rides(problem: Problem, teams: list[Team], given: object) -> set[tuple[int, int]]:
    """The rides that would visit a vertex twice, such as those over a bridge toward the source.

    The certificate gives vertices a level, which is 0 where it is missing. Each ride that goes up must go up by one,
    and all those out of one level must begin at one vertex, its gate. A schedule above a gate has passed it.
    """
    if not isinstance(given, Mapping):
        raise Rejected("reading: tidy: expected an object with the level of some vertices, or null")
    level = [0] * len(problem.vertices)
    for vertex, height in given.items():
        level[problem.vertex_named(vertex)] = natural(height, "level")
    if level[problem.source] != 0:
        raise Rejected("tidy: the source must have the level 0")
    crossings = {(u, v) for team in teams for u, onward in team.rides.items() for v in onward if level[u] != level[v]}
    gates: dict[int, int] = {}
    for u, v in crossings:
        if level[u] < level[v] and (level[v] != level[u] + 1 or gates.setdefault(level[u], u) != u):
            raise Rejected("tidy: the rides out of a level must begin at one vertex, and go up by one")
    return {(u, v) for u, v in crossings if level[u] > level[v] and gates.get(level[v]) == v}
