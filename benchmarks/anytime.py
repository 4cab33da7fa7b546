"""How good `auto`'s schedule and bound are when it is given only a few seconds.

    python benchmarks/anytime.py [INSTANCE_OR_FOLDER_OR_FAMILY_OR_library:SET ...]

Each moment is a run of its own with that time limit, in a fresh process, until one run has a proof. The seconds to a
proof include the imports and the loading of compiled code, but not the reading of the file. The best known time is the
least of the runs, the library's answer and the one in --answers. The memory is sampled, and is that of the process
with its children.
"""

import hashlib
import json
import subprocess
import sys
from dataclasses import dataclass
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from speed import instances

import ddt
from ddt.generators.library import entry_with_hash
from ddt.io.answers import known_answer, read_answers
from ddt.solvers.priced.corridor import relax_and_fix
from ddt.validation.isolation.meters import MemoryMeter

SOLVE = """
import json, sys
from time import perf_counter
began = perf_counter()
import ddt
importing = perf_counter() - began
instance = ddt.read(sys.argv[1])
began = perf_counter()
result = ddt.solve(instance, time_limit=float(sys.argv[2]))
solving = perf_counter() - began
print(json.dumps([result.to_dict(), importing, solving]))
"""
SAMPLE_SECONDS = 0.02
NOTABLE_OVERRUN = 0.1
TOLERANCE = 1e-6  # of a known answer that is not exact


@dataclass(frozen=True)
class Run:
    result: ddt.Result
    seconds: float
    overrun: float
    """The share of its time limit by which `ddt.solve` returned late."""
    peak_mb: int


@dataclass(frozen=True)
class Row:
    name: str
    runs: list[Run]
    """One for each moment. A run with a proof stands for the later moments too."""
    best_known: float

    def excess(self, at: int) -> float:
        result = self.runs[at].result
        if result.time is None:
            return 0 if result.proved else inf
        return 0 if float(result.time) == self.best_known else float(result.time) / self.best_known - 1

    def gap(self, at: int) -> float:
        result = self.runs[at].result
        return 0 if result.proved else inf if result.gap is None else result.gap

    @property
    def proof_seconds(self) -> float | None:
        return self.runs[-1].seconds if self.runs[-1].result.proved else None

    @property
    def peak_mb(self) -> int:
        return max(run.peak_mb for run in self.runs)

    @property
    def overrun(self) -> float:
        return max(run.overrun for run in self.runs)


def run_afresh(path: Path, time_limit: float) -> Run:
    with subprocess.Popen([sys.executable, "-c", SOLVE, path, str(time_limit)], stdout=subprocess.PIPE) as process:
        meter, output = MemoryMeter(process.pid, guard=None, idle_kilobytes=0), None
        while output is None:
            try:
                output, _ = process.communicate(timeout=SAMPLE_SECONDS)
            except subprocess.TimeoutExpired:
                meter.sample()
    if process.returncode:
        raise click.ClickException(f"the run on {path} failed")
    result, importing, solving = json.loads(output)
    return Run(
        ddt.Result.from_dict(result), importing + solving, solving / time_limit - 1, meter.peak_kilobytes // 1024
    )


def measure(path: Path, moments: list[float], answers: dict[str, ddt.Result]) -> Row:
    runs: list[Run] = []
    for moment in moments:
        runs.append(runs[-1] if runs and runs[-1].result.proved else run_afresh(path, moment))
    results = [run.result for run in runs] + [
        answers[key] for key in (str(path), path.name, path.stem) if key in answers
    ]
    if entry := entry_with_hash(hashlib.sha256(path.read_bytes()).hexdigest()):
        results.append(known_answer(entry.answer, entry.name))
    best = min((float(result.time) for result in results if result.time is not None), default=inf)
    bound = max(inf if result.status is ddt.Status.INFEASIBLE else result.lower_bound or 0 for result in results)
    if bound > best * (1 + TOLERANCE):
        raise click.ClickException(f"{path.stem}: the lower bound {float(bound)} contradicts the time {best}")
    return Row(path.stem, runs, best)


def percent(share: float) -> str:
    return "no schedule" if share == inf else f"{share:.1%}"


def cells(row: Row) -> list[str]:
    shares = [percent(share) for at in range(len(row.runs)) for share in (row.excess(at), row.gap(at))]
    proof = "-" if row.proof_seconds is None else f"{row.proof_seconds:.1f}"
    overrun = f"{row.overrun:.0%}" if row.overrun > NOTABLE_OVERRUN else "-"
    return [f"`{row.name}`", *shares, proof, str(row.peak_mb), overrun]


def summarise(rows: list[Row], moments: list[float]) -> None:
    def worst(figures: list[float], show=percent) -> str:
        most = max(figures)
        return show(most) + (f" (`{rows[figures.index(most)].name}`)" if most > 0 else "")

    print()
    for at, moment in enumerate(moments):
        proved = sum(row.runs[at].result.proved for row in rows)
        excess, gap = worst([row.excess(at) for row in rows]), worst([row.gap(at) for row in rows])
        print(f"At {moment:g} s: {proved} of {len(rows)} proved; most over the best {excess}; largest gap {gap}.")
    print(f"Most memory: {worst([row.peak_mb for row in rows], '{} MB'.format)}.")
    print(f"Largest overrun of a time limit: {worst([max(0, row.overrun) for row in rows])}.")


@click.command(help=__doc__)
@click.argument("names", nargs=-1)
@click.option("--seed", default=0, help="For generated families.")
@click.option("--seeds", type=click.IntRange(1), default=1, help="That many seeds of each, from --seed on.")
@click.option(
    "--at",
    type=click.FloatRange(0, min_open=True),
    multiple=True,
    default=[2, 10],
    show_default=True,
    metavar="SECONDS",
    help="A moment; give it once for each.",
)
@click.option("--answers", type=click.Path(exists=True, dir_okay=False), help="A file of known answers.")
def main(names: tuple[str, ...], seed: int, seeds: int, at: tuple[float, ...], answers: str | None) -> None:
    moments, known = sorted(set(at)), read_answers(answers) if answers else {}
    relax_and_fix.load()  # fills Numba's cache, so that no run compiles
    titles = [f"{figure} at {moment:g} s" for moment in moments for figure in ("Over the best", "Gap")]
    titles = ["Instance", *titles, "Proof s", "Peak MB", "Overrun"]
    print(f"| {' | '.join(titles)} |\n|---|{'--:|' * (len(titles) - 1)}")
    rows = []
    with TemporaryDirectory() as scratch:
        for path in instances(names or ("library:harder",), range(seed, seed + seeds), scratch):
            rows.append(measure(path, moments, known))
            print(f"| {' | '.join(cells(rows[-1]))} |", flush=True)
    summarise(rows, moments)


if __name__ == "__main__":
    main()
