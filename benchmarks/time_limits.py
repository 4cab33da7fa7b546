"""Cut every engine and back end short at random moments, and hold what it then says to the true optimum.

    python benchmarks/time_limits.py --runs 1000

It exits with 1 on a crash or a false claim. Overruns are only counted, as they depend on the machine.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from random import Random
from time import perf_counter

import click

import ddt
from ddt.generators import generate
from ddt.methods.table import find_method

FAMILIES = ["islands-4-8", "islands-8-30", "fixed-grid-4-8", "fixed-grid-6-8", "grid-10-16", "line-30", "lattice-3-8"]
MILPS = [f"{model}:{backend}" for model in ("milp-flow", "milp-order", "milp") for backend in ("highs", "cbc", "scip")]
METHODS = ["auto", "priced", "cpsat-flow", "cpsat-order", "cpsat", *MILPS, "milp-flow:glpk", "milp:glpk"]
SHORTEST_LIMIT = 0.02


@cache
def solved(family: str, seed: int) -> tuple[ddt.Instance, Fraction]:
    instance = generate(family, seed=seed)
    result = ddt.solve(instance, "search", time_limit=60)
    assert result.status == "optimal" and result.time is not None
    return instance, result.time


def is_installed(method: str) -> bool:
    try:
        find_method(method).load()
    except ddt.NotApplicableError:
        return False
    return True


def false_claim(result: ddt.Result, optimum: Fraction) -> str | None:
    if result.status == "infeasible":
        return "it says infeasible"
    if result.lower_bound is not None and result.lower_bound > optimum:
        return f"its bound {float(result.lower_bound)} is above the optimum {float(optimum)}"
    if result.status == "optimal" and result.time > optimum * (1 if result.exact else 1 + Fraction(1, 10**6)):
        return f"it calls {float(result.time)} optimal, not {float(optimum)}"
    return "the engine's bound had to be discarded" if "contradicts" in result.detail else None


@click.command(help=__doc__)
@click.option("--runs", default=1000, show_default=True)
@click.option("--seed", default=0)
@click.option("--longest", default=1.5, show_default=True, help="The longest time limit.")
@click.option("--methods", help="With commas; by default, every engine method that is installed.")
def main(runs: int, seed: int, longest: float, methods: str | None) -> None:
    rng, names = Random(seed), methods.split(",") if methods else list(filter(is_installed, METHODS))
    counts, overruns = defaultdict(Counter), defaultdict(float)
    done = 0
    while done < runs:
        method, family, case = names[done % len(names)], rng.choice(FAMILIES), rng.randrange(8)
        limit = SHORTEST_LIMIT * (longest / SHORTEST_LIMIT) ** rng.random()
        instance, optimum = solved(family, case)
        if find_method(method).obstacle(instance):
            continue
        done += 1
        find_method(method).load()
        began = perf_counter()
        try:
            result = ddt.solve(instance, method, time_limit=limit)
            outcome, fault = "proved" if result.proved else "cut short", false_claim(result, optimum)
        except Exception as error:
            outcome, fault = "crashed", repr(error)
        overrun = perf_counter() - began - limit
        overruns[method] = max(overruns[method], overrun)
        if overrun > 1 + limit / 10:
            print(f"{method} on {family}, seed {case}, limit {limit:.3f}: it overran by {overrun:.1f} s", flush=True)
        counts[method]["false" if fault and outcome != "crashed" else outcome] += 1
        if fault:
            print(f"{method} on {family}, seed {case}, limit {limit:.3f}: {fault}", flush=True)
    outcomes = ["proved", "cut short", "crashed", "false"]
    print(f"| Method | {' | '.join(outcomes)} | worst overrun, s |\n|---|{'--:|' * 5}")
    for method in names:
        print(f"| `{method}` | {' | '.join(str(counts[method][key]) for key in outcomes)} | {overruns[method]:.2f} |")
    raise SystemExit(any(count["crashed"] or count["false"] for count in counts.values()))


if __name__ == "__main__":
    main()
