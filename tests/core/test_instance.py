import pickle
from dataclasses import FrozenInstanceError, replace
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from cases import cases_with_terms, example, line, solved_case
from oracle import area_edges

import ddt
from ddt.core.json_text import parse_json
from ddt.core.numbers import exact, readable, to_text

VAN = {"name": "van", "speed": 1, "vertices": ["s", "u", "t"]}
GOOD = {"format": "ddt/1", "source": "s", "target": "t", "edges": [["s", "u", 1], ["u", "t", 2]], "agents": [VAN]}


def van(**changes):
    return {"agents": [{key: value for key, value in (VAN | changes).items() if value is not None}]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": "ddt/4"}, "'ddt/4'"),
        ({"format": "ddt-result/1"}, "this is a result"),
        ({"edgez": []}, "unknown key 'edgez'.*'edges'"),
        ({"source": "x"}, "source: unknown vertex 'x'"),
        ({"target": True}, "target: expected a string or an integer"),
        ({"edges": [["s", "u", 1], ["u", "t", -2]]}, "'u'-'t'.*negative"),
        ({"edges": [["s", "u", 1], ["u", "t", 2], ["u", "s", 3]]}, "'u'-'s' is given twice.*1 and 3"),
        ({"edges": [["s", "u"]]}, r"edges\[0\]: expected \[u, v, length\]"),
        ({"edges": [["s", "u", "far"]]}, r"edges\[0\].*'far' is not a finite number"),
        ({"edges": [["s", "u", 1], ["u", "t", True]]}, "expected a number"),
        ({"edges": [["s", "u", [1]]]}, "expected a number"),
        ({"edges": [["s", "u", float("nan")]]}, "not a finite number"),
        ({"edges": [["s", "u", "1/0"]]}, "divides by zero"),
        ({"edges": [["s", "u", "1e999999999"]]}, "exponent"),
        ({"edges": None}, "needs an 'interval'"),
        ({"agents": [VAN, VAN]}, "'van' is used twice"),
        ({"agents": {"van": VAN}}, "agents: expected a list"),
        ({"positions": {"x": [0, 0]}}, "positions: unknown vertex 'x'"),
        ({"positions": {"s": [0]}}, "position of 's'"),
        (van(loading=1), "agent 'van': 'loading' needs the format 'ddt/2'"),
        (van(speed=0), "agent 'van'.*above zero"),
        (van(speed=None), "agent 'van'.*'speed' is missing"),
        (van(sped=1), "agent 'van': unknown key 'sped'"),
        (van(vertices=["s", "t"]), "agent 'van'.*not connected"),
        (van(vertices=["s", "x"]), "agent 'van': unknown vertex 'x'"),
        (van(vertices="sut"), "expected a list"),
        (van(vertices=[]), "empty"),
        (van(vertices=None), "exactly one"),
        (van(edges=[["s", "u"]]), "exactly one"),
        (van(vertices=None, edges=[["s", "t"]]), "no edge 's'-'t'"),
        (van(vertices=None, edges=[["s", "u"], ["t", "t"]]), "not connected"),
        (van(vertices=None, interval=[0, 1]), "needs a line"),
        (van(vertices=None, interval=[2, 1]), "lies past"),
        (van(vertices=["s"], start="t"), "start 't' is outside its area"),
        ({"edges": None, "source": 0, "target": 1} | van(vertices=None, interval=[0, 1], start=2), "outside its area"),
    ],
)
def test_errors_name_the_place(changes, message):
    with pytest.raises(ddt.InputError, match=message):
        ddt.Instance.from_dict(GOOD | changes)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"loading": -1}, "loading time must be zero or more"),
        ({"loading": "2 min"}, "loading: '2 min' is not a finite number"),
        ({"loading": True}, "loading: expected a number"),
        ({"range": 0}, "range must be above zero"),
        ({"range": float("inf")}, "range: .*not a finite number"),
        ({"returns": "yes"}, "returns: expected true or false"),
        ({"returns": True, "range": 1}, "'returns' needs a 'start'"),
        ({"returns": True, "start": "s"}, "and a 'range'"),
        ({"arcs": [["s", "u"], ["u", "s"]]}, "exactly one"),
        ({"vertices": None, "arcs": []}, "empty"),
        ({"vertices": None, "arcs": [["s", "u", 1]]}, r"arcs: expected \[u, v\]"),
        ({"vertices": None, "arcs": [["s", "t"], ["t", "s"]]}, "no edge 's'-'t'"),
        ({"vertices": None, "arcs": [["s", "u"]]}, "not strongly connected; none lead from 'u' to 's'"),
    ],
)
def test_a_bad_term_names_the_agent_and_the_cause(terms, message):
    with pytest.raises(ddt.InputError, match=f"agent 'van'.*{message}"):
        ddt.Instance.from_dict(GOOD | {"format": "ddt/2"} | van(**terms))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"handover_places": ["x"]}, "handover_places: unknown vertex 'x'"),
        ({"handover_places": "u"}, "handover_places: expected a list, got 'u'"),
        ({"handover_places": [1.5]}, "handover_places: expected a string or an integer, got 1.5"),
        ({"handover_place": ["u"]}, "unknown key 'handover_place'.*'handover_places'"),
        ({"max_handovers": -1}, "max_handovers: expected a whole number of zero or more, got -1"),
        ({"max_handovers": 1.5}, "max_handovers: expected a whole number"),
        ({"max_handovers": True}, "max_handovers: expected a number"),
        ({"max_handovers": "two"}, "max_handovers: 'two' is not a finite number"),
        (van(ready=-1), "agent 'van': the ready time must be zero or more, not -1"),
        (van(ready="08:30"), "agent 'van', ready: '08:30' is not a finite number"),
        (van(ready=True), "agent 'van', ready: expected a number"),
        ({"edges": None, "source": 0, "target": 1, "agents": [], "handover_places": ["u"]}, "handover_places.*'u'"),
        ({"format": "ddt/2", "handover_places": []}, "'handover_places' needs the format 'ddt/3'"),
        ({"format": "ddt/1", "max_handovers": 0}, "'max_handovers' needs the format 'ddt/3'"),
        ({"format": "ddt/2"} | van(ready=1), "agent 'van': 'ready' needs the format 'ddt/3'"),
    ],
)
def test_a_bad_rule_is_named(changes, message):
    with pytest.raises(ddt.InputError, match=message):
        ddt.Instance.from_dict(GOOD | {"format": "ddt/3"} | changes)


@pytest.mark.parametrize("rule", [{"handover_places": []}, {"max_handovers": 0}, van(ready="1/3")])
def test_only_an_instance_with_a_rule_is_saved_in_the_third_format(rule):
    assert ddt.Instance.from_dict(GOOD | {"format": "ddt/3"}).to_dict() == GOOD
    instance = ddt.Instance.from_dict(data := GOOD | {"format": "ddt/3"} | rule)
    assert instance.to_dict() == data and pickle.loads(pickle.dumps(instance)) == instance


def test_a_handover_place_on_a_line_is_a_vertex():
    instance = replace(line(0, 6, (1, 0, 6)), handover_places=[2.5, "7/3"])
    assert instance.vertices == ("0", "7/3", "5/2", "6") and instance.to_dict()["handover_places"] == [2.5, "7/3"]
    assert replace(instance, handover_places=None) == line(0, 6, (1, 0, 6))


def test_from_networkx_takes_the_rules_with_nodes_of_any_type():
    graph = nx.grid_2d_graph(2, 2)
    agents = [{"name": "a", "speed": 2, "vertices": graph.nodes, "ready": 3}]
    instance = ddt.Instance.from_networkx(graph, (0, 0), (1, 1), agents, handover_places=[(0, 1)], max_handovers=0)
    assert (instance.handover_places, instance.max_handovers, instance.agents[0].ready) == (("(0, 1)",), 0, 3)


def test_an_integer_and_its_string_are_one_vertex():
    instance = ddt.Instance(7, "8", [ddt.Agent(1, 1, vertices=["7", 8])], edges=[("7", 8, 1), (8, 7, "1.0")])
    assert instance.vertices == ("7", "8")
    assert ddt.solve(instance).time == 1


@pytest.mark.parametrize("value", [0.1, "0.1", " 1/10 ", "1e-1", np.float64(0.1), np.float32(0.1), parse_json("0.1")])
def test_numbers_are_exact(value):
    assert exact(value) == Fraction(1, 10)


def test_numbers_of_over_4300_digits():
    value = Fraction(3**20000 + 1, 3**20000)
    assert exact(to_text(value)) == value
    assert exact(parse_json(to_text(value.numerator))) == value.numerator
    assert readable(value) == "~1"
    assert ddt.Result.from_dict(parse_json(ddt.Result("unknown", lower_bound=value).to_json())).lower_bound == value


def test_instances_survive_json_and_pickle():
    for instance in [example("valley"), *(solved_case(seed)[0] for seed in range(100)), *dict(cases_with_terms())]:
        assert (
            ddt.Instance.from_dict(parse_json(instance.to_json())) == instance == pickle.loads(pickle.dumps(instance))
        )


def test_immutable_and_hashable():
    instance = example("figure")
    result = ddt.solve(instance)
    assert len({instance, example("figure"), result, result.schedule}) == 3
    with pytest.raises(FrozenInstanceError):
        instance.source = "t"
    with pytest.raises(TypeError):
        instance.positions["s"] = (1, 1)


def test_from_networkx_with_tuple_nodes_and_unit_lengths():
    graph = nx.grid_2d_graph(3, 3)
    agents = [{"name": "a", "speed": 2, "vertices": graph.nodes, "start": (0, 1)}]
    assert ddt.solve(ddt.Instance.from_networkx(graph, (0, 0), (2, 2), agents)).time == Fraction(5, 2)


def test_arcs_come_from_a_directed_graph_and_go_back_to_one():
    streets = nx.cycle_graph([(0, 0), (0, 1), (1, 1)], nx.DiGraph)
    agents = [{"name": "van", "speed": 2, "arcs": streets.edges, "loading": 3}]
    instance = ddt.Instance.from_networkx(streets.to_undirected(), (0, 0), (1, 1), agents)
    assert ddt.solve(instance).time == 4
    area = ddt.agent_graph(instance, "van")
    assert area.is_directed() and set(area.edges) == set(nx.relabel_nodes(streets, str).edges)


def test_from_networkx_reads_weights_positions_and_isolated_nodes():
    graph = nx.Graph([(0, 1, {"weight": 0.5, "cost": 3})])
    graph.add_node(2, x=1, y=2)
    agents = [ddt.Agent("a", 1, edges=graph.edges)]
    assert ddt.solve(ddt.Instance.from_networkx(graph, 0, 1, agents)).time == Fraction(1, 2)
    assert ddt.solve(ddt.Instance.from_networkx(graph, 0, 1, agents, length="cost")).time == 3
    stranded = ddt.Instance.from_networkx(graph, 0, 2, agents)
    assert (ddt.solve(stranded).status, dict(stranded.positions)) == ("infeasible", {"2": (1, 2)})


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.Graph([(0, 1, {"distance": 7})]), "distance"),
        (nx.DiGraph([(0, 1)]), "directed"),
        (nx.Graph([(0, 1), (1, "1")]), "both be the vertex '1'"),
        (nx.Graph([(0, 1, {"length": 1}), (1, 2)]), "no attribute 'length'"),
    ],
)
def test_from_networkx_refuses(graph, message):
    with pytest.raises(ddt.InputError, match=message):
        ddt.Instance.from_networkx(graph, 0, 1, [])


def test_replace_changes_a_graph_or_a_line():
    assert replace(example("figure"), target=example("figure").source).edges == example("figure").edges
    shorter = replace(line(0, 6, (1, 0, 6), (4, 3, 6)), target=5)
    assert shorter == line(0, 5, (1, 0, 6), (4, 3, 6)) and shorter.without("a1") == line(0, 5, (1, 0, 6))
    assert replace(shorter, agents=[]) == line(0, 5)
    with pytest.raises(ddt.InputError, match="a line has none"):
        replace(shorter, edges=[(0, 5, 1)])
    with pytest.raises(ddt.InputError, match="no agent 'a2'"):
        shorter.without("a2")


def test_an_agents_graph_is_its_area_with_its_times():
    for instance, _ in map(solved_case, range(60)):
        for agent in instance.agents:
            inside, edges = area_edges(instance, agent)
            graph = ddt.agent_graph(instance, agent)
            times = {frozenset(ends): time for *ends, time in graph.edges(data="time")}
            assert set(graph) == inside
            assert times == {frozenset((u, v)): length / agent.speed for u, v, length in edges if u != v}


def test_long_numbers_are_written_in_full():
    for number in (2**1024, 2**4096 - 1, -(7**9000), 10**5000):
        assert to_text(Fraction(number)) == str(Decimal(number))
