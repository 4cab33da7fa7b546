"""CBC, as a program. PuLP writes the model and finds the program, but can neither stop it nor give its bound."""

import os
import re
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path
from time import monotonic
from typing import Any

import pulp

from ddt.core.errors import MethodError, NotApplicableError, SetUpError
from ddt.core.result import Status
from ddt.models.running.budget import engine_threads
from ddt.models.running.milp.backends import cbc_report
from ddt.models.running.milp.backends.answer import RELATIVE_GAP, Answer, Backend, Job, lowered
from ddt.models.running.milp.backends.scratch import scratch_folder
from ddt.models.running.options import NO_OPTIONS, Options, bad_value
from ddt.models.running.watch import Watch

_COPY_IN, _COPY_OUT = 1.2, 0.3  # in build times
_MOST_THREADS = 99  # it reads the hundreds as a mode
_LONGEST_SECONDS = 1e8
_LEAST_GAIN = 1e-7  # by which a solution must beat the last; the default is 1e-5
# CBC takes abbreviations, and commands too, in the place of options. So only these are let through.
_OPTIONS = (
    *("cuts", "cliqueCuts", "flowCoverCuts", "gomoryCuts", "knapsackCuts", "mixedIntegerRoundingCuts", "probingCuts"),
    *("twoMirCuts", "zeroHalfCuts", "passCuts", "heuristicsOnOff", "feasibilityPump", "preprocess", "strongBranching"),
    *("nodeStrategy", "trustPseudoCosts"),
)
_COMPLAINT = re.compile(r"^.*(No match|Unrecognized|Possible options|valid range|[Ii]llegal).*$", re.MULTILINE)


def find_cbc(options: Options = NO_OPTIONS) -> Backend:
    bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)  # PuLP 3 only
    for path in (bundled, None):
        if program := pulp.COIN_CMD(path=path).available():
            _require_valid(program, options)
            return partial(_solve, program)
    raise NotApplicableError("CBC is not installed. Install it with: pip install 'pulp[cbc]'")


def _require_valid(program: str, options: Options) -> None:
    """CBC only complains in its log of an option that it does not understand, and may then go on without it."""
    for key, value in options.items():
        if key not in _OPTIONS:
            raise SetUpError(f"CBC has no option {key!r} that may be set; take one of {', '.join(_OPTIONS)}")
        if not re.fullmatch(r"\w+|-\d+", value):
            raise bad_value("CBC", key, value)
        words = [program, f"-{key}", value, "-quit"]
        trial = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
        if complaint := _COMPLAINT.search(trial.stdout):
            raise bad_value("CBC", key, value, complaint[0])


def _solve(program: str, job: Job) -> Answer:
    job.seconds(_COPY_IN + _COPY_OUT)
    with scratch_folder() as folder:
        run = _Run(program, job, folder)
        exit_code = run.watch.run(run.write_and_solve)
        log, solution = (_text_of(folder / name) for name in ("log.txt", "solution.txt"))
    if job.limits.verbose:
        print(log, file=sys.stderr)
    was_stopped = run.watch.reason is not None or job.limits.stop.reason is not None
    trusted = cbc_report.trusted_seconds(min(run.seconds, run.interrupted_after))
    is_in_time = not was_stopped and run.took < trusted
    bound, detail = cbc_report.bound_before(log, trusted), run.watch.why_stopped()
    if exit_code != 0 or not solution:
        if exit_code is None or not is_in_time:
            return Answer(Status.UNKNOWN, bound, detail=detail)
        cause = cbc_report.cause_of_failure(log, exit_code)
        raise MethodError(f"CBC {cause}; another --seed or another back end may get past it")
    heading, *rows = solution.splitlines()
    status, objective = cbc_report.read_heading(heading, is_in_time)
    values = {row.split()[-3]: float(row.split()[-2]) for row in rows if row.strip()}
    for name, variable in run.variables.items():
        variable.varValue = values.get(name, 0.0)
    if status is Status.OPTIMAL:
        bound = lowered(objective, RELATIVE_GAP)
    return Answer(status, bound, cbc_report.node_count(log), detail)


class _Run:
    def __init__(self, program: str, job: Job, folder: Path) -> None:
        self.program, self.job, self.folder = program, job, folder
        self.threads = engine_threads(job.limits, "CBC", _MOST_THREADS) or 1
        self.watch: Watch[int] = Watch(job.limits)
        self.variables: dict[str, Any] = {}
        self.seconds = self.took = self.interrupted_after = _LONGEST_SECONDS

    def write_and_solve(self) -> int:
        self._write_model()
        self.watch.leave_if_unwanted()
        self.seconds = min(_LONGEST_SECONDS, self.job.seconds(_COPY_OUT))
        began = monotonic()
        with (self.folder / "log.txt").open("wb") as log:
            try:
                process = subprocess.Popen(
                    self._command(), cwd=self.folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
                )
            except OSError as error:
                raise NotApplicableError(f"CBC at {self.program} cannot be run: {error.strerror}") from None

        def interrupt_once() -> None:
            if self.interrupted_after == _LONGEST_SECONDS and os.name == "posix":
                self.interrupted_after = monotonic() - began
                process.send_signal(signal.SIGINT)

        self.watch.interrupt = interrupt_once
        exit_code = process.wait()
        self.took = monotonic() - began
        return exit_code

    def _write_model(self) -> None:
        problem = self.job.problem
        problem.writeMPS(str(self.folder / "model.mps"))
        self.variables = {variable.name: variable for variable in problem.variables()}
        if self.job.is_warm:
            rows = [
                f"{index} {name} {variable.varValue} 0"
                for index, (name, variable) in enumerate(self.variables.items())
                if variable.varValue is not None
            ]
            (self.folder / "start.txt").write_text("\n".join(["Stopped on time - objective value 0", *rows, ""]))

    def _command(self) -> list[str]:
        seed = int(self.job.limits.seed) + 1  # 0 would mean the time of day
        options = {
            **({"mips": "start.txt"} if self.job.is_warm else {}),
            **({"threads": self.threads} if self.threads > 1 else {}),
            **({"presolve": "off", "preprocess": "off"} if self.job.presolve is False else {}),
            **self.job.options,
            "timeMode": "elapsed",
            "sec": self.seconds,
            "ratio": RELATIVE_GAP,
            "increment": _LEAST_GAIN,
            "randomSeed": seed,
            "randomCbcSeed": seed,
        }
        words = [word for option, value in options.items() for word in (f"-{option}", str(value))]
        return [self.program, str(self.folder / "model.mps"), *words, "-solve", "-solution", "solution.txt"]


def _text_of(path: Path) -> str:
    return path.read_text(errors="replace") if path.exists() else ""
