"""Plant one small fault at a time in a copy of our solvers, and see how soon the default fuzzing stream catches it.

    python benchmarks/planted_faults.py [WORD ...]

With words, only the faults whose file or description holds one of them are tried. A fault in a rule for the terms is
hunted as with `--features loading,range,one-way`, and any other as with `--features none`.
"""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from fault_list import FAULTS, Fault

import ddt
from ddt.generators.terms import TERM_NAMES
from ddt.validation.fuzzing.cases import Stream
from ddt.validation.fuzzing.examine import FuzzTask
from ddt.validation.isolation import Runner
from ddt.validation.running.entrants import find_entrants

# For each folder, the methods of the default run that use it, and one that does not.
METHODS = {
    "solvers/search": "search,search@cut,priced",
    "solvers/paper": "path,search",
    "solvers/routing": "search,priced",
    "methods/tuned": "auto@cpsat,search",
    "methods/borrowed": "auto,search",
    "solvers/priced": "priced,priced@cut,auto@priced,search",
}
WITNESS_OF_TERMS = "cpsat-flow"  # it shares no code with the others, but is too slow for all but the small cases


def first_finding(methods: str, count: int, seed: int, with_terms: bool) -> None:
    """Runs in the copy."""
    entrants = find_entrants(methods.split(",") + [WITNESS_OF_TERMS] * with_terms)
    limits = ddt.Limits(time_limit=0.5 if with_terms else 2, threads=1)
    stream = Stream(seed, features=tuple(TERM_NAMES) if with_terms else ())
    with Runner() as runner:
        for index in range(count):
            if with_terms and not stream.case(index).instance.numbered.has_terms:
                continue
            resting = frozenset([] if stream.kind(index)[0] == "small" else [WITNESS_OF_TERMS])
            if FuzzTask(stream, index, entrants, limits, resting).perform(runner)["check"]["findings"]:
                print(index + 1)
                return


def cases_until_caught(fault: Fault, count: int, seed: int) -> int | None:
    with TemporaryDirectory() as scratch:
        shutil.copytree(Path(ddt.__file__).parent, Path(scratch, "ddt"))
        path = Path(scratch, "ddt", fault.file)
        if (source := path.read_text(encoding="utf-8")).count(fault.right) != 1:
            raise click.ClickException(f"{fault.file} no longer has this once: {fault.right}")
        path.write_text(source.replace(fault.right, fault.wrong), encoding="utf-8")
        methods = next(methods for folder, methods in METHODS.items() if fault.file.startswith(folder))
        code = f"import planted_faults; planted_faults.first_finding({methods!r}, {count}, {seed}, {fault.needs_terms})"
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parent.resolve())}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        printed = subprocess.check_output([sys.executable, "-c", code], cwd=scratch, env=environment)
    return int(printed) if printed else None


@click.command(help=__doc__)
@click.argument("words", nargs=-1)
@click.option(
    "--terms/--no-terms", default=None, help="Only the faults in the rules for the terms, or only the others."
)
@click.option("--batteries", is_flag=True, help="Only the faults in the priced rules for ranges.")
@click.option("--count", default=1000, show_default=True)
@click.option("--seed", default=0)
@click.option("--jobs", default=1)
def main(words: tuple[str, ...], terms: bool | None, batteries: bool, count: int, seed: int, jobs: int) -> None:
    faults = [fault for fault in FAULTS if not words or any(word in fault.file + fault.what for word in words)]
    faults = [fault for fault in faults if terms in (None, fault.needs_terms)]
    faults = [fault for fault in faults if fault.is_for_batteries or not batteries]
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
