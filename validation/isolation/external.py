"""A solver that is a command: it gets the instance's path as its last argument, and prints a result."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryFile

from ddt.checking.checker import check
from ddt.checking.checker.claims import misprints
from ddt.core.errors import InputError, MethodError, SetUpError
from ddt.core.instance import Instance
from ddt.core.json_text import parse_json
from ddt.core.limits import Limits
from ddt.core.result import Result, Status
from ddt.io.files import write
from ddt.io.flat import flat_instance, read_flat_answer
from ddt.io.text import decode, write_text
from ddt.methods.loaders import Solver
from ddt.validation.isolation.meters import as_megabytes, peak_kilobytes
from ddt.validation.running.programs import find_program, is_batch_file
from ddt.validation.running.provenance import file_digest
from ddt.validation.running.runs import Subject

_MOST_OUTPUT = 2**28
_FIRST_PAUSE, _LONGEST_PAUSE = 0.0005, 0.03
_WINDOWS_FAULTS = {
    0xC0000005: "access violation",
    0xC000001D: "illegal instruction",
    0xC000007B: "a DLL is for another processor",
    0xC0000094: "division by zero",
    0xC00000FD: "stack overflow",
    0xC0000135: "a DLL is missing",
    0xC0000139: "a DLL lacks a function",
    0xC0000374: "heap corruption",
    0xC0000409: "aborted",
}
# The exit codes of a shell or the loader, for a program or library that is missing.
_COULD_NOT_START = (9009, 0xC000007B, 0xC0000135, 0xC0000139) if sys.platform == "win32" else (126, 127)
_PYTHON_LACKS_A_FILE = re.compile(r"^ModuleNotFoundError: |: can't open file '", re.MULTILINE)


def command_solver(words: Sequence[str], subject: Subject, scratch: Path, speaks_text: bool) -> Solver:
    path = subject.path
    if speaks_text:
        write_text(path := scratch / "instance.txt", flat_instance(subject.instance))
    elif path is None or subject.file_digest is None or file_digest(path) != subject.file_digest:
        path = scratch / "instance.json"  # it was never a file, or not one on this machine
        write(subject.instance, path)
    elif is_batch_file(words[0]):  # the shell must not see the file's own name
        path = Path(shutil.copyfile(path, scratch / "instance.json"))

    def solver(_: Instance, limits: Limits) -> Result:
        told = {"DDT_SEED": limits.seed, "DDT_TIME_LIMIT": limits.time_limit, "DDT_THREADS": limits.threads}
        environment = os.environ | {key: str(value) for key, value in told.items() if value is not None}
        with TemporaryFile() as errors:
            # Made absolute, a path cannot be taken for an option.
            code, output, kilobytes = _run(
                [*words, str(path.absolute())], environment, None if limits.verbose else errors.fileno()
            )
            errors.seek(max(0, errors.seek(0, os.SEEK_END) - 300))
            complaint = errors.read().decode(errors="replace").strip()
        failure = f"it {describe_exit(code)}{': ' if complaint else ''}{complaint}"
        if code in _COULD_NOT_START or (code and _PYTHON_LACKS_A_FILE.search(complaint)):
            raise SetUpError(failure)
        try:
            text = _text_of(output)
            result = read_flat_answer(subject.instance, text) if speaks_text else _result_among(text)
        except InputError as error:
            garbage = f"its output is not a result ({error}); it began {output[:80]!r}"
            raise MethodError(failure if code else garbage) from None
        if code and not (code == 3 and result.status is Status.UNKNOWN):  # 3 is what `ddt solve` says for unknown
            raise MethodError(failure)
        if result.as_printed and (time := check(subject.instance, result.schedule).time) is not None:
            for misprint in misprints(result, time):  # these figures do not travel on with the result
                raise MethodError(misprint)
        own_time = {"own_seconds": result.seconds} if result.seconds else {}
        return replace(result, stats={**result.stats, **own_time, **as_megabytes(kilobytes)})

    return solver


def _text_of(output: bytes) -> str:
    try:
        return decode(output, "the output")
    except InputError:  # a banner may be in any code page
        return output.decode(errors="replace")


def _result_among(text: str) -> Result:
    """Libraries print banners and logs, so the result is the last JSON object with a status that begins a line."""
    for opening in reversed(list(re.finditer(r"^[ \t]*(?=\{)", text, re.MULTILINE))):
        with suppress(ValueError, RecursionError):
            skimmed, end = json.JSONDecoder(parse_int=str, parse_float=str).raw_decode(text, opening.end())
            if "status" in skimmed:
                text = text[opening.end() : end]
                break
    return Result.from_dict(parse_json(text))


def _run(command: list[str], environment: dict[str, str], errors: int | None) -> tuple[int, bytes, int]:
    """The exit code, the output, and the peak of its own memory in kB, which is looked at ever less often."""
    # A file, not a pipe: a process that the solver leaves behind would hold a pipe open.
    with TemporaryFile() as output, _start(command, environment, output.fileno(), errors) as process:
        pause, kilobytes = _FIRST_PAUSE, 0
        while True:
            kilobytes = max(kilobytes, peak_kilobytes(process.pid))
            try:
                code = process.wait(pause := min(2 * pause, _LONGEST_PAUSE))
            except subprocess.TimeoutExpired:
                code = None
            if max(os.fstat(file).st_size for file in (output.fileno(), errors or output.fileno())) > _MOST_OUTPUT:
                process.kill()
                raise MethodError(f"it printed more than {_MOST_OUTPUT >> 20} MB")
            if code is not None:
                output.seek(0)
                return code, output.read(), kilobytes


def _start(command: list[str], environment: dict[str, str], output: int, errors: int | None) -> subprocess.Popen[bytes]:
    program = command[0]
    if sys.platform == "win32" and (found := find_program(program)):
        program = os.path.abspath(found)
    try:
        return subprocess.Popen([program, *command[1:]], stdout=output, stderr=errors, env=environment)
    except OSError as error:
        raise SetUpError(f"the program {command[0]!r} does not start: {error.strerror}") from None


def describe_exit(code: int) -> str:
    if code in _WINDOWS_FAULTS:
        return f"died of exception 0x{code:X} ({_WINDOWS_FAULTS[code]})"
    return f"exited with code {code}" if code >= 0 else f"died of signal {-code} ({signal.strsignal(-code)})"
