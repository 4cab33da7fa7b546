"""The instance for each seed and index."""

from random import Random
from typing import Literal

from ddt.core.instance import Instance
from ddt.generators.families import generate
from ddt.generators.tricky import tricky

Starts = Literal["any", "free", "fixed"]

_SMALL = [
    "grid-3-3",
    "fixed-grid-3-3",
    "road-4-4",
    "line-4",
    "islands-2-2",
    "forest-3-4",
    "lattice-2-2",
    "sat-1",
    "partition-1-2",
]
_FAMILY_EVERY = 10


def draw_case(seed: int, index: int, starts: Starts) -> Instance:
    rng = Random(f"{seed}/{index}")
    if index % _FAMILY_EVERY == _FAMILY_EVERY - 1:
        instance = generate(_SMALL[index // _FAMILY_EVERY % len(_SMALL)], seed=rng.getrandbits(32))
        if starts == "any" or instance.has_fixed_starts == (starts == "fixed"):
            return instance
    return tricky(rng, fixed=None if starts == "any" else starts == "fixed")
