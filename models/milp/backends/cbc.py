"""CBC, as a program. PuLP writes the model and finds the program, but can neither stop it nor give its bound."""

import re
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pulp

from ddt.core.errors import MethodError, NotApplicableError
from ddt.core.result import Status
from ddt.models.milp.backends.answer import RELATIVE_GAP, Answer, Backend, Job, translate

MEANINGS = {  # how the first line of the solution file begins
    "Optimal": Status.OPTIMAL,
    "Optimal (within gap tolerance)": Status.OPTIMAL,
    "Infeasible": Status.INFEASIBLE,
    "Integer infeasible": Status.INFEASIBLE,
    "Stopped on time": Status.UNKNOWN,
    "Stopped on iterations": Status.UNKNOWN,  # the time ran out inside an LP
    "Stopped on ctrl-c": Status.UNKNOWN,
    "Stopped on difficulties": Status.UNKNOWN,
}
_NO_SOLUTION = " (no integer solution - continuous used)"
_COPY_IN, _COPY_OUT = 1.2, 0.3  # in build times


def find_cbc() -> Backend:
    bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)  # PuLP 3 only
    for path in (bundled, None):
        if program := pulp.COIN_CMD(path=path).available():
            return partial(_solve, program)
    raise NotApplicableError("CBC is not installed. Install it with: pip install 'pulp[cbc]'")


def _solve(program: str, job: Job) -> Answer:
    limits = job.limits
    job.seconds(_COPY_IN + _COPY_OUT)
    with TemporaryDirectory(prefix="ddt-cbc-") as scratch:
        folder = Path(scratch)
        variables = _write_model(job, folder)
        seconds = min(1e8, job.seconds(_COPY_OUT))
        options = {
            **({"mips": "start.txt"} if job.is_warm else {}),
            **({"threads": limits.threads} if limits.threads and limits.threads > 1 else {}),
            "timeMode": "elapsed",
            "sec": seconds,
            "ratio": RELATIVE_GAP,
            "randomSeed": limits.seed + 1,  # 0 would mean the time of day
            "randomCbcSeed": limits.seed + 1,
        }
        words = [word for option, value in options.items() for word in (f"-{option}", str(value))]
        began = limits.elapsed()
        log, finished = _run([program, "model.mps", *words, "-solve", "-solution", "solution.txt"], folder, seconds)
        if limits.verbose:
            print(log, file=sys.stderr)
        if not finished:
            return Answer(Status.UNKNOWN)
        if not (folder / "solution.txt").exists():
            raise MethodError(f"CBC gave no solution file: {log[-300:]}")
        heading, *rows = (folder / "solution.txt").read_text().splitlines()
    verdict, _, objective = heading.partition(" - objective value ")
    status = translate("CBC", verdict.removesuffix(_NO_SOLUTION), MEANINGS, _NO_SOLUTION not in verdict)
    if status is Status.INFEASIBLE and limits.elapsed() - began >= seconds:
        return Answer(Status.UNKNOWN)  # CBC says "infeasible" when the time runs out during its preprocessing
    values = {row.split()[-3]: float(row.split()[-2]) for row in rows if row.strip()}
    for name, variable in variables.items():
        variable.varValue = values.get(name, 0.0)
    nodes = int(_figure(log, "Enumerated nodes"))
    if status is Status.OPTIMAL:
        return Answer(status, float(objective) * (1 - RELATIVE_GAP), nodes)
    return Answer(status, _figure(log, "Lower bound") - 1e-3, nodes)  # the log has three decimals


def _write_model(job: Job, folder: Path) -> dict[str, Any]:
    """The variables, by their names in the file."""
    job.problem.writeMPS(str(folder / "model.mps"))
    variables = {variable.name: variable for variable in job.problem.variables()}
    if job.is_warm:
        rows = [
            f"{index} {name} {v.varValue} 0"
            for index, (name, v) in enumerate(variables.items())
            if v.varValue is not None
        ]
        (folder / "start.txt").write_text("\n".join(["Stopped on time - objective value 0", *rows, ""]))
    return variables


def _run(command: list[str], folder: Path, seconds: float) -> tuple[str, bool]:
    """The log, and whether CBC ended by itself: it does not look at the clock during its first LP."""
    patience = None if seconds > 1e6 else seconds * 1.05 + 0.4
    try:
        done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=patience)
    except subprocess.TimeoutExpired as overdue:
        return (overdue.stdout or b"").decode(errors="replace"), False
    return (done.stdout + done.stderr).decode(errors="replace"), True


def _figure(log: str, title: str) -> float:
    match = re.search(rf"^{title}:\s+(-?[\d.]+(?:e[-+]?\d+)?)\s*$", log, re.MULTILINE)
    return float(match[1]) if match else 0.0
