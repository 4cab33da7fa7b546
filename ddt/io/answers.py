"""Answers that are known beforehand, by the name of their instance."""

from fractions import Fraction
from reprlib import repr as brief
from typing import Any

from ddt.core.errors import InputError
from ddt.core.fields import mapping
from ddt.core.json_text import parse_json
from ddt.core.numbers import exact
from ddt.core.result import Result, Status
from ddt.io.text import PathLike, naming, read_text


def read_answers(path: PathLike) -> dict[str, Result]:
    with naming(path):
        listed = mapping(parse_json(read_text(path)), "answers")
        return {name: known_answer(entry, f"answer for {name!r}") for name, entry in listed.items()}


def known_answer(data: object, what: str) -> Result:
    """A result without legs. A bare number is an optimum, which is exact only if it is written as a string."""
    entry = mapping(data if isinstance(data, dict) else {"status": "optimal", "time": data}, what)

    def number(key: str) -> Fraction | None:
        return None if entry.get(key) is None else exact(entry[key], f"{what}, {key}")

    status: Any = entry.get("status", "optimal")
    is_exact = entry.get("exact", isinstance(entry.get("time"), str) and status == "optimal")
    if not isinstance(is_exact, bool):
        raise InputError(f"{what}, exact: expected true or false, got {brief(is_exact)}")
    if status == "infeasible":
        return Result(Status.INFEASIBLE)
    if status == "optimal":
        if (time := number("time")) is None:
            raise InputError(f"{what}: an optimum needs its 'time'")
        return Result(Status.OPTIMAL, time=time, lower_bound=time, exact=is_exact)
    if status != "open":
        raise InputError(f"{what}, status: expected optimal, infeasible or open, got {brief(status)}")
    return Result(Status.UNKNOWN, time=number("at_most"), lower_bound=number("at_least"), exact=is_exact)
