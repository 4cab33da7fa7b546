"""The parts of a method's name: `LABEL=METHOD:BACKEND+KEY=VALUE+VARIANT`. All but the method may be left out."""

import re
from dataclasses import dataclass
from pathlib import Path

from ddt.core.errors import InputError
from ddt.models.running.options import Options

WHOLE, REDUCED = "whole", "reduced"
ORDER_MODELS = ("cpsat-order", "milp-order")

_BEFORE_A_WORD = re.compile(r"\+(?!\d)")  # a plus before a digit belongs to a number, as in 1e+3


@dataclass(frozen=True)
class ModelChoice:
    """One of our models, and how it is to be run."""

    name: str
    """Such as `milp-order`."""
    backend: str | None
    variant: str | None
    options: Options

    @property
    def engine(self) -> str:
        return self.name.partition("-")[0]

    @property
    def formulation(self) -> str:
        """`flow` or `order`; or nothing, for the flow model with our reductions."""
        return self.name.partition("-")[2]


def split_label(name: str) -> tuple[str | None, str]:
    """The label, if there is one, and the method. The first `=` may instead belong to an option, or to a file."""
    label, equals, method = (part.strip() for part in name.partition("="))
    is_in_a_file_name = ".py:" in name and Path(name.rpartition(".py:")[0].strip() + ".py").is_file()
    is_in_an_option = "+" in label and not (":" in method or method.lower().startswith(("milp", "cpsat")))
    if not equals or is_in_a_file_name or is_in_an_option:
        return None, name.strip()
    if not label or not method:
        raise InputError(f"{name!r}: expected LABEL=METHOD")
    return label, method


def split_additions(name: str) -> tuple[str, list[str]]:
    """The method with its back end, and each word that follows a `+`. A file's path may have a `+` of its own."""
    path, separator, rest = name.rpartition(".py:")
    method, *additions = (word.strip() for word in _BEFORE_A_WORD.split(rest))
    return path + separator + method, additions


def read_additions(name: str) -> tuple[str | None, dict[str, str]]:
    """The variant, if there is one, and the options of the engine."""
    variant = None
    options: dict[str, str] = {}
    for word in split_additions(name)[1]:
        key, _, value = (part.strip() for part in word.partition("="))
        if word.lower() in (WHOLE, REDUCED):
            if variant not in (None, word.lower()):
                raise InputError(f"{name!r}: a model is either whole or reduced")
            variant = word.lower()
        elif not key or not value:
            raise InputError(f"{name!r}: expected +KEY=VALUE, +whole or +reduced, got {'+' + word!r}")
        elif options.setdefault(key, value) != value:
            raise InputError(f"{name!r}: the option {key!r} has two values")
    return variant, options
