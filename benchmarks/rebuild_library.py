"""Work out the answers of the standard library again, and write its manifest.

    python benchmarks/rebuild_library.py [SET ...]

An instance that is in the manifest must keep its hash, and an answer is only ever replaced by one that agrees with it.
"""

import json
from pathlib import Path

import click

import ddt
from ddt.core.features import RULES
from ddt.core.json_text import dump_json
from ddt.core.numbers import approximate, to_text
from ddt.generators import generate
from ddt.generators.families import parse_family
from ddt.generators.library import FORMAT, SETS, fingerprint
from ddt.io.answers import known_answer
from ddt.validation import cross_check

MANIFEST = Path(__file__).parent.parent / "ddt/generators/library.json"
RECIPES = {  # a family with its sizes, and how many seeds of it
    "small": dict.fromkeys(
        [
            "grid-5-6",
            "fixed-grid-4-5",
            "road-6-25",
            "fixed-road-5-16",
            "line-10",
            "fixed-line-8",
            "measured-line-10",
            "islands-3-6",
            "lanes-3-5",
            "fixed-lanes-3-4",
            "couriers-3-6-25",
            "forest-6-5",
            "lattice-2-5",
            "sat-1",
            "partition-2-2",
            "tricky",
        ],
        2,
    ),
    "medium": dict.fromkeys(
        [
            "grid-12-20",
            "grid-60-200",
            "fixed-grid-12-10",
            "road-20-400",
            "road-60-2200",
            "road-200-3400",
            "fixed-road-20-400",
            "line-100",
            "islands-8-30",
            "islands-16-60",
            "lanes-8-16",
            "couriers-5-30-400",
            "forest-200-20",
            "lattice-3-30",
            "sat-10",
            "partition-4-2",
        ],
        1,
    ),
    "hard": dict.fromkeys(
        [
            "fixed-lanes-12-20",
            "fixed-lanes-16-30",
            "fixed-islands-16-60",
            "mixed-islands-16-60",
            "fixed-islands-30-100",
            "couriers-10-100-3400",
            "couriers-30-300-3400",
            "fixed-couriers-10-100-3400",
            "fixed-couriers-30-300-3400",
            "measured-islands-30-100",
            "islands-60-200",
            "islands-100-300",
            "line-1000",
            "measured-line-1000",
        ],
        3,
    )
    | dict.fromkeys(["sat-30", "fixed-islands-60-200", "fixed-lanes-30-60"], 1),
    "large": dict.fromkeys(
        [
            "grid-100-500",
            "fixed-grid-100-500",
            "grid-316-2000",
            "measured-grid-316-2000",
            "road-500-20000",
            "fixed-road-500-20000",
            "line-5000",
            "forest-2000-20",
            "lattice-3-300",
            "islands-300-1000",
        ],
        1,
    ),
    "harder": dict.fromkeys(
        [
            "strip-20-40",
            "strip-30-60",
            "strip-40-100",
            "unit-strip-20-40",
            "mixed-strip-20-40",
            "fixed-strip-10-20",
            "fixed-strip-12-20",
            "fixed-unit-strip-10-20",
            "trees-40-200-200",
            "trees-60-400-400",
            "fixed-trees-30-100-100",
            "fixed-trees-40-150-150",
        ],
        1,
    ),
    "practical": dict.fromkeys(
        [
            "loading-grid-5-6",
            "loading-line-10",
            "loading-forest-6-5",
            "loading-fixed-lanes-3-4",
            "range-grid-5-6",
            "range-line-10",
            "range-fixed-road-5-16",
            "one-way-grid-5-6",
            "one-way-fixed-grid-5-6",
            "loading-range-one-way-mixed-grid-5-6",
            "drones-12-3",
        ],
        2,
    )
    | dict.fromkeys(
        [
            "loading-islands-8-30",
            "loading-road-60-2200",
            "loading-couriers-5-30-400",
            "range-road-20-400",
            "loading-range-fixed-road-60-2200",
            "one-way-road-60-2200",
            "loading-range-one-way-road-20-400",
            "drones-50-10",
            "drones-150-20",
        ],
        1,
    ),
    "batteries": dict.fromkeys(
        [
            "pool-4-14",
            "street-pool-5-25",
            "scarce-pool-5-25",
            "hubs-16-3-2",
            "battery-lanes-5-6",
            "battery-fixed-lanes-5-6",
        ],
        2,
    )
    | dict.fromkeys(
        [
            "pool-12-100",
            "pool-20-100",
            "pool-40-300",
            "street-pool-20-400",
            "street-pool-12-3400",
            "street-pool-30-3400",
            "scarce-pool-16-400",
            "hubs-150-6-5",
            "hubs-300-10-10",
            "battery-lanes-20-40",
            "battery-fixed-lanes-16-30",
            "battery-islands-30-100",
            "battery-strip-20-40",
            "battery-couriers-10-100-3400",
            "battery-fixed-couriers-10-100-3400",
        ],
        1,
    ),
    "bands": {f"band-{thickness}-40": 1 for thickness in range(2, 17, 2)},
    "rules": dict.fromkeys(
        [
            "places-line-10",
            "places-fixed-road-5-16",
            "places-grid-12-20",
            "places-islands-8-30",
            "places-road-60-2200",
            "places-drones-50-10",
            "limit-line-10",
            "limit-grid-12-20",
            "limit-lanes-8-16",
            "limit-couriers-5-30-400",
            "limit-fixed-road-20-400",
            "ready-grid-5-6",
            "ready-line-10",
            "ready-lanes-8-16",
            "ready-road-20-400",
            "places-limit-ready-road-20-400",
            "places-limit-ready-hubs-40-4-3",
            "places-limit-ready-loading-range-one-way-mixed-grid-5-6",
        ],
        1,
    ),
}
LONGEST_FRACTION, DIGITS = 200, 15
MOST_CERTIFIED = 2_000_000  # vertices times digits of a tick; a certificate has a time for each vertex


def solved(instance: ddt.Instance, time_limit: float) -> tuple[ddt.Result, str | None]:
    """The best result, and what proves it."""
    is_too_large = len(instance.vertices) * len(to_text(instance.numbered.tick)) > MOST_CERTIFIED
    if is_too_large:
        result = ddt.solve(instance, time_limit=time_limit)
    else:
        result, certificate = ddt.certify(instance, time_limit=time_limit)
        if result.proved and certificate.status == result.status:
            assert ddt.verify(instance, certificate).status == result.status
            has_more_than_the_paper = instance.numbered.has_terms or instance.features & RULES
            others = confirming(instance, result, ["cpsat-flow"], time_limit) if has_more_than_the_paper else []
            return result, " and ".join(["certificate", *others])
    if not result.proved:
        return result, None
    prover = str(result.stats["proved_by"])
    others = [name for name in ("tree", "path", "cpsat-flow") if name != prover]
    witnesses = confirming(instance, result, others, time_limit / 4)
    return result, " and ".join([prover, *witnesses[:1]])


def confirming(instance: ddt.Instance, result: ddt.Result, methods: list[str], time_limit: float) -> list[str]:
    """Those of the methods that prove the same answer. None may prove another."""
    check = cross_check(instance, methods, time_limit=time_limit)
    proofs = [other for other in check.results if other.proved]
    assert not check.findings
    for other in proofs:
        assert other.time == result.time or (not other.exact and abs(other.time / result.time - 1) <= 1e-6)
    return [other.method for other in proofs]


def answer_of(result: ddt.Result, proved_by: str | None) -> dict:
    if proved_by is None:
        bounds = {"at_least": result.lower_bound, "at_most": result.time}
        return {"status": "open", **{key: approximate(value, DIGITS) for key, value in bounds.items()}, "exact": False}
    if result.time is None:
        return {"status": "infeasible", "proved_by": proved_by}
    is_exact = result.exact and len(to_text(result.time)) <= LONGEST_FRACTION
    time = to_text(result.time) if is_exact else approximate(result.time, DIGITS)
    return {"status": "optimal", "time": time, "exact": is_exact, "proved_by": proved_by}


def better_answer(name: str, old: dict, new: dict) -> dict:
    before, after = (known_answer(answer, name) for answer in (old, new))
    for low, high in ((before.lower_bound, after.time), (after.lower_bound, before.time)):
        if low and high is not None and low > high * (1 + 1e-6):
            raise click.ClickException(f"{name}: the new answer {new} contradicts the old one {old}")
    return old if not after.proved and (before.proved or before.gap < after.gap) else new


@click.command(help=__doc__)
@click.argument("sets", nargs=-1, type=click.Choice(SETS))
@click.option("--time-limit", default=16.0, show_default=True)
def main(sets: tuple[str, ...], time_limit: float) -> None:
    known = {entry["name"]: entry for entry in json.loads(MANIFEST.read_text())["instances"]}
    for group in sets or SETS:
        for words, seed in ((words, seed) for words, seeds in RECIPES[group].items() for seed in range(seeds)):
            name, sizes, instance = f"{words}.{seed}", parse_family(words).sizes, generate(words, seed=seed)
            family = words.removesuffix("".join(f"-{size}" for size in sizes))
            entry = {"name": name, "set": group, "family": family, "sizes": sizes, "seed": seed}
            entry |= {"sha256": fingerprint(instance), "answer": answer_of(*solved(instance, time_limit))}
            if name in known:
                if known[name]["sha256"] != entry["sha256"]:
                    raise click.ClickException(f"{name} is no longer drawn as it was")
                entry["answer"] = better_answer(name, known[name]["answer"], entry["answer"])
            known[name] = entry
            print(name, entry["answer"]["status"], entry["answer"].get("proved_by", ""), flush=True)
            MANIFEST.write_text(dump_json({"format": FORMAT, "instances": list(known.values())}) + "\n")


if __name__ == "__main__":
    main()
