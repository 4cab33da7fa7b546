"""The two sides of a split, against all schedules of a small graph one by one."""

from random import Random

import pytest

import ddt
from ddt.solvers.priced.branching.splits import HandoverSplit, StopSplit
from ddt.solvers.priced.graph.building import build_graph
from ddt.solvers.priced.graph.layered_graph import GROUND
from ddt.solvers.routing.relaxation import Relaxation

VERTICES = range(5)


def small_graph(seed):
    """The layered graph of three agents, each of whom covers a random path through all vertices."""
    rng = Random(seed)
    agents = []
    edges = set()
    for speed in (1, 2, 3):
        order = rng.sample(VERTICES, len(VERTICES))
        area = [tuple(sorted(order[index : index + 2])) for index in range(len(order) - 1)]
        agents.append(ddt.Agent(speed, speed, edges=area))
        edges.update(area)
    instance = ddt.Instance(0, VERTICES[-1], agents, edges=[(*edge, 1) for edge in sorted(edges)])
    return build_graph(Relaxation(instance.numbered), [[0], [1], [2]], 10**6, ddt.Limits(), all_stops=True)


def schedules(graph):
    """Each schedule that visits no vertex twice and makes all required handovers, as legs of a group and a route."""
    found = set()

    def walk(node, legs, visited):
        vertex = int(graph.node_vertex[node])
        if vertex == graph.numbered.target and graph.node_group[node] == GROUND:
            if set(graph.origins) <= {route[0] for _, route in legs}:
                found.add(legs)
            return
        if node in graph.sinks:  # a required handover, from whose origin the route goes on
            node = graph.origins[graph.sinks.index(node)]
        for head in graph.heads[graph.tails == node].tolist():
            group = int(graph.node_group[head])
            following = int(graph.node_vertex[head])
            if graph.node_group[node] == GROUND:
                if all(group != used for used, _ in legs):
                    walk(head, (*legs, (group, (vertex,))), visited)
            elif group == GROUND:
                if len(legs[-1][1]) > 1:
                    walk(head, legs, visited)
            elif following not in visited:
                walk(head, (*legs[:-1], (group, (*legs[-1][1], following))), visited | {following})

    walk(graph.numbered.source, (), {graph.numbered.source})
    return found


def inner_vertices(graph):
    return [vertex for vertex in VERTICES if vertex not in (graph.numbered.source, graph.numbered.target)]


@pytest.mark.parametrize("seed", range(3))
def test_a_handover_split_puts_each_schedule_on_its_one_true_side(seed):
    graph = small_graph(seed)
    for vertex in inner_vertices(graph):  # each split is made below the last
        before = schedules(graph)
        with_handover = {legs for legs in before if any(route[0] == vertex for _, route in legs)}
        split = HandoverSplit(vertex)
        assert before
        assert schedules(split.side(graph, True)) == with_handover
        assert schedules(split.side(graph, False)) == before - with_handover
        graph = split.side(graph, bool(with_handover))


@pytest.mark.parametrize("boards", [True, False], ids=["boarding", "alighting"])
@pytest.mark.parametrize("seed", range(3))
def test_a_stop_split_keeps_every_schedule_and_shares_only_those_without_the_agent(seed, boards):
    whole = small_graph(seed)
    rng = Random(seed)
    end = 0 if boards else -1
    for graph in (whole, whole.with_handover(rng.choice(inner_vertices(whole)))):
        before = schedules(graph)
        assert before
        for group in range(3):
            split = StopSplit(group, boards, tuple(rng.sample(VERTICES, 2)))
            stops = {legs: route[end] for legs in before for carrier, route in legs if carrier == group}
            named = {legs for legs, vertex in stops.items() if vertex in split.vertices}
            elsewhere = stops.keys() - named
            assert schedules(split.side(graph, True)) == before - elsewhere
            assert schedules(split.side(graph, False)) == before - named
