"""`ddt-text/1`: an instance and an answer as plain numbers, for solvers in languages without JSON or fractions."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ddt.core.errors import InputError, NotApplicableError
from ddt.core.features import RULES
from ddt.core.instance import Instance
from ddt.core.numbers import approximate, exact
from ddt.core.result import Result, Status
from ddt.core.schedule import Leg

FORMAT = "ddt-text/1"
_DIGITS = 17
_FREE_START = -1


def flat_instance(instance: Instance) -> str:
    numbered = instance.numbered
    if rules := instance.features & RULES:
        raise NotApplicableError(f"{FORMAT} has no place for {' or '.join(sorted(rules))}")
    if numbered.has_terms:
        raise NotApplicableError(f"{FORMAT} has no place for loading times, ranges or one-way arcs")
    lengths = [approximate(Fraction(length, numbered.unit), _DIGITS) for length in numbered.lengths]
    lines = [FORMAT, f"{len(numbered.names)} {len(numbered.areas)} {numbered.source} {numbered.target}"]
    for agent, (speed, start) in enumerate(zip(numbered.speeds, numbered.starts, strict=True)):
        edges = numbered.area_edges(agent)
        lines.append(f"{approximate(speed, _DIGITS)} {_FREE_START if start is None else start} {len(edges)}")
        lines += ["{} {} {}".format(*numbered.ends[edge], lengths[edge]) for edge in edges]
    return "\n".join(lines) + "\n"


def read_flat_answer(instance: Instance, text: str) -> Result:
    """Whatever stands before the last line that is a status, such as a licence banner, is passed over."""
    lines = [line.split() for line in text.splitlines() if line.strip()]
    statuses = [index for index, words in enumerate(lines) if len(words) == 1 and words[0] in list(Status)]
    if not statuses:
        raise InputError(f"no line is one of {', '.join(Status)}")
    [status], *rest = lines[statuses[-1] :]
    bounds = [exact(words[-1], "bound") for words in rest if words[0] == "bound"]
    legs = [_leg(instance, words[1:]) for words in rest if words[0] == "leg"]
    has_schedule = bool(legs) or status in (Status.OPTIMAL, Status.FEASIBLE)
    return Result(status, legs if has_schedule else None, lower_bound=max(bounds, default=None), exact=False)


def _leg(instance: Instance, words: Sequence[str]) -> Leg:
    if not words:
        raise InputError("a leg needs an agent and a route")
    [agent] = _names(words[:1], instance.numbered.agent_names, "agent")
    return Leg(agent, list(_names(words[1:], instance.vertices, "vertex")))


def _names(words: Sequence[str], names: Sequence[str], what: str) -> Iterator[str]:
    for word in words:
        if not (word.isascii() and word.isdecimal() and len(word) < _DIGITS and int(word) < len(names)):
            raise InputError(f"{what} {word!r} is not a number from 0 to {len(names) - 1}")
        yield names[int(word)]
