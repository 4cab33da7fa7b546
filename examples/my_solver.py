"""A short solver to certify: the earliest arrival at each vertex for each set of used agents.

As a function:  cross_check(instance, ["search", my_solver])
As a command:   ddt fuzz --external "mine=python examples/my_solver.py"
"""

import sys
from fractions import Fraction
from heapq import heappop, heappush

import networkx as nx

import ddt


def my_solver(instance: ddt.Instance, limits: ddt.Limits) -> ddt.Result:
    has_terms = any(agent.loading or agent.range or agent.arcs or agent.ready for agent in instance.agents)
    limits_handovers = instance.handover_places is not None or instance.max_handovers is not None
    if has_terms or limits_handovers:
        return ddt.Result("unknown")  # it solves only the paper's problem
    areas = {agent.name: ddt.agent_graph(instance, agent) for agent in instance.agents}
    seen: set[tuple[str, frozenset[str]]] = set()
    queue: list[tuple[Fraction, str, list[tuple[str, list[str]]]]] = [(Fraction(0), instance.source, [])]
    while queue:
        if not limits.remaining():
            return ddt.Result("unknown")
        now, here, legs = heappop(queue)
        if here == instance.target:
            return ddt.Result("optimal", ddt.Schedule(ddt.Leg(name, route) for name, route in legs))
        used = frozenset(name for name, _ in legs)
        if (here, used) in seen:
            continue
        seen.add((here, used))
        for agent in instance.agents:
            if agent.name not in used and here in areas[agent.name]:
                rides = nx.single_source_dijkstra_path_length(areas[agent.name], here, weight="time")
                routes = nx.single_source_dijkstra_path(areas[agent.name], here, weight="time")
                leaves = now if agent.start is None else max(now, Fraction(rides[agent.start]))
                for there in rides.keys() - {here}:
                    heappush(queue, (leaves + Fraction(rides[there]), there, [*legs, (agent.name, routes[there])]))
    return ddt.Result("infeasible")


if __name__ == "__main__":
    print(my_solver(ddt.read(sys.argv[-1]), ddt.Limits()).to_json())
