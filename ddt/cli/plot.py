from pathlib import Path

import click

import ddt
from ddt.cli import options
from ddt.cli.itinerary import save_plan
from ddt.cli.what_if import WhatIf, takes_what_if
from ddt.io.endings import PICTURE_ENDINGS
from ddt.io.text import require_outputs
from ddt.plans.files import WRITERS, is_plan

_ENDINGS = ", ".join([*PICTURE_ENDINGS, *WRITERS])


@click.command("plot")
@options.instance
@click.argument("result_file", metavar="[RESULT]", type=options.FILE, required=False)
@click.option("--output", "-o", required=True, type=options.FILE, metavar="FILE", help=f"One of {_ENDINGS}.")
@click.option("--kind", type=click.Choice(["map", "intervals", "timeline", "intersections"]), help="Only this picture.")
@takes_what_if
def command(instance_file: Path, result_file: Path | None, output: Path, kind: str | None, what_if: WhatIf) -> None:
    """Draw the map, or a line's intervals; with a RESULT, also its route and its timeline. Or save its plan."""
    require_outputs([instance_file, result_file], [output])
    if not is_plan(output) and output.suffix.lower() not in PICTURE_ENDINGS:
        raise ddt.InputError(f"{output}: the name of a picture or a plan must end in one of {_ENDINGS}")
    instance = what_if.applied_to(ddt.read(instance_file))
    result = ddt.read_schedule(result_file) if result_file else None
    if isinstance(result, ddt.EdgeSchedule):
        raise ddt.InputError(f"{result_file}: this needs legs, not the edge-by-edge form")
    if is_plan(output):
        if result is None:
            raise ddt.InputError(f"{output}: a plan shows a schedule, so it needs a RESULT")
        save_plan(instance, result, output)
        return
    from ddt.plot.figures import draw
    from ddt.plot.style import save

    save(draw(instance, result, kind), output)
