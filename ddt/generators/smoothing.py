"""Any instance with few speeds, or with random noise on its numbers. The paper's open questions are about these."""

import math
from dataclasses import replace
from decimal import Context
from fractions import Fraction
from itertools import accumulate, pairwise
from random import Random

from ddt.core.agent import Agent
from ddt.core.instance import Instance

_DIGITS_OF_NOISE = 4  # that rounding keeps


def with_few_speeds(instance: Instance, most: int) -> Instance:
    """The speeds, in order, are split into that many classes of about one size. Each class gets its median."""
    speeds = sorted({agent.speed for agent in instance.agents})
    count = min(most, len(speeds))
    classes = [speeds[len(speeds) * index // count : len(speeds) * (index + 1) // count] for index in range(count)]
    median = {speed: members[len(members) // 2] for members in classes for speed in members}
    return replace(instance, agents=tuple(replace(agent, speed=median[agent.speed]) for agent in instance.agents))


def perturbed(rng: Random, instance: Instance, sigma: float) -> Instance:
    """Each length and each speed times exp(sigma Z), with its own standard normal Z. Who meets whom stays the same."""
    rounding = Context(prec=_DIGITS_OF_NOISE + max(1, math.ceil(-math.log10(sigma))))

    def noisy(number: Fraction) -> Fraction:
        product = number * Fraction(math.exp(rng.gauss(0, sigma)))
        return Fraction(rounding.divide(product.numerator, product.denominator))

    agents = tuple(replace(agent, speed=noisy(agent.speed)) for agent in instance.agents)
    if not instance.is_line:
        return replace(instance, agents=agents, edges=tuple((u, v, noisy(length)) for u, v, length in instance.edges))
    points = sorted(map(Fraction, instance.vertices))
    gaps = [noisy(right - left) for left, right in pairwise(points)]
    moved = dict(zip(points, accumulate(gaps, initial=points[0]), strict=True))
    source, target = moved[Fraction(instance.source)], moved[Fraction(instance.target)]
    places = None if instance.handover_places is None else [moved[Fraction(at)] for at in instance.handover_places]
    fleet = [_on_moved_points(agent, moved) for agent in agents]
    names = {str(moved[Fraction(vertex)]): own for vertex, own in instance.names.items()}
    return Instance(source, target, fleet, handover_places=places, max_handovers=instance.max_handovers, names=names)


def _on_moved_points(agent: Agent, moved: dict[Fraction, Fraction]) -> Agent:
    assert agent.interval is not None
    low, high = agent.interval
    start = None if agent.start is None else str(moved[Fraction(agent.start)])
    return replace(agent, interval=(moved[low], moved[high]), start=start)
