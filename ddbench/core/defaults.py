"""Defaults that the functions and the commands share. `--help` shows them, so import little."""

from pathlib import Path

# With no arguments, `generate`, `run`, `report` and `train` find each other's output here.
GRAPHS = Path("instances/generated")
RESULTS = Path("results")

SOLVERS = ("ilp", "dd", "hybrid")
TIME_LIMIT = 10.0
