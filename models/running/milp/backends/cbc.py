"""The back end for the MILP solver CBC, which is a program.

PuLP writes the model and finds the program, but can neither stop it nor give its bound. So we start CBC ourselves, in
a scratch folder, and read its log and its solution file. What CBC says near its time limit may be false, so
`cbc_report.py` believes only what it said well before.
"""

import os
import re
import signal
import subprocess
import sys
from collections.abc import Iterable
from contextlib import closing
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import pulp

from ddt.core.errors import MethodError, NotApplicableError, SetUpError
from ddt.core.result import Status
from ddt.core.windows_jobs import WindowsJob
from ddt.models.running.budget import engine_threads
from ddt.models.running.milp.backends import cbc_report
from ddt.models.running.milp.backends.answer import RELATIVE_GAP, Answer, Backend, Job, lowered
from ddt.models.running.milp.backends.scratch import scratch_folder
from ddt.models.running.options import NO_OPTIONS, Options, bad_value
from ddt.models.running.watch import Watch

# The time to write the model, and to read the solution, as multiples of the time that the model took to build.
_COPY_IN = 1.2
_COPY_OUT = 0.3
_MOST_THREADS = 99  # CBC reads the hundreds as a mode
_NEVER = 1e8
"""A number of seconds that no run reaches. It is CBC's time limit if there is none."""
_LEAST_GAIN = 1e-7
"""By how much a solution must beat the last. CBC's default is 1e-5."""
_OPTIONS = (
    "cuts",
    "cliqueCuts",
    "flowCoverCuts",
    "gomoryCuts",
    "knapsackCuts",
    "mixedIntegerRoundingCuts",
    "probingCuts",
    "twoMirCuts",
    "zeroHalfCuts",
    "passCuts",
    "heuristicsOnOff",
    "feasibilityPump",
    "preprocess",
    "strongBranching",
    "nodeStrategy",
    "trustPseudoCosts",
)
"""The only options that a user may set. CBC takes abbreviations and commands too, so a list to refuse would not do."""
_COMPLAINT = re.compile(r"^.*(No match|Unrecognized|Possible options|valid range|[Ii]llegal).*$", re.MULTILINE)
"""A line in which CBC rejects an option."""

# The files in the scratch folder.
_MODEL_FILE = "model.mps"
_START_FILE = "start.txt"
_LOG_FILE = "log.txt"
_SOLUTION_FILE = "solution.txt"


def find_cbc(options: Options = NO_OPTIONS) -> Backend:
    """The back end for the CBC that comes with PuLP 3, or else for the one that PuLP finds by itself."""
    bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)
    for path in (bundled, None):
        program = pulp.COIN_CMD(path=path).available()
        if program:
            _require_valid(program, options)
            return partial(_solve, program)
    raise NotApplicableError("CBC is not installed. Install it with: pip install 'pulp[cbc]'")


def _require_valid(program: str, options: Options) -> None:
    """Try each option on CBC without a model. In a real run, it may only complain in its log and go on without it."""
    for key, value in options.items():
        if key not in _OPTIONS:
            raise SetUpError(f"CBC has no option {key!r} that may be set; take one of {', '.join(_OPTIONS)}")
        if not re.fullmatch(r"\w+|-\d+", value):  # a word or a whole number
            raise bad_value("CBC", key, value)
        command = [program, f"-{key}", value, "-quit"]
        trial = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
        complaint = _COMPLAINT.search(trial.stdout)
        if complaint:
            raise bad_value("CBC", key, value, complaint[0])


def _solve(program: str, job: Job) -> Answer:
    job.require_time_for(_COPY_IN + _COPY_OUT)
    with scratch_folder() as folder:  # leaving this block also kills a CBC that did not stop when told
        run = _Run(program, job, folder)
        exit_code = run.watch.run(run.write_and_solve)
        log = _text_of(folder / _LOG_FILE)
        solution = _text_of(folder / _SOLUTION_FILE)
    if job.limits.verbose:
        print(log, file=sys.stderr)
    return _read_answer(run, exit_code, log, solution)


def _read_answer(run: "_Run", exit_code: int | None, log: str, solution: str) -> Answer:
    """What CBC's log and solution file prove. `exit_code` is None if the run did not end by itself."""
    was_stopped = run.watch.reason is not None or run.job.limits.stop.reason is not None
    trusted_seconds = cbc_report.trusted_seconds(min(run.time_limit, run.interrupted_after))
    is_in_time = not was_stopped and run.ended_after < trusted_seconds
    bound = cbc_report.bound_before(log, trusted_seconds)
    detail = run.watch.why_stopped()

    if exit_code != 0 or not solution:
        if exit_code is None or not is_in_time:  # a limit explains why there is no solution
            return Answer(Status.UNKNOWN, bound, detail=detail)
        cause = cbc_report.cause_of_failure(log, exit_code)
        raise MethodError(f"CBC {cause}; another --seed or another back end may get past it")

    heading, *lines = solution.splitlines()
    status, objective = cbc_report.read_heading(heading, is_in_time)
    values = _values_by_name(lines)
    for name, variable in run.variables.items():
        variable.varValue = values.get(name, 0.0)  # CBC leaves out variables that are 0
    if status is Status.OPTIMAL:  # CBC has proved that no solution is better by more than the gap
        bound = lowered(objective, RELATIVE_GAP)
    return Answer(status, bound, cbc_report.node_count(log), detail)


def _values_by_name(lines: Iterable[str]) -> dict[str, float]:
    """The values in a solution file, each of whose lines ends in a variable's name, value and reduced cost."""
    values = {}
    for line in lines:
        if line.strip():
            *_, name, value, _reduced_cost = line.split()
            values[name] = float(value)
    return values


class _Run:
    """One run of the CBC program in `folder`, with the times that say how far its word can be trusted."""

    def __init__(self, program: str, job: Job, folder: Path) -> None:
        self.program = program
        self.job = job
        self.folder = folder
        self.threads = engine_threads(job.limits, "CBC", _MOST_THREADS) or 1
        self.watch: Watch[int] = Watch(job.limits)
        self.variables: dict[str, Any] = {}
        """The PuLP variables, by the names that they have in CBC's files."""
        # These are seconds since the start of the program.
        self.time_limit = _NEVER
        self.interrupted_after = _NEVER
        self.ended_after = _NEVER

    def write_and_solve(self) -> int:
        """In the watched thread: write the model, run CBC, and return its exit code."""
        self._write_model()
        if self.job.is_warm:
            self._write_warm_start()
        self.watch.leave_if_unwanted()
        self.time_limit = min(_NEVER, self.job.seconds(_COPY_OUT))
        began = perf_counter()
        process = self._start_program()

        def interrupt_once() -> None:
            if self.interrupted_after == _NEVER and os.name == "posix":
                self.interrupted_after = perf_counter() - began
                process.send_signal(signal.SIGINT)

        self.watch.interrupt = interrupt_once
        with closing(WindowsJob()) as windows_job:  # it ends CBC if this process is killed
            windows_job.adopt(process.pid)
            exit_code = process.wait()
        self.ended_after = perf_counter() - began
        return exit_code

    def _write_model(self) -> None:
        problem = self.job.problem
        problem.writeMPS(str(self.folder / _MODEL_FILE))
        self.variables = {variable.name: variable for variable in problem.variables()}

    def _write_warm_start(self) -> None:
        """Write the values that the variables hold in the form of a solution file, which is how CBC takes a start."""
        lines = ["Stopped on time - objective value 0"]
        for index, (name, variable) in enumerate(self.variables.items()):
            if variable.varValue is not None:
                lines.append(f"{index} {name} {variable.varValue} 0")
        (self.folder / _START_FILE).write_text("\n".join(lines) + "\n")

    def _start_program(self) -> subprocess.Popen[bytes]:
        with (self.folder / _LOG_FILE).open("wb") as log:
            try:
                return subprocess.Popen(
                    self._command(), cwd=self.folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
                )
            except OSError as error:
                raise NotApplicableError(f"CBC at {self.program} cannot be run: {error.strerror}") from None

    def _command(self) -> list[str]:
        options: dict[str, object] = {}
        if self.job.is_warm:
            options["mips"] = _START_FILE
        if self.threads > 1:
            options["threads"] = self.threads
        if self.job.presolve is False:
            options |= {"presolve": "off", "preprocess": "off"}
        options.update(self.job.options)
        seed = int(self.job.limits.seed) + 1  # 0 would mean the time of day
        options |= {
            "timeMode": "elapsed",
            "sec": self.time_limit,
            "ratio": RELATIVE_GAP,
            "increment": _LEAST_GAIN,
            "randomSeed": seed,
            "randomCbcSeed": seed,
        }
        # The model goes by its full path, by which `scratch_folder` knows the program for one that it must kill.
        command = [self.program, str(self.folder / _MODEL_FILE)]
        for option, value in options.items():
            command += [f"-{option}", str(value)]
        return [*command, "-solve", "-solution", _SOLUTION_FILE]


def _text_of(path: Path) -> str:
    """The text of a file that CBC should have written, or "" if it has not."""
    return path.read_text(errors="replace") if path.exists() else ""
