"""Changes to an instance whose effect on the optimum is known, so that a solver can be held against itself."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from ddt.core.instance import Instance
from ddt.core.numbers import TOLERANCE, readable, tell_apart
from ddt.core.result import Result
from ddt.structure.unique import unused_prefix
from ddt.validation.fuzzing.drafts import Draft, as_draft, as_graph, move_points, scaled, with_agent


@dataclass(frozen=True)
class Variant:
    """Its optimum is `factor` times the original's or, if it `may_gain`, at most that."""

    instance: Instance
    factor: Fraction = Fraction(1)
    may_gain: bool = False


def _edited(draft: Draft, changes: Draft) -> Instance:
    return Instance(**draft | changes)


def _rename(instance: Instance, rng: Random) -> Variant:
    draft = as_draft(instance)
    if instance.is_line:
        draft = move_points(draft, lambda point: 7 - point)
    else:
        names = rng.sample(instance.vertices, len(instance.vertices))
        draft = move_points(draft, lambda vertex: f"v{names.index(vertex)}")
        draft["edges"] = [(v, u, length) for u, v, length in reversed(draft["edges"])]
    agents = [agent | {"name": f"b{index}"} for index, agent in enumerate(reversed(draft["agents"]))]
    return Variant(_edited(draft, {"agents": agents}))


def _swap_ends(instance: Instance, _: Random) -> Variant | None:
    ends = {"source": instance.target, "target": instance.source}
    return None if instance.has_fixed_starts else Variant(_edited(as_draft(instance), ends))


def _scale(instance: Instance, rng: Random) -> Variant:
    length, speed = Fraction(3, 7) * Fraction(10) ** rng.choice([-9, 0, 9]), Fraction(rng.choice([1, 5]), 2)
    return Variant(Instance(**scaled(as_draft(instance), length, speed)), length / speed)


def _subdivide(instance: Instance, rng: Random) -> Variant | None:
    """With fixed starts, the new vertex may be a better place to meet."""
    if not instance.numbered.ends:
        return None
    draft, middle = as_graph(instance), unused_prefix("middle", instance.vertices)
    u, v, length = rng.choice([edge for edge in draft["edges"] if edge[0] != edge[1]])
    draft["edges"] = [edge for edge in draft["edges"] if {*edge[:2]} != {u, v}]
    draft["edges"] += [(u, middle, length / 3), (middle, v, length * 2 / 3)]
    for agent in draft["agents"]:
        if {u, v} in map(set, agent.get("edges", ())):
            agent["edges"] = [edge for edge in agent["edges"] if {*edge} != {u, v}] + [[u, middle], [middle, v]]
    return Variant(Instance(**draft), may_gain=instance.has_fixed_starts)


def _add_agent(instance: Instance, rng: Random) -> Variant | None:
    if not instance.agents:
        return None
    draft: Draft = as_draft(instance)
    area, speed = rng.choice(draft["agents"]), rng.choice(draft["agents"])["speed"]
    added = area | {"name": unused_prefix("added", instance.numbered.agent_names), "speed": speed}
    return Variant(_edited(draft, {"agents": [added, *draft["agents"]]}), may_gain=True)


def _speed_up(instance: Instance, rng: Random) -> Variant | None:
    if not instance.agents:
        return None
    index = rng.randrange(len(instance.agents))
    speed = instance.agents[index].speed * rng.choice([2, 10])
    return Variant(Instance(**with_agent(as_draft(instance), index, speed=speed)), may_gain=True)


RELATIONS: dict[str, Callable[[Instance, Random], Variant | None]] = {
    "renaming": _rename,
    "swapping source and target": _swap_ends,
    "scaling": _scale,
    "subdividing an edge": _subdivide,
    "adding an agent": _add_agent,
    "speeding an agent up": _speed_up,
}


def vary(instance: Instance, relation: str) -> Variant | None:
    """The variant depends on the instance alone, so a saved instance is enough to replay a failure."""
    return RELATIONS[relation](instance, Random(f"{len(instance.edges)}/{len(instance.agents)}"))


def contradiction(relation: str, variant: Variant, before: Result, after: Result) -> str | None:
    """How two checked results of one method contradict each other, if they do."""
    if not (before.proved and after.proved):
        return None
    expected = None if before.time is None else before.time * variant.factor
    if expected is None or after.time is None:
        if expected == after.time or (expected is None and variant.may_gain):
            return None
        due, found = ("infeasible" if time is None else readable(time) for time in (expected, after.time))
    else:
        slack = 1 if before.exact and after.exact else 1 + TOLERANCE
        if after.time <= expected * slack and (variant.may_gain or expected <= after.time * slack):
            return None
        due, found = tell_apart(expected, after.time)
    return f"after {relation}, its answer must be {'at most ' * variant.may_gain}{due}, but is {found}"
