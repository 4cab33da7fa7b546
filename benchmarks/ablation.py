"""Leave one technique out of `auto` at a time, and see what it earns.

    python benchmarks/ablation.py [INSTANCE_OR_FOLDER_OR_FAMILY_OR_library:SET ...]

A run without a technique is the same until that technique's first turn. So each is left out only on the instances on
which it had one. A run with no proof counts as the time limit.
"""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from speed import instances

import ddt
from ddt.methods.portfolios import auto, preload, solve_by
from ddt.methods.solve import checked, run
from ddt.solvers.portfolio.scheduler import Slot, Tier
from ddt.solvers.portfolio.technique import Expected, SharedState

SETS = "library:small", "library:medium", "library:hard", "library:large"
SLACK_SECONDS, SLACK_GAP = 0.2, 0.001  # smaller differences are noise


def solved(instance: ddt.Instance, time_limit: float, left_out: str = "") -> tuple[ddt.Result, set[str]]:
    """The result, and the techniques that did any work."""
    worked = set()

    def watched(slot: Slot, shared: SharedState) -> Iterator[float | None]:
        for work in slot.technique(shared):
            if work is not None and not isinstance(work, Expected):
                worked.add(slot.name)
            yield work
        worked.add(slot.name)

    def slots(tier: Tier) -> list[Slot]:
        return [slot._replace(technique=partial(watched, slot)) for slot in tier.slots() if slot.name != left_out]

    def portfolio(instance: ddt.Instance, wants_certificate: bool) -> list[Tier]:
        return [Tier(tier.after, partial(slots, tier)) for tier in auto(instance, wants_certificate)]

    result = run("auto", partial(solve_by, portfolio), instance, ddt.Limits(time_limit=time_limit, threads=1))
    return checked(instance, result), worked


def ablate(path: Path, time_limit: float) -> tuple[ddt.Result, dict[str, ddt.Result]]:
    preload()
    instance = ddt.read(path)
    whole, worked = solved(instance, time_limit)
    without = {name: solved(instance, time_limit, name)[0] for name in sorted(worked)}
    if len({result.time for result in (whole, *without.values()) if result.proved and result.exact}) > 1:
        raise click.ClickException(f"the optima of {path.stem} differ")
    return whole, without


def is_worse(result: ddt.Result, other: ddt.Result) -> bool:
    if not result.proved:
        return other.proved or (result.gap or 0) > 1.5 * (other.gap or 0) + SLACK_GAP
    return other.proved and result.seconds > 1.5 * other.seconds + SLACK_SECONDS


def show(result: ddt.Result) -> str:
    return f"{result.seconds:.1f} s" if result.proved else f"gap {result.gap or 0:.1%}"


def row(name: str, runs: dict[str, tuple[ddt.Result, ddt.Result]]) -> str:
    worse = {instance: pair for instance, pair in runs.items() if is_worse(pair[1], pair[0])}
    better = sum(is_worse(*pair) for pair in runs.values())
    lost = sum(whole.proved and not without.proved for whole, without in runs.values())

    def loss(instance: str) -> tuple[float, float]:
        whole, without = worse[instance]
        return round((without.gap or 0) - (whole.gap or 0), 3), without.seconds / whole.seconds

    worst = max(worse, key=loss, default=None)
    example = "" if worst is None else f"`{worst}`: {show(worse[worst][0])} to {show(worse[worst][1])}"
    return f"| {name} | {len(runs)} | {len(worse)} | {lost} | {better} | {example} |"


@click.command(help=__doc__)
@click.argument("names", nargs=-1)
@click.option("--time-limit", default=10.0, show_default=True)
@click.option("--jobs", default=1)
def main(names: tuple[str, ...], time_limit: float, jobs: int) -> None:
    runs: dict[str, dict[str, tuple[ddt.Result, ddt.Result]]] = {}
    with TemporaryDirectory() as scratch, ProcessPoolExecutor(jobs) as pool:
        paths = list(instances(names or SETS, range(1), scratch))
        for path, (whole, without) in zip(paths, pool.map(partial(ablate, time_limit=time_limit), paths), strict=True):
            others = "; ".join(f"{name} {show(result)}" for name, result in without.items())
            click.echo(f"{path.stem}: {show(whole)}; without: {others}", err=True)
            for name, result in without.items():
                runs.setdefault(name, {})[path.stem] = whole, result
    print("| Left out | It ran on | Worse on | Proofs lost | Better on | The largest loss |\n|---|--:|--:|--:|--:|---|")
    for name, own in sorted(runs.items()):
        print(row(name, own))


if __name__ == "__main__":
    main()
