"""A campaign of `compare` or `validate`, read back from its report, or from its journal if it was interrupted."""

import json
import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ddt.core.errors import InputError, suggestion
from ddt.core.fields import mapping, require_format
from ddt.io.text import naming, read_text
from ddt.validation.campaigns.journal import JOURNAL
from ddt.validation.campaigns.sources import family_in_name
from ddt.validation.comparison.interrupted import has_newer_runs, replay
from ddt.validation.comparison.rows import (
    ComparisonRow,
    Summary,
    find_heuristics,
    in_common,
    rows_of,
    summarise,
    time_limit_of,
    virtual_best,
    with_seed,
)
from ddt.validation.judging.outcome import VIRTUAL_BEST, CrossCheck, marked, overall
from ddt.validation.judging.ratios import optimum_of, ratio_of
from ddt.validation.reports import FORMAT
from ddt.validation.running.provenance import versions

INTERRUPTED = (
    "The campaign was interrupted or is still running, so these are only the runs that have finished. "
    "To finish it, run its command again with --resume"
)

GROUPINGS = (
    *("family", "instance", "sizes", "instance_seed", "seed", "vertices", "edges", "agents", "fixed_starts", "speeds"),
    *("thickness", "degree", "treewidth_bound"),
)
"""The columns that are the same for all methods on one run, so that each group compares like with like."""


@dataclass(frozen=True)
class SavedCampaign:
    report: Mapping[str, Any]
    checks: list[CrossCheck]
    rows: list[ComparisonRow]
    is_interrupted: bool = False
    grouping: str = "family"
    """The column by which the tables group the instances."""

    @classmethod
    def from_report(cls, report: Mapping[str, Any]) -> "SavedCampaign":
        checks = [CrossCheck.from_dict(check) for check in report["instances"]]
        if "rows" in report:
            rows = list(map(ComparisonRow.from_dict, report["rows"]))
        else:
            forms, time_limit = dict.fromkeys(report["settings"]["methods"]), time_limit_of(report["settings"])
            rows = [row for check in checks for row in rows_of(check, forms, {}, time_limit)]
        return cls(report, checks, [replace(row, family=row.family or family_in_name(row.instance)) for row in rows])

    @classmethod
    def read(cls, folder: Path) -> "SavedCampaign":
        path, journal = folder / "report.json" if folder.is_dir() else folder, folder / JOURNAL
        if folder.name == JOURNAL and folder.is_file():
            return cls.read(folder.parent)
        finished = cls._from_file(path) if path.exists() or not journal.is_file() else None
        if finished and not (journal.is_file() and has_newer_runs(journal, finished.checks)):
            return finished
        try:
            settings, checks, rows = replay(journal)
        except (KeyError, TypeError) as error:
            raise InputError(f"{journal}: this is no whole journal of a campaign ({error!r})") from None
        warnings.warn(f"{folder}: {INTERRUPTED}.", stacklevel=2)
        for reason in dict.fromkeys(check.reason for check in checks if check.unreadable):
            warnings.warn(f"{reason}, so its runs are left out", stacklevel=2)
        verdict = overall(check.verdict for check in checks)
        report = {"verdict": verdict, "settings": settings, "versions": settings.pop("versions", versions())}
        return cls(report, checks, rows, is_interrupted=True)

    @classmethod
    def _from_file(cls, path: Path) -> "SavedCampaign":
        with naming(path):
            try:
                report = mapping(json.loads(read_text(path)), "report")
                require_format(report.get("format"), FORMAT)
                campaign = cls.from_report(report)
                campaign.summaries(campaign.rows)
            except InputError:
                raise
            except (ValueError, KeyError, TypeError, AttributeError) as error:
                raise InputError(f"this is no whole report of a campaign ({error!r})") from None
        return campaign

    @property
    def methods(self) -> list[str]:
        return list(self.report["settings"]["methods"])

    @property
    def time_limit(self) -> float:
        return time_limit_of(self.report["settings"])

    def grouped_by(self, column: str) -> "SavedCampaign":
        column = "treewidth_bound" if column == "treewidth" else column
        if column not in GROUPINGS:
            hint = suggestion(column, GROUPINGS)
            raise InputError(f"cannot group by {column!r}{hint}; the columns of an instance are {', '.join(GROUPINGS)}")
        if all(getattr(row, column) is None for row in self.rows):
            raise InputError(f"this campaign has no values in the column {column!r}; see its compare.csv")
        return replace(self, grouping=column)

    @property
    def is_grouped_by_number(self) -> bool:
        return any(isinstance(getattr(row, self.grouping), int) for row in self.rows)

    def groups(self) -> dict[str, list[ComparisonRow]]:
        """Numbers rise, and names stay in the order of the campaign."""
        rows = self.rows
        if self.is_grouped_by_number:
            rows = sorted(rows, key=lambda row: math.inf if (value := getattr(row, self.grouping)) is None else value)
        groups: dict[str, list[ComparisonRow]] = {}
        for row in rows:
            value = getattr(row, self.grouping)
            groups.setdefault("-" if value is None else str(value), []).append(row)
        return groups

    def marked(self, method: str) -> str:
        """Its name in a table or a plot, which says whether its models were reduced, and whether it was ever wrong."""
        models = {row.model for row in self.rows if row.method == method} - {None}
        return self._with_marks(method, "partly reduced" if len(models) > 1 else next(iter(models), None))

    def marked_run(self, row: ComparisonRow) -> str:
        """The same for a table of single runs, in which each row says whether its own model was reduced."""
        return self._with_marks(row.method, row.model)

    def _with_marks(self, method: str, model: str | None) -> str:
        name = marked(method, model)
        return f"{name} (WRONG)" if method in self.wrong_methods else name

    @cached_property
    def wrong_methods(self) -> set[str]:
        return {row.method for row in self.rows if row.status == "wrong"}

    def check_of(self, row: ComparisonRow) -> CrossCheck | None:
        return self._checks_by_name.get(with_seed(*row.run), self._checks_by_name.get(row.instance))

    @cached_property
    def _checks_by_name(self) -> dict[str, CrossCheck]:
        return {check.instance: check for check in self.checks}

    @cached_property
    def heuristics(self) -> list[str]:
        return find_heuristics(self.rows, self.time_limit, self.report["settings"].get("labels", {}))

    @cached_property
    def unit(self) -> str:
        """What the tables count: with several seeds, an instance has several runs."""
        return "run" if len({row.seed for row in self.rows}) > 1 else "instance"

    def summaries(self, rows: Sequence[ComparisonRow]) -> list[Summary]:
        """Of each method, and last of the virtual best, which is a heuristic if they all are."""
        heuristics = [*self.heuristics, VIRTUAL_BEST] if self.heuristics == self.methods else self.heuristics
        return summarise([*rows, *virtual_best(rows)], [*self.methods, VIRTUAL_BEST], self.time_limit, heuristics)

    def heuristic_ratios(self, rows: Sequence[ComparisonRow]) -> dict[str, list[float | None]]:
        """Each heuristic's time over the optimum, on their common runs that have one. None is for no schedule."""
        found: dict[str, list[float | None]] = {}
        for row in in_common(row for row in rows if row.method in self.heuristics):
            check = self.check_of(row)
            own = found.setdefault(row.method, [])
            if check is not None and optimum_of(check) is not None:
                own.append(ratio_of(check, row.method))
        return found
