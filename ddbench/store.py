"""Result folders: reading and appending `runs.jsonl`."""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path

from ddbench.records import Result


def read_results(paths: Iterable[Path]) -> list[Result]:
    """The runs in these result folders or record files."""
    files = [path / "runs.jsonl" if path.is_dir() else path for path in paths]
    lines = [line for file in files for line in file.read_text("utf-8").splitlines()]
    return [Result.from_dict(json.loads(line)) for line in lines]
