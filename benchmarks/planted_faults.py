"""Plant one small fault at a time in a copy of our code, and see how soon the default fuzzing stream catches it.

    python benchmarks/planted_faults.py [WORD ...]

With words, only the faults whose file or description holds one of them are tried. Each kind of fault is hunted with
the `--features` that can show it: none, the three terms, or all, as in a default run.
"""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from fault_list import FAULTS, KINDS, Fault

import ddt
from ddt.generators.terms import TERM_NAMES
from ddt.validation.fuzzing.cases import FEATURE_NAMES, Stream
from ddt.validation.fuzzing.examine import FuzzTask
from ddt.validation.isolation import Runner
from ddt.validation.running.entrants import find_entrants

# For each folder or file, the methods of the default run that use it, and one that does not.
METHODS = {
    "solvers/search": "search,search@cut,priced",
    "solvers/paper/path": "path,search",
    "solvers/paper": "enumerate,search",
    "solvers/routing": "search,priced",
    "methods/tuned": "auto@cpsat,search",
    "methods/borrowed": "auto,search",
    "solvers/priced": "priced,priced@cut,auto@priced,search",
    **{
        f"models/{engine}/{kind}": f"{engine}-{kind},search"
        for engine in ("cpsat", "milp")
        for kind in ("flow", "order")
    },
    "models/reduction": "cpsat-order+reduced,search",
    "models/data": "cpsat-flow,cpsat-order,search",
}
WITNESS = "cpsat-flow"  # it shares no code with our solvers, but is too slow for all but the small cases
FEATURES = {"plain": (), "terms": tuple(TERM_NAMES), "batteries": tuple(TERM_NAMES)}


def first_finding(methods: str, kind: str, count: int, seed: int) -> None:
    """Runs in the copy."""
    has_model = "-flow" in methods or "-order" in methods
    witnesses = [] if kind == "plain" or has_model else [WITNESS]
    entrants = find_entrants([*methods.split(","), *witnesses])
    limits = ddt.Limits(time_limit=2 if kind == "plain" else 0.5, threads=1)
    stream = Stream(seed, features=FEATURES.get(kind, FEATURE_NAMES))
    with Runner() as runner:
        for index in range(count):
            if not _can_show(kind, stream.case(index).instance):
                continue
            resting = frozenset([] if stream.kind(index)[0] == "small" else witnesses)
            if FuzzTask(stream, index, entrants, limits, resting).perform(runner)["check"]["findings"]:
                print(index + 1)
                return


def _can_show(kind: str, instance: ddt.Instance) -> bool:
    if kind == "rules":
        return instance.numbered.has_rules
    return kind in ("plain", "order") or instance.numbered.has_terms


def cases_until_caught(fault: Fault, count: int, seed: int) -> int | None:
    with TemporaryDirectory() as scratch:
        shutil.copytree(Path(ddt.__file__).parent, Path(scratch, "ddt"))
        path = Path(scratch, "ddt", fault.file)
        if (source := path.read_text(encoding="utf-8")).count(fault.right) != 1:
            raise click.ClickException(f"{fault.file} no longer has this once: {fault.right}")
        path.write_text(source.replace(fault.right, fault.wrong), encoding="utf-8")
        methods = next(methods for folder, methods in METHODS.items() if fault.file.startswith(folder))
        code = f"import planted_faults; planted_faults.first_finding({methods!r}, {fault.kind!r}, {count}, {seed})"
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parent.resolve())}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        printed = subprocess.check_output([sys.executable, "-c", code], cwd=scratch, env=environment)
    return int(printed) if printed else None


@click.command(help=__doc__)
@click.argument("words", nargs=-1)
@click.option("--kind", type=click.Choice(list(KINDS)), help="Only the faults of this kind.")
@click.option("--count", default=1000, show_default=True)
@click.option("--seed", default=0)
@click.option("--jobs", default=1)
def main(words: tuple[str, ...], kind: str | None, count: int, seed: int, jobs: int) -> None:
    faults = [fault for fault in FAULTS if not words or any(word in fault.file + fault.what for word in words)]
    faults = [fault for fault in faults if kind in (None, fault.kind)]
    caught = 0
    with ThreadPoolExecutor(jobs) as pool:
        for fault, cases in zip(
            faults, pool.map(lambda fault: cases_until_caught(fault, count, seed), faults), strict=True
        ):
            print(f"{cases or 'MISSED':>6}  {fault.file}: {fault.what}", flush=True)
            caught += cases is not None
    print(f"{caught} of {len(faults)} faults are caught within {count} cases.")


if __name__ == "__main__":
    main()
