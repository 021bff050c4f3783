"""What a user says about a file, where its content cannot settle how to read it."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Hints:
    """The values of `--format`, `--no-edge` and `--keep-na`."""

    format: str | None = None
    no_edge: float | None = None  # a further value that means that there is no edge
    keep_na: bool = False  # NA, null and the like are names of vertices, and not missing values
