"""Check a certificate for the Drone Delivery Problem.

The exit code is 0 if it is accepted, 1 if it is rejected or proves less than is required, and 2 for bad input.
"""

import argparse
import gc
import sys
from decimal import MAX_EMAX, MIN_EMIN, ROUND_DOWN, Context
from fractions import Fraction
from pathlib import Path

from . import FORMAT, Proved, check_certificate
from .problem import Problem
from .reading import MOST_BYTES, Rejected, parse_json


def main() -> int:
    parser = argparse.ArgumentParser(prog="verify.pyz", description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("certificate", type=Path)
    parser.add_argument("--require", choices=["optimal"], help="fail unless the optimum, or infeasibility, is proved")
    given = parser.parse_args()
    gc.disable()  # it would walk through millions of arcs again and again
    try:
        problem = Problem(parse_json(given.instance.read_bytes()))
        is_too_large = given.certificate.stat().st_size > MOST_BYTES
        content = b"" if is_too_large else given.certificate.read_bytes()
    except (OSError, Rejected) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    try:
        if is_too_large:
            raise Rejected(f"reading: the file has over {MOST_BYTES >> 20:,} MB, which is the limit")
        certificate = parse_json(content)
        if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
            print(f"Error: this reads {FORMAT}, which `ddt verify --pack` writes", file=sys.stderr)
            return 2
        proved = check_certificate(problem, certificate)
    except Rejected as error:
        print(f"rejected: {error}".encode("ascii", "backslashreplace").decode())
        return 1
    print(_in_words(proved))
    return 1 if given.require and proved.status not in ("optimal", "infeasible") else 0


def _in_words(proved: Proved) -> str:
    if proved.lower_bound is None:
        return "proved: no schedule exists"
    if proved.status == "optimal":
        return f"proved: the schedule is optimal, with time {_short(proved.lower_bound)}"
    known = "" if proved.time is None else f", and one takes {_short(proved.time)}"
    return f"proved only a bound: no schedule beats {_short(proved.lower_bound)}{known}"


def _short(time: Fraction) -> str:
    """Cut after twelve digits, so that a bound stays one, and with `~` in front if that is not exact."""
    twelve_digits = Context(prec=12, rounding=ROUND_DOWN, Emax=MAX_EMAX, Emin=MIN_EMIN)
    rounded = twelve_digits.divide(time.numerator, time.denominator)
    return str(rounded) if rounded == time else f"~{rounded}"


if __name__ == "__main__":
    sys.exit(main())
