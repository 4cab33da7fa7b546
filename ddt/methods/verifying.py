"""Handing a certificate of any version to the verifier, and writing the folder that goes with a paper."""

import os
from collections.abc import Callable, Mapping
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

PACKED_FILES = "instance.json", "certificate.json", "verify.pyz"


@collector_paused()
def verify(
    instance: Instance,
    certificate: Certificate | Mapping[str, Any] | PathLike,
    *,
    on_progress: Callable[[float], None] | None = None,
) -> Verification:
    """Check a certificate. A damaged one is rejected; only a file that cannot be opened raises.

    Args:
        instance: The instance of which it speaks.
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
        given, time_as_given = _for_verifier(instance, problem, certificate)
        proved = check_certificate(problem, given, on_progress or _ignore)
    except Rejected as error:
        return Verification(error=str(error))
    time = proved.time if time_as_given is None else time_as_given
    return Verification(Status(proved.status), time, proved.lower_bound)


def _ignore(share: float) -> None:
    pass


@collector_paused()
def write_pack(instance: Instance, certificate: AnyCertificate, folder: Path) -> None:
    """The instance, the certificate in version 4, and the verifier. The certificate must be one that is accepted."""
    translated, _ = _for_verifier(instance, problem_of(instance), certificate)
    texts = instance.to_json(), dump_json(Certificate.from_dict(translated).to_dict())
    contents = [*(f"{text}\n".encode() for text in texts), verifier_archive()]
    with naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
    for name, content in zip(PACKED_FILES, contents, strict=True):
        with replacing(folder / name) as scratch:
            scratch.write_bytes(content)


def _for_verifier(instance: Instance, problem: Problem, certificate: AnyCertificate) -> tuple[object, Fraction | None]:
    """The JSON form of version 4. One of that version is passed on untouched. Raises `Rejected` for a damaged one.

    Translation may make a schedule faster, so an older one comes with the time that it took before.
    """
    data = _json_form(certificate)
    if isinstance(data, Mapping) and data.get("format") == FORMAT:
        return data, None
    try:
        older = Certificate.from_dict(data)
    except (ValueError, RecursionError) as error:  # also Python's own, for an integer too long to be quoted
        raise Rejected(f"reading: {error}") from None
    if older.unit <= 0:
        raise Rejected("unit: it must be above zero")
    time = None
    if older.schedule is not None:
        time = _checked_time(instance, older, older.schedule)
        older = replace(older, schedule=_plain_schedule(instance, problem, older.schedule))
    translated = in_version_4(problem, older)
    steps = [step.to_dict(4, write=int) for step in translated.steps or ()]
    return replace(translated, steps=()).to_dict() | {"steps": steps}, time


def _json_form(certificate: AnyCertificate) -> object:
    if isinstance(certificate, Certificate):  # through its format too, so that only exact numbers reach the verifier
        try:
            return certificate.to_dict()
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise Rejected(f"reading: a field of the Certificate has the wrong type: {error}") from None
    if not isinstance(certificate, str | os.PathLike):
        return certificate
    with naming(certificate):
        if Path(certificate).stat().st_size > MOST_BYTES:
            raise Rejected(f"reading: the file has over {MOST_BYTES >> 20:,} MB, which is the limit")
        content = Path(certificate).read_bytes()
    try:
        return parse_json(decode(content, str(certificate)))
    except ValueError as error:
        raise Rejected(f"reading: {error}") from None


def _checked_time(instance: Instance, older: Certificate, schedule: Schedule) -> Fraction:
    report = check(instance, schedule)
    if report.time is None:
        raise Rejected(f"schedule: {report.violations[0]}")
    bound = None if older.bound is None else older.bound * older.unit
    if older.status is Status.OPTIMAL and bound is not None and report.time > bound:
        raise Rejected("schedule: it takes {}, but the bound is only {}".format(*tell_apart(report.time, bound)))
    return report.time


def _plain_schedule(instance: Instance, problem: Problem, schedule: Schedule) -> Schedule | None:
    """The older versions take any feasible legs. Version 4 takes one leg for each carrier, with all its vertices."""
    if _is_plain(problem, schedule):
        return schedule
    from ddt.methods.solve import solve

    order: list[str] = []
    for leg in schedule.legs:  # an agent that carries twice can keep the package in between
        order = [*(order[: order.index(leg.agent)] if leg.agent in order else order), leg.agent]
    return solve(instance, order=order).schedule


def _is_plain(problem: Problem, schedule: Schedule) -> bool:
    routes = [[problem.number_of.get(vertex, -1) for vertex in leg.route] for leg in schedule.legs]
    has_edges = all(len(route) > 1 and min(route) >= 0 for route in routes)
    is_edge_by_edge = has_edges and all(v in problem.around[u] for route in routes for u, v in pairwise(route))
    return is_edge_by_edge and len({leg.agent for leg in schedule.legs}) == len(routes)


def require_certificate_file(path: PathLike) -> None:
    """A file of another kind is bad input. A damaged certificate is not: `verify` rejects it."""
    with naming(path):
        if Path(path).stat().st_size > MOST_BYTES:
            return
        text = read_text(path)
        try:
            data = parse_json(text)
        except InputError:
            if FORMAT.partition("/")[0] in text:
                return
            raise
        if not isinstance(data, dict) or not {"format", "potential", "steps"} & data.keys():
            raise InputError("this is not a certificate; `ddt solve --certificate` writes one")
        require_certificate_format(data.get("format", FORMAT))
