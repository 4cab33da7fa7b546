"""The harness with handover places, a limit on handovers and ready times."""

import json
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import inf
from random import Random

import pytest
from oracle import brute_force

import ddt
from ddt import Agent, Instance
from ddt.core.features import RULES, Feature
from ddt.generators import generate
from ddt.generators.rules import RULE_NAMES
from ddt.methods.table import Method, find_method
from ddt.validation import cross_check, fuzz
from ddt.validation.fuzzing import worst_case
from ddt.validation.fuzzing.cases import FEATURE_NAMES, Stream
from ddt.validation.fuzzing.doubles import fits_doubles, rounded_to_doubles
from ddt.validation.fuzzing.relations import RELATIONS, relations_for, vary
from ddt.validation.fuzzing.shrink import shrink
from ddt.validation.judging.independence import numbering_faults
from ddt.validation.running import entrants

LINE = Instance(
    0,
    6,
    [
        Agent("van", 1, interval=(0, 6)),
        Agent("bike", 2, interval=(1, 4)),
        Agent("drone", 4, interval=(2, 6), ready=Fraction(10, 3)),
    ],
    handover_places=[3],
    max_handovers=1,
)


def ignores_the_rules(instance):
    agents = [replace(agent, ready=None) for agent in instance.agents]
    return ddt.solve(replace(instance, agents=agents, handover_places=None, max_handovers=None), "search")


def test_asking_for_rules_changes_no_other_draw():
    kinds = Counter()
    for index in range(40):
        streams = (Stream(size="small", features=names) for names in (["range"], ["range", "ready"]))
        without, ruled = (stream.case(index).instance for stream in streams)
        assert replace(ruled, agents=[replace(agent, ready=None) for agent in ruled.agents]) == without
        kinds[Feature.READY in ruled.features] += 1
    assert min(kinds[True], kinds[False]) > 8


@pytest.mark.slow
@pytest.mark.parametrize("name", RULE_NAMES)
def test_a_solver_that_ignores_a_rule_fails_only_on_request(name):
    assert fuzz(["search", ignores_the_rules], count=15, size="small")
    [failure] = fuzz(["search", ignores_the_rules], count=40, size="small", features=[name]).failures
    assert failure.instance.features == {RULE_NAMES[name]} and len(failure.instance.agents) <= 2


@pytest.mark.slow
def test_the_text_form_and_a_plugin_that_was_not_named_are_skipped(monkeypatch):
    name = f"{__file__}:ignores_the_rules"
    monkeypatch.setattr(entrants, "METHODS", {"search": find_method("search")})
    monkeypatch.setattr(entrants, "plugins", lambda: dict[str, Method].fromkeys([name]))
    check = cross_check(LINE, external_text={"old": "false"})
    assert not check.findings and "named" in check.skipped[name]
    assert all(rule in check.skipped["old"] for rule in RULES)
    assert cross_check(LINE, ["search", name]).is_wrong(name)


@pytest.mark.parametrize("count", [25, pytest.param(500, marks=pytest.mark.slow)])
def test_the_relations_hold_for_the_true_optimum(count):
    stream, tried = Stream(size="small", family="tricky", features=FEATURE_NAMES), set()
    for instance in (stream.case(index).instance for index in range(count)):
        if not instance.features & RULES:
            continue
        before = inf if (time := brute_force(instance)) is None else time
        for relation in relations_for(instance):
            if variant := vary(instance, relation):
                tried.add(relation)
                after = inf if (time := brute_force(variant.instance)) is None else time
                assert after <= before if variant.may_gain else after == before * variant.factor, relation
                assert variant.instance.features <= instance.features
    assert tried == RELATIONS.keys() or count < 100


@pytest.mark.parametrize("family", ["line-4", "grid-3-3"])
@pytest.mark.parametrize("rule", sorted(RULES))
def test_the_shrinker_keeps_just_the_rule_that_is_needed(family, rule):
    small = shrink(generate(f"places-limit-ready-{family}"), lambda instance: rule in instance.features, inf)
    assert small.features == {rule} and not small.handover_places and not small.max_handovers


def test_the_shrinker_lowers_a_limit_so_that_it_goes_on_binding():
    def is_just_too_low(instance):
        if instance.max_handovers is None or brute_force(instance) is not None:
            return False
        return brute_force(replace(instance, max_handovers=instance.max_handovers + 1)) is not None

    chain = Instance(0, 5, [Agent(at, 1, interval=(at, at + 1)) for at in range(5)], max_handovers=3)
    assert len(shrink(chain, is_just_too_low, inf).agents) == 2


def test_the_worst_case_search_changes_each_rule_and_drops_none():
    changed = list(filter(None, (worst_case._changed(LINE, "any", Random(seed)) for seed in range(120))))
    assert all(each.features >= {Feature.PLACES, Feature.MAX_HANDOVERS} for each in changed)
    assert {each.max_handovers for each in changed} == {0, 1, 2}
    assert any(len(each.handover_places) == 2 for each in changed)
    assert len({agent.ready for each in changed for agent in each.agents}) > 2


def test_rounding_to_doubles_takes_the_rules_along():
    assert not fits_doubles(LINE)
    rounded = rounded_to_doubles(replace(LINE, handover_places=[Fraction(7, 3)]))
    saved = json.loads(rounded.to_json())
    assert fits_doubles(rounded) and saved["max_handovers"] == 1
    assert [*saved["handover_places"], saved["agents"][2]["ready"]] == pytest.approx([7 / 3, 10 / 3])


@pytest.mark.parametrize(
    ("field", "wrong", "fault"),
    [
        ("pickup_places", None, "it has other handover places"),
        ("pickup_places", frozenset([3]), "it has other handover places"),
        ("most_legs", 1, "it has another limit on handovers"),
        ("most_legs", None, "it has another limit on handovers"),
        ("ready_times", [0, 0, 0], "it misreads agent 'drone'"),
    ],
)
def test_a_rule_that_the_numbered_view_misreads_is_found(field, wrong, fault):
    instance = replace(LINE)
    assert not list(numbering_faults(instance))
    setattr(instance.numbered, field, wrong)
    assert list(numbering_faults(instance)) == [fault]
