"""Tables and lines on the terminal. Nothing that a user wrote is read as markup."""

import sys
from collections.abc import Collection, Iterable, Sequence

import click

from ddt.io.display import printable

_COLOURS = {"optimal": "green", "agree": "green", "ok": "green", "disagree": "red", "WRONG": "red"}


def say(line: str = "", err: bool = False) -> None:
    click.echo(printable(line), err=err)


def warn(message: str) -> None:
    say(f"Warning: {message}", err=True)


def headline(word: str, rest: str) -> None:
    click.echo(f"{click.style(word, fg=_COLOURS.get(word), bold=True)}: {printable(rest)}")


def table(header: Sequence[str], rows: Iterable[Sequence[str]], right: Collection[str] = ()) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    columns = [Column(Text(printable(title)), justify="right" if title in right else "left") for title in header]
    for column in columns:
        column.overflow = "fold"
    grid = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for row in rows:
        grid.add_row(*(Text(printable(cell), style=_COLOURS.get(cell, "")) for cell in row))
    Console(width=None if sys.stdout.isatty() else 1000).print(grid)
