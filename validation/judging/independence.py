"""How far the proofs of a cross-check are independent of each other."""

import os
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.core.result import Result
from ddt.methods import code
from ddt.methods.names import split_additions
from ddt.methods.table import METHODS
from ddt.solvers.portfolio.technique import BY_RELAXATION
from ddt.validation.judging.areas import area_edges
from ddt.validation.judging.outcome import LABEL_OF


def prover(result: Result) -> str:
    """`auto` and the method that it picked are one piece of evidence. So is one method under any label or options."""
    method = _bare_name(result)
    name = result.stats.get("proved_by", method)
    if name == BY_RELAXATION:
        name = "search" if method == "auto" else method
    return str(name).removesuffix(":highs")


def _bare_name(result: Result) -> str:
    """The method and its back end."""
    return split_additions(str(result.stats.get(LABEL_OF, result.method)))[0]


def shared_code(proofs: Sequence[Result]) -> str | None:
    """In words, the code in which one fault could make all these proofs wrong. None if there is none."""
    first, *others = map(_rests_on, proofs)
    return next((piece.description for piece in first if all(piece in other for other in others)), None)


def _rests_on(result: Result) -> list[code.Code]:
    base = _bare_name(result).partition(":")[0]
    if base in METHODS:
        picked = METHODS.get(prover(result), METHODS[base])
        return list(dict.fromkeys((*METHODS[base].rests_on, *picked.rests_on)))
    drive, name = os.path.splitdrive(_bare_name(result))  # on Windows, a path may begin with a letter and a colon
    function = drive + ":".join(name.split(":")[:2])  # without the back end of a user's model
    return [code.Code(f"the function {function}", ()), *([code.MODELS] if "variables" in result.stats else [])]


def numbering_faults(instance: Instance) -> Iterator[str]:
    """All our methods read the numbered view, so a fault in it would go unseen. Hold it to the checker's reading."""
    numbered, names = instance.numbered, instance.numbered.names
    if (names[numbered.source], names[numbered.target]) != (instance.source, instance.target):
        yield "it has another source or target"
    yield from _misread_rules(instance)
    lengths = [Fraction(length, numbered.unit).as_integer_ratio() for length in numbered.lengths]
    for index, (agent, edges) in enumerate(area_edges(instance)):
        given = {(min(u, v), max(u, v), length.as_integer_ratio()) for u, v, length in edges}
        ends = ((*numbered.ends[edge], lengths[edge]) for edge in numbered.area_edges(index))
        read = {(min(names[u], names[v]), max(names[u], names[v]), length) for u, v, length in ends}
        start = None if (vertex := numbered.starts[index]) is None else names[vertex]
        speed = 1 / (numbered.paces[index] * numbered.tick * numbered.unit)
        arcs = {(names[u], names[v]) for u, v in numbered.one_way.get(index, ())}
        terms = arcs, numbered.loadings[index] * numbered.tick, numbered.ranges[index], numbered.returns[index]
        ready = numbered.ready_times[index] * numbered.tick
        stated = given, agent.start, agent.speed, agent.ready or 0, _terms(agent, numbered.unit)
        if (read, start, speed, ready, terms) != stated:
            yield f"it misreads agent {agent.name!r}"


def _misread_rules(instance: Instance) -> Iterator[str]:
    numbered, places, everyone = instance.numbered, instance.handover_places, len(instance.agents)
    pickups = {name for vertex, name in enumerate(numbered.names) if numbered.may_pick_up(vertex)}
    if pickups != {instance.source, *(instance.vertices if places is None else places)}:
        yield "it has other handover places"
    # One leg for each agent is enough, so a limit past that is the same as none.
    most_legs = everyone if instance.max_handovers is None else min(everyone, instance.max_handovers + 1)
    if most_legs != (everyone if numbered.most_legs is None else numbered.most_legs):
        yield "it has another limit on handovers"


def _terms(agent: Agent, unit: int) -> tuple[object, ...]:
    most = None if agent.range is None else agent.range * unit // 1
    return {(u, v) for u, v in agent.arcs or () if u != v}, agent.loading or 0, most, agent.returns
