"""A short solver to certify: the earliest arrival at each vertex for each set of used agents.

As a function:  cross_check(instance, ["search", my_solver])
As a command:   ddt fuzz --external "mine=python examples/my_solver.py"
"""

import sys
from fractions import Fraction
from heapq import heappop, heappush

import ddt


def legs_of(instance: ddt.Instance, agent: ddt.Agent, pickup: str) -> dict[str, tuple[Fraction, list[str]]]:
    """The time and the route from `pickup` to each vertex of the agent's area."""

    def may_cross(u: str, v: str) -> bool:
        if agent.interval:
            return all(agent.interval[0] <= Fraction(end) <= agent.interval[1] for end in (u, v))
        return {u, v} <= set(agent.vertices) if agent.vertices else {u, v} in map(set, agent.edges or ())

    arcs = [(*ends, length) for u, v, length in instance.edges if may_cross(u, v) for ends in ((u, v), (v, u))]
    found, queue = {}, [(Fraction(0), [pickup])]
    while queue:
        time, route = heappop(queue)
        if route[-1] not in found:
            found[route[-1]] = time, route
            for u, v, length in arcs:
                if u == route[-1]:
                    heappush(queue, (time + length / agent.speed, [*route, v]))
    return found


def my_solver(instance: ddt.Instance, limits: ddt.Limits) -> ddt.Result:
    seen, queue = set(), [(Fraction(0), instance.source, [])]
    while queue:
        if not limits.remaining():
            return ddt.Result("unknown")
        now, here, legs = heappop(queue)
        if here == instance.target:
            return ddt.Result("optimal", ddt.Schedule(ddt.Leg(name, route) for name, route in legs))
        used = frozenset(name for name, _ in legs)
        if (here, used) not in seen:
            seen.add((here, used))
            for agent in instance.agents:
                options = {} if agent.name in used else legs_of(instance, agent, here)
                for there, (ride, route) in options.items():
                    if there != here:
                        leaves = now if agent.start is None else max(now, options[agent.start][0])
                        heappush(queue, (leaves + ride, there, [*legs, (agent.name, route)]))
    return ddt.Result("infeasible")


if __name__ == "__main__":
    print(my_solver(ddt.read(sys.argv[-1]), ddt.Limits()).to_json())
