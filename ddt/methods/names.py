"""The parts of a method's name: `LABEL=METHOD:BACKEND+KEY=VALUE+VARIANT`. All but the method may be left out.

In `mine=milp-order:highs+presolve=off+whole`, the *label* `mine` is what results and plots call the method, and the
*back end* `highs` is the MILP solver. Each word after a `+` is an *addition*: either an *option* for the engine, or the
*variant*, which says whether an order model is built on the whole instance or on a reduced one.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from ddt.core.errors import InputError
from ddt.models.running.options import Options

WHOLE = "whole"
REDUCED = "reduced"
ORDER_MODELS = ("cpsat-order", "milp-order")

_PLUS_BEFORE_A_WORD = re.compile(r"\+(?!\d)")  # a plus before a digit belongs to a number, as in 1e+3


@dataclass(frozen=True)
class ModelChoice:
    """One of our models, and how it is to be run."""

    name: str
    """Such as `milp-order`."""
    backend: str | None
    """The MILP solver; None for the default."""
    variant: str | None
    """`WHOLE` or `REDUCED`; None lets the size of the instance decide. Only an order model has variants."""
    options: Options

    @property
    def engine(self) -> str:
        """`cpsat` or `milp`."""
        return self.name.partition("-")[0]

    @property
    def formulation(self) -> str:
        """`flow` or `order`. It is empty for `cpsat` and `milp`, which are the flow model with our reductions."""
        return self.name.partition("-")[2]


def split_label(name: str) -> tuple[str | None, str]:
    """Split a name into its label, or None, and the rest."""
    label, equals, method = (part.strip() for part in name.partition("="))
    if _starts_with_a_file(name) or not equals or _is_an_option(label, method):
        return None, name.strip()
    if not label or not method:
        raise InputError(f"{name!r}: expected LABEL=METHOD")
    return label, method


def _starts_with_a_file(name: str) -> bool:
    """Whether all before `:function` is an existing file. An `=` in its path then marks no label."""
    stem, separator, _ = name.rpartition(".py:")
    return bool(separator) and Path(stem.strip() + ".py").is_file()


def _is_an_option(before_equals: str, after_equals: str) -> bool:
    """Whether the first `=` is that of an option, as in `cpsat+key=value`, and not of a label, as in `a+b=cpsat`."""
    is_before_a_method = ":" in after_equals or after_equals.lower().startswith(("milp", "cpsat"))
    return "+" in before_equals and not is_before_a_method


def split_additions(name: str) -> tuple[str, list[str]]:
    """Split a name into the method with its back end, and the additions. A `+` in a file's path does not split."""
    path, separator, rest = name.rpartition(".py:")
    method, *additions = (word.strip() for word in _PLUS_BEFORE_A_WORD.split(rest))
    return path + separator + method, additions


def read_additions(name: str) -> tuple[str | None, dict[str, str]]:
    """The variant that a name asks for, or None, and its options for the engine."""
    variant = None
    options: dict[str, str] = {}
    _, additions = split_additions(name)
    for word in additions:
        key, _, value = (part.strip() for part in word.partition("="))
        if word.lower() in (WHOLE, REDUCED):
            if variant not in (None, word.lower()):
                raise InputError(f"{name!r}: a model is either whole or reduced")
            variant = word.lower()
        elif not key or not value:
            raise InputError(f"{name!r}: expected +KEY=VALUE, +whole or +reduced, got {'+' + word!r}")
        elif key in options and options[key] != value:
            raise InputError(f"{name!r}: the option {key!r} has two values")
        else:
            options[key] = value
    return variant, options
