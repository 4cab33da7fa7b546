"""Making methods check each other, ours and yours."""

from ddt.validation.comparing import compare
from ddt.validation.comparison import ComparisonRow
from ddt.validation.crosscheck import cross_check
from ddt.validation.fuzzing.failures import Failure
from ddt.validation.fuzzing.hunt import assert_correct, fuzz
from ddt.validation.fuzzing.report import FuzzReport
from ddt.validation.outcome import CrossCheck, Finding, Verdict

__all__ = [
    "ComparisonRow",
    "CrossCheck",
    "Failure",
    "Finding",
    "FuzzReport",
    "Verdict",
    "assert_correct",
    "compare",
    "cross_check",
    "fuzz",
]
