"""Solvers with one realistic fault each. Most solve a slightly wrong instance correctly."""

import sys
from dataclasses import replace
from fractions import Fraction

import ddt
from ddt.validation.fuzzing.drafts import as_draft, as_graph


def solve(draft):
    return ddt.solve(draft if isinstance(draft, ddt.Instance) else ddt.Instance(**draft), "search")


def untimed(result, rename=lambda name: name):
    legs = result.schedule and ddt.Schedule(ddt.Leg(rename(leg.agent), leg.route) for leg in result.schedule.legs)
    return ddt.Result(result.status, legs)


def with_agents(draft, agents):
    return draft | {"agents": list(agents)}


def boards_twice(instance):
    draft = as_draft(instance)
    copies = [agent | {"name": f"{agent['name']}#{copy}"} for agent in draft["agents"] for copy in range(2)]
    return untimed(solve(with_agents(draft, copies)), lambda name: name.partition("#")[0])


def treats_areas_as_induced(instance):
    draft = as_draft(instance)
    for agent in draft["agents"]:
        if "edges" in agent:
            agent["vertices"] = [end for edge in agent.pop("edges") for end in edge]
    return untimed(solve(draft))


def hands_over_only_at_starts(instance):
    """On a line, an agent takes over only where its interval begins."""
    if not instance.is_line or instance.has_fixed_starts or instance.source == instance.target:
        return solve(instance)
    sign = 1 if Fraction(instance.source) < Fraction(instance.target) else -1
    source, target = sign * Fraction(instance.source), sign * Fraction(instance.target)
    spans = {agent: sorted(sign * end for end in agent.interval) for agent in instance.agents}
    best = {source: (0, [])}
    for here in sorted({source, *(low for low, _ in spans.values())}):
        for agent, (low, high) in spans.items():
            for there in {target, *(other for other, _ in spans.values())}:
                if here in best and here == max(low, source) and here < there <= high:
                    time = best[here][0] + (there - here) / agent.speed
                    if there not in best or time < best[there][0]:
                        best[there] = time, [*best[here][1], ddt.Leg(agent.name, [sign * here, sign * there])]
    return ddt.Result("optimal", ddt.Schedule(best[target][1])) if target in best else ddt.Result("infeasible")


def drops_zero_length_edges(instance):
    """As a sparse matrix does. Here they become too long to take."""
    draft = as_graph(instance)
    result = solve(draft | {"edges": [(u, v, length or 10**99) for u, v, length in draft["edges"]]})
    return ddt.Result("infeasible") if (result.time or 0) > 10**70 else untimed(result)


def rounds_costs(instance):
    draft = as_graph(instance)
    return untimed(solve(draft | {"edges": [(u, v, round(length)) for u, v, length in draft["edges"]]}))


def uses_floats(instance):
    draft = as_draft(instance)
    return untimed(solve(with_agents(draft, (agent | {"speed": float(agent["speed"])} for agent in draft["agents"]))))


def ignores_waiting(instance):
    draft = as_draft(instance)
    return untimed(solve(with_agents(draft, (agent | {"start": None} for agent in draft["agents"]))))


def calls_a_time_out_optimal(instance):
    result = ddt.solve(instance, "search", time_limit=0)
    return untimed(replace(result, status="optimal") if result.schedule else result)


def right_value_wrong_schedule(instance):
    """The legs of a backward search, put in order but not turned round."""
    result = solve(instance)
    if result.schedule is None or len(result.schedule.legs) < 2:
        return result
    legs = [ddt.Leg(leg.agent, leg.route[::-1]) for leg in result.schedule.legs]
    return replace(result, schedule=ddt.Schedule(legs))


def merges_identical_agents(instance):
    draft = as_draft(instance)
    distinct = {repr(agent | {"name": ""}): agent for agent in draft["agents"]}
    return untimed(solve(with_agents(draft, distinct.values())))


def drops_dominated_agents(instance):
    """An agent inside the area of a faster one looks useless, but that one may be needed elsewhere."""
    draft = as_graph(instance)
    areas = [(agent, {frozenset(edge) for edge in agent.get("edges", ())}) for agent in draft["agents"]]
    kept = [a for a, own in areas if not any(own <= other and a["speed"] < b["speed"] for b, other in areas)]
    return solve(instance) if instance.has_fixed_starts else untimed(solve(with_agents(draft, kept)))


def uses_at_most_two_agents(instance):
    names = [agent.name for agent in instance.agents]
    orders = [[], *([a] for a in names), *([a, b] for a in names for b in names if a != b)]
    found = [result for order in orders if (result := ddt.solve(instance, order=order)).schedule]
    return ddt.Result("optimal", min(found, key=lambda r: r.time).schedule) if found else ddt.Result("infeasible")


def forgets_source_equals_target(instance):
    return ddt.Result("infeasible") if instance.source == instance.target else solve(instance)


def overstates_its_bound(instance):
    """The greedy time of a subproblem is no lower bound."""
    result = ddt.solve(instance, "search", time_limit=0)
    return ddt.Result("unknown", lower_bound=result.time) if result.status == "feasible" else result


def crashes_without_a_solution(instance):
    result = solve(instance)
    return ddt.Result("optimal", ddt.Schedule(result.schedule.legs))


FAULTY = [
    boards_twice,
    treats_areas_as_induced,
    hands_over_only_at_starts,
    drops_zero_length_edges,
    rounds_costs,
    uses_floats,
    ignores_waiting,
    calls_a_time_out_optimal,
    right_value_wrong_schedule,
    merges_identical_agents,
    drops_dominated_agents,
    uses_at_most_two_agents,
    forgets_source_equals_target,
    overstates_its_bound,
    crashes_without_a_solution,
]

if __name__ == "__main__":
    print(globals()[sys.argv[1]](ddt.read(sys.argv[2])).to_json())
