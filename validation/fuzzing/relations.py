"""Changes to an instance whose effect on the optimum is known, so that a solver can be held against itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from random import Random

from ddt.core.agent import Agent
from ddt.core.features import Feature
from ddt.core.instance import Instance
from ddt.core.numbers import readable, tell_apart
from ddt.core.result import Result
from ddt.structure.unique import unused_prefix
from ddt.validation.fuzzing.doubles import Numbers, allows
from ddt.validation.fuzzing.drafts import area_key, as_draft, as_graph, move_points, newcomer, scaled, with_agent
from ddt.validation.judging.rounding import highest_claim, rounding_note

_TRIES = 12


@dataclass(frozen=True)
class Variant:
    """Its optimum is `factor` times the original's or, if it `may_gain`, at most that."""

    instance: Instance
    factor: Fraction = Fraction(1)
    may_gain: bool = False


def _rename(instance: Instance, rng: Random) -> Variant:
    draft = as_draft(instance)
    if instance.is_line:
        mirror = rng.choice([0, 7])
        draft = move_points(draft, lambda point: mirror - point)
    else:
        names = rng.sample(instance.vertices, len(instance.vertices))
        draft = move_points(draft, lambda vertex: f"v{names.index(vertex)}")
        draft["edges"] = [(v, u, length) for u, v, length in reversed(draft["edges"])]
    draft["agents"] = [agent | {"name": f"b{index}"} for index, agent in enumerate(reversed(draft["agents"]))]
    return Variant(Instance(**draft))


def _swap_ends(instance: Instance, _: Random) -> Variant | None:
    """Every schedule can be run backward, if the arcs are turned too, and nobody is waited for.

    A handover at the source gains nothing, so it does not matter that the new source is another.
    """
    agents = tuple(replace(each, arcs=each.arcs and tuple((v, u) for u, v in each.arcs)) for each in instance.agents)
    swapped = replace(instance, source=instance.target, target=instance.source, agents=agents)
    return None if instance.features & {Feature.FIXED_STARTS, Feature.READY} else Variant(swapped)


def _scale(instance: Instance, rng: Random) -> Variant:
    length = Fraction(3, rng.choice([4, 7])) * Fraction(10) ** rng.choice([-9, 0, 9])
    speed = Fraction(rng.choice([1, 2, 5]), 2)
    return Variant(Instance(**scaled(as_draft(instance), length, speed)), length / speed)


def _subdivide(instance: Instance, rng: Random) -> Variant | None:
    """With waiting or ranges, the new vertex may be a better place to meet, unless the handover places are listed."""
    if not instance.numbered.ends:
        return None
    draft, middle = as_graph(instance), unused_prefix("middle", instance.vertices)
    u, v, length = rng.choice([edge for edge in draft["edges"] if edge[0] != edge[1]])
    draft["edges"] = [edge for edge in draft["edges"] if {*edge[:2]} != {u, v}]
    first_part = length / rng.choice([3, 4])
    draft["edges"] += [(u, middle, first_part), (middle, v, length - first_part)]
    for agent in draft["agents"]:
        if (key := area_key(agent)) != "vertices":
            halves = [half for a, b in agent[key] if {a, b} == {u, v} for half in ((a, middle), (middle, b))]
            agent[key] = [pair for pair in agent[key] if {*pair} != {u, v}] + halves
    could_help = bool(instance.features & {Feature.FIXED_STARTS, Feature.READY, Feature.RANGE})
    return Variant(Instance(**draft), may_gain=could_help and instance.handover_places is None)


def _add_agent(instance: Instance, rng: Random) -> Variant | None:
    if not instance.agents:
        return None
    added = newcomer(instance, rng.choice(instance.agents).to_dict(), rng.choice(instance.agents).speed)
    return Variant(replace(instance, agents=(Agent.from_dict(added), *instance.agents)), may_gain=True)


def _speed_up(instance: Instance, rng: Random) -> Variant | None:
    if not instance.agents:
        return None
    index = rng.randrange(len(instance.agents))
    speed = instance.agents[index].speed * rng.choice([2, 10])
    return Variant(Instance(**with_agent(as_draft(instance), index, speed=speed)), may_gain=True)


def _eased(term: str, factors: Sequence[Fraction], instance: Instance, rng: Random) -> Variant | None:
    bound = [index for index, agent in enumerate(instance.agents) if getattr(agent, term)]
    if not bound:
        return None
    index = rng.choice(bound)
    eased = getattr(instance.agents[index], term) * rng.choice(factors)
    return Variant(Instance(**with_agent(as_draft(instance), index, **{term: eased})), may_gain=True)


def _open_arc(instance: Instance, rng: Random) -> Variant | None:
    closed = [
        (index, (v, u))
        for index, agent in enumerate(instance.agents)
        for u, v in sorted({*(agent.arcs or ())} - {arc[::-1] for arc in agent.arcs or ()})
    ]
    if not closed:
        return None
    (index, arc), draft = rng.choice(closed), as_draft(instance)
    return Variant(Instance(**with_agent(draft, index, arcs=[*draft["agents"][index]["arcs"], arc])), may_gain=True)


def _add_place(instance: Instance, rng: Random) -> Variant | None:
    if instance.handover_places is None:
        return None
    others = sorted(set(instance.vertices).difference(instance.handover_places))
    if not others:
        return None
    return Variant(replace(instance, handover_places=(*instance.handover_places, rng.choice(others))), may_gain=True)


def _allow_handover(instance: Instance, _: Random) -> Variant | None:
    if instance.max_handovers is None:
        return None
    return Variant(replace(instance, max_handovers=instance.max_handovers + 1), may_gain=True)


Change = Callable[[Instance, Random], Variant | None]

_ALWAYS: dict[str, Change] = {
    "renaming": _rename,
    "swapping source and target": _swap_ends,
    "scaling": _scale,
    "subdividing an edge": _subdivide,
    "adding an agent": _add_agent,
    "speeding an agent up": _speed_up,
}
_OF_TERMS: dict[Feature, tuple[str, Change]] = {
    Feature.LOADING: ("shortening a loading time", partial(_eased, "loading", [Fraction(0), Fraction(1, 2)])),
    Feature.RANGE: ("extending a range", partial(_eased, "range", [Fraction(5, 4), Fraction(2), Fraction(10)])),
    Feature.ARCS: ("opening an arc both ways", _open_arc),
    Feature.PLACES: ("adding a handover place", _add_place),
    Feature.MAX_HANDOVERS: ("allowing one more handover", _allow_handover),
    Feature.READY: ("making an agent ready earlier", partial(_eased, "ready", [Fraction(0), Fraction(1, 2)])),
}
RELATIONS = _ALWAYS | dict(_OF_TERMS.values())


def relations_for(instance: Instance) -> list[str]:
    """None of them brings in a term or a rule that the instance lacks."""
    return [*_ALWAYS, *(name for feature, (name, _) in _OF_TERMS.items() if feature in instance.features)]


def vary(instance: Instance, relation: str, numbers: Numbers = "any") -> Variant | None:
    """The variant depends on the instance alone, so a saved instance is enough to replay a failure."""
    rng = Random(f"{len(instance.edges)}/{len(instance.agents)}")
    variants = (RELATIONS[relation](instance, rng) for _ in range(_TRIES))
    return next((variant for variant in variants if variant and allows(numbers, variant.instance)), None)


def contradiction(relation: str, variant: Variant, before: Result, after: Result) -> str | None:
    """How two checked results of one method contradict each other, if they do."""
    if not (before.proved and after.proved):
        return None
    expected = None if before.time is None else before.time * variant.factor
    note = ""
    if expected is None or after.time is None:
        if expected == after.time or (expected is None and variant.may_gain):
            return None
        due, found = ("infeasible" if time is None else readable(time) for time in (expected, after.time))
    else:
        if after.time > highest_claim(after, expected):
            note = rounding_note(after, after.time, expected)
        elif not variant.may_gain and expected > highest_claim(before, after.time):
            note = rounding_note(before, expected, after.time)
        else:
            return None
        due, found = tell_apart(expected, after.time)
    return f"after {relation}, its answer must be {'at most ' * variant.may_gain}{due}, but is {found}{note}"
