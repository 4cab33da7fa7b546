"""A failure as a file, and the command that replays it."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ddt.core.limits import Limits
from ddt.io.files import write
from ddt.io.text import naming
from ddt.validation.entrants import Entrant
from ddt.validation.fuzzing.hunt import Failure
from ddt.validation.fuzzing.relations import RELATIONS
from ddt.validation.provenance import digest


def save_failure(failure: Failure, folder: Path, entrants: Sequence[Entrant], limits: Limits) -> dict[str, Any]:
    """The file is named by its content, so no earlier failure is overwritten."""
    finding = failure.finding
    path = folder / f"failure-{digest(failure.instance.to_json())[:8]}.json"
    with naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
    write(failure.instance, path)
    words = ["ddt", *(["fuzz", "--replay"] if finding.kind in RELATIONS else ["validate"]), str(path)]
    involved = [entrant for entrant in entrants if entrant.name in (finding.method, finding.witness)]
    words += ["--methods", ",".join(entrant.name for entrant in involved)]
    for entrant in involved:
        if entrant.kind == "command":
            words += ["--external", f"{entrant.name}={shlex.join(map(str, entrant.payload))}"]
    words += ["--time-limit", f"{limits.time_limit:g}", "--threads", str(limits.threads)]
    return {
        **vars(finding),
        "agents": len(failure.instance.agents),
        "file": str(path),
        "text": failure.instance.to_json(),
        "replay": shlex.join(words),
    }
