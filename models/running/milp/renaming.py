"""A user's MILP under names that every solver and file format takes.

Some solvers get the model as an LP or MPS file, and give their values back by name. So a name that is too long, has
odd characters, looks like a keyword or comes twice would break the run. The user's model keeps its names, and a copy
is solved or saved in its place.
"""

import re
from collections.abc import Sequence
from typing import Any

import pulp

from ddt.models.running.milp.expressions import Variable, expression

_LONGEST = 90  # the LP format takes 100 characters
_SAFE = re.compile(rf"[A-Za-z_][A-Za-z0-9_(),.]{{0,{_LONGEST}}}")
_RESERVED = re.compile(
    r"e\d*|(inf|nan).*|free|end|st|s\.t\.|st\.|subject|such|bounds?|bin|binary|binaries|gen|generals?|int|integers?"
    r"|semis?|sos|(min|max)(imum|imi[sz]e)?|obj|rhs|bnd|mark|name|ranges",
    re.IGNORECASE,
)
"""What a reader of LP or MPS files may take for a number or a keyword, and the names that PuLP gives by itself."""


class Renamed:
    """A model that minimises, with safe names."""

    def __init__(self, original: Any) -> None:
        self.problem = original
        """The original itself if all its names are safe, and otherwise a copy."""
        self._pairs: list[tuple[Variable, Variable]] = []
        """Each original variable with its copy, if there is a copy."""

        variables = list(original.variables())
        rows = list(original.constraints())
        variable_names = [variable.name for variable in variables]
        row_names = [row.name or f"_C{number}" for number, row in enumerate(rows, 1)]  # as PuLP names a nameless row
        safe_variable_names = _safe_names(variable_names)
        safe_row_names = _safe_names(row_names)
        if safe_variable_names == variable_names and safe_row_names == row_names and _has_safe_titles(original):
            return
        self.problem = pulp.LpProblem("model", pulp.LpMinimize)
        self._copy_variables(variables, safe_variable_names)
        self._copy_rows_and_objective(rows, safe_row_names, original.objective)

    def hand_back_values(self) -> None:
        """Give the original variables the values that the solver left in their copies."""
        for variable, copy in self._pairs:
            variable.varValue = copy.varValue

    def _copy_variables(self, variables: Sequence[Variable], names: Sequence[str]) -> None:
        self._pairs = [
            (variable, self.problem.add_variable(name, variable.lowBound, variable.upBound, variable.cat))
            for variable, name in zip(variables, names, strict=True)
        ]
        for variable, copy in self._pairs:
            copy.varValue = variable.varValue  # the user's initial value

    def _copy_rows_and_objective(self, rows: Sequence[Any], names: Sequence[str], objective: Any) -> None:
        # A variable cannot be a key itself: in PuLP, == builds a constraint.
        copy_of = {hash(variable): copy for variable, copy in self._pairs}

        def copied(terms: Any) -> Any:
            return expression((copy_of[hash(variable)], factor) for variable, factor in terms.items())

        for row, name in zip(rows, names, strict=True):
            left = copied(row)
            inequalities = {pulp.LpConstraintLE: left.__le__, pulp.LpConstraintGE: left.__ge__}
            compare_with = inequalities.get(row.sense, left.__eq__)
            # PuLP keeps a row's constant on the left. PuLP 4 reserves a leading underscore for the names it gives.
            self.problem.addConstraint(compare_with(-row.constant), None if name.startswith("_") else name)
        self.problem.setObjective(copied(objective) + objective.constant)


def _has_safe_titles(problem: Any) -> bool:
    """Whether the names of the problem itself and of its objective are safe."""
    titles = [problem.name, getattr(problem.objective, "name", None) or "OBJ"]
    return all(_SAFE.fullmatch(title) for title in titles)


def _safe_names(names: Sequence[str]) -> list[str]:
    """The names, made safe and distinct. One that has to change keeps its letters and digits, and gets its index."""
    given = set(names)
    seen: set[str] = set()
    safe = []
    for index, name in enumerate(names):
        if name in seen or not _SAFE.fullmatch(name) or _RESERVED.fullmatch(name):
            letters = re.sub(r"[^A-Za-z0-9_]", "", name)[: _LONGEST // 2]
            name = f"x_{letters}.{index}"
            while name in given:
                name += "_"
        seen.add(name)
        safe.append(name)
    return safe
