"""The choice of a split, for flows that are made up."""

from random import Random

import pytest
from cases import line

import ddt
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.branching.pseudo_costs import PseudoCosts, Stop
from ddt.solvers.priced.branching.splits import HandoverSplit, StopSplit
from ddt.solvers.priced.graph.building import build_graph
from ddt.solvers.priced.prices.master import allowed_legs

TWINS = 3


def rule_and_graph(first_edge=1):
    """On a line of seven vertices, numbered from the source: the groups 0 to 2 are single agents, and 3 is twins."""
    places = [0, *range(first_edge, first_edge + 6)]
    everywhere = [(speed, 0, places[-1]) for speed in (2, 3, 4, 5, 5)]
    markers = [(1, 0, place) for place in places[1:-1]]  # their ends are the vertices
    shared = SharedState(line(0, places[-1], *everywhere, *markers), ddt.Limits())
    assert list(shared.numbered.names) == [str(place) for place in places]
    ceiling = 10 * shared.best.ticks
    graph = build_graph(shared.relaxation, [[0], [1], [2], [3, 4]], ceiling, ddt.Limits(), all_stops=True)
    return PseudoCosts(shared), graph


def mixed_flow(rng):
    """Three paths of two legs each, with a third of the flow on each path."""
    flow = {}
    for handover in rng.sample(range(1, 6), 3):
        first, second = rng.sample(range(4), 2)
        flow[first, 0, handover] = 1 / 3
        flow[second, handover, 6] = 1 / 3
    return flow


@pytest.mark.parametrize("first_edge", [1, 10**400], ids=["even", "one huge edge"])
def test_each_stop_split_forbids_the_flow_on_both_sides_and_spares_twins(first_edge):
    rule, graph = rule_and_graph(first_edge)
    splits = 0
    for seed in range(10):
        flow = mixed_flow(Random(seed))
        stops = {Stop(group, boards): set() for group in range(TWINS) for boards in (True, False)}
        for group, pickup, dropoff in flow:
            if group != TWINS:
                stops[group, True].add(pickup)
                stops[group, False].add(dropoff)
        options = [option for option in rule.options(graph, flow) if option.kind is StopSplit]
        assert {option.subject for option in options} == {stop for stop, at in stops.items() if len(at) > 1}
        for option in options:
            split = rule.choose(graph, [option]).split
            holding, failing = (set(allowed_legs(split.side(graph, holds), list(flow))) for holds in (True, False))
            assert holding < flow.keys() and failing < flow.keys() and holding | failing == flow.keys()
            splits += 1
    assert splits > 10


def test_only_a_fractional_handover_that_is_not_yet_required_is_an_option():
    rule, graph = rule_and_graph()
    flow = {(0, 0, 1): 1, (1, 1, 2): 0.25, (2, 1, 4): 0.75, (TWINS, 2, 6): 0.25, (TWINS, 4, 6): 0.75}
    for case, fractional in ((graph, [2, 4]), (graph.with_handover(2), [4])):
        assert [option.subject for option in rule.options(case, flow) if option.kind is HandoverSplit] == fractional


@pytest.mark.parametrize("cheaper_side", [True, False])
def test_a_split_that_raised_both_sides_is_chosen_over_one_that_raised_one_side_more(cheaper_side):
    rule, graph = rule_and_graph()
    flow = {(TWINS, 0, 2): 0.5, (TWINS, 2, 6): 0.5, (TWINS, 0, 4): 0.5, (TWINS, 4, 6): 0.5}
    lopsided, balanced = rule.options(graph, flow)
    rule.learn(lopsided, True, 1000)
    rule.learn(lopsided, False, 0)
    rule.learn(balanced, cheaper_side, 100)
    rule.learn(balanced, not cheaper_side, 200)
    assert rule.choose(graph, [lopsided, balanced]) == (balanced, HandoverSplit(4), cheaper_side)
