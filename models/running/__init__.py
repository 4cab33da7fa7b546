"""Running a model: its scale, its limits, its engine, and what the engine's answer proves."""
