"""The default folders, through which `generate`, `run`, `report` and `train` chain."""

from pathlib import Path

GRAPHS = Path("instances/generated")
RESULTS = Path("results")
