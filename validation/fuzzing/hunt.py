"""A fuzzing campaign, from the seed to the shrunk failures."""

from collections.abc import Sequence
from dataclasses import dataclass
from time import monotonic
from typing import Any

from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.methods.table import METHODS
from ddt.validation.campaign import Campaign, Watch
from ddt.validation.crosscheck import settings_of
from ddt.validation.entrants import Commands, Entrant, MethodLike, default_methods, find_entrants
from ddt.validation.fuzzing.cases import Starts
from ddt.validation.fuzzing.examine import FuzzTask, examine
from ddt.validation.fuzzing.relations import RELATIONS
from ddt.validation.fuzzing.shrink import complexity, shrink
from ddt.validation.isolation import Runner
from ddt.validation.outcome import CrossCheck, Finding, Verdict
from ddt.validation.runs import Subject

DEFAULT_COUNT = 300
DEFAULT_TIME_LIMIT = 2.0
_SHRINK_TRIES, _SMALL_ENOUGH = 3, 3


@dataclass(frozen=True)
class Failure:
    """A locally minimal instance on which a method is wrong.

    Attributes:
        instance: The shrunk instance.
        finding: Which method is wrong on it, and how.
        check: The cross-check that shows it.

    >>> def broken(instance, limits):
    ...     raise ValueError("not written yet")
    >>> [failure] = fuzz([broken], count=1).failures
    >>> failure.finding.method, failure.finding.kind
    ('broken', 'crash')
    """

    instance: Instance
    finding: Finding
    check: CrossCheck

    def __str__(self) -> str:
        return f"{self.finding}\n{self.instance.to_json()}"


@dataclass(frozen=True)
class FuzzReport:
    """What `fuzz` finds. It is true when nothing was wrong, and each method proved something.

    Attributes:
        methods: The methods' names.
        checks: A cross-check for each instance.
        failures: One for each method that was wrong.
        relations: How often two proofs of one method were compared.
        seconds: The wall time, without the shrinking.

    >>> fuzz(["search", "enumerate"], count=2).tally()["search"]
    {'ran': 2, 'proved': 2, 'wrong': 0}
    """

    methods: tuple[str, ...]
    checks: tuple[CrossCheck, ...]
    failures: tuple[Failure, ...]
    relations: int
    seconds: float

    def tally(self) -> dict[str, dict[str, int]]:
        """For each method, the number of instances on which it ran, gave a proof that stands, and was wrong."""
        counts = {method: dict.fromkeys(("ran", "proved", "wrong"), 0) for method in self.methods}
        for check in self.checks:
            for result in check.results:
                is_wrong = check.is_wrong(result.method)
                counts[result.method]["ran"] += 1
                counts[result.method]["proved"] += result.proved and not is_wrong
                counts[result.method]["wrong"] += is_wrong
        return counts

    @property
    def verdict(self) -> Verdict:
        if self.failures:
            return Verdict.DISAGREE
        has_evidence = self.relations or any(self.checks)
        all_proved = all(counts["proved"] for counts in self.tally().values() if counts["ran"])
        declined = [method for method, counts in self.tally().items() if not counts["ran"] and method not in METHODS]
        return Verdict.AGREE if has_evidence and all_proved and not declined else Verdict.INCONCLUSIVE

    @property
    def reason(self) -> str:
        if self.failures:
            return f"wrong answers from {', '.join(failure.finding.method for failure in self.failures)}"
        if self:
            return f"nothing was wrong on {len(self.checks)} instances, or in {self.relations} relations"
        idle = [method for method, counts in self.tally().items() if not counts["proved"]]
        return f"no proof came from {', '.join(idle)}" if idle else "there were never two proofs to compare"

    def __bool__(self) -> bool:
        return self.verdict is Verdict.AGREE

    def __str__(self) -> str:
        return "\n".join([f"{self.verdict}: {self.reason}", *map(str, self.failures)])


def fuzz(
    methods: Sequence[MethodLike] | None = None,
    *,
    external: Commands | None = None,
    count: int = DEFAULT_COUNT,
    seed: int = 0,
    starts: Starts = "any",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    jobs: int = 1,
) -> FuzzReport:
    """Cross-check the methods on seeded small instances, and shrink a failure of each method that has one.

    Args:
        methods: Names or functions, as for `cross_check`. By default, all that apply.
        external: Other solvers, as a map from names to commands.
        count: The number of instances.
        seed: Decides which instances are drawn.
        starts: `"any"`; or `"free"` or `"fixed"`, for solvers that take only that kind.
        time_limit: Seconds for each run; None for no limit.
        jobs: How many instances are examined at once.

    Returns:
        A report that is true if nothing was wrong, and each method proved something.

    >>> report = fuzz(["search", "enumerate"], count=2)
    >>> print(report.verdict, report.failures)
    agree ()
    """
    entrants = find_entrants(default_methods() if methods is None else methods, external)
    return hunt(entrants, Limits(time_limit=time_limit, threads=1), Campaign(jobs=jobs), count, seed, starts)


def assert_correct(solver: MethodLike, *, count: int = DEFAULT_COUNT, seed: int = 0, starts: Starts = "any") -> None:
    """For a test suite: fuzz the solver against two of ours, `search` and `enumerate`.

    Args:
        solver: A name, or a function from an instance and its `Limits` to a `Result`.
        count: The number of instances.
        seed: Decides which instances are drawn.
        starts: `"any"`; or `"free"` or `"fixed"`, for a solver that takes only that kind.

    Raises:
        AssertionError: If the solver is wrong, with a shrunk instance; or if it proves nothing.

    >>> from ddt import solve
    >>> def mine(instance, limits):
    ...     return solve(instance, "search", time_limit=limits.remaining())
    >>> assert_correct(mine, count=2)
    """
    __tracebackhide__ = True
    if not (report := fuzz(["search", "enumerate", solver], count=count, seed=seed, starts=starts)):
        raise AssertionError(str(report))


def fuzz_settings(entrants: Sequence[Entrant], limits: Limits, count: int, seed: int, starts: Starts) -> dict[str, Any]:
    return settings_of("fuzz", entrants, limits) | {"count": count, "seed": seed, "starts": starts}


def hunt(
    entrants: Sequence[Entrant],
    limits: Limits,
    campaign: Campaign,
    count: int,
    seed: int,
    starts: Starts,
    watch: Watch = iter,
) -> FuzzReport:
    if count < 1:
        raise InputError(f"the count must be at least 1, not {count}")
    if starts not in ("any", "free", "fixed"):
        raise InputError(f"starts must be any, free or fixed, not {starts!r}")
    began = monotonic()
    tasks = (FuzzTask(seed, index, starts, entrants, limits) for index in range(count))
    checks, relations = {}, 0
    failing: dict[str, list[Failure]] = {entrant.name: [] for entrant in entrants}
    for task, record in watch(campaign.run(tasks, fuzz_settings(entrants, limits, count, seed, starts))):
        check = checks[task.index] = CrossCheck.from_dict(record["check"])
        relations += record["relations"]
        for finding in {finding.method: finding for finding in reversed(check.findings)}.values():
            failing[finding.method].append(Failure(task.instance(), finding, check))
    seconds = monotonic() - began
    with Runner() as runner:
        failures = tuple(_smallest(runner, found, entrants, limits) for found in failing.values() if found)
    return FuzzReport(tuple(failing), tuple(checks[index] for index in range(count)), failures, relations, seconds)


def _smallest(runner: Runner, found: list[Failure], entrants: Sequence[Entrant], limits: Limits) -> Failure:
    """Shrinking can get stuck, so a few of the smallest failures are tried."""
    shrunk = []
    for failure in sorted(found, key=lambda each: (complexity(each.instance), each.check.instance))[:_SHRINK_TRIES]:
        shrunk.append(_shrink(runner, failure, entrants, limits))
        if len(shrunk[-1].instance.agents) <= _SMALL_ENOUGH:
            break
    return min(shrunk, key=lambda each: complexity(each.instance))


def _shrink(runner: Runner, failure: Failure, entrants: Sequence[Entrant], limits: Limits) -> Failure:
    first = failure.finding
    involved = [entrant for entrant in entrants if entrant.name in (first.method, first.witness)]
    probes = [(entrant, first.kind) for entrant in involved if first.kind in RELATIONS]

    def still_fails(instance: Instance) -> bool:
        nonlocal failure
        check, _ = examine(runner, Subject(f"{name}, shrunk", instance), involved, probes, limits)
        same = [finding for finding in check.findings if (finding.method, finding.kind) == (first.method, first.kind)]
        if same:
            failure = Failure(instance, same[0], check)
        return bool(same)

    name = failure.check.instance
    shrink(failure.instance, still_fails)
    return failure
