"""What the layered graph, the subgraph, the repairs and the labels must keep under the handover rules.

A solve seldom shows such a loss, as a heuristic has mostly found the optimum before. Other losses only make a
search go round for ever.
"""

from dataclasses import replace
from itertools import combinations, product

import pytest

import ddt
from ddt.models.reduction.subgraph import Subgraph
from ddt.models.running.scale import survey
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.graph.building import build_graph
from ddt.solvers.priced.graph.seats import Seats
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.relay import repaired
from ddt.solvers.search.completion_bounds import by_potential
from ddt.solvers.search.labelling import Round
from ddt.solvers.search.memory import Memory

VAN = ddt.Agent("van", 1, vertices=["s", "v", "t"])
DRONE = ddt.Agent("drone", 4, vertices=["s", "v", "t"])
PUNCTUAL = ddt.Instance("s", "t", [VAN, DRONE], edges=[("s", "v", 8), ("v", "t", 4)])
LATE = replace(PUNCTUAL, agents=[VAN, replace(DRONE, ready=8)])


def layered_graph(instance, route):
    relaxation, number = SharedState(instance, ddt.Limits()).relaxation, instance.numbered.number
    return build_graph(relaxation, sorted(relaxation.groups), 10**6, ddt.Limits(), [number[name] for name in route])


def test_only_a_late_agent_boards_in_the_middle_of_a_road_that_it_covers():
    for instance in (PUNCTUAL, LATE):
        numbered = instance.numbered
        source, middle, target = (numbered.number[name] for name in "svt")
        _, pickups = layered_graph(instance, "svt").stops(1, boards=True)
        assert (middle in pickups) == (instance is LATE)
        subgraph = Subgraph(numbered, survey(numbered, ddt.Limits()), ddt.Limits())
        assert subgraph.may_meet(0, 1, middle, [source], [target]) == (instance is LATE)


def test_the_layered_graph_crosses_a_bridge_back_to_a_place():
    """Only the second agent covers both huts, and it goes from the far one to the near one."""
    edges = [("s", "v", 1), ("v", "w", 1), ("w", "t", 1), ("v", "near", 1), ("w", "far", 1)]
    ends = [("s", "far"), ("far", "near"), ("near", "t")]
    agents = [ddt.Agent(f"to {last}", 1, vertices=[first, "v", "w", last]) for first, last in ends]
    instance = ddt.Instance("s", "t", agents, edges=edges, handover_places=["near", "far"])
    graph = layered_graph(instance, "svwt")
    optimum = graph.steps(int(9 / instance.numbered.tick))
    assert PricedPaths(graph, Prices.none(graph)).bound == pytest.approx(optimum)


def test_the_seats_of_a_label_refund_all_that_a_schedule_within_the_limit_can_pay():
    agents = [replace(VAN, name=f"van {speed}", speed=speed) for speed in (1, 2, 3)]
    graph = layered_graph(replace(PUNCTUAL, agents=agents, max_handovers=1), "svt")
    for prices in product((0, 2, 3, 7), repeat=3):
        seats = Seats(graph, graph.groups_to_track(prices), prices)
        dearest_two_legs = max(map(sum, combinations(prices, 2)))
        assert seats.worth(sum(seats.of_group) | seats.of_legs) == graph.most_paid(prices) == dearest_two_legs


def test_a_repair_keeps_the_way_to_a_place_on_a_spur_and_back():
    agents = [ddt.Agent("van", 1, vertices=["s", "v", "hut"]), ddt.Agent("drone", 2, vertices=["hut", "v", "t"])]
    edges = [("s", "v", 4), ("v", "hut", 2), ("v", "t", 4)]
    numbered = ddt.Instance("s", "t", agents, edges=edges, handover_places=["hut"]).numbered
    source, foot, hut, target = (numbered.number[name] for name in ("s", "v", "hut", "t"))
    relay = [(0, [source, foot, hut]), (1, [hut, foot, target])]
    assert repaired(Areas(numbered), relay) == relay


def test_a_label_waits_for_a_late_agent_that_has_no_start():
    """The van takes 8 to the middle, where the drone is ready just then, and takes 1 more."""
    shared = SharedState(LATE, ddt.Limits())
    memory = Memory(shared.relaxation)
    first = Round(shared, memory, by_potential(shared.relaxation, memory), shared.relaxation.timebase, backward=False)
    first.advance(100)
    assert first.bound * LATE.numbered.tick == 9
