"""Rules for ranges that random instances seldom reach."""

import pytest
from oracle import brute_force

from ddt import Agent, Instance
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.twins import twin_groups

PATH = [(0, 1, 1), (1, 2, 1), (2, 3, 1)]


def test_a_slower_rest_of_a_leg_is_kept_if_it_is_shorter():
    """From vertex 1 the drone is fastest if it flies to the end, but then it cannot have come from the source."""
    drone, van = Agent("drone", 1, vertices=[0, 1, 2, 3], loading=5, range=2), Agent("van", 0.5, vertices=[2, 3])
    instance = Instance(0, 3, [drone, van], edges=PATH)
    assert Relaxation(instance.numbered).bound * instance.numbered.tick == brute_force(instance) == 9


@pytest.mark.parametrize(("returns", "groups"), [(True, [[0, 1]]), (False, [[0], [1]])])
def test_twins_return_alike(returns, groups):
    agents = [
        Agent(name, 1, vertices=[0, 1, 2, 3], start=0, range=3, returns=own)
        for name, own in (("a", True), ("b", returns))
    ]
    assert twin_groups(Instance(0, 3, agents, edges=PATH).numbered) == groups
