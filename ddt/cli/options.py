"""Arguments and options that several commands share."""

import csv
from collections.abc import Callable
from functools import partial, reduce
from pathlib import Path
from typing import TypeVar

import click

from ddt.core.limits import DEFAULT_MEMORY_MB
from ddt.core.numbers import TOLERANCE
from ddt.methods.table import METHODS

Command = TypeVar("Command", bound=Callable[..., None])

FILE = click.Path(path_type=Path)


def names(_context: click.Context, _option: click.Parameter, values: tuple[str, ...]) -> list[str] | None:
    """For an option that is `multiple`: all its lists together, or None if it is not given."""
    return [name for value in values for name in split_names(value)] or None


def split_names(value: str, option: str | None = None) -> list[str]:
    """A list with commas. A name that holds a comma goes in double quotes."""
    if listed := [name.strip() for name in next(csv.reader([value], skipinitialspace=True)) if name.strip()]:
        return listed
    raise click.BadParameter("name at least one", param_hint=option)


def integers(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> list[int] | None:
    return [click.INT(word) for word in names(context, option, values) or ()] or None


instance = click.argument("instance_file", metavar="INSTANCE", type=FILE)
instances = click.argument("paths", metavar="INSTANCE_OR_FOLDER...", nargs=-1, required=True, type=FILE)
answers = click.option("--answers", type=FILE, metavar="FILE", help="Known answers, which count as one witness.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
max_handovers = click.option(
    "--max-handovers", type=click.IntRange(min=0), metavar="N", help="The most handovers that a schedule may have."
)

memory_limit = click.option(
    "--memory-limit", type=int, default=DEFAULT_MEMORY_MB, show_default=True, metavar="MB", help="Memory for each run."
)
threads = click.option(
    "--threads", type=int, metavar="N", help="Threads for the engines. With 1, auto too uses one core."
)
tolerance = click.option(
    "--tolerance",
    type=float,
    default=float(TOLERANCE),
    show_default=True,
    metavar="X",
    help="The relative error that a result may have if it is not exact.",
)


def settings(command: Command) -> Command:
    """The options that become fields of `Limits`, but for the time limit, whose default differs by command."""
    seed = click.option("--seed", type=int, default=0, metavar="N", help="The engines' random seed.")
    verbose = click.option(
        "--verbose",
        "-v",
        is_flag=True,
        help="Show which technique improved what, and the engines' logs, on standard error.",
    )
    return memory_limit(threads(seed(tolerance(verbose(command)))))


def _commands(_context: click.Context, _option: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    commands: dict[str, str] = {}
    for value in values:
        name, equals, command = value.partition("=")
        if not equals or not name.strip() or "," in name:
            raise click.BadParameter(f"expected NAME=COMMAND, with no comma in the name, got {value!r}")
        if commands.setdefault(name.strip(), command) != command:
            raise click.BadParameter(f"the name {name!r} is used twice")
    return commands


SOLVERS_HELP = f"""The methods are {", ".join(METHODS)}; or file.py:function, or package.module:function.
LABEL=METHOD names one in the tables, METHOD:BACKEND picks a MILP solver, and METHOD+KEY=VALUE sets an option of its
engine. The order models take +whole and +reduced.

A solver of --external gets the instance's path as its last argument, and prints JSON such as
{{"status": "optimal", "legs": [{{"agent": "van", "route": ["s", "t"]}}]}}. One of --external-text gets a file of plain
numbers, and prints a status, and a line "leg AGENT VERTEX VERTEX ..." for each leg. Both are in docs/validation.md."""


def together(*listed: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: reduce(lambda inner, option: option(inner), reversed(listed), command)


def solvers(time_limit: float) -> Callable[[Command], Command]:
    """Who runs, and for how long."""
    commands = partial(click.option, metavar="NAME=COMMAND", multiple=True, callback=_commands)
    return together(
        click.option("--methods", metavar="A,B", multiple=True, callback=names, help="The methods to run."),
        commands("--external", help="Add a solver that speaks JSON."),
        commands("--external-text", help="Add a solver that speaks the flat text form."),
        click.option(
            "--time-limit", type=float, default=time_limit, show_default=True, metavar="S", help="For each run."
        ),
    )


def campaign(time_limit: float) -> Callable[[Command], Command]:
    """The options of `validate`, `fuzz` and `compare`."""
    return together(
        solvers(time_limit),
        click.option("--jobs", "-j", type=int, default=1, metavar="N", help="Runs at a time."),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler."),
        click.option("--out", type=FILE, metavar="FOLDER", help="Keep a journal and reports here."),
        click.option("--resume", is_flag=True, help="Take what the journal in --out has as done."),
        as_json,
    )
