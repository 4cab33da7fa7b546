"""Models as users write them, each with something that our own models never have. All are for free starts."""

from fractions import Fraction

import networkx as nx
import pulp
from ortools.sat.python import cp_model

import ddt


def all_legs(instance):
    return [
        (ddt.Leg(agent.name, routes[end]), times[end])
        for agent in instance.agents
        for start, (times, routes) in nx.all_pairs_dijkstra(ddt.agent_graph(instance, agent), weight="time")
        for end in routes
        if end != start
    ]


def rows(instance, legs, chosen, total):
    pairs = [(leg, x) for (leg, _), x in zip(legs, chosen, strict=True)]
    for agent in instance.agents:
        yield total([x for leg, x in pairs if leg.agent == agent.name]) <= 1
    for v in instance.vertices:
        out = total([x for leg, x in pairs if leg.route[0] == v] + [-x for leg, x in pairs if leg.route[-1] == v])
        yield out == (v == instance.source) - (v == instance.target)


def relay(instance, legs, values):
    taken = [leg for (leg, _), value in zip(legs, values, strict=True) if (value or 0) > 0.5]
    graph = nx.DiGraph((leg.route[0], leg.route[-1], {"leg": leg}) for leg in taken)
    graph.add_node(instance.source)
    stops = nx.shortest_path(graph, instance.source, instance.target)
    return [graph.edges[step]["leg"] for step in nx.utils.pairwise(stops)]


def milp(instance, name="x{}".format):
    problem, legs = pulp.LpProblem("legs", pulp.LpMinimize), all_legs(instance)
    chosen = [problem.add_variable(name(i), 0, 1, pulp.LpInteger) for i in range(len(legs))]
    for row in rows(instance, legs, chosen, pulp.lpSum):
        problem += row
    problem.setObjective(pulp.lpSum(float(ride) * x for (_, ride), x in zip(legs, chosen, strict=True)))
    return problem, legs, chosen, ddt.Formulation(problem, lambda: relay(instance, legs, [x.varValue for x in chosen]))


def cpsat(instance, cost, unit=1, constant=0):
    model, legs = cp_model.CpModel(), all_legs(instance)
    chosen = [model.new_bool_var("") for _ in legs]
    for row in rows(instance, legs, chosen, sum):
        model.add(row)
    departures = sum(x for (leg, _), x in zip(legs, chosen, strict=True) if leg.route[0] == instance.source)
    costs = sum(cost(ride) * x for (_, ride), x in zip(legs, chosen, strict=True))
    model.minimize(costs + constant * (1 - departures))
    if constant:
        model.add(departures == 1)
    return ddt.Formulation(model, lambda solver: relay(instance, legs, map(solver.value, chosen)), unit)


def with_clocks(instance, big_m):
    problem, legs, chosen, formulation = milp(instance)
    at = {v: problem.add_variable(f"t{i}", 0) for i, v in enumerate(instance.vertices)}
    for (leg, ride), x in zip(legs, chosen, strict=True):
        problem += at[leg.route[-1]] >= at[leg.route[0]] + float(ride) - big_m * (1 - x)
    problem.setObjective(at[instance.target] + 0)
    return formulation


def plain(instance):
    return milp(instance)[-1]


def long_names(instance):
    return milp(instance, lambda i: f"St\u00a0Gallen{i}".ljust(170, "y"))[-1]


def clashing_names(instance):
    return milp(instance, lambda i: ["end", "free", "1st", "e1", "a:b", "same", "same", "inf"][i % 8])[-1]


def big_m(instance):
    return with_clocks(instance, 1e9)


def huge_m(instance):
    return with_clocks(instance, 1e25)


def modest_m(instance):
    return with_clocks(instance, 1e4)


def free_objective(instance):
    """Bounded by a row alone, with a constant, and after another objective that leaves a variable behind."""
    problem, _, _, formulation = milp(instance)
    late = problem.add_variable("late")
    problem += late >= problem.objective - 500
    problem.setObjective(problem.add_variable("forgotten", 0, 5) + 0)
    problem.variables()
    problem.setObjective(late + 500)
    return formulation


def unbounded(instance):
    problem, _, _, formulation = milp(instance)
    delivered = problem.add_variable("delivered")
    problem += delivered <= problem.objective
    problem.setObjective(delivered + 0)
    return formulation


def floats(instance):
    return cpsat(instance, float)


def floats_with_constant(instance):
    return cpsat(instance, float, constant=77.5)


def integers_with_constant(instance):
    return cpsat(instance, lambda ride: int(ride * 42), Fraction(1, 42), constant=-5000)


def rounded(instance):
    return cpsat(instance, lambda ride: round(ride * 1000), Fraction(1, 1000))


def rounded_down(instance):
    return cpsat(instance, lambda ride: int(ride * 1000), Fraction(1, 1000))


def overflowing(instance):
    return cpsat(instance, lambda _: 2**61)


def maximising_floats(instance):
    formulation = floats(instance)
    formulation.native.maximize(0.5 * formulation.native.new_bool_var(""))
    return formulation


def no_unit(instance):
    return cpsat(instance, int, unit=0)
