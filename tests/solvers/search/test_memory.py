"""Which agents the label search remembers, and where."""

from cases import line

from ddt import Agent, Instance
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.search.memory import Memory


def test_an_agent_that_is_boarded_twice_is_remembered_in_its_area_and_on_the_detour_and_nowhere_else():
    """The drone is faster from `a` to `b`, by way of a hill that the van does not cover."""
    edges = [("s", "a", 1), ("a", "b", 9), ("b", "t", 1), ("a", "hill", 5), ("hill", "b", 5), ("hill", "peak", 1)]
    van = Agent("van", 1, vertices=["s", "a", "b", "t"])
    drone = Agent("drone", 5, edges=[("a", "hill"), ("hill", "b"), ("hill", "peak")])
    numbered = Instance("s", "t", [van, drone], edges=edges).numbered
    memory = Memory(Relaxation(numbered))
    remembered = {name: memory.agents_in(memory.at[vertex]) for name, vertex in numbered.number.items()}
    assert remembered == {"s": [0], "a": [0], "b": [0], "t": [0], "hill": [0], "peak": []}


def test_twins_are_remembered_together_and_used_in_order():
    two_vans_and_a_drone = line(0, 30, (1, 0, 30), (1, 0, 30), (10, 10, 20))
    memory = Memory(Relaxation(two_vans_and_a_drone.numbered))
    first, second, drone = memory.bit_of
    assert drone == 0 and memory.twins == first | second and set(memory.at) == {first | second}
    assert memory.twin_before == [0, first, 0]
