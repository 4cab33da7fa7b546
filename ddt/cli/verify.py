import json
from pathlib import Path

import click

import ddt
from ddt.cli import options
from ddt.cli.exits import Exit
from ddt.cli.live import share_done
from ddt.cli.terminal import say
from ddt.cli.what_if import WhatIf, takes_what_if
from ddt.io.display import show_time
from ddt.io.text import require_outputs
from ddt.methods.verifying import PACKED_FILES, require_certificate_file, write_pack


@click.command("verify")
@options.instance
@click.argument("certificate_file", metavar="CERTIFICATE", type=options.FILE)
@click.option(
    "--require",
    type=click.Choice(["optimal"]),
    help="Exit with 1 unless it proves the optimum, or that there is no schedule.",
)
@click.option(
    "--pack",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Write the instance, the certificate and a verifier that needs only Python.",
)
@takes_what_if
@options.as_json
def command(
    instance_file: Path, certificate_file: Path, require: str | None, pack: Path | None, what_if: WhatIf, as_json: bool
) -> None:
    """Say what a certificate proves, or which of its steps fails."""
    instance = what_if.applied_to(ddt.read(instance_file))
    if pack is not None and pack.is_dir():
        require_outputs([instance_file, certificate_file], [pack / name for name in PACKED_FILES])
    with share_done("verifying") as show:
        proof = ddt.verify(instance, certificate_file, on_progress=show)
    if not proof:
        require_certificate_file(certificate_file)
    if as_json:
        click.echo(json.dumps(proof.to_dict(), indent=1))
    else:
        time = proof.lower_bound if proof.time is None else proof.time
        say(f"{proof} ({show_time(instance, time)})" if instance.time_unit and time else str(proof))
    is_enough = bool(proof) and (require is None or proof.status in (ddt.Status.OPTIMAL, ddt.Status.INFEASIBLE))
    if proof and not is_enough:
        say("That is less than --require optimal asks for.", err=True)
    if pack is not None and is_enough:
        write_pack(instance, certificate_file, pack)
        say(f"Wrote {pack}. To check it there: python verify.pyz instance.json certificate.json", err=True)
    elif pack is not None:
        say(f"Nothing is written to {pack}.", err=True)
    raise SystemExit(Exit.ANSWERED if is_enough else Exit.WRONG)
