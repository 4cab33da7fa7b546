"""Small instances with the handover rules, in sizes that matter, and their optima by brute force."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, count, islice
from random import Random

from cases import TERMS
from oracle import brute_force

import ddt
from ddt.generators.batteries import with_small_pool
from ddt.generators.contests import CONTESTS, contest
from ddt.generators.tricky import tricky
from ddt.generators.variants import with_terms
from ddt.solvers.portfolio.technique import SharedState


def with_places(rng, instance):
    """On a graph, some places lie on new spurs, so that the route may have to come back to a vertex."""
    places = [vertex for vertex in instance.vertices if rng.random() < 0.45]
    if instance.is_line:
        return replace(instance, handover_places=places)
    edges, agents = list(instance.edges), [agent.to_dict() for agent in instance.agents]
    lengths = [length for *_, length in edges] or [1]
    for foot in [vertex for vertex in instance.vertices if vertex not in places and rng.random() < 0.3][:2]:
        places.append(tip := f"spur of {foot}")
        edges.append((foot, tip, rng.choice(lengths) / rng.choice([4, 16])))
        for agent, area in zip(agents, instance.numbered.areas, strict=True):
            if instance.numbered.number[foot] in area:
                key = next(key for key in ("vertices", "edges", "arcs") if key in agent)
                agent[key] += {"vertices": [tip], "edges": [[foot, tip]], "arcs": [[foot, tip], [tip, foot]]}[key]
    return replace(instance, edges=edges, agents=agents, handover_places=places)


def with_late_agents(rng, instance):
    """Agents of one speed are often ready alike, so that twins remain."""
    usual = brute_force(replace(instance, handover_places=None)) or Fraction(1)
    times = {agent.speed: usual * Fraction(rng.randint(0, 8), 7) for agent in instance.agents}
    agents = [
        replace(agent, ready=times[agent.speed] * rng.choice([1, 1, 1, Fraction(1, 3)]))
        if rng.random() < 0.7
        else agent
        for agent in instance.agents
    ]
    return replace(instance, agents=agents)


def with_limit(rng, instance):
    """Mostly one or two fewer handovers than the fastest schedule has."""
    schedule = ddt.solve(instance, "enumerate").schedule
    handovers = len(schedule.legs) - 1 if schedule else 1
    return replace(instance, max_handovers=max(0, handovers - rng.choice([0, 1, 1, 1, 2])))


MIXES = [mix for size in (1, 2, 3) for mix in combinations((with_places, with_late_agents, with_limit), size)]


def case_with_rules(seed):
    rng = Random(f"rules {seed}")
    is_fixed = rng.random() < 0.35
    if rng.random() < 0.55:
        instance = contest(rng, rng.choice(list(CONTESTS)), rng.randint(4, 6), is_fixed)
    else:
        instance = tricky(rng, fixed=is_fixed)
    instance = with_terms(rng, instance, rng.sample(TERMS, rng.choice([0, 0, 0, 1, 2, 3])))
    if len(instance.agents) <= 3 and rng.random() < 0.3:
        instance = with_small_pool(rng, instance)
    for rule in MIXES[seed % len(MIXES)]:
        instance = rule(rng, instance)
    return instance


def batteries_on_a_road(seed):
    """Ranges compete on one road, and often end between two places."""
    rng = Random(seed)
    length = rng.randint(4, 8)
    edges = [(str(at), str(at + 1)) for at in range(length)]
    agents = []
    for number in range(rng.randint(3, 5)):
        first, last = (0, length) if rng.random() < 0.6 else sorted(rng.sample(range(length + 1), 2))
        speed = rng.choice([1, 2, 3, 5, 8, 13])
        most = rng.randint(1, length) if rng.random() < 0.75 else None
        loading = rng.choice([None, None, "1/10"])
        agents.append(ddt.Agent(f"a{number}", speed, edges=edges[first:last], range=most, loading=loading))
    places = [str(at) for at in range(1, length) if rng.random() < 0.4]
    limit = None if seed % 3 else rng.randint(1, 3)
    road = [(*edge, 1) for edge in edges]
    return ddt.Instance("0", str(length), agents, edges=road, handover_places=places, max_handovers=limit)


@cache
def cases_with_rules(number):
    """Every mix of the rules, some with the older terms too."""
    return [(instance, brute_force(instance)) for instance in map(case_with_rules, range(number))]


@cache
def contested_cases_with_rules(number):
    """Those that the relaxation and the repair of its path do not settle."""
    unsettled = (each for each in map(case_with_rules, count()) if not SharedState(each, ddt.Limits()).best.is_proved)
    return [(instance, brute_force(instance)) for instance in islice(unsettled, number)]
