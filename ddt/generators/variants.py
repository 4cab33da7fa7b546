"""Any instance with other starts, or with speeds as a program would print them."""

from dataclasses import replace
from random import Random
from typing import Literal

from ddt.core.agent import Agent
from ddt.core.instance import Instance

StartKind = Literal["free", "fixed", "mixed"]

_MIXED_SHARE = 0.1


def with_starts(rng: Random, instance: Instance, kind: StartKind) -> Instance:
    """A random start for every agent, for a tenth of them, or for none."""
    count = len(instance.agents)
    chosen = {"free": 0, "fixed": count, "mixed": min(count, max(1, round(_MIXED_SHARE * count)))}[kind]
    starts = {index: _some_start(rng, instance, index) for index in sorted(rng.sample(range(count), chosen))}
    return _with_agents(instance, [replace(agent, start=starts.get(at)) for at, agent in enumerate(instance.agents)])


def with_measured_speeds(rng: Random, instance: Instance) -> Instance:
    """Each speed times a float from 0.9 to 1.1, so that it has 16 or 17 digits."""
    agents = [replace(agent, speed=agent.speed * rng.uniform(0.9, 1.1)) for agent in instance.agents]  # type: ignore[arg-type]
    return _with_agents(instance, agents)


def _some_start(rng: Random, instance: Instance, agent: int) -> str:
    interval = instance.agents[agent].interval
    if interval is None:
        return instance.vertices[rng.choice(instance.numbered.areas[agent])]
    low, high = interval
    return str(low + rng.randint(0, int(high - low)))


def _with_agents(instance: Instance, agents: list[Agent]) -> Instance:
    return replace(instance, agents=tuple(agents))
