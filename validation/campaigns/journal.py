"""The record of a campaign: a line of JSON for each finished task, written as it finishes."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from threading import Lock
from typing import Any

from ddt.core.errors import InputError
from ddt.io.text import naming

FORMAT = "ddt-journal/1"
JOURNAL = "journal.jsonl"

Record = dict[str, Any]


class Journal:
    """Lines are only ever added. A task is done if a line has its key, which covers all that its result depends on."""

    def __init__(self, folder: Path, resume: bool, settings: Mapping[str, Any]) -> None:
        self.path = folder / JOURNAL
        self._lock = Lock()
        self.done: dict[str, Record] = {}
        with naming(self.path):
            folder.mkdir(parents=True, exist_ok=True)
            content = self.path.read_bytes() if self.path.exists() else b""
            for entry in read_entries(content):
                if entry.get("format", FORMAT) != FORMAT:
                    raise InputError(f"the format is {entry['format']!r}, but this version reads {FORMAT!r}")
                if resume and "key" in entry:
                    self.done[entry["key"]] = entry
            if content and not content.endswith(b"\n"):  # a kill tore the last line
                os.truncate(self.path, content.rfind(b"\n") + 1)
                for entry in read_entries(content.rpartition(b"\n")[2]):
                    self.append(entry)
        self.append({"format": FORMAT, **settings})

    def append(self, entry: Record) -> None:
        with self._lock, naming(self.path), self.path.open("a", encoding="ascii", newline="") as file:
            file.write(json.dumps(entry) + "\n")


def read_entries(content: bytes) -> list[Record]:
    """A line that cannot be read is passed over, so its task is run again."""
    entries = []
    for line in content.splitlines():
        try:
            entries.append(json.loads(line))
        except ValueError:
            continue
    return [entry for entry in entries if isinstance(entry, dict)]
