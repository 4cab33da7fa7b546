"""Brute force from the definition. It uses nothing of ddt but the fields of an instance."""

from fractions import Fraction
from itertools import pairwise, product


def area_edges(instance, agent, induced=False):
    if agent.interval:
        low, high = agent.interval
        inside = {v for v in instance.vertices if low <= Fraction(v) <= high}
    else:
        inside = set(agent.vertices or (end for edge in agent.edges for end in edge))
    listed = None if induced or agent.edges is None else set(map(frozenset, agent.edges))
    edges = [edge for edge in instance.edges if {*edge[:2]} <= inside and (listed is None or {*edge[:2]} in listed)]
    return inside, edges


def travel_times(instance, agent, induced=False):
    """Floyd-Warshall."""
    inside, edges = area_edges(instance, agent, induced)
    times = {}
    for u, v, length in edges:
        times[u, v] = times[v, u] = length / agent.speed
    times |= {(v, v): Fraction(0) for v in inside}
    for via, u, v in product(inside, repeat=3):
        if (u, via) in times and (via, v) in times:
            total = times[u, via] + times[via, v]
            times[u, v] = min(total, times.get((u, v), total))
    return times


def carry(agent, times, arrivals):
    """The earliest time at each vertex after one more leg, by this agent."""
    after = {}
    for (u, v), ride in times.items():
        if u in arrivals:
            wait = 0 if agent.start is None or u == v else times[agent.start, u]
            total = max(arrivals[u], wait) + ride
            after[v] = min(total, after.get(v, total))
    return after


def brute_force(instance, reuse=False, induced=False):
    """The optimum over all subsets of agents, or None. The flags give two classic wrong answers."""
    fleet = [(agent, travel_times(instance, agent, induced)) for agent in instance.agents]
    level = {frozenset(): {instance.source: Fraction(0)}}
    found = [Fraction(0)] if instance.source == instance.target else []
    for _ in range(len(instance.vertices) if reuse else len(fleet)):
        following = {}
        for (used, arrivals), (agent, times) in product(level.items(), fleet):
            if agent.name not in used and (after := carry(agent, times, arrivals)):
                best = following.setdefault(used if reuse else used | {agent.name}, {})
                for vertex, time in after.items():
                    best[vertex] = min(time, best.get(vertex, time))
        level = following
        found += [arrivals[instance.target] for arrivals in level.values() if instance.target in arrivals]
    return min(found, default=None)


def best_in_order(instance, names):
    agents = {agent.name: agent for agent in instance.agents}
    arrivals = {instance.source: Fraction(0)}
    for name in names:
        arrivals = carry(agents[name], travel_times(instance, agents[name]), arrivals)
    return arrivals.get(instance.target)


def replay(instance, schedule):
    """The delivery time of legs in which no agent carries twice, or an AssertionError."""
    agents = {agent.name: agent for agent in instance.agents}
    place, now = instance.source, Fraction(0)
    for leg in schedule.legs:
        agent = agents.pop(leg.agent)
        lengths = {frozenset((u, v)): length for u, v, length in area_edges(instance, agent)[1]}
        assert leg.route[0] == place
        if agent.start is not None:
            now = max(now, travel_times(instance, agent)[agent.start, place])
        now += sum(lengths[frozenset(edge)] for edge in pairwise(leg.route)) / agent.speed
        place = leg.route[-1]
    assert place == instance.target
    return now
