"""The files that only a comparison has."""

import json
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any

from ddt.core.errors import NotApplicableError, require_extra
from ddt.io.text import write_text
from ddt.validation.comparison import ComparisonRow, solve_times
from ddt.validation.reports import write_csv


def write_comparison(folder: Path, report: Mapping[str, Any], rows: Sequence[ComparisonRow]) -> None:
    write_csv(folder / "compare.csv", [field.name for field in fields(ComparisonRow)], map(astuple, rows))
    without_schedules = {key: value for key, value in report.items() if key != "instances"}
    write_text(folder / "compare.json", json.dumps(without_schedules, indent=1) + "\n")
    try:
        require_extra("matplotlib", "plot", "the performance profile")
    except NotApplicableError as error:
        warnings.warn(str(error), stacklevel=2)
        return
    from matplotlib.figure import Figure

    from ddt.plot.profile import plot_profile
    from ddt.plot.style import save

    figure = Figure(figsize=(8, 4.5), layout="constrained")
    plot_profile(solve_times(rows), figure.subplots())
    save(figure, folder / "profile.png")
