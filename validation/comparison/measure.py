"""Running a comparison. Each run has a new process, so that no figure depends on what ran before."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.core.limits import DEFAULT_MEMORY_MB, Limits
from ddt.core.numbers import TOLERANCE, Number, exact
from ddt.io.text import PathLike
from ddt.methods.names import REDUCED, read_additions, split_additions
from ddt.structure import parameters
from ddt.validation.campaigns.campaign import Campaign, Watch
from ddt.validation.campaigns.sources import Source, find_sources
from ddt.validation.comparison.rows import ComparisonRow, rows_of, virtual_best, with_gaps_closed, with_seed
from ddt.validation.crosscheck import DEFAULT_TIME_LIMIT, check_sources, settings_of
from ddt.validation.judging.outcome import CrossCheck
from ddt.validation.running.entrants import Commands, Entrant, MethodLike, as_stated, find_entrants, is_ours
from ddt.validation.running.provenance import digest, own_digest

FORMULATIONS = ["cpsat-flow", "cpsat-order", "cpsat", "milp-flow", "milp-order", "milp"]

# The CP-SAT flow model has the same rows as the MILP one. The circuit model is not linear, and has no LP bound.
_LINEAR_FORM = {"cpsat-flow": "milp-flow", "cpsat": "milp"} | {name: name for name in FORMULATIONS if "milp" in name}


def compare(
    instances: Iterable[PathLike | Instance],
    methods: Sequence[MethodLike] | None = None,
    *,
    external: Commands | None = None,
    answers: PathLike | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_MB,
    threads: int | None = None,
    seeds: int = 1,
    lp: bool = True,
    jobs: int = 1,
    tolerance: Number = TOLERANCE,
) -> list[ComparisonRow]:
    """Run each method on each instance, cross-check them, and measure them.

    Args:
        instances: Instances, files, folders, or sets such as `"library:small"`.
        methods: Names or functions, which may return a `Formulation` or a `Model`. By default, our six models. An
            order model is whole, unless its name has `+reduced`.
        external: Other solvers, as a map from names to commands.
        answers: A file of known answers.
        time_limit: Seconds for each run; None for no limit.
        memory_limit: Megabytes for each run.
        threads: For the engines.
        seeds: How often each run is repeated, with the seeds 0, 1 and so on.
        lp: Whether to solve each linear relaxation too.
        jobs: How many runs there are at once. Keep to 1 when the times matter.
        tolerance: The relative error that a result may have if it is not exact.

    Returns:
        The rows of compare.csv: one for each run, and then those of the virtual best method.

    >>> [(row.method, row.status) for row in compare(["library:line-10.0"], ["search"])]
    [('search', 'optimal'), ('virtual best', 'optimal')]
    """
    if isinstance(instances, str | Instance):
        instances = [instances]
    entrants = find_entrants(FORMULATIONS if methods is None else methods, external)
    tolerance = exact(tolerance, "tolerance")
    limits = Limits(time_limit=time_limit, memory_limit=memory_limit, threads=threads, tolerance=tolerance)
    checks, rows = run_comparison(find_sources(instances, answers), entrants, limits, Campaign(jobs=jobs), seeds, lp)
    for check in checks:
        if check.unreadable:
            raise InputError(check.reason)
    return [*rows, *virtual_best(rows)]


def run_comparison(
    sources: Sequence[Source],
    entrants: Sequence[Entrant],
    limits: Limits,
    campaign: Campaign,
    seeds: int,
    lp: bool,
    watcher: Callable[[int], Watch] = lambda _: iter,
) -> tuple[list[CrossCheck], list[ComparisonRow]]:
    if seeds < 1:
        raise InputError(f"the number of seeds must be at least 1, not {seeds}")
    relaxations = dict.fromkeys(filter(None, map(_relaxation_of, entrants))) if lp else {}
    running = [*(replace(as_stated(entrant), is_measured=True) for entrant in entrants), *relaxations]
    forms = {entrant.name: relaxation_name(entrant.name, entrant.method) for entrant in entrants}
    facts: dict[str, dict[str, Any]] = {}
    time_limit = math.inf if limits.time_limit is None else limits.time_limit
    checks, rows = [], []
    for seed in range(limits.seed, limits.seed + seeds):
        seeded = replace(limits, seed=seed)
        settings, watch = settings_of("compare", entrants, seeded), watcher(len(sources) * len(running))
        for source, check in zip(
            sources, check_sources(sources, running, seeded, campaign, settings, watch), strict=True
        ):
            if source.name not in facts:
                facts[source.name] = {} if check.unreadable else facts_of(source)
            rows += rows_of(check, forms, facts[source.name] | {"seed": seed}, time_limit)
            checks.append(replace(check, instance=with_seed(check.instance, seed)) if seeds > 1 else check)
    return checks, with_gaps_closed(rows, list(forms))


def _relaxation_of(entrant: Entrant) -> Entrant | None:
    name = relaxation_name(entrant.name, entrant.method)
    if name is None or entrant.is_command:
        return None
    if entrant.is_foreign:
        return replace(entrant, name=name, fingerprint=f"LP {entrant.fingerprint}", is_relaxed=True)
    form = name.removesuffix(" LP")
    return Entrant(name, "relaxation", (form,), digest("relaxation", form, own_digest()))


def relaxation_name(name: str, method: str) -> str | None:
    """The run that gives the LP bound of the method that goes by this name, if it can have one.

    A reduced order model has none: its first subgraph seldom holds a schedule, and its last holds only better ones.
    """
    if not is_ours(method):
        return f"{name} LP"
    form = _LINEAR_FORM.get(split_additions(method)[0].partition(":")[0])
    return None if form is None or "@" in method or read_additions(method)[0] == REDUCED else f"{form} LP"


def facts_of(source: Source) -> dict[str, Any]:
    instance, entry = source.load().instance, source.entry
    found = parameters(instance)
    return {
        "family": source.family,
        "sizes": entry and " ".join(map(str, entry.sizes)),
        "instance_seed": entry and entry.seed,
        "vertices": len(instance.vertices),
        "edges": len(instance.edges),
        "agents": len(instance.agents),
        "fixed_starts": sum(agent.start is not None for agent in instance.agents),
        "speeds": len({agent.speed for agent in instance.agents}),
        **{key: getattr(found, key) for key in ("thickness", "degree", "treewidth_bound")},
    }
