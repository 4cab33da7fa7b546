"""Why a method does not apply to an instance. Asking loads no heavy library."""

from ddt.core.instance import Instance
from ddt.structure.line import is_path


def takes_any(_: Instance) -> str | None:
    return None


def needs_free_starts(instance: Instance) -> str | None:
    return "it needs free starts, and some agents have a fixed one" if instance.has_fixed_starts else None


def needs_a_path(instance: Instance) -> str | None:
    return None if is_path(instance.numbered) else "the graph is not a path"
