"""The seats in reach of each node, against a plain search from that node."""

from random import Random

import ddt
from ddt.generators.contests import CONTESTS, contest
from ddt.solvers.priced.graph.building import build_graph
from ddt.solvers.priced.graph.layered_graph import GROUND
from ddt.solvers.priced.graph.seats import Seats
from ddt.solvers.routing.relaxation import Relaxation


def groups_ahead(graph, start):
    """The groups that some path from the node boards."""
    reached = [start]
    boarded = set()
    for node in reached:
        for head in graph.heads[graph.first_arc[node] : graph.first_arc[node + 1]].tolist():
            if graph.node_group[node] == GROUND:
                boarded.add(graph.node_group[head])
            if head not in reached:
                reached.append(head)
    return boarded


def test_the_seats_in_reach_are_those_of_the_groups_that_some_path_boards():
    rng = Random(0)
    for family in CONTESTS:
        relaxation = Relaxation(contest(rng, family, 5).numbered)
        whole = build_graph(relaxation, relaxation.groups, relaxation.areas.longest_schedule(), ddt.Limits())
        graph = whole.only([rng.random() < 0.7 for _ in whole.costs])  # this breaks it into many components
        seats = Seats(graph, range(len(graph.groups)), [1] * len(graph.groups))
        assert seats.worth(sum(seats.of_group)) == graph.counts.sum()
        for node, in_reach in enumerate(seats.in_reach):
            assert in_reach == sum(seats.of_group[group] for group in groups_ahead(graph, node))
