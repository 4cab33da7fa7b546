"""How far the proofs of a cross-check are independent of each other."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ddt.checking.areas import area_edges
from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.core.result import Result
from ddt.methods import code
from ddt.methods.table import METHODS
from ddt.solvers.portfolio.technique import BY_RELAXATION


def prover(result: Result) -> str:
    """`auto` and the method that it picked are one piece of evidence, and so are two names for one back end."""
    name = result.stats.get("proved_by", result.method)
    if name == BY_RELAXATION:
        name = "search" if result.method == "auto" else result.method
    return str(name).removesuffix(":highs")


def shared_code(proofs: Sequence[Result]) -> str | None:
    """In words, the code in which one fault could make all these proofs wrong. None if there is none."""
    first, *others = map(_rests_on, proofs)
    return next((piece.description for piece in first if all(piece in other for other in others)), None)


def _rests_on(result: Result) -> list[code.Code]:
    base = result.method.partition(":")[0]
    if base in METHODS:
        picked = METHODS.get(prover(result), METHODS[base])
        return list(dict.fromkeys((*METHODS[base].rests_on, *picked.rests_on)))
    function = ":".join(result.method.split(":")[:2])  # without the back end of a user's model
    return [code.Code(f"the function {function}", ()), *([code.MODELS] if "variables" in result.stats else [])]


def numbering_faults(instance: Instance) -> Iterator[str]:
    """All our methods read the numbered view, so a fault in it would go unseen. Hold it to the checker's reading."""
    numbered, names = instance.numbered, instance.numbered.names
    if (names[numbered.source], names[numbered.target]) != (instance.source, instance.target):
        yield "it has another source or target"
    lengths = [Fraction(length, numbered.unit).as_integer_ratio() for length in numbered.lengths]
    for index, (agent, edges) in enumerate(area_edges(instance)):
        given = {(min(u, v), max(u, v), length.as_integer_ratio()) for u, v, length in edges}
        ends = ((*numbered.ends[edge], lengths[edge]) for edge in numbered.area_edges(index))
        read = {(min(names[u], names[v]), max(names[u], names[v]), length) for u, v, length in ends}
        start = None if (vertex := numbered.starts[index]) is None else names[vertex]
        speed = 1 / (numbered.paces[index] * numbered.tick * numbered.unit)
        arcs = {(names[u], names[v]) for u, v in numbered.one_way.get(index, ())}
        terms = arcs, numbered.loadings[index] * numbered.tick, numbered.ranges[index], numbered.returns[index]
        if (read, start, speed, terms) != (given, agent.start, agent.speed, _terms(agent, numbered.unit)):
            yield f"it misreads agent {agent.name!r}"


def _terms(agent: Agent, unit: int) -> tuple[object, ...]:
    most = None if agent.range is None else agent.range * unit // 1
    return {(u, v) for u, v in agent.arcs or () if u != v}, agent.loading or 0, most, agent.returns
