"""A failure as a file, and the command that replays it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.numbers import TOLERANCE
from ddt.io.command_lines import join_command
from ddt.io.files import write
from ddt.io.text import naming
from ddt.validation.fuzzing.doubles import Numbers
from ddt.validation.fuzzing.failures import Failure, involved_in
from ddt.validation.fuzzing.relations import RELATIONS
from ddt.validation.running.entrants import Entrant
from ddt.validation.running.provenance import digest


def save_instance(instance: Instance, folder: Path, kind: str) -> Path:
    """The file is named by its content, so no earlier one is overwritten."""
    path = folder / f"{kind}-{digest(instance.to_json())[:8]}.json"
    with naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
    write(instance, path)
    return path


def describe_failure(
    failure: Failure, path: Path, entrants: Sequence[Entrant], limits: Limits, numbers: Numbers
) -> dict[str, Any]:
    finding = failure.finding
    words = ["ddt", *(["fuzz", "--replay"] if finding.kind in RELATIONS else ["validate"]), str(path)]
    involved = involved_in(finding, entrants)
    words += ["--methods", ",".join(entrant.as_typed for entrant in involved)]
    for entrant in involved:
        if entrant.is_command:
            words += [
                "--external" if entrant.kind == "command" else "--external-text",
                f"{entrant.name}={join_command(map(str, entrant.payload))}",
            ]
    words += ["--time-limit", f"{limits.time_limit:g}"]
    words += [] if limits.threads is None else ["--threads", str(limits.threads)]
    words += [] if limits.tolerance == TOLERANCE else ["--tolerance", str(float(limits.tolerance))]
    words += ["--numbers", numbers] if finding.kind in RELATIONS else []
    return {
        **vars(finding),
        "agents": len(failure.instance.agents),
        "file": str(path),
        "text": failure.instance.to_json(),
        "replay": join_command(words),
    }
