"""The checker on handover places, the limit on handovers and ready times, in both forms of schedule."""

from dataclasses import replace
from random import Random

import pytest
from oracle import brute_force, steps
from ring_cases import legs, moves, ring

import ddt
from ddt import Agent, Instance, Leg, Schedule
from ddt.core.features import RULES, Feature
from ddt.generators.rules import with_rules
from ddt.generators.tricky import crowded
from ddt.generators.variants import with_terms

NOWHERE, AT_U = replace(ring(), handover_places=[]), replace(ring(), handover_places=["u"])
NEVER, ONCE = replace(ring(), max_handovers=0), replace(ring(), max_handovers=1)


@pytest.mark.parametrize(
    ("instance", "schedule", "time"),
    [
        (NOWHERE, legs("van sut"), 2),
        (NOWHERE, moves("van su 0", "van ut 5"), 6),
        (NOWHERE, legs("van sus", "bike st"), 3),
        (AT_U, legs("van su", "bike ut"), 2),
        (AT_U, moves("van su 0", "bike ut 1"), 2),
        (NEVER, legs("van sut"), 2),
        (NEVER, moves("van su 0", "van ut 5"), 6),
        (ONCE, legs("van su", "bike ut"), 2),
        (ONCE, moves("van su 0", "bike ut 1"), 2),
        (ring(ready=3), legs("van st"), 4),
        (ring(ready=3), moves("van st 3"), 4),
        (ring(ready=1), legs("bike su", "van ut"), 2),
        (ring(ready=3, loading=2), legs("van st"), 6),
        (ring(ready=3, loading=2), moves("van st 5"), 6),
        (ring(ready=3, start="u", range=2), legs("van st"), 5),
        (ring(ready=3, start="u", range=2), moves("van us 3 empty", "van st 4"), 5),
    ],
)
def test_good_schedules(instance, schedule, time):
    assert ddt.check(instance, schedule).time == time


@pytest.mark.parametrize(
    ("instance", "schedule", "message"),
    [
        (NOWHERE, legs("bike su", "van ut"), "at 'u', which is neither a handover place nor the source"),
        (NOWHERE, moves("bike su 0", "van ut 1"), "at 'u', which is neither a handover place nor the source"),
        (NOWHERE, legs("van su", "van ut"), "neither a handover place"),
        (NOWHERE, moves("van su 0", "van us 1 empty", "van su 2 empty", "van ut 3"), "neither a handover place"),
        (AT_U, legs("bike st", "van tut"), "at 't', which is neither"),
        (AT_U, moves("bike st 0", "van tu 1", "van ut 2"), "at 't', which is neither"),
        (NEVER, legs("bike su", "van ut"), "at 'u' in handover 1, but max_handovers is 0"),
        (NEVER, moves("bike su 0", "van ut 1"), "at 'u' in handover 1, but max_handovers is 0"),
        (NEVER, legs("bike su", "van us", "bike st"), "handover 1"),
        (NEVER, moves("van su 0", "van us 1 empty", "van su 2 empty", "van ut 3"), "handover 1"),
        (ONCE, legs("van su", "bike us", "van st"), "in handover 2, but max_handovers is 1"),
        (ONCE, moves("van su 0", "bike us 1", "van us 1 empty", "van st 2"), "in handover 2, but max_handovers is 1"),
        (ring(ready=3), Schedule([Leg("van", ["s", "t"], 2)]), "the agent is ready only at 3"),
        (ring(ready=3), moves("van st 2"), "the agent leaves at 2, but is ready only at 3"),
        (ring(ready=3, start="u"), Schedule([Leg("van", ["s", "t"], 3)]), "can be at 's' only at 4"),
        (ring(ready=3, start="u"), moves("van us 2 empty", "van st 3"), "leaves at 2, but is ready only at 3"),
        (ring(ready=3), moves("bike st 0", "van ut 0 empty"), "leaves at 0, but is ready only at 3"),
        (ring(ready=3, loading=2), Schedule([Leg("van", ["s", "t"], None, 5)]), "arrives only at 6"),
        (ring(ready=3, loading=2), moves("van st 4"), "loading takes 2 and ends only at 5"),
    ],
)
def test_bad_schedules(instance, schedule, message):
    [violation] = ddt.check(instance, schedule).violations
    assert violation.agent == "van" and message in violation.message


def test_on_a_line_a_place_counts_however_it_is_written():
    line = Instance(0, 4, [Agent("van", 1, interval=(0, 4)), Agent("bike", 2, interval=(0, 4))], handover_places=[2.5])
    assert ddt.check(line, Schedule([Leg("van", [0, "2.50"]), Leg("bike", ["10/4", 4])]))
    [violation] = ddt.check(line, Schedule([Leg("van", [0, 3]), Leg("bike", [3, 4])])).violations
    assert "neither a handover place" in violation.message


def test_a_late_agent_is_met_only_at_vertices():
    """Meeting it at 1 would beat the optimum of 4."""
    line = Instance(0, 4, [Agent("van", 1, interval=(0, 4)), Agent("bike", 2, interval=(0, 4), ready=2)])
    assert not ddt.check(line, Schedule([Leg("van", [0, 1]), Leg("bike", [1, 4])]))


def test_expand_lets_a_late_agent_leave_when_it_is_ready():
    assert ddt.expand(ring(ready=3, start="u"), legs("van st")).trips["van"] == (("u", "s", 3), ("s", "t", 4))
    assert ddt.expand(ring(ready=3, loading=1), legs("van st")).trips["van"] == (("s", "t", 4),)
    with pytest.raises(ddt.InputError, match="max_handovers is 0"):
        ddt.expand(NEVER, legs("van su", "bike ut"))


def random_walk(rng, instance):
    """Legs from the source to the target, or None."""
    choices = [(agent.name, u, v) for agent in instance.agents for u, v in steps(instance, agent)]
    place, walk = instance.source, []
    for _ in range(8):
        if not (options := [choice for choice in choices if choice[1] == place]):
            break
        name, u, place = rng.choice(options)
        route = walk.pop().route if walk and walk[-1].agent == name else [u]
        walk.append(Leg(name, [*route, place]))
        if place == instance.target:
            return Schedule(walk)
    return None


def test_random_walks_fare_alike_in_both_forms_and_never_beat_the_optimum():
    verdicts = []
    for seed in range(40):
        plain = with_terms(rng := Random(seed), crowded(rng, fixed=seed % 2), [Feature.LOADING])
        instance = with_rules(rng, plain, [Feature.READY, *rng.sample(sorted(RULES), 1)])
        unruled, optimum = replace(instance, handover_places=None, max_handovers=None), brute_force(instance)
        for walk in filter(None, (random_walk(rng, instance) for _ in range(10))):
            time = ddt.check(instance, walk).time
            assert time == ddt.check(instance, ddt.expand(unruled, walk)).time
            assert time is None or optimum <= time
            verdicts.append(time is None)
    assert 15 < sum(verdicts) < len(verdicts) - 15
