"""Roads that are short enough to list every schedule on them."""

from itertools import pairwise
from random import Random

import pytest

from ddt import Agent, Instance

STOPS = range(6)


def random_road(seed, with_terms):
    """A van and a slower bike cover the whole road, and two drones a short part each. The van is often wanted twice."""
    rng = Random(seed)

    def loading():
        return rng.choice([None, "1/4"]) if with_terms else None

    agents = [Agent("van", 4, vertices=STOPS, loading=loading()), Agent("bike", 3, vertices=STOPS)]
    for name in ("drone", "other drone"):
        first = rng.randint(0, 3)
        area = range(first, first + rng.randint(2, 3))
        its_range = rng.choice([None, 6]) if with_terms else None
        agents.append(Agent(name, rng.randint(8, 20), vertices=area, loading=loading(), range=its_range))
    rules = {}
    if with_terms:
        rules["handover_places"] = None if seed % 3 else rng.sample(STOPS, 3)
        rules["max_handovers"] = None if seed % 2 else 1
    edges = [(u, v, rng.randint(2, 6)) for u, v in pairwise(STOPS)]
    return Instance(STOPS[0], STOPS[-1], agents, edges=edges, **rules)


@pytest.fixture(scope="session")
def plain_roads():
    return [random_road(seed, with_terms=False) for seed in range(8)]


@pytest.fixture(scope="session")
def roads_with_terms():
    return [random_road(seed, with_terms=True) for seed in range(14)]
