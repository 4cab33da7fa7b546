"""Certificates of version 4 from a forger, who takes random steps and then adds whatever label the verifier misses.

With a true claim, that gives a proof. With a false one, no checker may accept the result, however it is edited.
"""

import copy
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import count, pairwise
from random import Random
from typing import NamedTuple

from oracle import brute_force
from rule_cases import with_places

import ddt
from ddt.certificates.teams import levels_of, problem_of, teams_of, tick_of
from ddt.checking.verifier.graph import build_graph
from ddt.checking.verifier.labels import LabelProof
from ddt.checking.verifier.prices import CheapestPaths, OpenCase, PriceList
from ddt.checking.verifier.steps import apply_step


def crowded(rng):
    """Few vertices and small numbers, so that ties, twins and ranges that only just suffice are common."""
    size = rng.randint(3, 6)
    lengths, agents = {}, []
    for index in range(rng.randint(2, 5)):
        if agents and rng.random() < 0.3:
            change = rng.choice([{}, {}, {}, {"loading": 0}, {"speed": 2}, {"range": None, "returns": False}])
            agents.append(replace(rng.choice(agents), name=f"a{index}", **change))
            continue
        tour = rng.sample(range(size), rng.randint(2, size) if agents else size)
        kind = rng.choice(["arcs", "edges", "vertices"])
        if kind != "arcs" or rng.random() < 0.5:
            tour.sort()
        pairs = list(pairwise(tour))
        if kind == "arcs":
            pairs += [(tour[-1], tour[0]), *((v, u) for u, v in pairs if rng.random() < 0.3)]
        lengths |= {(min(pair), max(pair)): rng.choice([0, 1, 1, 2, 3, "5/2", 7]) for pair in pairs}
        start = rng.choice([None, None, rng.choice(tour)])
        most = rng.choice([None, None, None, None, 1, 2, 3, "10/3", 4, 6, 9, 12])
        terms = {
            kind: tour if kind == "vertices" else pairs,
            "loading": rng.choice([0, 0, 0, "1/7", 1]),
            "ready": rng.choice([None, None, None, None, "1/3", 2]),
            "returns": None not in (start, most) and rng.random() < 0.5,
        }
        agents.append(ddt.Agent(f"a{index}", rng.choice([1, 1, 2, "3/2", 5]), start=start, range=most, **terms))
    ends = (0, size - 1) if rng.random() < 0.8 else rng.choices(range(size), k=2)
    edges = [(*pair, length) for pair, length in lengths.items()]
    instance = ddt.Instance(*ends, agents, edges=edges, max_handovers=rng.choice([None, None, None, 0, 1, 2]))
    return with_places(rng, instance) if rng.random() < 0.25 else instance


def crowded_line(rng):
    """Here every edge is a bridge, and agents compete for the gaps between the fast ones."""
    agents = [ddt.Agent(f"slow{n}", rng.choice([1, 1, "3/2"]), interval=(0, 6)) for n in range(rng.randint(1, 3))]
    for number in range(rng.randint(1, 3)):
        low = Fraction(rng.randrange(10), 2)
        start = rng.choice([None, None, low])
        agents.append(ddt.Agent(f"fast{number}", rng.choice([3, 8]), interval=(low, low + 1), start=start))
    agents = [replace(agent, range=rng.choice([None, None, 3])) for agent in agents]
    return ddt.Instance(*rng.sample([0, 6], 2), agents, max_handovers=rng.choice([None, None, 2]))


def forge(rng, instance, bound):
    """It claims only the bound, or with None that there is no schedule."""
    problem = problem_of(instance)
    tick = tick_of(problem)
    teams = teams_of(problem)
    if rng.random() < 0.2:
        teams = [[name] for team in teams for name in team]
    is_tidy = problem.places is None and rng.random() < 0.7
    certificate = {
        "format": "ddt-certificate/4",
        "status": "infeasible" if bound is None else "unknown",
        "legs": None,
        "unit": str(tick),
        "bound": None if bound is None else str(bound / tick),
        "teams": list(map(list, teams)),
        "ranges": [agent.name for agent in instance.agents if agent.range],
        "tidy": dict(levels_of(problem)) if is_tidy else None,
        "steps": [],
    }
    graph, arcs = build_graph(problem, certificate, tick, bound)
    cases = [OpenCase(arcs)]
    while cases:
        case = cases.pop()
        step = _random_step(rng, graph, case) if len(certificate["steps"]) < 6 else None
        if step is None:
            step = _closing_step(rng, graph, case)
        else:
            cases += apply_step(graph, case, step, print)
        certificate["steps"].append(step)
    return certificate


def _random_prices(rng, graph, with_ranges):
    scale = max(0, graph.latest) // rng.choice([1, 4, 20])
    quotas = [team.names[0] for team in graph.teams] + [None]
    rng.shuffle(quotas)
    prices = [[quota, str(rng.choice([0, rng.randint(0, scale)]))] for quota in quotas]
    fields = {"unit": f"1/{rng.randint(1, 3)}", "prices": prices}
    if with_ranges:
        fields["range_prices"] = [[team.names[0], rng.randint(0, 2)] for team in graph.teams if rng.random() < 0.5]
        fields["head_starts"] = [[vertex, rng.randint(0, scale)] for vertex in graph.problem.vertices]
    return fields


def _random_step(rng, graph, case):
    """One that closes no case, or None."""
    problem = graph.problem
    inner = [name for vertex, name in enumerate(problem.vertices) if vertex not in (problem.source, problem.target)]
    lone = [team.names[0] for team in graph.teams if len(team.names) == 1]
    ranged = [team.names[0] for team in graph.teams if team.range is not None]
    rule = rng.choice(["drop", "drop", "list", "list", "handover", "handover", "boards", "alights", None])
    if rule == "drop":
        return {"rule": rule, **_random_prices(rng, graph, with_ranges=True)}
    if rule == "list" and ranged and not case.handovers:
        fields = _random_prices(rng, graph, with_ranges=True)
        del fields["head_starts"]
        return {"rule": rule, **fields, "agents": rng.sample(ranged, rng.randint(1, len(ranged)))}
    if rule == "handover" and inner:
        return {"rule": rule, "vertex": rng.choice(inner)}
    if rule in ("boards", "alights") and lone:
        return {"rule": rule, "agent": rng.choice(lone), "vertices": rng.sample(problem.vertices, 2)}
    return None


def _closing_step(rng, graph, case):
    for _ in range(3):
        step = {"rule": "close", **_random_prices(rng, graph, with_ranges=True)}
        if CheapestPaths(case, PriceList(graph, step)).slack < 0:
            return step
    step = {"rule": "labels", **_random_prices(rng, graph, with_ranges=False), "labels": []}
    step["counted"] = [quota for quota, _ in step["prices"] if rng.random() < 0.2]
    step |= {"waits": rng.random() < 0.5, "reach": rng.random() < 0.7}
    if not step["reach"]:  # a free seat would be refunded even at the target
        step["prices"] = [[quota, 0] for quota, _ in step["prices"]]
    for node, labels in _labels_that_are_missed(LabelProof(graph, case.arcs, step), case.arcs).items():
        carrier = None if node < graph.ground else graph.teams[node // graph.ground - 1].names[0]
        written = [[str(time), travel, f"{free:x}"] for time, travel, free in labels]
        step["labels"].append([graph.problem.vertices[graph.vertex_of(node)], carrier, written])
    return step


def _labels_that_are_missed(proof, arcs):
    """All states that are not too late, but for those that an earlier one covers, and for the arrivals."""
    problem = proof.graph.problem
    labels = defaultdict(list)
    waiting = [(problem.source, (0, 0, proof.seats.all))]
    while waiting:
        node, state = waiting.pop(0)
        if state is None or node == problem.target or proof.accounts_for(node, state):
            continue
        time, travel, free = state
        if not any(other[0] <= time and other[1] <= travel and not free & ~other[2] for other in labels[node]):
            labels[node].append(state)
            waiting += [(arc.head, proof.after(state, arc)) for arc in arcs if arc.tail == node]
    return labels


def edited(rng, instance, certificate):
    """With one change that a forger might try. It never lowers the claim."""
    data = copy.deepcopy(certificate)
    steps = data["steps"]
    step, at = rng.choice(steps), rng.randrange(len(steps))
    agent, vertex = rng.choice(instance.agents).name, rng.choice(instance.vertices)
    places = [place for each in steps for place in each.get("labels", ()) if place[2]]
    match rng.randrange(14):
        case 0 if step.get("prices"):
            rng.choice(step["prices"])[1] = rng.choice([-1, 0, rng.randrange(10**4)])
        case 1 if "prices" in step:
            step["prices"].append([rng.choice([agent, None]), rng.randrange(100)])
        case 2 if step["rule"] in ("drop", "close"):
            step[rng.choice(["head_starts", "range_prices"])] = [[rng.choice([vertex, agent]), rng.randrange(999)]] * 2
        case 3:
            split = rng.choice(
                [{"rule": "handover", "vertex": vertex}, {"rule": "boards", "agent": agent, "vertices": [vertex]}]
            )
            steps[at:at] = [split, {"rule": "close", "unit": 1, "prices": []}]
        case 4 if len(steps) > 1:
            del steps[at]
        case 5 if places:
            rng.choice(places)[2].pop()
        case 6 if places:
            rng.choice(rng.choice(places)[2])[2] = f"{rng.getrandbits(8):x}"
        case 7 if places:
            rng.choice(rng.choice(places)[2])[rng.randrange(2)] = rng.randrange(200)
        case 8 if "labels" in step:
            step["labels"].append([instance.target, rng.choice([None, agent]), [[0, 0, "ff"]]])
        case 9 if len(data["teams"]) > 1:
            data["teams"][0] += data["teams"].pop()
        case 10:
            rng.shuffle(data["teams"])
        case 11:
            data["tidy"] = {name: rng.randrange(3) for name in instance.vertices if name != instance.source}
        case 12:
            steps.insert(at, {"rule": "list", "unit": 1, "prices": [], "agents": [agent]})
        case 13:
            data["ranges"] = data["ranges"][1:]
    return data


class Trial(NamedTuple):
    instance: ddt.Instance
    certificate: dict
    is_true: bool
    """Whether its claim is, by brute force."""
    is_proof: bool
    """Whether it must be accepted."""


def trials(seed=0):
    """An endless stream of them."""
    for number in count():
        rng = Random(f"forgery {seed} {number}")
        instance = crowded(rng) if number % 4 else crowded_line(rng)
        optimum = brute_force(instance)
        honest = forge(rng, instance, optimum)
        yield Trial(instance, honest, True, True)
        yield Trial(instance, edited(rng, instance, honest), True, False)
        if optimum is not None:
            yield from _with_schedules(rng, instance, honest, optimum)
            false = forge(rng, instance, rng.choice([None, optimum + 1, *[optimum + Fraction(1, 10**9)] * 4]))
            yield Trial(instance, honest | {"bound": f"{Fraction(honest['bound']) + Fraction(1, 99)}"}, False, False)
            for _ in range(4):
                yield Trial(instance, false, False, False)
                false = edited(rng, instance, false)


def _with_schedules(rng, instance, honest, optimum):
    """The optimal one, and others that pretend to be."""
    legs = [{"agent": leg.agent, "route": list(leg.route)} for leg in ddt.solve(instance, "enumerate").schedule.legs]
    yield Trial(instance, honest | {"status": "optimal", "legs": legs}, True, True)
    for _ in range(2 if legs else 0):
        changed = copy.deepcopy(legs)
        leg = rng.choice(changed)
        if rng.random() < 0.6:
            leg["agent"] = rng.choice(instance.agents).name
        else:
            leg["route"][rng.randrange(len(leg["route"]))] = rng.choice(instance.vertices)
        time = ddt.check(instance, ddt.Schedule(changed)).time
        status = rng.choice(["optimal", "feasible"])
        is_true = time is not None and (status == "feasible" or time == optimum)
        yield Trial(instance, honest | {"status": status, "legs": changed}, is_true, False)
