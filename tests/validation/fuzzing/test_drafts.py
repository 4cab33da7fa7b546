"""No edit of an instance loses a field that it does not know."""

from dataclasses import replace
from math import inf
from random import Random

import pytest

from ddt import Agent, Instance
from ddt.generators import generate
from ddt.validation.fuzzing import worst_case
from ddt.validation.fuzzing.doubles import rounded_to_doubles
from ddt.validation.fuzzing.drafts import as_draft, as_graph
from ddt.validation.fuzzing.relations import RELATIONS, vary
from ddt.validation.fuzzing.shrink import shrink


@pytest.fixture(
    params=[
        "line-10",
        "fixed-line-4",
        "grid-3-10",
        "fixed-grid-3-3",
        "loading-range-one-way-fixed-grid-3-3",
        "places-limit-ready-line-4",
    ]
)
def instance(request, monkeypatch):
    """From here on, every agent has one more key, and none is built from a dictionary that lacks it."""
    drawn = replace(generate(request.param), time_unit="s")
    to_dict, from_dict = Agent.to_dict, Agent.from_dict

    def with_cargo(data, *what):
        assert data.get("cargo") == 7
        return from_dict({key: value for key, value in data.items() if key != "cargo"}, *what)

    monkeypatch.setattr(Agent, "to_dict", lambda agent: to_dict(agent) | {"cargo": 7})
    monkeypatch.setattr(Agent, "from_dict", with_cargo)
    return drawn


def assert_all_kept(edited):
    assert {each.time_unit for each in edited} == {"s"}


def test_the_drafts_and_the_relations(instance):
    variants = filter(None, (vary(instance, relation) for relation in RELATIONS))
    assert_all_kept([Instance(**as_graph(instance)), *(variant.instance for variant in variants)])
    assert Instance(**as_draft(instance)) == replace(instance, positions={}, crs=None)


def test_the_shrinker(instance):
    tried = []
    shrink(instance, lambda smaller: tried.append(smaller) or len(smaller.agents) > 2, inf)
    assert_all_kept(tried)


def test_the_changes_towards_a_worst_case(instance):
    assert_all_kept(filter(None, (worst_case._changed(instance, "any", Random(seed)) for seed in range(80))))


def test_rounding_to_doubles(instance):
    thirds = tuple(replace(agent, speed=agent.speed / 3 / 7) for agent in instance.agents)
    assert_all_kept([rounded_to_doubles(replace(instance, agents=thirds))])
