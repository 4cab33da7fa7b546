"""The meetings and the tables of the order models."""

from random import Random

import ddt
from ddt.core.features import Feature
from ddt.generators.tricky import tricky
from ddt.generators.variants import with_terms
from ddt.models.data.legs import DEPOT, Legs
from ddt.models.data.travel import Travel
from ddt.models.data.whole_graph import WholeGraph


def legs_within(instance, horizon):
    travels = [Travel(instance.numbered, agent) for agent in range(len(instance.agents))]
    return Legs(WholeGraph(instance.numbered, travels), horizon, ddt.Limits())


def test_agents_meet_only_at_the_ends_of_their_legs_and_an_agent_with_a_range_has_a_table():
    handovers = 0
    for seed in range(30):
        rng = Random(seed)
        instance = with_terms(rng, tricky(rng), [Feature.LOADING, Feature.RANGE])
        legs = legs_within(instance, 10**30)
        assert all(instance.agents[agent].range is None for agent in legs.rides)
        for (giver, taker), vertices in legs.meetings.items():
            assert giver == DEPOT or set(vertices) <= set(legs.dropoffs[giver])
            assert taker == DEPOT or set(vertices) <= set(legs.pickups[taker])
        handovers += len(legs.agent_pairs)
    assert handovers > 50


def test_a_leg_stays_if_its_wait_its_loading_and_its_ride_just_meet_the_horizon():
    van = ddt.Agent("van", 1, vertices=[*"svt"], start="v", loading=2)
    instance = ddt.Instance("s", "t", [van], edges=[("s", "v", 3), ("v", "t", 1)])
    ticks = (3 + 2 + 4) // instance.numbered.tick
    assert legs_within(instance, ticks).agents == [0]
    assert legs_within(instance, ticks - 1).agents == []
