"""The flow model with and without one more family of inequalities. docs/comparing.md shows how to compare the two."""

import networkx as nx

import ddt


def plain(instance: ddt.Instance) -> ddt.Model:
    return ddt.Model(instance, "milp-flow")


def with_waiting(instance: ddt.Instance) -> ddt.Model:
    return add_waiting(plain(instance), instance)


def with_waiting_cpsat(instance: ddt.Instance) -> ddt.Model:
    return add_waiting(ddt.Model(instance, "cpsat-flow"), instance)


def add_waiting(model: ddt.Model, instance: ddt.Instance) -> ddt.Model:
    """The delivery takes at least any one agent's way to its pickup, its leg, and the fastest way on from there."""
    to_go = fastest_times_to_target(instance)
    for agent in instance.agents:
        if agent.start is None:
            continue
        ready = nx.single_source_dijkstra_path_length(ddt.agent_graph(instance, agent), agent.start, weight="time")
        before = sum(model.duration(time) * model.picks_up(agent.name, v) for v, time in ready.items())
        after = sum(model.duration(to_go.get(v, 0)) * model.drops_off(agent.name, v) for v in ready)
        model.native.add(model.delivery_time() >= before + model.travel_time(agent.name) + after)
    return model


def fastest_times_to_target(instance: ddt.Instance) -> dict[str, float]:
    """With the fastest agent on each edge, in either direction, so that no schedule is faster."""
    graph = nx.MultiGraph()
    graph.add_node(instance.target)
    for agent in instance.agents:
        graph.add_edges_from(ddt.agent_graph(instance, agent).edges(data=True))
    return nx.single_source_dijkstra_path_length(graph, instance.target, weight="time")
