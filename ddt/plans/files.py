"""The files that hold a plan, by their endings."""

from pathlib import Path
from pkgutil import resolve_name

from ddt.core.errors import InputError
from ddt.core.instance import Instance, require_instance
from ddt.core.result import Result
from ddt.core.schedule import Schedule
from ddt.io.text import PathLike

# Each takes an instance, a result or a schedule, and a path; a result may have no schedule. They load on first use.
WRITERS = {
    ".csv": "ddt.plans.table:write_csv",
    ".geojson": "ddt.plans.geojson:write_geojson",
    ".html": "ddt.plans.page:write_page",
}


def write_plan(instance: Instance, result: Result | Schedule, path: PathLike) -> None:
    """Save the plan for people: every empty run, wait, loading, carrying and way home.

    Args:
        instance: The instance.
        result: A result or a feasible schedule. A result without a schedule gives a plan without movements.
        path: The file, which is replaced if it exists. Its ending chooses the format, as for `ddt solve --output`.

    >>> from tempfile import TemporaryDirectory
    >>> from ddt import Agent, solve
    >>> line = Instance(0, 6, [Agent("van", 2, interval=(0, 6), start=4)])
    >>> with TemporaryDirectory() as folder:
    ...     write_plan(line, solve(line), path := Path(folder, "plan.csv"))
    ...     [row.split(",")[2] for row in path.read_text(encoding="utf-8-sig").splitlines()]
    ['"activity"', '"empty run"', '"waiting"', '"carrying"']
    """
    require_instance(instance)
    require_plan(instance, path)
    resolve_name(WRITERS[Path(path).suffix.lower()])(instance, result, path)


def require_plan(instance: Instance, path: PathLike) -> None:
    """Fail now, rather than after the solve, if a plan of this instance cannot be saved under this name."""
    if not is_plan(path):
        raise InputError(f"{path}: the name of a plan must end in one of {', '.join(WRITERS)}")
    if Path(path).suffix.lower() == ".geojson":
        from ddt.plans.geojson import require_map

        require_map(instance)


def is_plan(path: PathLike) -> bool:
    return Path(path).suffix.lower() in WRITERS
