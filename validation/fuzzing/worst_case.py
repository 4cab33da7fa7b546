"""The instance on which a heuristic does worst: change one thing at a time, and keep what hurts it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from time import perf_counter
from typing import Any

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.numbers import exact
from ddt.validation.crosscheck import run_all
from ddt.validation.fuzzing.cases import Stream
from ddt.validation.fuzzing.doubles import Numbers, allows, rounded_to_doubles
from ddt.validation.fuzzing.drafts import (
    AMOUNTS,
    Draft,
    as_draft,
    if_valid,
    newcomer,
    with_agent,
    with_area,
    with_length,
)
from ddt.validation.fuzzing.report import FuzzReport
from ddt.validation.fuzzing.shrink import shrink
from ddt.validation.isolation import Runner
from ddt.validation.judging.ratios import ratio_of
from ddt.validation.running.entrants import Entrant, find_entrants
from ddt.validation.running.runs import Subject

_FACTORS = [Fraction(1, 10), Fraction(1, 2), Fraction(4, 5), Fraction(5, 4), Fraction(2), Fraction(10)]
_MOST_AGENTS = 12
_CLIMBERS, _STEPS_PER_CASE = 4, 4
_KEPT_SHARE = 0.99  # of its excess over 1, the ratio keeps this much while the instance shrinks
_SHRINK_SECONDS = 15

ProgressBar = Callable[[Iterable[int], int, str], Iterable[int]]


@dataclass(frozen=True)
class WorstCase:
    method: str
    ratio: float
    instance: Instance

    def to_dict(self) -> dict[str, Any]:
        ratio = None if math.isinf(self.ratio) else self.ratio
        return {"method": self.method, "ratio": ratio, "agents": len(self.instance.agents)}


def hunt_worst_cases(
    found: FuzzReport, entrants: Sequence[Entrant], limits: Limits, stream: Stream, search_with: ProgressBar | None
) -> Iterator[WorstCase]:
    """Each heuristic's worst instance. With a progress bar to search with, it is made worse from there.

    Without a search, there is none for a method that was always optimal, or for a formulation that ran out of time.
    """
    for heuristic in (each.method for each in found.ratios() if each.has_worst_case or search_with is not None):
        ratio_at = {index: ratio for index, check in enumerate(found.checks) if (ratio := ratio_of(check, heuristic))}
        first, *others = sorted(ratio_at, key=lambda index: -ratio_at[index])
        worst = WorstCase(heuristic, ratio_at[first], stream.case(first).instance)
        if search_with is not None:
            small = [index for index in others if found.sizes[index][0] == "small"]
            seeds = [stream.case(index).instance for index in [first, *small][:_CLIMBERS]]
            [entrant] = (each for each in entrants if each.name == heuristic)
            steps = range(_STEPS_PER_CASE * len(found.checks))
            with Runner() as runner:
                climbed = _climb(runner, entrant, limits, stream, seeds, search_with(steps, len(steps), "changes"))
            worst = climbed or worst
        yield worst


def _climb(
    runner: Runner, heuristic: Entrant, limits: Limits, stream: Stream, seeds: Iterable[Instance], steps: Iterable[int]
) -> WorstCase | None:
    """Hill climbing from each seed in turn, with `auto` for the optima. None if no seed has a ratio."""
    method, numbers, rng = heuristic.name, stream.numbers, Random(stream.seed)
    entrants = [heuristic, *find_entrants(["auto"])]

    def measure(instance: Instance) -> WorstCase | None:
        if not allows(numbers, instance):
            return None
        check = run_all(runner, Subject("the worst case", instance), entrants, limits)
        ratio = ratio_of(check, method)
        return None if ratio is None else WorstCase(method, ratio, instance)

    if not (climbers := list(filter(None, map(measure, seeds)))):
        return None
    for step in steps:
        turn = step % len(climbers)
        changed = _changed(climbers[turn].instance, numbers, rng)
        if changed and (found := measure(changed)) and found.ratio >= climbers[turn].ratio:
            climbers[turn] = found
    worst = max(climbers, key=lambda climber: climber.ratio)
    least = 1 + (worst.ratio - 1) * _KEPT_SHARE

    def is_still_bad(instance: Instance) -> bool:
        nonlocal worst
        if (found := measure(instance)) is None or found.ratio < least:
            return False
        worst = found
        return True

    shrink(worst.instance, is_still_bad, perf_counter() + _SHRINK_SECONDS)
    return worst


def _changed(instance: Instance, numbers: Numbers, rng: Random) -> Instance | None:
    if not instance.agents or not instance.edges:
        return None
    changes = list(_CHANGES)
    if any(getattr(agent, key) for agent in instance.agents for key in AMOUNTS):
        changes += [_other_amount] * 3
    if instance.handover_places is not None:
        changes.append(_other_places)
    if instance.max_handovers is not None:
        changes.append(_other_limit)
    changed = if_valid(rng.choice(changes)(instance, as_draft(instance), rng))
    return rounded_to_doubles(changed) if changed and numbers == "doubles" else changed


def _other_speed(instance: Instance, draft: Draft, rng: Random) -> Draft:
    index = rng.randrange(len(instance.agents))
    return with_agent(draft, index, speed=instance.agents[index].speed * rng.choice(_FACTORS))


def _other_amount(instance: Instance, draft: Draft, rng: Random) -> Draft:
    """Only a term that the agent has, so that a heuristic meets no new kind."""
    index, key = rng.choice(
        [(at, key) for at, agent in enumerate(draft["agents"]) for key in AMOUNTS if agent.get(key)]
    )
    return with_agent(draft, index, **{key: draft["agents"][index][key] * rng.choice(_FACTORS)})


def _other_places(instance: Instance, draft: Draft, rng: Random) -> Draft:
    return draft | {"handover_places": sorted({*(instance.handover_places or ())} ^ {rng.choice(instance.vertices)})}


def _other_limit(instance: Instance, draft: Draft, rng: Random) -> Draft:
    return draft | {"max_handovers": max(0, draft["max_handovers"] + rng.choice([-1, 1]))}


def _other_length(instance: Instance, draft: Draft, rng: Random) -> Draft:
    _, _, old = instance.edges[index := rng.randrange(len(instance.edges))]
    return with_length(instance, draft, index, (old or 1) * rng.choice(_FACTORS))


def _other_area(instance: Instance, draft: Draft, rng: Random) -> Draft:
    agent, edge = instance.agents[index := rng.randrange(len(instance.agents))], rng.choice(instance.edges)[:2]
    if agent.interval:
        return with_agent(draft, index, interval=sorted([rng.choice(agent.interval), exact(rng.choice(edge))]))
    if agent.arcs:
        return with_agent(
            draft, index, arcs=sorted({*agent.arcs} ^ {*rng.sample([edge, edge[::-1]], rng.randint(1, 2))})
        )
    if agent.edges:
        return with_agent(draft, index, edges=sorted({*agent.edges} ^ {edge}))
    return with_agent(draft, index, vertices=sorted({*(agent.vertices or ())} ^ {rng.choice(edge)}))


def _other_start(instance: Instance, draft: Draft, rng: Random) -> Draft:
    """A free start stays free, so that a heuristic for those gets no other kind."""
    index = rng.randrange(len(instance.agents))
    start = instance.vertices[rng.choice(instance.numbered.areas[index])]
    return draft if instance.agents[index].start is None else with_agent(draft, index, start=start)


def _one_more_agent(instance: Instance, draft: Draft, rng: Random) -> Draft:
    model, ends = rng.choice(draft["agents"]), rng.choice(instance.edges)[:2]
    if rng.random() >= 0.5:
        area = {"interval" if instance.is_line else "vertices": ends}
        model = with_area(model, **area, start=ends[0] if "start" in model else None)
    added = newcomer(instance, model, model["speed"] * rng.choice(_FACTORS))
    return draft | {"agents": [*draft["agents"], added][-_MOST_AGENTS:]}


def _one_agent_fewer(instance: Instance, draft: Draft, rng: Random) -> Draft:
    return draft | {"agents": rng.sample(draft["agents"], len(instance.agents) - 1)}


_CHANGES: list[Callable[[Instance, Draft, Random], Draft]] = [
    *[_other_speed, _other_length] * 3,
    _other_area,
    _other_start,
    _one_more_agent,
    _one_agent_fewer,
]
