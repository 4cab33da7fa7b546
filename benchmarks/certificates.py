"""The size of each instance's certificate, and the time to make it and to check it.

    python benchmarks/certificates.py [--lean PROGRAM] INSTANCE_OR_FOLDER_OR_SET...

The size is that of the file that `ddt solve --certificate` writes, and the time to verify includes its translation. The
program that is built from validation/formal gets the pack, and its time includes reading the instance.
"""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import click

import ddt
from ddt.methods.portfolios import preload
from ddt.methods.verifying import write_pack
from ddt.validation.campaigns.sources import find_sources


def row(name: str, instance: ddt.Instance, time_limit: float, lean: str | None, folder: Path) -> str:
    file = folder / "proof.json"
    began = perf_counter()
    _, certificate = ddt.certify(instance, time_limit=time_limit)
    ddt.write(certificate, file)
    written = perf_counter()
    proof = ddt.verify(instance, file)
    verified = perf_counter()
    assert proof, proof
    proves = f"a gap of {float(1 - proof.lower_bound / proof.time):.1%}" if proof.status == "feasible" else proof.status
    cells = [f"`{name}`", proves, certificate.to_dict()["format"][-1], f"{file.stat().st_size / 1000:,.0f}"]
    cells += [f"{written - began:.2f}", f"{verified - written:.2f}"]
    cells.append("-" if lean is None else f"{seconds_in_lean(lean, instance, file, folder):.2f}")
    return f"| {' | '.join(cells)} |"


def seconds_in_lean(program: str, instance: ddt.Instance, certificate: Path, folder: Path) -> float:
    write_pack(instance, certificate, folder)
    began = perf_counter()
    subprocess.run([program, folder / "instance.json", folder / "certificate.json"], check=True, capture_output=True)
    return perf_counter() - began


@click.command(help=__doc__)
@click.argument("instances", nargs=-1, required=True)
@click.option("--lean", metavar="PROGRAM", help="Also time the checker that is proved in Lean.")
@click.option("--time-limit", default=60.0, show_default=True)
def main(instances: tuple[str, ...], lean: str | None, time_limit: float) -> None:
    preload()
    print("| Instance | Proves | Version | kB | Certify s | Verify s | Lean s |\n|---|---|--:|--:|--:|--:|--:|")
    with TemporaryDirectory() as scratch:
        for source in find_sources(instances):
            name = Path(source.name).name.removeprefix("library:").removesuffix(".json")
            print(row(name, ddt.read(source.name), time_limit, lean, Path(scratch)), flush=True)


if __name__ == "__main__":
    main()
