"""Run several methods on instances, and judge them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ddt.core.errors import InputError
from ddt.core.frozen import FrozenMap
from ddt.core.instance import Instance, require_instance
from ddt.core.limits import DEFAULT_MEMORY_MB, Limits
from ddt.core.numbers import TOLERANCE, Number, exact
from ddt.validation.campaigns.campaign import Campaign, Watch
from ddt.validation.campaigns.journal import Record
from ddt.validation.campaigns.sources import Source
from ddt.validation.isolation import Runner
from ddt.validation.judging.outcome import CrossCheck, Verdict
from ddt.validation.judging.rule import judge
from ddt.validation.running.compiling import compile_ahead
from ddt.validation.running.entrants import (
    Commands,
    Entrant,
    MethodLike,
    as_defaults,
    default_methods,
    find_entrants,
    with_certifier,
)
from ddt.validation.running.provenance import digest
from ddt.validation.running.runs import Run, Subject, describe_limits

DEFAULT_TIME_LIMIT = 30.0


def cross_check(
    instance: Instance,
    methods: Sequence[MethodLike] | None = None,
    *,
    external: Commands | None = None,
    certify: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_MB,
    threads: int | None = None,
    seed: int = 0,
    external_text: Commands | None = None,
    tolerance: Number = TOLERANCE,
) -> CrossCheck:
    """Run each method in a child process, and say whether they agree.

    Args:
        instance: The instance.
        methods: Each a name, or a function from an instance and its `Limits` to a `Result`. By default, all that apply.
        external: Other solvers, as a map from names to commands; docs/validation.md says how they are called.
        certify: Whether a verified certificate is one more witness.
        time_limit: Seconds for each run; None for no limit.
        memory_limit: Megabytes for each run.
        threads: For each engine; None leaves the number to the method.
        seed: For each method's random choices.
        external_text: Like `external`, for commands that speak the flat text form.
        tolerance: The relative error that a result may have if it is not exact.

    Returns:
        The verdict, with the results and the findings. It is true if the methods agree.

    >>> from ddt import Agent
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> print(cross_check(line, ["search", "path"]))
    agree: 2 methods proved the optimum 3
    """
    require_instance(instance)
    tolerance = exact(tolerance, "tolerance")
    limits = Limits(time_limit=time_limit, memory_limit=memory_limit, threads=threads, seed=seed, tolerance=tolerance)
    entrants = find_entrants(default_methods() if methods is None else methods, external, external_text)
    entrants = as_defaults(entrants) if methods is None else entrants
    entrants = with_certifier(entrants) if certify else entrants
    runner = Runner.shared()
    runner.keep_only(entrants)
    check = run_all(runner, Subject("instance", instance), entrants, limits)
    return check if methods is not None else noting_auto(check)


def run_all(runner: Runner, subject: Subject, entrants: Iterable[Entrant], limits: Limits) -> CrossCheck:
    return judge(subject, [runner.run(entrant, subject, limits) for entrant in entrants], limits.tolerance)


def noting_auto(check: CrossCheck) -> CrossCheck:
    return replace(check, skipped=FrozenMap({"auto": "it only picks among the other methods", **check.skipped}))


@dataclass(frozen=True)
class RunTask:
    subject: Subject
    entrant: Entrant
    limits: Limits

    @property
    def key(self) -> str:
        return digest(
            self.subject.key, self.entrant.fingerprint, describe_limits(self.limits), self.entrant.is_measured
        )

    def perform(self, runner: Runner) -> Record:
        compile_ahead(self.entrant, self.subject.instance)
        return {"instance": self.subject.name, **runner.run(self.entrant, self.subject, self.limits).to_dict()}


def settings_of(command: str, entrants: Sequence[Entrant], limits: Limits) -> dict[str, Any]:
    commands = {entrant.name: list(entrant.payload) for entrant in entrants if entrant.is_command}
    names = [entrant.name for entrant in entrants]
    settings = {"command": command, "methods": names, "external": commands, **describe_limits(limits)}
    labels = {entrant.name: entrant.label_of for entrant in entrants if entrant.label_of}
    return settings | {"labels": labels} if labels else settings


def check_sources(
    sources: Sequence[Source],
    entrants: Sequence[Entrant],
    limits: Limits,
    campaign: Campaign,
    settings: dict[str, Any],
    watch: Watch = iter,
) -> list[CrossCheck]:
    """A cross-check for each instance. A file that cannot be read gets one that says so."""
    checks: dict[str, CrossCheck] = {}

    def tasks() -> Iterator[RunTask]:
        for source in sources:
            try:
                subject = source.subject()
            except InputError as error:
                checks[source.name] = CrossCheck(source.name, Verdict.INCONCLUSIVE, str(error), unreadable=True)
            else:
                yield from (RunTask(subject, entrant, limits) for entrant in entrants)

    runs: dict[str, dict[str, Run]] = {}
    for task, record in watch(campaign.run(tasks(), settings)):
        name = task.subject.name
        runs.setdefault(name, {})[task.entrant.name] = Run.from_dict(record)
        if len(runs[name]) == len(entrants):
            finished = runs.pop(name)
            ended = [(entrant, finished[entrant.name]) for entrant in entrants]
            # Whether a user's function is a formulation shows only once it has run.
            counted = [run for entrant, run in ended if not entrant.is_relaxed or run.ending == "finished"]
            checks[name] = judge(task.subject, counted, limits.tolerance)
    return [checks[source.name] for source in sources]
