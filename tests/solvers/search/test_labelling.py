"""One round gives a lower bound with any memory, and the optimum if it remembers every agent."""

from functools import cache

import pytest
from oracle import brute_force

from ddt import Limits
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.search.labelling import Round
from ddt.solvers.search.memory import Memory

optimum_of = cache(brute_force)


def bound_of_one_round(road, remembers_all, backward=False):
    """The round has no completion bound, so that only its moves and its dominance decide."""
    shared = SharedState(road, Limits())
    memory = Memory(shared.relaxation)
    if remembers_all:
        for agent, area in enumerate(shared.numbered.areas):
            memory.learn_from([(agent, [area[0]]), (agent, [area[0]])])
            memory.remember(agent, range(len(road.vertices)))
    current = Round(shared, memory, lambda *_: 0, shared.relaxation.timebase, backward=backward)
    while current.queue and current.path is None:
        current.advance(3)
    return current.bound * shared.numbered.tick


@pytest.mark.parametrize("backward", [False, True])
def test_a_round_that_remembers_every_agent_finds_the_optimum(plain_roads, backward):
    for road in plain_roads:
        assert bound_of_one_round(road, remembers_all=True, backward=backward) == optimum_of(road), road.to_json()


def test_with_terms_a_round_gives_a_lower_bound_which_a_full_memory_makes_exact(roads_with_terms):
    for road in roads_with_terms:
        first_bound = bound_of_one_round(road, remembers_all=False)
        assert first_bound <= bound_of_one_round(road, remembers_all=True) == optimum_of(road), road.to_json()
