"""The harness with loading times, ranges and one-way arcs."""

import json
import sys
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import inf
from random import Random

import pytest
from cases import cases_with_terms
from oracle import brute_force

import ddt
from ddt import Agent, Instance
from ddt.core.features import Feature
from ddt.generators import generate
from ddt.methods.table import Method, find_method
from ddt.validation import cross_check, fuzz
from ddt.validation.fuzzing import worst_case
from ddt.validation.fuzzing.cases import Stream, features_for
from ddt.validation.fuzzing.doubles import fits_doubles, rounded_to_doubles
from ddt.validation.fuzzing.relations import relations_for, vary
from ddt.validation.fuzzing.shrink import shrink
from ddt.validation.running import entrants
from ddt.validation.running.entrants import find_entrants

ALL = "loading", "range", "one-way"


def ignores_range(instance):
    agents = [replace(agent, range=None, returns=False) for agent in instance.agents]
    return ddt.solve(replace(instance, agents=agents), "search")


def test_only_our_own_methods_get_the_terms_unasked():
    ours, mixed = find_entrants(["search"]), find_entrants(["search", ignores_range])
    assert (features_for(ours, None), features_for(mixed, None)) == ((*ALL, "places", "max-handovers", "ready"), ())
    assert (features_for(ours, "none"), features_for(mixed, "One-way, range")) == ((), ("range", "one-way"))


def test_an_unknown_feature_is_named(cli):
    run = cli("fuzz", "--features", "loading,oneway")
    assert run.exit_code == 2 and "'oneway'" in run.stderr and "'one-way'" in run.stderr


def test_a_case_has_only_the_terms_asked_for_and_is_otherwise_the_same():
    kinds = Counter()
    for index in range(40):
        plain, varied = (Stream(size="small", features=names).case(index).instance for names in ((), ["range"]))
        kinds[tuple(varied.features - {Feature.FIXED_STARTS})] += 1
        assert plain.to_dict()["format"] == "ddt/1" and (plain == varied or Feature.RANGE in varied.features)
    assert kinds.keys() == {(), (Feature.RANGE,)} and min(kinds.values()) > 10


@pytest.mark.slow
def test_a_solver_that_ignores_a_term_fails_only_on_request():
    assert fuzz(["search", ignores_range], count=15, size="small")
    [failure] = fuzz(["search", ignores_range], count=15, size="small", features=ALL).failures
    assert [agent.terms for agent in failure.instance.agents] == [["range"]]


def test_the_text_form_and_a_plugin_that_was_not_named_are_skipped(monkeypatch):
    name = f"{__file__}:ignores_range"
    monkeypatch.setattr(entrants, "METHODS", {"search": find_method("search")})
    monkeypatch.setattr(entrants, "plugins", lambda: dict[str, Method].fromkeys([name]))
    instance = Instance(0, 2, [Agent("drone", 1, interval=(0, 2), range=1)])
    check = cross_check(instance, external_text={"old": [sys.executable, "-c", "raise SystemExit(1)"]})
    assert not check.findings and "ddt-text/1" in check.skipped["old"] and "named" in check.skipped[name]
    assert cross_check(instance, ["search", name]).is_wrong(name)


@pytest.mark.parametrize("step", [5, pytest.param(1, marks=pytest.mark.slow)])
def test_the_relations_hold_for_the_true_optimum(step):
    tried = set()
    for instance, optimum in cases_with_terms()[::step]:
        for relation in relations_for(instance):
            if variant := vary(instance, relation):
                tried.add(relation)
                before, after = (inf if time is None else time for time in (optimum, brute_force(variant.instance)))
                assert after <= before if variant.may_gain else after == before * variant.factor, relation
                assert variant.instance.features <= instance.features
    assert tried == set(relations_for(generate("loading-range-one-way-grid-3-3")))


@pytest.mark.parametrize("term", ["loading", "range", "returns", "arcs"])
def test_the_shrinker_keeps_just_the_terms_that_are_needed(term):
    def has_it(instance):
        return any(term in agent.terms for agent in instance.agents)

    [agent] = shrink(generate("loading-range-one-way-fixed-grid-3-8"), has_it, inf).agents
    assert agent.terms == (["range", "returns"] if term == "returns" else [term])


def test_the_worst_case_search_changes_each_term():
    instance = generate("loading-range-one-way-grid-3-2")
    changed = filter(None, (worst_case._changed(instance, "any", Random(seed)) for seed in range(150)))
    pairs = [(instance.agents[1], agent) for each in changed for agent in each.agents if agent.name == "a1"]
    assert all(old.terms == new.terms for old, new in pairs)
    assert all(any(getattr(old, term) != getattr(new, term) for old, new in pairs) for term in pairs[0][0].terms)


@pytest.mark.parametrize(
    ("lengths", "most", "fits"), [((1, 2), 3, True), ((0.1, 0.2), 0.3, False), ((1, 2), 2.999999, False)]
)
def test_rounding_never_decides_whether_a_leg_is_in_range(lengths, most, fits):
    edges = [(0, 1, lengths[0]), (1, 2, lengths[1])]
    instance = Instance(0, 2, [Agent("drone", 1, vertices=[0, 1, 2], range=most)], edges=edges)
    rounded = rounded_to_doubles(instance)
    assert fits_doubles(instance) == fits and fits_doubles(rounded)
    assert sum(lengths) <= float(rounded.agents[0].range) < 1.001 * most


def test_a_change_of_unit_takes_the_terms_along():
    huge = Instance(0, 1, [Agent("van", 1, vertices=[0, 1], loading=10**17, range=2 * 10**17)], edges=[(0, 1, 10**17)])
    rounded = rounded_to_doubles(huge)
    [van], [(_, _, length)] = rounded.agents, rounded.edges
    assert (van.loading / length, van.range / length) == (1, Fraction(2)) and fits_doubles(rounded)


def test_with_doubles_every_case_has_plain_numbers():
    stream = Stream(3, numbers="doubles", features=ALL)
    for case in map(stream.case, [*range(40), 93]):  # the last was drawn with ranges below 1e-800
        amounts = [agent.get(key, 0) for agent in json.loads(case.instance.to_json())["agents"] for key in ALL[:2]]
        assert fits_doubles(case.instance) and not any(isinstance(amount, str) for amount in amounts)
