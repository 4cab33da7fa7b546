"""The table of families."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from random import Random

from ddt.core.errors import InputError, suggestion
from ddt.core.instance import Instance
from ddt.generators import lines, maps, structured
from ddt.generators.tricky import tricky


@dataclass(frozen=True)
class Family:
    build: Callable[..., Instance]
    sizes: Mapping[str, int]
    """What each size means, and its default."""


FAMILIES = {
    "grid": Family(maps.grid, {"side": 30, "agents": 60}),
    "fixed-grid": Family(maps.fixed_grid, {"side": 12, "agents": 10}),
    "road": Family(maps.road, {"agents": 60, "vertices": 2500}),
    "line": Family(lines.line, {"agents": 100}),
    "islands": Family(lines.islands, {"slow": 8, "fast": 30}),
    "forest": Family(structured.forest, {"agents": 200, "vertices": 20}),
    "lattice": Family(structured.lattice, {"rows": 3, "columns": 30}),
    "sat": Family(structured.sat, {"variables": 10}),
    "partition": Family(lines.partition, {"numbers": 4, "parts": 2}),
    "tricky": Family(tricky, {}),
}


def generate(family: str, *sizes: int, seed: int = 0) -> Instance:
    """Draw an instance of a family.

    Args:
        family: A name such as `grid`, `road` or `line`, which may end in sizes; docs/commands.md lists the families.
        sizes: The sizes that follow those in the name. Those left out take their defaults.
        seed: For the random choices.

    Returns:
        The instance. Within one release, the same arguments give the same one.

    >>> generate("lattice-2-5", seed=7) == generate("lattice", 2, 5, seed=7)
    True
    """
    name, all_sizes = parse_family(family, *sizes)
    return FAMILIES[name].build(Random(seed), *all_sizes)


def parse_family(family: str, *sizes: int) -> tuple[str, list[int]]:
    words, given = family.lower().split("-"), list(sizes)
    while len(words) > 1 and words[-1].isdecimal():
        given.insert(0, int(words.pop()))
    name = "-".join(words)
    if name not in FAMILIES:
        raise InputError(f"unknown family {name!r}{suggestion(name, FAMILIES)}; the families are {', '.join(FAMILIES)}")
    defaults = FAMILIES[name].sizes
    if len(given) > len(defaults) or not all(isinstance(size, int) and size >= 1 for size in given):
        raise InputError(f"{name} takes {len(defaults)} sizes, each at least 1: {', '.join(defaults) or 'none'}")
    return name, given + list(defaults.values())[len(given) :]
