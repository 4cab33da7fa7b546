"""A campaign of `compare` or `validate`, read back from its report."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ddt.core.errors import InputError
from ddt.core.fields import mapping, require_format
from ddt.io.text import naming, read_text
from ddt.validation.comparison import VIRTUAL_BEST, ComparisonRow, Summary, rows_of, summarise, virtual_best
from ddt.validation.outcome import CrossCheck
from ddt.validation.sources import family_in_name

FORMAT = "ddt-report/1"


@dataclass(frozen=True)
class SavedCampaign:
    report: Mapping[str, Any]
    checks: list[CrossCheck]
    rows: list[ComparisonRow]

    @classmethod
    def from_report(cls, report: Mapping[str, Any]) -> "SavedCampaign":
        checks = [CrossCheck.from_dict(check) for check in report["instances"]]
        if "rows" in report:
            rows = list(map(ComparisonRow.from_dict, report["rows"]))
        else:
            rows = [row for check in checks for row in rows_of(check, dict.fromkeys(report["settings"]["methods"]), {})]
        return cls(report, checks, [replace(row, family=row.family or family_in_name(row.instance)) for row in rows])

    @classmethod
    def read(cls, folder: Path) -> "SavedCampaign":
        path = folder / "report.json" if folder.is_dir() else folder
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
        limit = self.report["settings"]["time_limit"]
        return math.inf if limit is None else float(limit)

    def by_family(self) -> dict[str, list[ComparisonRow]]:
        families: dict[str, list[ComparisonRow]] = {}
        for row in self.rows:
            families.setdefault(row.family, []).append(row)
        return families

    def summaries(self, rows: list[ComparisonRow]) -> list[Summary]:
        return summarise([*rows, *virtual_best(rows)], [*self.methods, VIRTUAL_BEST], self.time_limit)
