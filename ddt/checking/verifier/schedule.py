"""The check of the certificate's schedule: one leg for each carrier, edge by edge, each as early as it can be."""

from fractions import Fraction
from itertools import pairwise

from .problem import Area, Courier, Problem, distances_in
from .reading import Rejected, fields, items, name


def delivery_time(problem: Problem, legs: object) -> Fraction:
    """In exact fractions. Raises `Rejected` if the schedule is not feasible."""
    time = Fraction(0)
    here = problem.source
    carriers: set[str] = set()
    for number, listed in enumerate(items(legs, "legs"), 1):
        leg = fields(listed, "leg", ("agent", "route"))
        agent = problem.agent_named(leg["agent"])
        route = [problem.vertex_named(vertex) for vertex in items(leg["route"], "route")]
        carriers.add(name(leg["agent"], "agent"))
        if len(carriers) < number or number > problem.most_legs:
            raise Rejected(f"schedule: leg {number} is its agent's second, or is past the limit on handovers")
        if len(route) < 2 or route[0] != here or not problem.may_pick_up(here):
            raise Rejected(f"schedule: leg {number} must have an edge, and begin at the package, at a handover place")
        time = _time_after_leg(problem, agent, route, time, f"schedule: leg {number}")
        here = route[-1]
    if here != problem.target:
        raise Rejected("schedule: the package does not end at the target")
    return time


def _time_after_leg(problem: Problem, agent: Courier, route: list[int], arrival: Fraction, where: str) -> Fraction:
    carried = 0
    for u, v in pairwise(route):
        if v not in agent.area.get(u, {}):
            raise Rejected(f"{where} leaves its agent's area")
        carried += agent.area[u][v]
    approach = 0 if agent.start is None else _distance(agent.area, agent.start, route[0], where)
    way_home = _distance(agent.area, route[-1], agent.start, where) if agent.returns else 0
    if agent.range is not None and (approach + carried + way_home) * problem.length_unit > agent.range:
        raise Rejected(f"{where} is out of its agent's range")
    pace = problem.length_unit / agent.speed
    pickup = max(arrival, agent.ready + approach * pace)
    return pickup + agent.loading + carried * pace


def _distance(area: Area, start: int, end: int | None, where: str) -> int:
    found = distances_in(area, start)
    if end is None or end not in found:
        raise Rejected(f"{where}: its agent has no way there, or none back")
    return found[end]
