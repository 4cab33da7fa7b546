"""Instances in which agents truly compete, so that the best use of one depends on all the others.

They come with ties, twins, zero lengths, near-ties, speeds of 17 digits and mixed starts, in shuffled order.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate, pairwise, product
from random import Random
from typing import Any

from ddt.core.instance import Instance

Draft = dict[str, Any]
"""The arguments of `Instance`, with agents that have no names yet."""
Lengths = Callable[[int, int], Fraction]
"""Draws a length of about the given range."""

_FIXED_SHARE, _TWIN_SHARE = 0.35, 0.3
_FAST = (40, 100)
_MOST_WIDE = 6
_DETOUR = 300  # the length that joins an agent's scattered edges


def contest(rng: Random, shape: str, agents: int, fixed: bool | None = None) -> Instance:
    """An instance with that many agents, at least 3. `shape` is a key of `CONTESTS`."""
    has_twin = agents > 4 and rng.random() < _TWIN_SHARE
    draft = CONTESTS[shape](rng, max(3, agents) - has_twin, _lengths(rng))
    fleet = draft["agents"]
    _blur_speeds(rng, fleet)
    if rng.random() < _FIXED_SHARE if fixed is None else fixed:
        for agent in rng.sample(fleet, rng.choice([1, len(fleet) // 2, len(fleet)])):
            agent["start"] = _some_place(rng, agent)
    if has_twin:
        fleet.append(dict(rng.choice(fleet[:3])))
    rng.shuffle(fleet)
    draft["agents"] = [{"name": f"a{index}", **agent} for index, agent in enumerate(fleet)]
    if rng.random() < 0.5:
        draft["source"], draft["target"] = draft["target"], draft["source"]
    return Instance(**draft)


def _lengths(rng: Random) -> Lengths:
    style = rng.choice(["plain", "plain", "plain", "tied", "zeros", "nearly tied"])

    def draw(low: int, high: int) -> Fraction:
        if style == "plain":
            return Fraction(rng.randint(low, high))
        if style == "zeros":
            return Fraction(rng.randint(low, high) * (rng.random() > 0.15))
        hair = Fraction(rng.randint(0, 3), 10**15) if style == "nearly tied" else 0
        return rng.choice([low, (low + high) // 2, high]) + Fraction(hair)

    return draw


def _blur_speeds(rng: Random, fleet: list[Draft]) -> None:
    style = rng.choice(["round", "round", "round", "measured", "nearly tied", "nearly one"])
    for agent in fleet:
        if style == "measured":
            agent["speed"] *= rng.uniform(0.9, 1.1)
        elif style == "nearly one" and agent["speed"] < min(_FAST):  # so that every order ties, but for rounding
            agent["speed"] = 7 + Fraction(rng.randint(0, 40), 10**19)
        elif style == "nearly tied":
            agent["speed"] *= 1 + Fraction(rng.randint(0, 40), 10**22)


def _some_place(rng: Random, agent: Draft) -> Any:
    if "interval" in agent:
        low, high = agent["interval"]
        return low + (high - low) * Fraction(rng.randint(0, 8), 8)
    return rng.choice(agent["vertices"] if "vertices" in agent else rng.choice(agent["edges"]))


def _wide_speeds(rng: Random, agents: int) -> list[int]:
    """Fewer wide agents than there are gaps between the others."""
    count = min(_MOST_WIDE, max(2, rng.randint(agents // 4, agents // 2)))
    top = rng.choice([4, 12, 30])
    return [rng.randint(2, top) for _ in range(count)]


def _wide_span(rng: Random, last: int, is_first: bool) -> tuple[int, int]:
    if is_first or rng.random() < 0.5:
        return 0, last
    length = rng.randint(max(1, last // 2), last)
    low = rng.randint(0, last - length)
    return low, low + length


def _islands(rng: Random, agents: int, length: Lengths) -> Draft:
    speeds = _wide_speeds(rng, agents)
    stretches = 2 * (agents - len(speeds)) + 1
    steps = (length(20, 200) if index % 2 else length(5, 60) for index in range(stretches))
    points = list(accumulate(steps, initial=Fraction(0)))
    fleet: list[Draft] = []
    for index, speed in enumerate(speeds):
        low, high = _wide_span(rng, stretches, index == 0)
        fleet.append({"speed": speed, "interval": (points[low], points[high])})
    fleet += [{"speed": rng.choice(_FAST), "interval": span} for span in list(pairwise(points))[1::2]]
    return {"source": 0, "target": points[-1], "agents": fleet}


def _strip(rng: Random, agents: int, length: Lengths, rows: int) -> Draft:
    """A grid that is longer than it is wide. Each fast agent has a bit of one row, between two gaps."""
    speeds = _wide_speeds(rng, agents)
    fast = agents - len(speeds)
    islands = max(1, fast * 2 // (rows + 1))
    last = 2 * islands + 1

    def at(column: int, row: int) -> int:
        return column * rows + row

    edges = [
        (at(column, row), at(column + 1, row), length(20, 200) if column % 2 else length(5, 60))
        for column, row in product(range(last), range(rows))
    ]
    edges += [(at(c, row), at(c, row + 1), length(1, 12)) for c, row in product(range(last + 1), range(rows - 1))]
    fleet: list[Draft] = []
    for index, speed in enumerate(speeds):
        low, high = _wide_span(rng, last, index == 0)
        top, bottom = _wide_span(rng, rows - 1, index == 0)
        area = [at(*place) for place in product(range(low, high + 1), range(top, bottom + 1))]
        fleet.append({"speed": speed, "vertices": area})
    for index in range(fast):
        column, row = 2 * (index % islands) + 1, rng.randrange(rows)
        own = [(at(column, row), at(column + 1, row))]
        if row and rng.random() < 0.4:
            own.append((at(column, row), at(column, row - 1)))
        fleet.append({"speed": rng.choice(_FAST), "edges": own})
    return {"source": 0, "target": at(last, rows - 1), "edges": edges, "agents": fleet}


def _layered(rng: Random, agents: int, length: Lengths) -> Draft:
    """Each layer has a few gates side by side. An agent owns gates in layers far apart, joined by long detours."""
    layers = max(2, min(8, agents * 2 // 3))
    edges: list[tuple[str, str, Fraction]] = []
    fleet: list[Draft] = []
    for agent in range(agents):
        own: list[tuple[str, str, Fraction]] = []
        gates = sorted({agent % layers, *rng.sample(range(layers), 1 if agent >= layers else 2)})
        for layer in gates:
            gate = f"g{layer}.{agent}"
            own += [(f"s{layer}", gate, length(2, 20)), (gate, f"s{layer + 1}", length(2, 20))]
        own += [(f"g{a}.{agent}", f"g{b}.{agent}", Fraction(_DETOUR * (b - a))) for a, b in pairwise(gates)]
        edges += own
        fleet.append({"speed": rng.choice([1, 1, 2, 3]), "edges": [edge[:2] for edge in own]})
    return {"source": "s0", "target": f"s{layers}", "edges": edges, "agents": fleet}


CONTESTS: dict[str, Callable[[Random, int, Lengths], Draft]] = {
    "islands": _islands,
    "ladder": lambda rng, agents, length: _strip(rng, agents, length, rows=2),
    "grid": lambda rng, agents, length: _strip(rng, agents, length, rows=3),
    "layered": _layered,
}
