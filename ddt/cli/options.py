"""Arguments and options that several commands share."""

from pathlib import Path

import click

FILE = click.Path(path_type=Path)


def _split(_context: click.Context, _option: click.Parameter, value: str | None) -> list[str] | None:
    if value is None:
        return None
    if names := [name.strip() for name in value.split(",") if name.strip()]:
        return names
    raise click.BadParameter("name at least one")


instance = click.argument("instance_file", metavar="INSTANCE", type=FILE)
instances = click.argument("paths", metavar="INSTANCE_OR_FOLDER...", nargs=-1, required=True, type=FILE)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
methods = click.option("--methods", metavar="A,B", callback=_split, help="The methods to run.")
