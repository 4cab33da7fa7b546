"""A user's MILP under names that every solver and file format takes."""

import re
from collections.abc import Sequence
from typing import Any

import pulp

from ddt.models.running.milp.expressions import expression

_LONGEST = 90  # the LP format takes 100 characters
_SAFE = re.compile(rf"[A-Za-z_][A-Za-z0-9_(),.]{{0,{_LONGEST}}}")
# What a reader of LP or MPS files may take for a number or a keyword, and the names that PuLP gives by itself.
_RESERVED = re.compile(
    r"e\d*|(inf|nan).*|free|end|st|s\.t\.|st\.|subject|such|bounds?|bin|binary|binaries|gen|generals?|int|integers?"
    r"|semis?|sos|(min|max)(imum|imi[sz]e)?|obj|rhs|bnd|mark|name|ranges",
    re.IGNORECASE,
)


class Renamed:
    """`problem` is the original itself if all its names are safe, and otherwise a copy."""

    def __init__(self, original: Any) -> None:
        variables, rows = list(original.variables()), list(original.constraints())
        given = [variable.name for variable in variables], [row.name or f"_C{n}" for n, row in enumerate(rows, 1)]
        variable_names, row_names = map(_safe_names, given)
        titles = [original.name, getattr(original.objective, "name", None) or "OBJ"]
        self.problem = original
        self._pairs: list[tuple[Any, Any]] = []
        if (variable_names, row_names) == given and all(map(_SAFE.fullmatch, titles)):
            return
        self.problem = pulp.LpProblem("model", pulp.LpMinimize)
        self._pairs = [
            (variable, self.problem.add_variable(name, variable.lowBound, variable.upBound, variable.cat))
            for variable, name in zip(variables, variable_names, strict=True)
        ]
        for variable, copy in self._pairs:
            copy.varValue = variable.varValue  # the user's initial value
        copy_of = {hash(variable): copy for variable, copy in self._pairs}  # in PuLP, == builds a constraint

        def copied(terms: Any) -> Any:
            return expression((copy_of[hash(variable)], factor) for variable, factor in terms.items())

        for row, name in zip(rows, row_names, strict=True):
            left = copied(row)
            relation = {pulp.LpConstraintLE: left.__le__, pulp.LpConstraintGE: left.__ge__}.get(row.sense, left.__eq__)
            # PuLP 4 keeps a leading underscore for the names that it gives itself.
            self.problem.addConstraint(relation(-row.constant), None if name.startswith("_") else name)
        self.problem.setObjective(copied(original.objective) + original.objective.constant)

    def hand_back_values(self) -> None:
        for variable, copy in self._pairs:
            variable.varValue = copy.varValue


def _safe_names(names: Sequence[str]) -> list[str]:
    """A name that is unsafe, or comes a second time, keeps its letters and digits and gets its index."""
    taken, safe = set(names), []
    seen: set[str] = set()
    for index, name in enumerate(names):
        if name in seen or not _SAFE.fullmatch(name) or _RESERVED.fullmatch(name):
            name = f"x_{re.sub(r'[^A-Za-z0-9_]', '', name)[: _LONGEST // 2]}.{index}"
            while name in taken:
                name += "_"
        seen.add(name)
        safe.append(name)
    return safe
