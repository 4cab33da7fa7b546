"""Exact algorithms. None of them uses a model or an engine."""
