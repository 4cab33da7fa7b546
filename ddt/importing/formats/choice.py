"""Choosing among the sheets or layers of a file."""

from ddt.core.errors import InputError
from ddt.importing.tables import Wanted


def others_than(taken: str, names: list[str], noun: str) -> list[str]:
    """The sheets or layers that are left out, as the accounts name them."""
    return [f"the {noun} {name!r}" for name in names if name != taken]


def only_one(fitting: list[str], asked: str | None, noun: str, wanted: Wanted, needs: str) -> str:
    listed = ", ".join(map(repr, fitting))
    if not fitting:
        raise InputError(f"no {noun} has {needs}")
    if asked is not None and asked not in fitting:
        raise InputError(f"--layer {asked!r} is none of the {noun}s that fit: {listed}")
    if asked is None and len(fitting) > 1:
        remedy = "choose one with --layer" if wanted.shape == "LineString" else "save the one that is meant on its own"
        raise InputError(f"several {noun}s fit: {listed}; {remedy}")
    return asked or fitting[0]
