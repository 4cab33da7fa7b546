"""The instance for each seed and index."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import Literal, get_args

from ddt.core.errors import InputError, suggestion
from ddt.core.instance import Instance
from ddt.core.result import Result
from ddt.generators.batteries import with_small_pool
from ddt.generators.contests import CONTESTS, contest
from ddt.generators.families import generate
from ddt.generators.rules import RULE_NAMES, with_rules
from ddt.generators.terms import TERM_NAMES
from ddt.generators.tricky import crowded, tricky
from ddt.generators.variants import StartKind, with_terms
from ddt.validation.fuzzing.doubles import Numbers, carried_over, rounded_to_doubles
from ddt.validation.fuzzing.series import series
from ddt.validation.running.entrants import Entrant

Starts = Literal["any", "free", "fixed"]
Size = Literal["small", "medium", "large"]
SIZES: tuple[Size, ...] = get_args(Size)

Draw = Callable[[Random, bool | None], tuple[Instance, Result | None]]
"""From a source of chance, and whether the starts are fixed, to an instance and its optimum if that is known."""


@dataclass(frozen=True)
class Case:
    instance: Instance
    known: Result | None
    size: Size
    family: str


def _tricky(rng: Random, fixed: bool | None) -> tuple[Instance, None]:
    return tricky(rng, fixed=fixed), None


def _contest(shape: str, fewest: int, most: int, rng: Random, fixed: bool | None) -> tuple[Instance, None]:
    return contest(rng, shape, rng.randint(fewest, most), fixed), None


def _series(legs: tuple[int, ...], rng: Random, fixed: bool | None) -> tuple[Instance, Result]:
    return series(rng, rng.choice(legs), fixed)


def _generated(name: str, rng: Random, fixed: bool | None) -> tuple[Instance, None]:
    is_fixed = rng.random() < _FIXED_SHARE if fixed is None else fixed
    starts: StartKind = rng.choice(["fixed", "mixed"]) if is_fixed else "free"
    return generate(name, seed=rng.getrandbits(32), starts=starts, measured=rng.random() < _MEASURED_SHARE), None


def _of_generate(*names: str) -> list[tuple[str, int, Draw]]:
    return [(name.partition("-")[0], 1, partial(_generated, name)) for name in names]


_FIXED_SHARE, _MEASURED_SHARE = 0.25, 0.25
_SOURCES: dict[Size, list[tuple[str, int, Draw]]] = {  # a family, its weight, and how to draw it
    "small": [
        ("tricky", 60, _tricky),
        *((shape, 2, partial(_contest, shape, 4, 8)) for shape in CONTESTS),
        *_of_generate("grid-3-3", "road-4-4", "line-4", "forest-3-4", "lattice-2-2", "sat-1", "partition-1-2"),
    ],
    "medium": [
        *((shape, 10 if shape == "islands" else 5, partial(_contest, shape, 10, 20)) for shape in CONTESTS),
        ("series", 3, partial(_series, (10, 17))),
        *_of_generate("grid-8-12", "road-12-64", "line-16", "forest-12-4", "lattice-3-5"),
    ],
    "large": [
        ("series", 12, partial(_series, (33, 33, 65, 65, 70, 130))),
        *_of_generate("islands-8-24", "line-60", "grid-12-40"),
    ],
}
_TURNS: tuple[Size, ...] = ("small", "small", "small", "medium", "small", "large", "small", "medium")
FUZZ_FAMILIES = sorted({family for sources in _SOURCES.values() for family, _, _ in sources})
_TERMS_SHARE, _CROWDED_SHARE, _POOL_SHARE = 0.5, 0.6, 0.3
_RULES_SHARE = 0.4
FEATURE_NAMES = *TERM_NAMES, *RULE_NAMES


def features_for(entrants: Sequence[Entrant], wish: str | Collection[str] | None) -> tuple[str, ...]:
    """The terms and rules to draw. By default all, but none if a solver is not ours: it may know only `ddt/1`."""
    if wish is None:
        return () if any(entrant.is_foreign for entrant in entrants) else FEATURE_NAMES
    names = {str(name).strip().lower() for name in (wish.split(",") if isinstance(wish, str) else wish)} - {"none", ""}
    for name in sorted(names.difference(FEATURE_NAMES)):
        known = ", ".join(FEATURE_NAMES)
        raise InputError(f"unknown feature {name!r}{suggestion(name, FEATURE_NAMES)}; take some of {known}, or none")
    return tuple(name for name in FEATURE_NAMES if name in names)


@dataclass(frozen=True)
class Stream:
    """Which instances a run draws. A case depends on these and on its index alone."""

    seed: int = 0
    starts: Starts = "any"
    size: Size | None = None
    family: str | None = None
    numbers: Numbers = "any"
    features: tuple[str, ...] = ()
    """Half of the cases get some of these terms, and two in five some of these rules. The others are as without."""

    def __post_init__(self) -> None:
        if self.starts not in get_args(Starts):
            raise InputError(f"starts must be any, free or fixed, not {self.starts!r}")
        if self.numbers not in get_args(Numbers):
            raise InputError(f"numbers must be doubles or any, not {self.numbers!r}")
        if self.size not in (None, *SIZES):
            raise InputError(f"the size must be small, medium or large, not {self.size!r}")
        if self.family not in (None, *FUZZ_FAMILIES):
            hint = suggestion(str(self.family), FUZZ_FAMILIES)
            raise InputError(f"unknown family {self.family!r}{hint}; the families are {', '.join(FUZZ_FAMILIES)}")
        if not self._turns():
            sizes = " or ".join(size for size in SIZES if self._sources(size))
            raise InputError(f"the family {self.family} has no {self.size} instances; its size is {sizes}")

    def kind(self, index: int) -> tuple[Size, str]:
        """The size and the family of a case, without the work of drawing it."""
        return self._choice(index)[:2]

    def case(self, index: int) -> Case:
        size, family, draw = self._choice(index)
        fixed = None if self.starts == "any" else self.starts == "fixed"
        drawn, known = draw(Random(f"{self.seed}/{index}"), fixed)
        rng = Random(f"terms {self.seed}/{index}")
        terms = [name for name in self.features if name in TERM_NAMES]
        if terms and rng.random() < _TERMS_SHARE:
            if family == "tricky" and rng.random() < _CROWDED_SHARE:
                drawn = crowded(rng, rng.random() < 0.7 if fixed is None else fixed)
            names = rng.sample(terms, rng.randint(1, len(terms)))
            varied = with_terms(rng, drawn, [TERM_NAMES[name] for name in names])
            drawn, known = varied, known if varied == drawn else None
            pool_rng = Random(f"pool {self.seed}/{index}")
            if "range" in self.features and pool_rng.random() < _POOL_SHARE:
                drawn, known = with_small_pool(pool_rng, drawn), None
        if (ruled := self._with_some_rules(index, drawn)) is not drawn:
            drawn, known = ruled, None
        instance = rounded_to_doubles(drawn) if self.numbers == "doubles" else drawn
        return Case(instance, known and carried_over(known, drawn, instance), size, family)

    def _with_some_rules(self, index: int, instance: Instance) -> Instance:
        """The rules have a source of chance to themselves, so that asking for them changes no other draw."""
        rng = Random(f"rules {self.seed}/{index}")
        rules = [RULE_NAMES[name] for name in self.features if name in RULE_NAMES]
        if not rules or rng.random() >= _RULES_SHARE:
            return instance
        return with_rules(rng, instance, rng.sample(rules, rng.randint(1, len(rules))))

    def _choice(self, index: int) -> tuple[Size, str, Draw]:
        turns = self._turns()
        sources = self._sources(size := turns[index % len(turns)])
        weights = [weight for _, weight, _ in sources]
        [(family, _, draw)] = Random(f"kind {self.seed}/{index}").choices(sources, weights)
        return size, family, draw

    def _turns(self) -> list[Size]:
        return [size for size in _TURNS if self.size in (None, size) and self._sources(size)]

    def _sources(self, size: Size) -> list[tuple[str, int, Draw]]:
        return [source for source in _SOURCES[size] if self.family in (None, source[0])]
