"""The standard library of instances. Only a manifest is kept: each instance is drawn again, and held to its hash."""

import hashlib
import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from ddt.core.errors import InputError, MethodError, suggestion
from ddt.core.instance import Instance
from ddt.generators.families import generate

FORMAT = "ddt-library/1"
SETS_IN_ALL = ("small", "medium", "hard", "large")
SETS = (*SETS_IN_ALL, "practical", "harder", "batteries", "bands", "rules")


@dataclass(frozen=True)
class Entry:
    name: str
    set: str
    family: str
    sizes: list[int]
    seed: int
    sha256: str
    answer: dict[str, Any]
    """As in a file of known answers, and with `proved_by`."""

    def instance(self) -> Instance:
        instance = generate(self.family, *self.sizes, seed=self.seed)
        if fingerprint(instance) != self.sha256:
            raise MethodError(f"the generator no longer draws {self.name} as it did, which is a fault in ddt")
        return instance


def fingerprint(instance: Instance) -> str:
    """The SHA-256 of the file that `ddt.write` makes."""
    return hashlib.sha256(f"{instance.to_json()}\n".encode()).hexdigest()


@cache
def _manifest() -> list[Entry]:
    text = files("ddt.generators").joinpath("library.json").read_text(encoding="utf-8")
    return [Entry(**entry) for entry in json.loads(text)["instances"]]


def entries(choice: str | None = None) -> list[Entry]:
    """Those of a set, or the one with that name, or every one.

    The choice `all` means the same instances in every release, and a solver that knows only `ddt/1` can take them.
    """
    if choice == "all":
        return [entry for entry in _manifest() if entry.set in SETS_IN_ALL]
    if found := [entry for entry in _manifest() if choice in (None, entry.set, entry.name)]:
        return found
    hint = suggestion(str(choice), [*SETS, *(entry.name for entry in _manifest())])
    raise InputError(f"the library has no set or instance {choice!r}{hint}; its sets are {', '.join(SETS)}")


def entry_named(name: str) -> Entry:
    found = entries(name)
    if found[0].name != name:
        raise InputError(
            f"this is a set of {len(found)} instances, but one is needed, such as library:{found[0].name}; "
            f"`ddt library {name}` lists them"
        )
    return found[0]


def entry_with_hash(sha256: str | None) -> Entry | None:
    return next((entry for entry in _manifest() if entry.sha256 == sha256), None)
