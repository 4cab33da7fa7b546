import json
from pathlib import Path

import click

from ddt.cli import options
from ddt.cli.terminal import say, table
from ddt.io.display import counted
from ddt.validation.comparison.changes import Change, changes
from ddt.validation.comparison.files import write_for_a_paper
from ddt.validation.comparison.saved import SavedCampaign
from ddt.validation.comparison.tables import Grid, group_grids, ratio_grid, root_gap_summary, summary_grid


@click.command("report")
@click.argument("folder", type=options.FILE)
@click.argument("other", type=options.FILE, required=False)
@click.option("--out", type=options.FILE, metavar="FOLDER", help="Write the files there, not beside the campaign.")
@click.option("--by", metavar="COLUMN", help="Group the instances by this column of compare.csv, such as thickness.")
@click.option(
    "--scatter",
    metavar="A,B",
    multiple=True,
    callback=options.names,
    help="The methods to plot; by default the first two.",
)
@options.as_json
def command(
    folder: Path, other: Path | None, out: Path | None, by: str | None, scatter: list[str] | None, as_json: bool
) -> None:
    """Make tables and plots from the campaign in FOLDER. With OTHER, list what got better or worse there."""
    campaign = SavedCampaign.read(folder)
    if other is not None:
        if out or by or scatter:
            raise click.UsageError("--out, --by and --scatter are for one campaign")
        _show_changes(*changes(campaign, SavedCampaign.read(other)), as_json)
        return
    campaign = campaign if by is None else campaign.grouped_by(by)
    out = out or (folder if folder.is_dir() else folder.parent)
    files = write_for_a_paper(out, campaign, scatter)
    if as_json:
        paths = [str(out / name) for name in files]
        click.echo(json.dumps({"files": paths, "interrupted": campaign.is_interrupted}, indent=1))
        return
    show_summary(campaign)
    if by is not None:
        show_grid(group_grids(campaign)[0])
    say(f"Wrote to {out}: {', '.join(files)}")


def show_summary(campaign: SavedCampaign) -> None:
    show_grid(summary_grid(campaign))
    show_grid(root_gap_summary(campaign))
    show_grid(ratio_grid(campaign))


def show_grid(grid: Grid) -> None:
    if grid.rows:
        say(f"{grid.title}:")
        table(grid.header, grid.rows, right=grid.header[grid.text_columns :])
        say()


def _show_changes(found: list[Change], common: int, as_json: bool) -> None:
    if as_json:
        click.echo(json.dumps({"runs_in_common": common, "changes": [each._asdict() for each in found]}, indent=1))
        return
    if found:
        table(Change._fields, found)
    worse = sum(each.change == "worse" for each in found)
    say(f"In {counted(common, 'run')} that both have: {len(found) - worse} better, {worse} worse")
