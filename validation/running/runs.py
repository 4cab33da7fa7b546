"""One method on one instance: what goes in, and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ddt.core.concurrency import computed_once
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.numbers import TOLERANCE
from ddt.core.result import Result, Status
from ddt.io.files import read
from ddt.validation.running.progress import Moment, read_moments
from ddt.validation.running.provenance import digest, file_digest

Ending = Literal["finished", "crashed", "skipped"]


@dataclass(frozen=True)
class Subject:
    """An instance under test, and the file that it came from, if any."""

    name: str
    instance: Instance
    path: Path | None = None
    file_digest: str | None = None
    known: Result | None = None
    """An answer that is known beforehand, which counts as one witness."""

    @classmethod
    def from_file(cls, path: Path) -> "Subject":
        before = file_digest(path)
        return cls(str(path), read(path), path, before)

    @computed_once
    def key(self) -> str:
        return self.file_digest or digest(self.instance.to_json())


@dataclass(frozen=True)
class Run:
    """What a method claimed, unchecked. After a crash or a skip the result is `unknown`, and `detail` says why."""

    result: Result
    ending: Ending = "finished"
    progress: tuple[Moment, ...] = ()

    @classmethod
    def without_answer(cls, method: str, detail: str, ending: Ending = "finished", seconds: float = 0) -> "Run":
        return cls(Result(Status.UNKNOWN, method=method, detail=detail, seconds=seconds), ending)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Run":
        return cls(Result.from_dict(data["result"]), data["ending"], read_moments(data.get("progress", ())))

    def to_dict(self) -> dict[str, Any]:
        progress = {"progress": list(map(list, self.progress))} if self.progress else {}
        return {"ending": self.ending, "result": self.result.to_dict(), **progress}


def describe_limits(limits: Limits) -> dict[str, Any]:
    """The usual tolerance is left out, so that a journal that states none can be resumed."""
    described = {key: getattr(limits, key) for key in ("time_limit", "memory_limit", "threads", "seed")}
    return described if limits.tolerance == TOLERANCE else described | {"tolerance": float(limits.tolerance)}
