"""Handover places, a limit on handovers and late agents, in every method."""

import json
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from cases import EXAMPLES, REFERENCE, assert_solves, example, line
from oracle import best_in_order, brute_force, brute_force_carrying_again
from rule_cases import batteries_on_a_road, case_with_rules, cases_with_rules

import ddt
from ddt.methods.table import METHODS, find_method
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.relay import with_fewer_legs

ALL = [*METHODS, "cpsat-order+reduced", "milp-order+reduced"]
MUST_TAKE_THEM = {"auto", "search", "priced", "enumerate", "cpsat", "milp"} | {name for name in ALL if "-order" in name}
MUST_TAKE_THEM |= {"cpsat-flow", "milp-flow"}


def hold_to(method, cases):
    for instance, optimum in cases:
        if refused := instance.features - find_method(method).scope.features:
            assert method not in MUST_TAKE_THEM
            with pytest.raises(ddt.NotApplicableError, match=min(refused)):
                ddt.solve(instance, method)
        elif find_method(method).obstacle(instance) is None:
            assert_solves(method, instance, optimum)


@pytest.mark.parametrize("count", [21, pytest.param(140, marks=pytest.mark.slow)])
@pytest.mark.parametrize("method", ALL)
def test_takes_the_rules_or_refuses_them_by_name(method, count):
    hold_to(method, cases_with_rules(count))


@pytest.mark.slow
def test_the_rules_matter_in_the_cases_and_one_leg_for_each_agent_is_enough():
    cases = cases_with_rules(140)
    assert all(brute_force_carrying_again(instance) == optimum for instance, optimum in cases)
    without = {
        "places": lambda each: replace(each, handover_places=each.vertices),
        "limit": lambda each: replace(each, max_handovers=None),
        "ready": lambda each: replace(each, agents=[replace(agent, ready=None) for agent in each.agents]),
    }
    counts = {rule: sum(brute_force(eased(each)) != best for each, best in cases) for rule, eased in without.items()}
    legs = [ddt.solve(instance, "enumerate").schedule.legs for instance, optimum in cases if optimum]
    routes = [[vertex for leg in own for vertex in leg.route[1:]] for own in legs]
    counts["a vertex twice"] = sum(len(set(route)) < len(route) for route in routes)
    assert min(counts.values()) >= 5, counts


@pytest.mark.parametrize("method", sorted(MUST_TAKE_THEM | {"tree"}))
def test_the_route_goes_to_a_place_on_a_spur_and_back(method):
    agents = [ddt.Agent("van", 1, vertices=["s", "v", "hut"]), ddt.Agent("drone", 2, vertices=["hut", "v", "t"])]
    edges = [("s", "v", 4), ("v", "hut", 2), ("v", "t", 4)]
    result = assert_solves(method, ddt.Instance("s", "t", agents, edges=edges, handover_places=["hut"]), 9)
    assert [leg.route for leg in result.schedule.legs] == [("s", "v", "hut"), ("hut", "v", "t")]


@pytest.mark.parametrize("seeds", [(1171, 1241, 1670), pytest.param(range(2500), marks=pytest.mark.slow)])
@pytest.mark.parametrize("method", ["search", "priced"])
def test_a_fresh_battery_can_be_taken_at_a_place_that_the_same_agent_could_pass(method, seeds):
    for instance in map(batteries_on_a_road, seeds):
        assert_solves(method, instance, brute_force(instance))


@pytest.mark.parametrize("seed", [52937, 111820])
def test_highs_keeps_the_optimum_that_a_restart_would_cut_off(seed):
    instance = case_with_rules(seed)
    assert_solves("milp-order", instance, brute_force(instance))


@pytest.mark.parametrize("method", ["milp-flow", "milp-order", "cpsat-flow", "cpsat-order"])
def test_a_ready_time_far_below_every_ride_is_not_rounded_away(method):
    late = [ddt.Agent(f"late {ready}", 1, vertices=["s", "t", "far"], ready=ready) for ready in ("1/21", "1/7")]
    agents = [*late, ddt.Agent("punctual", 1, vertices=["s", "t"])]
    assert_solves(method, ddt.Instance("s", "t", agents, edges=[("s", "t", 0), ("t", "far", 10**15)]), 0)


@pytest.mark.parametrize("method", ["priced", "cpsat", "milp"])
def test_a_first_schedule_with_a_loop_makes_no_edge_a_bridge(method):
    """Merging legs to meet the limit sends the first schedule through the target, to `a`, and back."""
    agents = [
        ddt.Agent("X", 1, edges=[("s", "b"), ("s", "t"), ("t", "z"), ("z", "a")]),
        ddt.Agent("W", 1, edges=[("b", "a")]),
        ddt.Agent("Y", 2, edges=[("a", "z"), ("z", "t")]),
        ddt.Agent("D", 10, edges=[("s", "c"), ("c", "t")], range=1),
        ddt.Agent("E", 1, edges=[("s", "b"), ("b", "a"), ("a", "z")], range=2),
    ]
    edges = [(u, v, 10 if u + v == "st" else 1) for u, v in ("sb", "ba", "az", "zt", "st", "sc", "ct")]
    assert_solves(method, ddt.Instance("s", "t", agents, edges=edges, max_handovers=1), 3)


def test_a_given_order_may_have_more_agents_than_legs():
    rng = Random(0)
    for instance, _ in cases_with_rules(70):
        names = [agent.name for agent in instance.agents]
        for order in (names, names[::-1], rng.sample(names, len(names))):
            assert ddt.solve(instance, order=order).time == best_in_order(instance, order), instance.to_json()


def test_too_many_legs_are_merged_where_that_loses_least():
    instance = replace(line(0, 30, (1, 0, 30), (10, 10, 12), (5, 12, 30)), max_handovers=1)
    relay = with_fewer_legs(Areas(instance.numbered), [(0, [0, 1]), (1, [1, 2]), (2, [2, 3])])
    assert relay == [(0, [0, 1, 2]), (2, [2, 3])]


RELAY = line(0, 4, (1, 0, 1), (1, 1, 2), (1, 2, 3), (1, 3, 4), (9, "1/4", "1/2"))


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"max_handovers": 1}, "limit on handovers, but there is one with 3 handovers"),
        ({"handover_places": [1, 3]}, "also changes hands at '2'"),
        ({"handover_places": [1, 3], "max_handovers": 9}, "also changes hands at '2'"),
    ],
)
@pytest.mark.parametrize("method", ["auto", "milp-flow"])
def test_the_rule_that_leaves_no_schedule_is_named(method, rules, reason):
    result = ddt.solve(replace(RELAY, **rules), method)
    assert result.status == "infeasible" and reason in result.detail


def test_a_rule_is_not_blamed_for_a_range_or_for_a_false_claim(tmp_path):
    short = ddt.Instance(0, 4, [ddt.Agent("van", 1, interval=(0, 4), range=3)], max_handovers=0, handover_places=[2])
    assert "ranges are too short" in ddt.solve(short).detail
    (liar := tmp_path / "liar.py").write_text("import ddt\ndef no(instance):\n    return ddt.Result('infeasible')\n")
    with pytest.raises(ddt.MethodError, match="says infeasible"):
        ddt.solve(replace(RELAY, max_handovers=3), f"{liar}:no")


@pytest.mark.parametrize("rules", [{"max_handovers": 1}, {"handover_places": []}])
def test_a_formulation_that_lacks_a_rule_refuses_it(rules):
    instance = replace(example("figure"), **rules)
    with pytest.raises(ddt.NotApplicableError, match=next(iter(rules))):
        ddt.solve(instance, f"{EXAMPLES}/formulation.py:build")


@pytest.mark.parametrize("rules", [{"max_handovers": 1}, {"handover_places": []}])
def test_a_certificate_holds_only_under_its_own_rules(rules):
    instance = replace(example("figure"), **rules)
    assert ddt.verify(instance, ddt.certify(instance)[1])
    assert not ddt.verify(example("figure"), ddt.certify(instance)[1])
    assert not ddt.verify(instance, ddt.certify(example("figure"))[1])


@pytest.mark.reference
@pytest.mark.parametrize("method", ALL)
def test_the_small_reference_instances(method):
    rows = map(json.loads, (REFERENCE / "rules/small.jsonl").read_text().splitlines())
    hold_to(method, [(ddt.Instance.from_dict(row["instance"]), row["time"] and Fraction(row["time"])) for row in rows])


@pytest.mark.reference
@pytest.mark.parametrize("name", sorted(path.stem for path in (REFERENCE / "rules").glob("*.json")))
def test_the_large_reference_instances(name):
    answer = json.loads((REFERENCE / "rules-answers.json").read_text())[name]
    instance = ddt.read(REFERENCE / "rules" / f"{name}.json")
    if answer["status"] == "open":
        assert ddt.solve(instance, time_limit=5).schedule is not None
    else:
        result = ddt.solve(instance)
        assert result.status == "optimal" and result.time == pytest.approx(float(answer["time"]), rel=1e-7)
