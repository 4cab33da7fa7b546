"""Families on a line."""

from itertools import pairwise
from random import Random

from ddt.core.agent import Agent
from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.generators.hardness import partition_reduction


def line(rng: Random, agents: int) -> Instance:
    """Random intervals, about 8 over each point, the longer the slower. Slow agents close any gaps."""
    end = 100 * agents
    spans = []
    for _ in range(agents):
        length, middle = 40 * 80 ** rng.random(), rng.uniform(0, end)
        speed = max(1, round(380 / length**0.5 * rng.uniform(0.75, 1.25)))
        spans.append((max(0, round(middle - length / 2)), min(end, round(middle + length / 2)), speed))
    reach = 0
    for low, high, _ in [*sorted(spans), (end, end, 0)]:
        if low > reach:
            spans.append((reach, low, 1))
        reach = max(reach, high)
    return Instance(0, end, [Agent(f"a{index}", span[2], interval=span[:2]) for index, span in enumerate(spans)])


def band(rng: Random, thickness: int, agents: int) -> Instance:
    """Just that many agents over most points, and never more. One ends at a time, and the next begins soon after."""
    if agents < thickness or (thickness == 1 and agents > 1):
        raise InputError(
            f"a band of thickness {thickness} cannot have {agents} agents: "
            "it needs at least as many as its thickness, and two agents that meet have the thickness 2"
        )
    spans = []
    starts = [0] * thickness  # of the agents that cover the present point
    point = 0
    for _ in range(agents - thickness):
        point += rng.randint(20, 100)
        spans.append((starts.pop(rng.randrange(thickness)), point))
        point += rng.randint(1, 20)
        starts.append(point)
    end = point + rng.randint(20, 100)
    spans += [(start, end) for start in starts]
    fleet = []
    for index, (low, high) in enumerate(sorted(spans)):
        speed = max(1, round(2000 / (high - low) ** 0.5 * rng.uniform(0.75, 1.25)))  # the longer, the slower
        fleet.append(Agent(f"a{index}", speed, interval=(low, high)))
    return Instance(0, end, fleet)


def islands(rng: Random, slow: int, fast: int) -> Instance:
    """Short fast agents with gaps between them, and long slow ones that compete for the gaps."""
    points = [0]
    for index in range(2 * fast + 1):
        points.append(points[-1] + (rng.randint(20, 400) if index % 2 else rng.randint(5, 100)))
    end = points[-1]
    agents = [Agent(f"fast{index}", 100, interval=span) for index, span in enumerate(list(pairwise(points))[1::2])]
    for index in range(slow):
        middle, half = rng.randint(0, end), rng.randint(end // 8, end) if index else end
        agents.append(
            Agent(f"slow{index}", rng.randint(2, 30), interval=(max(0, middle - half), min(end, middle + half)))
        )
    return Instance(0, end, agents)


def lanes(rng: Random, slow: int, fast: int) -> Instance:
    """Like `islands`, but every slow agent covers the whole line, each at a speed of its own."""
    points = [0]
    for index in range(2 * fast + 1):
        points.append(points[-1] + (rng.randint(20, 60) if index % 2 else rng.randint(5, 30)))
    agents = [Agent(f"fast{index}", 100, interval=span) for index, span in enumerate(list(pairwise(points))[1::2])]
    agents += [Agent(f"slow{index}", 10 + index, interval=(0, points[-1])) for index in range(slow)]
    return Instance(0, points[-1], agents)


def partition(rng: Random, count: int, parts: int) -> Instance:
    """The hardness construction, for small random numbers."""
    return partition_reduction(partition_numbers(rng, count, parts), parts).instance


def partition_numbers(rng: Random, count: int, parts: int) -> list[int]:
    if parts < 2:
        raise InputError(f"there must be at least 2 parts, not {parts}")
    while sum(numbers := rng.sample(range(1, count + parts + 2), count)) % parts:
        pass
    return numbers
