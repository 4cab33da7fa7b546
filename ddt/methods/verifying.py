"""`verify`: handing a certificate of any version to the verifier. Also the *pack*, a folder for a paper's referee.

The verifier is the small program in `ddt/checking/verifier/` that a sceptic has to trust. It reads only version 4 of
the format, and has its own view of an instance, the `Problem`. Older versions are translated first. The translation
needs no trust, since the verifier checks whatever comes out of it. docs/certificates.md has the formats.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Any

from ddt.certificates.certificate import Certificate, require_certificate_format
from ddt.certificates.pack import verifier_archive
from ddt.certificates.teams import problem_of
from ddt.certificates.translation import in_version_4
from ddt.certificates.verification import Verification
from ddt.checking.checker import check
from ddt.checking.verifier import FORMAT, check_certificate
from ddt.checking.verifier.problem import Problem
from ddt.checking.verifier.reading import MOST_BYTES, Rejected
from ddt.core.collector import collector_paused
from ddt.core.errors import InputError
from ddt.core.instance import Instance, require_instance
from ddt.core.json_text import dump_json, parse_json
from ddt.core.numbers import tell_apart
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.io.text import PathLike, decode, naming, read_text, replacing

AnyCertificate = Certificate | Mapping[str, Any] | PathLike

PACKED_FILES = ("instance.json", "certificate.json", "verify.pyz")

_MEGABYTE = 2**20


@collector_paused()
def verify(
    instance: Instance,
    certificate: Certificate | Mapping[str, Any] | PathLike,
    *,
    on_progress: Callable[[float], None] | None = None,
) -> Verification:
    """Check a certificate. A damaged one is rejected; only a file that cannot be opened raises.

    Args:
        instance: The instance of which the certificate speaks.
        certificate: A `Certificate`, its dictionary, or the path of its file.
        on_progress: Called now and then with the share of the proof that is checked.

    Returns:
        What is proved. It is true if the certificate is accepted, and otherwise has the `error`.

    >>> from ddt import Agent, certify
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> _, certificate = certify(line)
    >>> print(verify(line, certificate))
    proved: the schedule is optimal, with time 3
    >>> bool(verify(line, replace(certificate, bound=0)))
    False
    """
    require_instance(instance)
    problem = problem_of(instance)
    try:
        data, time_as_given = _for_verifier(instance, problem, certificate)
        proved = check_certificate(problem, data, on_progress or _ignore_progress)
    except Rejected as error:
        return Verification(error=str(error))
    time = proved.time if time_as_given is None else time_as_given
    return Verification(Status(proved.status), time, proved.lower_bound)


def _ignore_progress(share: float) -> None:
    pass


@collector_paused()
def write_pack(instance: Instance, certificate: AnyCertificate, folder: Path) -> None:
    """Write the instance, the certificate in version 4 and the verifier to a folder. Verify the certificate first."""
    translated, _ = _for_verifier(instance, problem_of(instance), certificate)
    instance_text = instance.to_json()
    certificate_text = dump_json(Certificate.from_dict(translated).to_dict())
    contents = [f"{instance_text}\n".encode(), f"{certificate_text}\n".encode(), verifier_archive()]
    with naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
    for name, content in zip(PACKED_FILES, contents, strict=True):
        with replacing(folder / name) as scratch:
            scratch.write_bytes(content)


def _for_verifier(instance: Instance, problem: Problem, certificate: AnyCertificate) -> tuple[object, Fraction | None]:
    """The certificate as JSON data of version 4, and the time of its schedule as given, if that was translated.

    Translation may make a schedule faster, and the user should hear the time of the one in the certificate. Version 4
    is passed on untouched, with None for the time. Raises `Rejected` for a damaged certificate.
    """
    data = _json_form(certificate)
    if isinstance(data, Mapping) and data.get("format") == FORMAT:
        return data, None
    try:
        older = Certificate.from_dict(data)
    except (ValueError, RecursionError) as error:  # our InputError, or Python's own for an overlong integer
        raise Rejected(f"reading: {error}") from None
    if older.unit <= 0:
        raise Rejected("unit: it must be above zero")
    time = None
    if older.schedule is not None:
        time = _checked_time(instance, older, older.schedule)
        older = replace(older, schedule=_plain_schedule(instance, problem, older.schedule))
    translated = in_version_4(problem, older)
    # The labels' times stay integers, which saves writing them as text only for the verifier to read them again.
    steps = [step.to_dict(4, write=int) for step in translated.steps or ()]
    return replace(translated, steps=()).to_dict() | {"steps": steps}, time


def _json_form(certificate: AnyCertificate) -> object:
    """The certificate as JSON data, whether it is given as an object, as a file, or as that data already."""
    if isinstance(certificate, Certificate):
        # An object goes through the file format too, so that only exact numbers reach the verifier.
        try:
            return certificate.to_dict()
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise Rejected(f"reading: a field of the Certificate has the wrong type: {error}") from None
    if not isinstance(certificate, str | os.PathLike):
        return certificate
    with naming(certificate):
        if Path(certificate).stat().st_size > MOST_BYTES:
            raise Rejected(f"reading: the file has over {MOST_BYTES // _MEGABYTE:,} MB, which is the limit")
        content = Path(certificate).read_bytes()
    try:
        return parse_json(decode(content, str(certificate)))
    except ValueError as error:
        raise Rejected(f"reading: {error}") from None


def _checked_time(instance: Instance, older: Certificate, schedule: Schedule) -> Fraction:
    """The time of an older certificate's schedule as given, which must be feasible, and meet the bound if `optimal`."""
    report = check(instance, schedule)
    if report.time is None:
        raise Rejected(f"schedule: {report.violations[0]}")
    bound = None if older.bound is None else older.bound * older.unit
    if older.status is Status.OPTIMAL and bound is not None and report.time > bound:
        time_text, bound_text = tell_apart(report.time, bound)
        raise Rejected(f"schedule: it takes {time_text}, but the bound is only {bound_text}")
    return report.time


def _plain_schedule(instance: Instance, problem: Problem, schedule: Schedule) -> Schedule | None:
    """A schedule that is no slower, in the plain form of version 4. The older versions take any feasible legs."""
    if _is_plain(problem, schedule):
        return schedule
    from ddt.methods.solve import solve

    order: list[str] = []
    for leg in schedule.legs:
        if leg.agent in order:  # an agent that carries twice can keep the package, so those in between drop out
            del order[order.index(leg.agent) :]
        order.append(leg.agent)
    return solve(instance, order=order).schedule


def _is_plain(problem: Problem, schedule: Schedule) -> bool:
    """Whether each leg has an agent of its own, and a route of at least one edge that lists every vertex on it."""
    carriers = {leg.agent for leg in schedule.legs}
    return len(carriers) == len(schedule.legs) and all(_is_edge_by_edge(problem, leg.route) for leg in schedule.legs)


def _is_edge_by_edge(problem: Problem, route: Sequence[str]) -> bool:
    if len(route) < 2 or any(vertex not in problem.number_of for vertex in route):
        return False
    numbers = [problem.number_of[vertex] for vertex in route]
    return all(v in problem.around[u] for u, v in pairwise(numbers))


def require_certificate_file(path: PathLike) -> None:
    """Raise `InputError` for a file that is no certificate at all, or is of an unknown version.

    The command line calls this first, to tell bad input from a failed proof. A certificate that is merely damaged or
    too large passes here, and `verify` rejects it.
    """
    with naming(path):
        if Path(path).stat().st_size > MOST_BYTES:
            return
        text = read_text(path)
        try:
            data = parse_json(text)
        except InputError:
            format_without_version = FORMAT.partition("/")[0]
            if format_without_version in text:  # broken JSON, but meant as a certificate
                return
            raise
        if not isinstance(data, dict) or not {"format", "potential", "steps"} & data.keys():
            raise InputError("this is not a certificate; `ddt solve --certificate` writes one")
        require_certificate_format(data.get("format", FORMAT))
