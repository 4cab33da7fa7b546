"""No completion bound exceeds the time that a schedule still takes, at any point of any schedule."""

from itertools import product

from ddt import Limits
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.routing.relay import from_steps
from ddt.solvers.search.completion_bounds import by_carrier_and_legs, by_one_agent, by_opposite_round, by_potential
from ddt.solvers.search.labelling import Round
from ddt.solvers.search.memory import Memory

VAN = 0


def schedules(shared):
    """The steps and the ticks of every schedule along a road, whose edge `u` leads from vertex `u` to the next."""
    crews = [shared.relaxation.on_edge[edge] for edge in range(len(shared.numbered.ends))]
    for carriers in product(*crews):
        steps = [(agent, u, u + 1) for u, agent in enumerate(carriers)]
        relay = from_steps(steps)
        ticks = shared.areas.duration(relay)
        if len(relay) == len(set(carriers)) and ticks is not None:
            yield steps, ticks


def label_after(relay, memory):
    """The vertex, the carrier and the used agents, as the search has them after these legs."""
    carrier, route = relay[-1]
    vertex = route[-1]
    legs = ((1 << len(relay)) - 1) & memory.leg_bits
    agents = sum(memory.bit_of[agent] for agent, _ in relay)
    remembered = memory.at[vertex]
    return vertex, memory.bit_of[carrier] & (remembered | memory.named_carriers), (legs | agents) & remembered


def check_labels(shared, memory, estimate, faster_than=None):
    """Hold the estimate to every label of every schedule, and return how many labels that is."""
    checked = 0
    for steps, ticks in schedules(shared):
        if faster_than is not None and ticks >= faster_than:
            continue
        for done in range(1, len(steps) + 1):
            so_far = from_steps(steps[:done])
            to_go = estimate(*label_after(so_far, memory))
            assert to_go is not None and to_go <= ticks - shared.areas.duration(so_far), shared.instance.to_json()
            checked += 1
    return checked


def searches(roads):
    """A new search of each road, which remembers the van everywhere."""
    for road in roads:
        shared = SharedState(road, Limits())
        memory = Memory(shared.relaxation)
        memory.learn_from([(VAN, [0, 1]), (VAN, [1, 2])])
        yield shared, memory


def test_the_potential_is_a_lower_bound(plain_roads, roads_with_terms):
    for shared, memory in searches(plain_roads + roads_with_terms):
        assert check_labels(shared, memory, by_potential(shared.relaxation, memory))


def test_the_bound_for_one_agent_is_a_lower_bound_and_often_beats_the_potential(plain_roads, roads_with_terms):
    stronger = 0
    for shared, memory in searches(plain_roads + roads_with_terms):
        estimate = by_one_agent(shared.relaxation, VAN, memory.bit_of[VAN], shared.limits)
        assert check_labels(shared, memory, estimate)
        source = shared.numbered.source
        if estimate(source, 0, 0) > shared.relaxation.potential[source]:
            stronger += 1
    assert stronger >= 3


def test_the_bound_for_the_legs_that_are_left_is_a_lower_bound(roads_with_terms):
    checked = 0
    for shared, memory in searches(roads_with_terms):
        by_legs = shared.relaxation.by_legs
        if by_legs:
            checked += check_labels(shared, memory, by_carrier_and_legs(by_legs, memory))
    assert checked > 20


def test_a_finished_backward_round_bounds_every_schedule_that_beats_the_incumbent(plain_roads, monkeypatch):
    checked = 0
    for shared, memory in searches(plain_roads):
        monkeypatch.setattr(shared.best, "offer", lambda _: None)  # so that better schedules are left to check
        backward = Round(shared, memory, lambda *_: 0, shared.relaxation.timebase, backward=True)
        while backward.queue:
            backward.advance(1000)
        estimate = by_opposite_round(backward.settled, memory.twins)
        checked += check_labels(shared, memory, estimate, faster_than=shared.best.ticks)
    assert checked > 20
