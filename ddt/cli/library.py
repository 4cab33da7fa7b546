import json
from dataclasses import asdict
from pathlib import Path

import click

import ddt
from ddt.cli import options
from ddt.cli.terminal import say, table
from ddt.core.numbers import approximate
from ddt.generators.library import Entry, entries
from ddt.io.answers import known_answer
from ddt.io.display import counted
from ddt.io.files import LIBRARY_PREFIX
from ddt.io.text import naming


@click.command("library")
@click.argument("choice", metavar="[SET]", required=False)
@click.option("--out", type=options.FILE, metavar="FOLDER", help="Write the instances there.")
@options.as_json
def command(choice: str | None, out: Path | None, as_json: bool) -> None:
    """List the standard instances, or write them.

    SET is small, medium, hard or large; all, for those four; or one instance's name. Five more sets are written only if
    they are named: harder, with strips and trees; practical, with loading times, ranges and one-way arcs; batteries,
    whose ranges compete; bands, with lines of growing thickness; and rules, with the handover rules.
    """
    chosen = entries(choice.removeprefix(LIBRARY_PREFIX) if choice else "all" if out else None)
    if out:
        with naming(out):
            out.mkdir(parents=True, exist_ok=True)
        for entry in chosen:
            ddt.write(entry.instance(), out / f"{entry.name}.json")
    if as_json:
        click.echo(json.dumps(list(map(asdict, chosen)), indent=1))
    elif out:
        say(f"Wrote {counted(len(chosen), 'instance')} to {out}")
    else:
        rows = [[entry.name, entry.set, _answer(entry), entry.answer.get("proved_by", "")] for entry in chosen]
        table(["instance", "set", "optimum", "proved by"], rows, right=["optimum"])


def _answer(entry: Entry) -> str:
    known = known_answer(entry.answer, entry.name)
    if known.time is None or known.lower_bound is None:
        return "no schedule"
    return approximate(known.time) if known.proved else f"{approximate(known.lower_bound)} to {approximate(known.time)}"
