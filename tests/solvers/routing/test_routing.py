"""Shortest paths, the relaxation, the repair of its path, twins and the short timebase."""

from fractions import Fraction
from random import Random

from cases import line, solved_case
from oracle import brute_force, replay, travel_times

from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.paths import dijkstra, route_to
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.relay import named_legs, without_loops, without_reuse
from ddt.solvers.routing.schedules import from_schedule, to_schedule
from ddt.solvers.routing.timebase import Timebase
from ddt.solvers.routing.twins import twin_groups


def test_dijkstra_starts_each_seed_at_its_own_time():
    graph = {0: [(2, 5)], 1: [(2, 1)], 2: [(3, 0)], 3: []}
    arrival, parent = dijkstra(graph, {0: 0, 1: 9}, pace=2)
    assert arrival == {0: 0, 1: 9, 2: 10, 3: 10} and route_to(3, parent) == [0, 2, 3]


def test_routes_and_waits_are_those_of_floyd_and_warshall():
    for instance, _ in map(solved_case, range(40)):
        numbered = instance.numbered
        areas = Areas(numbered)
        for index, agent in enumerate(instance.agents):
            for (u, v), time in travel_times(instance, agent).items():
                route = areas.route(index, numbered.number[u], numbered.number[v])
                assert areas.ride(index, route) * numbered.tick == time
                if u == agent.start:
                    assert areas.departure(index, route[-1]) * numbered.tick == time


def test_the_relaxation_is_the_optimum_with_reuse_and_its_repair_is_a_schedule():
    repaired = 0
    for instance, optimum in (solved_case(seed, None, False) for seed in range(120)):
        numbered = instance.numbered
        relaxation = Relaxation(numbered, exact=True)
        if optimum is None:
            assert relaxation.bound is None
            continue
        assert relaxation.bound * numbered.tick == brute_force(instance, reuse=True)
        relay = without_loops(without_reuse(relaxation.areas, relaxation.relay()))
        schedule = to_schedule(numbered, relay)
        ticks = relaxation.areas.duration(relay)
        assert replay(instance, schedule) == ticks * numbered.tick and from_schedule(numbered, schedule) == relay
        assert optimum <= relaxation.areas.longest_schedule() * numbered.tick
        if relay != relaxation.relay():
            repaired += 1
    assert repaired > 10


def test_a_loop_is_cut_out():
    assert without_loops([(0, [0, 1, 2]), (1, [2, 1]), (2, [1, 3])]) == [(0, [0, 1]), (2, [1, 3])]


def test_twins_have_the_same_speed_start_and_edges():
    instance = line(0, 4, (1, 0, 4), (2, 0, 4), (1, 0, 4), (1, 0, 4, 2), (1, 0, 2))
    assert sorted(twin_groups(instance.numbered)) == [[0, 2], [1], [3], [4]]
    assert [agent for agent, _ in named_legs([[0, 2]], [(0, [0, 1])] * 3)] == [0, 2, 2]


def test_a_short_timebase_never_overstates_a_time():
    rng = Random(0)
    paces = [rng.getrandbits(400) | 1 << 399 for _ in range(20)]
    timebase = Timebase.short(paces)
    for short, pace in zip(timebase.paces, paces, strict=True):
        assert 1 - Fraction(1, 2**80) < Fraction(timebase.ticks(short), pace) < 1
        assert timebase.ticks(timebase.cutoff(pace) - 1) < pace <= timebase.ticks(timebase.cutoff(pace))
