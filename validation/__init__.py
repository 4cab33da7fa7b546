"""Making methods check each other, ours and yours."""

from ddt.validation.crosscheck import cross_check
from ddt.validation.fuzzing.hunt import Failure, FuzzReport, assert_correct, fuzz
from ddt.validation.outcome import CrossCheck, Finding, Verdict

__all__ = ["CrossCheck", "Failure", "Finding", "FuzzReport", "Verdict", "assert_correct", "cross_check", "fuzz"]
