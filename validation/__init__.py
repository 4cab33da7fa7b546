"""Making methods check each other."""

from ddt.validation.crosscheck import cross_check
from ddt.validation.outcome import CrossCheck, Finding, Verdict

__all__ = ["CrossCheck", "Finding", "Verdict", "cross_check"]
