from pathlib import Path

import click

import ddt
from ddt.cli import options
from ddt.cli.terminal import say
from ddt.core.numbers import approximate
from ddt.io.text import require_outputs
from ddt.methods.model_files import require_ending


@click.command("export")
@options.instance
@click.option("--method", "-m", required=True, metavar="M", help="A CP-SAT or MILP method, such as milp-flow.")
@click.option("--output", "-o", required=True, type=options.FILE, metavar="FILE", help="Its ending sets the format.")
def command(instance_file: Path, method: str, output: Path) -> None:
    """Save a model: a MILP as .lp or .mps, and a CP-SAT model as .pb or .pbtxt."""
    require_ending(method, output)
    require_outputs([instance_file], [output])
    model = ddt.Model(ddt.read(instance_file), method)
    model.export(output)
    factor = "" if model.export_unit == 1 else f" times {approximate(model.export_unit, 15)}"
    say(f"Wrote {output}. The delivery time is its objective{factor}.")
