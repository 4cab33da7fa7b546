"""What got better or worse from one campaign to another."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ddt.core.numbers import TOLERANCE
from ddt.io.files import LIBRARY_PREFIX
from ddt.validation.comparison.rows import ComparisonRow
from ddt.validation.comparison.saved import SavedCampaign
from ddt.validation.comparison.tables import status_label

_FACTOR, _SECONDS = 1.5, 0.1  # a smaller change in time is taken for noise
_MERIT = {"wrong": 0, "skipped": 1, "unknown": 1, "feasible": 2, "optimal": 3, "infeasible": 3}


class Change(NamedTuple):
    change: str
    instance: str
    method: str
    what: str


def changes(old: SavedCampaign, new: SavedCampaign) -> tuple[list[Change], int]:
    """Worse ones first; and how many runs the two have in common."""
    before, after = _by_run(old), _by_run(new)
    common = [key for key in after if key in before]
    found = []
    for name, seed, method in common:
        first, second = before[name, seed, method], after[name, seed, method]
        instance = f"{name}, seed {seed}" if seed else name
        is_other_model = first.model and second.model and first.model != second.model
        note = f"; the model was {first.model}, and is now {second.model}" if is_other_model else ""
        for is_better, what in _differences(first, second):
            found.append(Change("better" if is_better else "worse", instance, method, what + note))
    return sorted(found, key=lambda each: each.change == "better"), len(common)


def _by_run(campaign: SavedCampaign) -> dict[tuple[str, int, str], ComparisonRow]:
    """By the file's name where that is enough, as the two may have been run from different folders."""
    paths = {row.instance: Path(row.instance.removeprefix(LIBRARY_PREFIX)) for row in campaign.rows}
    names = {instance: path.name.removesuffix(".json") for instance, path in paths.items()}
    is_enough = len(set(names.values())) == len(names)
    return {(names[row.instance] if is_enough else row.instance, row.seed, row.method): row for row in campaign.rows}


def _differences(old: ComparisonRow, new: ComparisonRow) -> Iterator[tuple[bool, str]]:
    if _MERIT[old.status] != _MERIT[new.status]:
        yield _MERIT[new.status] > _MERIT[old.status], f"{status_label(old)} became {status_label(new)}"
    elif new.solved and old.seconds is not None and new.seconds is not None:
        low, high = sorted((old.seconds, new.seconds))
        if high > _FACTOR * low and high - low > _SECONDS:
            yield new.seconds < old.seconds, f"{old.seconds:.2f} s became {new.seconds:.2f} s"
    for key, name, sign in (("time", "the time", -1), ("lower_bound", "the bound", 1), ("lp_bound", "the LP bound", 1)):
        first, second = getattr(old, key), getattr(new, key)
        is_told = key != "lp_bound" and _MERIT[old.status] != _MERIT[new.status]
        if not is_told and None not in (first, second) and abs(first - second) > 2 * TOLERANCE * max(first, second):
            yield sign * (second - first) > 0, f"{name} {first:.7g} became {second:.7g}"
