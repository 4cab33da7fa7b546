"""Runs in child processes, so that a hang, a crash or a library clash costs one result."""

from ddt.validation.isolation.runner import Runner

__all__ = ["Runner"]
