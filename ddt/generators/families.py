"""The table of families."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from random import Random
from typing import get_args

from ddt.core.errors import InputError, suggestion
from ddt.core.features import Feature
from ddt.core.instance import Instance
from ddt.generators import batteries, grids, lines, maps, structured
from ddt.generators.fleet_rules import FLEET_RULES
from ddt.generators.practical import FLEET_TERMS, drones
from ddt.generators.smoothing import perturbed, with_few_speeds
from ddt.generators.terms import TERM_NAMES
from ddt.generators.tricky import tricky
from ddt.generators.variants import StartKind, with_measured_speeds, with_starts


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
    "band": Family(lines.band, {"thickness": 6, "agents": 40}),
    "islands": Family(lines.islands, {"slow": 8, "fast": 30}),
    "lanes": Family(lines.lanes, {"slow": 12, "fast": 20}),
    "strip": Family(grids.strip, {"slow": 20, "fast": 40}),
    "unit-strip": Family(grids.unit_strip, {"slow": 20, "fast": 40}),
    "trees": Family(grids.trees, {"side": 30, "agents": 100, "edges": 100}),
    "couriers": Family(maps.couriers, {"wide": 10, "local": 100, "vertices": 3400}),
    "drones": Family(drones, {"sites": 150, "bases": 20}),
    "pool": Family(batteries.pool, {"drones": 12, "sites": 100}),
    "street-pool": Family(batteries.street_pool, {"drones": 20, "vertices": 400}),
    "scarce-pool": Family(batteries.scarce_pool, {"drones": 16, "vertices": 400}),
    "hubs": Family(batteries.hubs, {"sites": 150, "hubs": 6, "drones": 5}),
    "forest": Family(structured.forest, {"agents": 200, "vertices": 20}),
    "lattice": Family(structured.lattice, {"rows": 3, "columns": 30}),
    "sat": Family(structured.sat, {"variables": 10}),
    "partition": Family(lines.partition, {"numbers": 4, "parts": 2}),
    "tricky": Family(tricky, {}),
}
_START_PREFIXES: dict[str, StartKind] = {"fixed": "fixed", "mixed": "mixed"}
_MOST_NOISE = 10
_PREFIXES = *_START_PREFIXES, "measured", "battery", *TERM_NAMES, *FLEET_RULES


def generate(
    family: str,
    *sizes: int,
    seed: int = 0,
    starts: StartKind | None = None,
    measured: bool = False,
    speeds: int | None = None,
    perturb: float = 0,
) -> Instance:
    """Draw an instance of a family.

    Args:
        family: A name such as `grid`, `road` or `line`, which may end in sizes; docs/commands.md lists the families.
            With `loading-`, `range-` or `one-way-` before it, the agents get those terms. With `battery-`, the wide
            agents get ranges so short that they compete. With `places-`, `limit-` or `ready-`, it has handover places,
            a limit on handovers or late agents.
        sizes: The sizes that follow those in the name. Those left out take their defaults.
        seed: For the random choices.
        starts: Draw the starts anew: `"fixed"` for all, `"mixed"` for a tenth, or `"free"`. The name may also begin
            with `fixed-` or `mixed-`.
        measured: Give the speeds 16 or 17 digits. The name may also begin with `measured-`.
        speeds: The most different speeds that the agents may have.
        perturb: A standard deviation from 0 to 10. Each length and speed of the instance that the other arguments give
            is multiplied by e to the power of a normal number with that deviation.

    Returns:
        The instance. Within one release, the same arguments give the same one.

    >>> generate("lattice-2-5", seed=7) == generate("lattice", 2, 5, seed=7)
    True
    """
    recipe = parse_family(family, *sizes, starts=starts, measured=measured, speeds=speeds, perturb=perturb)
    rng = Random(seed)
    return recipe.varied(rng, FAMILIES[recipe.family].build(rng, *recipe.sizes))


@dataclass(frozen=True)
class Recipe:
    family: str
    sizes: list[int]
    starts: StartKind | None
    measured: bool
    terms: frozenset[Feature]
    has_batteries: bool
    rules: frozenset[str]
    speeds: int | None
    perturb: float

    def varied(self, rng: Random, instance: Instance) -> Instance:
        instance = with_starts(rng, instance, self.starts) if self.starts else instance
        instance = with_measured_speeds(rng, instance) if self.measured else instance
        for term, draw in FLEET_TERMS.items():
            if term in self.terms:
                instance = replace(instance, agents=tuple(draw(rng, instance)))
        instance = batteries.with_batteries(rng, instance) if self.has_batteries else instance
        for prefix, add_rule in FLEET_RULES.items():
            if prefix in self.rules:
                instance = add_rule(rng, instance)
        instance = perturbed(rng, instance, self.perturb) if self.perturb else instance
        return instance if self.speeds is None else with_few_speeds(instance, self.speeds)


def parse_family(
    family: str,
    *sizes: int,
    starts: StartKind | None = None,
    measured: bool = False,
    speeds: int | None = None,
    perturb: float = 0,
) -> Recipe:
    if speeds is not None and not (isinstance(speeds, int) and speeds >= 1):
        raise InputError(f"the number of speeds must be at least 1, not {speeds!r}")
    if not (isinstance(perturb, Real) and 0 <= perturb <= _MOST_NOISE):
        raise InputError(f"the perturbation must be a standard deviation from 0 to {_MOST_NOISE}, not {perturb!r}")
    if starts not in (None, *get_args(StartKind)):
        raise InputError(f"starts must be free, fixed or mixed, not {starts!r}")
    words, given = family.lower().split("-"), list(sizes)
    while len(words) > 1 and words[-1].isdecimal():
        given.insert(0, int(words.pop()))
    name, prefixes = "-".join(words), []
    while prefix := next((prefix for prefix in _PREFIXES if name.startswith(f"{prefix}-")), None):
        if name in FAMILIES:
            break
        name = name.removeprefix(f"{prefix}-")
        prefixes.append(prefix)
    starts = starts or next((_START_PREFIXES[prefix] for prefix in prefixes if prefix in _START_PREFIXES), None)
    terms = frozenset(TERM_NAMES[prefix] for prefix in prefixes if prefix in TERM_NAMES)
    if name not in FAMILIES:
        raise InputError(f"unknown family {name!r}{suggestion(name, FAMILIES)}; the families are {', '.join(FAMILIES)}")
    defaults = FAMILIES[name].sizes
    if len(given) > len(defaults) or not all(isinstance(size, int) and size >= 1 for size in given):
        raise InputError(f"{name} takes {len(defaults)} sizes, each at least 1: {', '.join(defaults) or 'none'}")
    all_sizes = given + list(defaults.values())[len(given) :]
    measured = measured or "measured" in prefixes
    rules = frozenset(FLEET_RULES.keys() & prefixes)
    return Recipe(name, all_sizes, starts, measured, terms, "battery" in prefixes, rules, speeds, float(perturb))
