"""The reductions of the order models, and their first schedule."""

from fractions import Fraction

import pytest
from cases import assert_reference_answer, assert_solves, cases_with_terms, contested_cases, line, reference

import ddt
from ddt.generators import generate
from ddt.models.data.legs import DEPOT, Legs
from ddt.models.data.whole_graph import WholeGraph
from ddt.models.reduction import widening
from ddt.models.reduction.greedy import greedy_schedule
from ddt.models.reduction.subgraph import Subgraph
from ddt.models.running.scale import survey

ORDER = ["cpsat-order", "milp-order"]


def subgraph_of(instance):
    return Subgraph(instance.numbered, survey(instance.numbered, ddt.Limits()), ddt.Limits())


def best_time_on(legs):
    """Every sequence of agents and meetings that the model allows."""

    def finishes(agent, pickup, time, used):
        travel = legs.travels[agent]
        times = travel.times_from(pickup)
        for (giver, taker), vertices in legs.meetings.items():
            for v in vertices if giver == agent and taker not in used else ():
                if agent in legs.rides or (pickup, v) in legs.tables[agent]:
                    arrival = max(time, travel.ready[pickup]) + travel.loading + times[v]
                    yield from [arrival] if taker == DEPOT else finishes(taker, v, arrival, used | {taker})

    firsts = [taker for giver, taker in legs.meetings if giver == DEPOT]
    return min((time for first in firsts for time in finishes(first, legs.numbered.source, 0, {first})), default=None)


@pytest.mark.slow
def test_the_smallest_subgraph_that_may_hold_an_optimum_does():
    for instance, optimum in contested_cases() + cases_with_terms():
        if optimum:
            ticks = optimum // instance.numbered.tick
            assert best_time_on(Legs(subgraph_of(instance), ticks, ddt.Limits())) == ticks, instance.to_json()


@pytest.mark.parametrize("method", ORDER)
@pytest.mark.parametrize(
    ("agents", "optimum"),
    [
        ([{"speed": 2, "range": 1}, {"speed": 1}], "3/2"),
        ([{"speed": 2, "range": 1, "start": 0}, {"speed": 1}], "3/2"),
        ([{"speed": 2, "range": 1, "start": 2, "interval": (0, 2)}, {"speed": 1}], "2"),
        ([{"speed": 2, "start": 4, "interval": (0, 4)}, {"speed": 1}], "2"),
        ([{"speed": 3, "start": 3, "interval": (0, 3)}, {"speed": 1}], "4/3"),
        ([{"speed": 1, "range": 1}, {"speed": 1, "range": 1}], "2"),
    ],
)
def test_agents_meet_inside_the_faster_ones_area_if_it_has_a_range_or_a_start(method, agents, optimum):
    fleet = [ddt.Agent(f"a{index}", **{"interval": (0, 2), **agent}) for index, agent in enumerate(agents)]
    marker = ddt.Agent("marker", "1/100", interval=(0, 1))  # it makes 1 a vertex
    assert_solves(f"{method}+reduced", ddt.Instance(0, 2, [*fleet, marker]), Fraction(optimum))


@pytest.mark.parametrize("method", ORDER)
def test_agents_meet_where_the_faster_one_has_the_edge_only_the_other_way(method):
    fast = ddt.Agent("fast", 2, arcs=[("v", "s"), ("s", "t"), ("t", "v"), ("v", "t")])
    edges = [("s", "v", 1), ("v", "t", 2), ("s", "t", 100)]
    assert_solves(
        f"{method}+reduced", ddt.Instance("s", "t", [fast, ddt.Agent("slow", 1, vertices=["s", "v"])], edges=edges), 2
    )


def test_both_reductions_shrink_a_road():
    instance = generate("road-20-300")
    subgraph, found = subgraph_of(instance), survey(instance.numbered, ddt.Limits())
    whole = WholeGraph(instance.numbered, found.travels)
    sizes = [
        sum(map(len, Legs(kept, horizon, ddt.Limits()).meetings.values()))
        for kept, horizon in ((whole, found.ceiling), (subgraph, found.ceiling), (subgraph, found.floor * 21 // 20))
    ]
    assert sizes[0] > 2 * sizes[1] > 4 * sizes[2] > 0


@pytest.mark.parametrize("method", ORDER)
@pytest.mark.parametrize("has_first_schedule", [True, False])
def test_the_horizon_widens_until_it_holds_the_optimum(method, has_first_schedule, monkeypatch):
    horizons, build = [], widening.WideningStrategy.build
    monkeypatch.setattr(widening, "_FIRST_RIDES", 1)
    monkeypatch.setattr(widening, "_GROWTH", 1)
    monkeypatch.setattr(widening.WideningStrategy, "build", lambda *given: horizons.append(given[1]) or build(*given))
    if not has_first_schedule:
        monkeypatch.setattr(widening, "greedy_schedule", lambda *_: None)
    cases = contested_cases()[::8] + cases_with_terms()[::12]
    for instance, optimum in cases:
        assert_solves(f"{method}+reduced", instance, optimum)
    assert len(horizons) > 1.5 * len(cases)


def test_the_first_schedule_keeps_every_rule():
    feasible = found = 0
    for instance, optimum in contested_cases() + cases_with_terms():
        subgraph = subgraph_of(instance)
        schedule = greedy_schedule(instance.numbered, subgraph.travels, subgraph.to_go, ddt.Limits())
        assert schedule is None or ddt.check(instance, schedule).time >= optimum
        feasible, found = feasible + (optimum is not None), found + (schedule is not None)
    assert found > 0.9 * feasible


@pytest.mark.parametrize("method", ORDER)
def test_a_model_that_is_handed_out_is_not_reduced(method):
    model = ddt.Model(line(0, 2, (4, 0, 2), (1, 1, 2)), method)
    model.native.add(model.follows("a0", "a1") == 1)
    assert model.solve().time == Fraction(5, 4)


@pytest.mark.reference
@pytest.mark.parametrize("method", ORDER)
@pytest.mark.parametrize("name", ["road-piedmont-20", "road-campinas-60", "road-manhattan-150", "road-rome-200"])
def test_the_order_models_prove_real_roads(method, name):
    assert_reference_answer(name, ddt.solve(reference(name), method))
