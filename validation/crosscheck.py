"""Run several methods on one instance, and judge them."""

from collections.abc import Sequence

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result, Status
from ddt.methods.solve import run
from ddt.methods.table import METHODS, find_method
from ddt.validation.outcome import CrossCheck
from ddt.validation.rule import Run, judge

DEFAULT_TIME_LIMIT = 30.0


def cross_check(
    instance: Instance,
    methods: Sequence[str] | None = None,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    name: str = "instance",
) -> CrossCheck:
    """Run each method under the time limit, and say whether they agree. By default, run all that apply."""
    limits = Limits(time_limit=time_limit)
    runs, skipped = [], {}
    for method in map(find_method, METHODS if methods is None else dict.fromkeys(methods)):
        if methods is None and method.name == "auto":
            skipped[method.name] = "it only picks among the other methods"
        elif obstacle := method.obstacle(instance):
            skipped[method.name] = obstacle
        else:
            solver, family = method.load(), method.name.replace("auto", "search")
            try:
                runs.append(Run(run(method.name, solver, instance, limits), family))
            except Exception as error:
                runs.append(Run(Result(Status.UNKNOWN, method=method.name, detail=repr(error)), family, crashed=True))
    return judge(name, instance, runs, skipped)
