"""A fuzzing campaign, from the seed to the shrunk failures."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from time import perf_counter
from typing import Any

from ddt.core.errors import InputError
from ddt.core.limits import Limits
from ddt.core.numbers import TOLERANCE, Number, exact
from ddt.methods.names import ORDER_MODELS, REDUCED
from ddt.validation.campaigns.campaign import Campaign, Watch
from ddt.validation.crosscheck import settings_of
from ddt.validation.fuzzing.cases import Size, Starts, Stream, features_for
from ddt.validation.fuzzing.doubles import Numbers, numbers_for
from ddt.validation.fuzzing.examine import FuzzTask
from ddt.validation.fuzzing.failures import Failure, shrunk
from ddt.validation.fuzzing.report import FuzzReport
from ddt.validation.fuzzing.shrink import complexity
from ddt.validation.isolation import Runner
from ddt.validation.judging.outcome import CERTIFICATE, CrossCheck
from ddt.validation.running.entrants import Commands, Entrant, MethodLike, default_methods, find_entrants
from ddt.validation.running.trials import TRIALS

DEFAULT_COUNT = 300
DEFAULT_TIME_LIMIT = 2.0
_LARGER_SHARE = 0.25  # of the time limit, for the medium and large cases of a mixed run
_SHRINK_TRIES, _SMALL_ENOUGH, _SHRINK_SECONDS = 3, 3, 20


def fuzz(
    methods: Sequence[MethodLike] | None = None,
    *,
    external: Commands | None = None,
    count: int = DEFAULT_COUNT,
    seed: int = 0,
    starts: Starts = "any",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    jobs: int = 1,
    size: Size | None = None,
    family: str | None = None,
    external_text: Commands | None = None,
    tolerance: Number = TOLERANCE,
    numbers: Numbers | None = None,
    features: Collection[str] | None = None,
) -> FuzzReport:
    """Cross-check the methods on seeded instances, and shrink a failure of each method that has one.

    Args:
        methods: Names or functions, as for `cross_check`. By default, all that apply, and the trials of ours.
        external: Other solvers, as a map from names to commands.
        count: The number of instances.
        seed: Decides which instances are drawn.
        starts: `"any"`; or `"free"` or `"fixed"`, for solvers that take only that kind.
        time_limit: Seconds for each run; None for no limit.
        jobs: How many instances are examined at once.
        size: `"small"`, `"medium"` or `"large"`. By default, all are mixed.
        family: Only instances of this family.
        external_text: Like `external`, for commands that speak the flat text form.
        tolerance: The relative error that a result may have if it is not exact.
        numbers: `"doubles"` for numbers that doubles can hold, which is the default if a solver is yours; or `"any"`.
        features: What some of the instances get, among the terms `"loading"`, `"range"` and `"one-way"`, and the rules
            `"places"`, `"max-handovers"` and `"ready"`. By default all, or none if a solver is yours.

    Returns:
        A report that is true if nothing was wrong, and each method proved something.

    >>> report = fuzz(["search", "enumerate"], count=2)
    >>> print(report.verdict, report.failures)
    agree ()
    """
    entrants = find_entrants(fuzzed_by_default() if methods is None else methods, external, external_text)
    limits = Limits(time_limit=time_limit, threads=1, tolerance=exact(tolerance, "tolerance"))
    stream = Stream(seed, starts, size, family, numbers_for(entrants, numbers), features_for(entrants, features))
    return hunt(entrants, limits, Campaign(jobs=jobs), count, stream)


def assert_correct(
    solver: MethodLike,
    *,
    count: int = DEFAULT_COUNT,
    seed: int = 0,
    starts: Starts = "any",
    tolerance: Number = TOLERANCE,
    numbers: Numbers = "doubles",
    features: Collection[str] = (),
) -> None:
    """For a test suite: fuzz the solver against two of ours, `search` and `enumerate`.

    Args:
        solver: A name, or a function from an instance and its `Limits` to a `Result`.
        count: The number of instances.
        seed: Decides which instances are drawn.
        starts: `"any"`; or `"free"` or `"fixed"`, for a solver that takes only that kind.
        tolerance: The relative error that a result may have if it is not exact.
        numbers: `"doubles"` for numbers that doubles can hold; or `"any"`, for a solver in exact arithmetic.
        features: The terms and rules that the solver takes, named as for `fuzz`.

    Raises:
        AssertionError: If the solver is wrong, with a shrunk instance; or if it proves nothing.

    >>> from ddt import solve
    >>> def mine(instance, limits):
    ...     return solve(instance, "search", time_limit=limits.remaining())
    >>> assert_correct(mine, count=2)
    """
    __tracebackhide__ = True
    methods = ["search", "enumerate", solver]
    report = fuzz(
        methods, count=count, seed=seed, starts=starts, tolerance=tolerance, numbers=numbers, features=features
    )
    if not report:
        raise AssertionError(str(report))


def fuzzed_by_default() -> list[str]:
    """On small cases the order models are whole, so their reductions need entries of their own."""
    return [*default_methods(), *(f"{name}+{REDUCED}" for name in ORDER_MODELS), *TRIALS, CERTIFICATE]


def fuzz_settings(entrants: Sequence[Entrant], limits: Limits, count: int, stream: Stream) -> dict[str, Any]:
    return settings_of("fuzz", entrants, limits) | {"count": count, **vars(stream)}


def hunt(
    entrants: Sequence[Entrant], limits: Limits, campaign: Campaign, count: int, stream: Stream, watch: Watch = iter
) -> FuzzReport:
    if count < 1:
        raise InputError(f"the count must be at least 1, not {count}")
    began, patience = perf_counter(), _Patience()
    tasks = (
        FuzzTask(stream, index, entrants, _limits_for(stream, index, limits), patience.resting(stream.kind(index)))
        for index in range(count)
    )
    checks, sizes, relations = {}, {}, 0
    for task, record in watch(campaign.run(tasks, fuzz_settings(entrants, limits, count, stream))):
        check = checks[task.index] = CrossCheck.from_dict(record["check"])
        sizes[task.index] = stream.kind(task.index)[0], record["agents"]
        relations += record["relations"]
        patience.note(stream.kind(task.index), check, task.limits)
    seconds = perf_counter() - began
    with Runner() as runner:
        failures = []
        for entrant in entrants:
            failing = sorted(
                (index for index in checks if checks[index].is_wrong(entrant.name)),
                key=lambda index: (sizes[index][1], index),
            )
            smallest = [_failure(stream, index, checks[index], entrant.name) for index in failing[:_SHRINK_TRIES]]
            failures += [_best_shrunk(runner, smallest, entrants, limits, stream.numbers)] if smallest else []
    return FuzzReport(
        tuple(entrant.name for entrant in entrants),
        tuple(checks[index] for index in range(count)),
        tuple(failures),
        relations,
        seconds,
        tuple(sizes[index] for index in range(count)),
    )


def _limits_for(stream: Stream, index: int, limits: Limits) -> Limits:
    if limits.time_limit is None or stream.size is not None or stream.kind(index)[0] == "small":
        return limits
    return replace(limits, time_limit=limits.time_limit * _LARGER_SHARE)


class _Patience:
    """A method that keeps running out of time on one kind of larger case is given no more of that kind."""

    _FREE_TIME_OUTS, _PROOFS_PER_TIME_OUT, _NEARLY_ALL = 2, 4, 0.8

    def __init__(self) -> None:
        self._credit: dict[tuple[Size, str], Counter[str]] = {}

    def note(self, kind: tuple[Size, str], check: CrossCheck, limits: Limits) -> None:
        if kind[0] != "small" and limits.time_limit is not None:
            credit = self._credit.setdefault(kind, Counter())
            for result in check.results:
                is_slow = result.seconds >= self._NEARLY_ALL * limits.time_limit
                credit[result.method] += -self._PROOFS_PER_TIME_OUT if is_slow and not result.proved else 1

    def resting(self, kind: tuple[Size, str]) -> frozenset[str]:
        least = -self._FREE_TIME_OUTS * self._PROOFS_PER_TIME_OUT
        return frozenset(method for method, credit in self._credit.get(kind, {}).items() if credit <= least)


def _failure(stream: Stream, index: int, check: CrossCheck, method: str) -> Failure:
    finding = next(finding for finding in check.findings if finding.method == method)
    return Failure(stream.case(index).instance, finding, check)


def _best_shrunk(
    runner: Runner, found: list[Failure], entrants: Sequence[Entrant], limits: Limits, numbers: Numbers
) -> Failure:
    """Shrinking can get stuck, so a few failures are tried."""
    deadline, done = perf_counter() + _SHRINK_SECONDS, []
    for failure in found:
        done.append(shrunk(runner, failure, entrants, limits, numbers, deadline))
        if len(done[-1].instance.agents) <= _SMALL_ENOUGH:
            break
    return min(done, key=lambda each: complexity(each.instance))
