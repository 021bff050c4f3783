"""What the long benchmarks share: a file of finished work, so that they can resume."""

import hashlib
import json
import random
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import ddbench.solvers
from ddbench.core.graph import Graph


class Ledger:
    """JSON lines, appended as work ends. Several processes may write at once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("ab") as file:
            if path.read_bytes()[-1:] not in (b"", b"\n"):  # torn by a kill
                file.write(b"\n")

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for line in self.path.read_text().splitlines():
            with suppress(json.JSONDecodeError):
                yield json.loads(line)

    def add(self, **entry: Any) -> None:
        with self.path.open("ab", buffering=0) as file:
            file.write(json.dumps(entry).encode() + b"\n")


def solvers_digest() -> str:
    """Changes with the solvers' source, so that no entry outlives the code that it measured."""
    files = sorted(Path(ddbench.solvers.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


def shuffled(graph: Graph, seed: int) -> Graph:
    return graph.subgraph(random.Random(seed).sample(range(graph.n), graph.n))
