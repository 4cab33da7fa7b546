"""The checker on loading, range, returns and arcs, in both forms of schedule."""

from dataclasses import replace
from random import Random

import pytest
from cases import cases_with_terms
from oracle import steps
from ring_cases import RING, legs, moves, ring

import ddt
from ddt import Agent, Instance, Leg, Schedule


def test_loading_begins_at_the_pickup_once_both_are_there():
    [leg] = ddt.check(ring(loading=2, start="u"), legs("van st")).schedule.legs
    assert (leg.pickup, leg.dropoff) == (1, 4)


@pytest.mark.parametrize(
    ("terms", "schedule", "time"),
    [
        ({"loading": 2}, legs("van sut"), 4),
        ({"loading": 2}, legs("van su", "van ut"), 6),
        ({"loading": 2}, moves("van su 2", "van ut 3"), 4),
        ({"loading": 2}, moves("bike su 0", "van ut 3"), 4),
        ({"loading": 2}, moves("van su 2", "van us 3 empty", "van su 4 empty", "van ut 7"), 8),
        ({"range": 2}, legs("van sut"), 2),
        ({"range": 3, "start": "u", "returns": True}, legs("van st"), 2),
        ({"range": 2, "start": "s", "returns": True}, moves("van st 0", "van ts 1 empty"), 1),
        ({"arcs": RING, "start": "u"}, legs("van sut"), 4),
    ],
)
def test_good_schedules(terms, schedule, time):
    assert ddt.check(ring(**terms), schedule).time == time


@pytest.mark.parametrize(
    ("terms", "schedule", "message"),
    [
        ({"loading": 2}, Schedule([Leg("van", ["s", "t"], 0, 1)]), "loads for 2 and arrives only at 3"),
        ({"loading": 2}, moves("van st 1"), "loading takes 2 and ends only at 2"),
        ({"loading": 2}, moves("bike su 0", "van ut 2"), "ends only at 3"),
        ({"loading": 2, "start": "u"}, moves("van us 0 empty", "van st 2"), "ends only at 3"),
        ({"loading": 2}, moves("van su 2", "van us 3 empty", "van su 4 empty", "van ut 6"), "ends only at 7"),
        ({"loading": 2}, moves("van su 2", "bike us 3", "bike su 4", "van ut 6"), "ends only at 7"),
        ({"range": 1}, legs("van sut"), "it travels 2 in all, but its range is 1"),
        ({"range": 1}, legs("van su", "van ut"), "travels 2"),
        ({"range": 1, "start": "u"}, legs("van st"), "travels 2"),
        ({"range": 2}, legs("van su", "bike us", "van st"), "travels 3"),
        ({"range": 1}, moves("van st 0", "van tu 1 empty"), "travels 2"),
        ({"range": 2, "start": "u", "returns": True}, legs("van st"), "travels 3 in all, with the way back to 'u'"),
        ({"range": 1, "start": "s", "returns": True}, moves("van st 0"), "with the way back to 's'"),
        ({"range": 2, "start": "s", "returns": True, "arcs": RING}, legs("van su", "bike ut"), "travels 3"),
        ({"arcs": RING}, legs("van st"), "one-way for this agent, from 't' to 's'"),
        ({"arcs": RING}, moves("van us 0 empty", "van su 1", "van ut 2"), "one-way"),
    ],
)
def test_bad_schedules(terms, schedule, message):
    [violation] = ddt.check(ring(**terms), schedule).violations
    assert violation.agent == "van" and message in violation.message


def test_an_agent_with_a_range_hands_over_only_at_vertices():
    fast, slow = Agent("fast", 2, interval=(0, 4)), Agent("slow", 1, interval=(0, 4))
    schedule = Schedule([Leg("fast", [0, 3]), Leg("slow", [3, 4])])
    plain, limited = Instance(0, 4, [fast, slow]), Instance(0, 4, [replace(fast, range=3), slow])
    for form in (schedule, ddt.expand(plain, schedule)):
        assert ddt.check(plain, form)
        assert "with a range stops only at vertices" in ddt.check(limited, form).violations[0].message
    assert not ddt.check(limited, Schedule([Leg("slow", [0, 3]), Leg("fast", [3]), Leg("slow", [3, 4])]))


def test_expand_leaves_after_loading_and_brings_the_agent_home():
    instance = ring(loading=2, start="s", range=2, returns=True)
    assert ddt.expand(instance, legs("van st")).trips["van"] == (("s", "t", 2), ("t", "s", 3))


@pytest.mark.slow
def test_random_walks_fare_alike_in_both_forms_and_never_beat_the_optimum():
    rng, verdicts = Random(0), []
    for instance, optimum in cases_with_terms() * 2:
        choices = [(agent.name, u, v) for agent in instance.agents for u, v in steps(instance, agent)]
        place, walk = instance.source, []
        for _ in range(30):
            if place == instance.target or not (options := [c for c in choices if c[1] == place]):
                break
            name, u, place = rng.choice(options)
            route = walk.pop().route if walk and walk[-1].agent == name else [u]
            walk.append(Leg(name, [*route, place]))
        if place == instance.target:
            unlimited = replace(instance, agents=[replace(a, range=None, returns=False) for a in instance.agents])
            time = ddt.check(instance, Schedule(walk)).time
            assert time == ddt.check(instance, ddt.expand(unlimited, Schedule(walk))).time
            assert time is None or optimum <= time
            verdicts.append(time is None)
    assert 30 < sum(verdicts) < len(verdicts) - 30
