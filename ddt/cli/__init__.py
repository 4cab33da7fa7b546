"""The `ddt` command."""

import sys
import warnings
from importlib import import_module
from typing import Any

import click

from ddt.cli.exits import Exit
from ddt.cli.repeats import refuse_differing_repeats
from ddt.cli.signals import orderly_exit
from ddt.core.errors import InputError, MethodError
from ddt.io.display import printable
from ddt.version import full_version

COMMANDS = {
    "solve": "solve",
    "reach": "reach",
    "check": "check",
    "verify": "verify",
    "validate": "validate",
    "fuzz": "fuzz",
    "shrink": "shrink",
    "compare": "compare",
    "report": "report",
    "library": "library",
    "export": "export",
    "import": "importing",
    "plot": "plot",
    "info": "info",
    "generate": "generate",
}


class _Commands(click.Group):
    """Imports a command only when it is called, and turns our errors into messages and exit codes."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"ddt.cli.{COMMANDS[cmd_name]}").command if cmd_name in COMMANDS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command is not None and not ctx.resilient_parsing:
            refuse_differing_repeats(command, click.Context(command, ctx, name), arguments)
        return name, command, arguments

    def invoke(self, ctx: click.Context) -> Any:
        with orderly_exit():
            try:
                with warnings.catch_warnings():
                    warnings.showwarning = lambda message, *_: _complain("Warning", message)
                    return super().invoke(ctx)
            except (InputError, MethodError) as error:
                _complain("Error", error)
                raise SystemExit(Exit.BAD_INPUT if isinstance(error, InputError) else Exit.WRONG) from None
            except KeyboardInterrupt:
                click.echo("Interrupted.", err=True)
                raise SystemExit(Exit.INTERRUPTED) from None


def _complain(kind: str, message: object) -> None:
    click.echo(f"{kind}: {printable(str(message))}", err=True)


def _show_version(ctx: click.Context, _: click.Parameter, is_asked_for: bool) -> None:
    """Unlike click's own option, this asks git for the commit only when the version is wanted."""
    if is_asked_for and not ctx.resilient_parsing:
        click.echo(f"ddt, version {full_version()}")
        ctx.exit()


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version, with the commit where it is known, and exit.",
)
def main() -> None:
    """Exact solvers for the Drone Delivery Problem, and a harness that makes them check each other.

    Exit codes: 0 answered; 1 something is wrong, or methods disagree; 2 bad input; 3 no answer within the limits.
    """
    if hasattr(sys.stdout, "reconfigure"):  # a name that the terminal cannot encode must not lose the result
        sys.stdout.reconfigure(errors="backslashreplace")
