"""Exact algorithms. None of them uses a model, or takes an engine's word for a proof."""
