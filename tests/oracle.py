"""Brute force from the definition. It uses nothing of ddt but the fields of an instance."""

from fractions import Fraction
from heapq import heappop, heappush
from itertools import count, pairwise, product
from math import inf
from typing import NamedTuple


def area_edges(instance, agent, induced=False):
    pairs = agent.edges or agent.arcs
    if agent.interval:
        low, high = agent.interval
        inside = {v for v in instance.vertices if low <= Fraction(v) <= high}
    else:
        inside = set(agent.vertices or (end for edge in pairs for end in edge))
    listed = None if induced or pairs is None else set(map(frozenset, pairs))
    edges = [edge for edge in instance.edges if {*edge[:2]} <= inside and (listed is None or {*edge[:2]} in listed)]
    return inside, edges


def steps(instance, agent, induced=False):
    """The length of each step (u, v) that the agent may take."""
    edges = area_edges(instance, agent, induced)[1]
    both_ways = {step: length for u, v, length in edges for step in ((u, v), (v, u))}
    return both_ways if induced or agent.arcs is None else {arc: both_ways.get(arc, 0) for arc in agent.arcs}


def travel_times(instance, agent, induced=False):
    """Floyd-Warshall."""
    inside = area_edges(instance, agent, induced)[0]
    times = {step: length / agent.speed for step, length in steps(instance, agent, induced).items()}
    times |= {(v, v): Fraction(0) for v in inside}
    for via, u, v in product(inside, repeat=3):
        if (u, via) in times and (via, v) in times:
            total = times[u, via] + times[via, v]
            times[u, v] = min(total, times.get((u, v), total))
    return times


def is_in_range(agent, times, moving, end):
    """Whether the agent may be moving for that long in all, and end there."""
    way_home = times[end, agent.start] if agent.returns else 0
    return agent.range is None or (moving + way_home) * agent.speed <= agent.range


def may_pick_up(instance, vertex):
    return instance.handover_places is None or vertex in (instance.source, *instance.handover_places)


def most_legs(instance):
    return inf if instance.max_handovers is None else instance.max_handovers + 1


def carry(instance, agent, times, arrivals):
    """The earliest time at each vertex after one more leg, by this agent. It may leave the package where it is."""
    after = {vertex: time for vertex, time in arrivals.items() if (vertex, vertex) in times}
    for (u, v), ride in times.items():
        if u in arrivals and may_pick_up(instance, u):
            approach = 0 if agent.start is None else times[agent.start, u]
            if is_in_range(agent, times, approach + ride, v):
                total = max(arrivals[u], (agent.ready or 0) + approach) + (agent.loading or 0) + ride
                after[v] = min(total, after.get(v, total))
    return after


def brute_force(instance, reuse=False, induced=False):
    """The optimum over all subsets of agents, or None. The flags give two classic wrong answers.

    `reuse` is the relaxation, in which an agent is as good as new for each leg.
    """
    fleet = [(agent, travel_times(instance, agent, induced)) for agent in instance.agents]
    level = {frozenset(): {instance.source: Fraction(0)}}
    found = [Fraction(0)] if instance.source == instance.target else []
    for _ in range(min(most_legs(instance), len(instance.vertices) if reuse else len(fleet))):
        following = {}
        for (used, arrivals), (agent, times) in product(level.items(), fleet):
            if agent.name not in used and (after := carry(instance, agent, times, arrivals)):
                best = following.setdefault(used if reuse else used | {agent.name}, {})
                for vertex, time in after.items():
                    best[vertex] = min(time, best.get(vertex, time))
        level = following
        found += [arrivals[instance.target] for arrivals in level.values() if instance.target in arrivals]
    return min(found, default=None)


class Whereabouts(NamedTuple):
    """Where an agent last was, when, and for how long it has been moving. No place means anywhere."""

    place: str | None
    time: Fraction = Fraction(0)
    moving: Fraction = Fraction(0)

    def going_to(self, vertex, times):
        way = 0 if self.place is None else times[self.place, vertex]
        return Whereabouts(vertex, self.time + way, self.moving + way)

    def can_become(self, other, times):
        if self is other or other.place is None:
            return self.place is None or self is other
        there = self.going_to(other.place, times)
        return there.time <= other.time and there.moving <= other.moving


def brute_force_carrying_again(instance):
    """The optimum, or None, if an agent may carry any number of legs, and travels empty between them.

    It is Dijkstra's algorithm on the place of the package and the whereabouts of all agents. A state is dropped only if
    an earlier one had the package at the same vertex after no more legs, and each agent could have gone from there to
    this state.
    """
    tables = [travel_times(instance, agent) for agent in instance.agents]
    ties, settled = count(), {}
    at_first = tuple(Whereabouts(agent.start, agent.ready or Fraction(0)) for agent in instance.agents)
    queue = [(Fraction(0), next(ties), instance.source, at_first, 0)]
    while queue:
        now, _, here, fleet, legs = heappop(queue)
        if here == instance.target:
            return now
        if not may_pick_up(instance, here) or legs == most_legs(instance):
            continue
        rivals = [earlier for earlier, its_legs in settled.setdefault(here, []) if its_legs <= legs]
        if any(all(map(Whereabouts.can_become, earlier, fleet, tables)) for earlier in rivals):
            continue
        settled[here].append((fleet, 0 if instance.max_handovers is None else legs))
        for index, (agent, times) in enumerate(zip(instance.agents, tables, strict=True)):
            for goal in (v for u, v in times if u == here != v):
                met = fleet[index].going_to(here, times)
                done = met._replace(time=max(now, met.time) + (agent.loading or 0)).going_to(goal, times)
                if is_in_range(agent, times, done.moving, goal):
                    heappush(
                        queue, (done.time, next(ties), goal, (*fleet[:index], done, *fleet[index + 1 :]), legs + 1)
                    )
    return None


def best_in_order(instance, names):
    """An agent may leave the package where it is, which is no leg."""
    agents = {agent.name: agent for agent in instance.agents}
    by_legs = [{instance.source: Fraction(0)}] * (min(len(names), most_legs(instance)) + 1)
    for name in names:
        times = travel_times(instance, agents[name])
        carried = [{}, *(carry(instance, agents[name], times, arrivals) for arrivals in by_legs[:-1])]
        by_legs = [
            after | {v: min(time, after.get(v, time)) for v, time in left.items() if (v, v) in times}
            for left, after in zip(by_legs, carried, strict=True)
        ]
    return by_legs[-1].get(instance.target)


def replay(instance, schedule):
    """The delivery time of legs in which no agent carries twice, or an AssertionError."""
    agents = {agent.name: agent for agent in instance.agents}
    place, now = instance.source, Fraction(0)
    for leg in schedule.legs:
        agent = agents.pop(leg.agent)
        lengths = steps(instance, agent)
        assert may_pick_up(instance, place) and len(schedule.legs) <= most_legs(instance)
        assert leg.route[0] == place and lengths.keys() >= set(pairwise(leg.route))
        times = None if agent.start is None else travel_times(instance, agent)
        approach = 0 if agent.start is None else times[agent.start, place]
        ride = sum(lengths[step] for step in pairwise(leg.route)) / agent.speed
        place, now = leg.route[-1], max(now, (agent.ready or 0) + approach) + (agent.loading or 0) + ride
        assert is_in_range(agent, times, approach + ride, place)
    assert place == instance.target
    return now
