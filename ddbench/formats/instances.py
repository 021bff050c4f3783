"""Turn files and folders into named instances."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ddbench.errors import InputError
from ddbench.graph import Graph, Instance


@dataclass(frozen=True)
class InstanceSource:
    """A checked graph that stays on disk until it is needed."""

    name: str
    path: Path
    group: str
    family: str | None
    n: int
    m: int
    hash: str
    complement: bool = False
    optimum: int | None = None

    def load(self) -> Instance:
        return load_instance(self.path, complement=self.complement)


def load_instance(path: Path, *, format: str | None = None, complement: bool = False) -> Instance:
    path = Path(path)
    rows = [line.split() for line in path.read_text().splitlines() if line.strip()]
    headers = [row for row in rows if row[0] == "p"]
    if not headers:
        raise InputError(f"{path}: no 'p edge N M' line")
    n = int(headers[0][2])
    edges = np.array([row[1:3] for row in rows if row[0] == "e"], dtype=np.int64) - 1
    graph = Graph(n, edges, range(1, n + 1))
    named = re.match(r"([A-Z]{2,4})-\d+-\d+", path.stem)
    group, family = (named[0], named[1]) if named else (path.stem, None)
    return Instance(
        path.stem, graph.complement() if complement else graph, group, family, complement
    )


def find_instances(
    paths: Iterable[Path], *, format: str | None = None, complement: bool = False
) -> list[InstanceSource]:
    sources = []
    for path in map(Path, paths):
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if file.is_dir() or file.suffix in (".csv", ".json"):
                continue
            i = load_instance(file, complement=complement)
            g = i.graph
            sources.append(
                InstanceSource(i.name, file, i.group, i.family, g.n, g.m, g.hash, complement)
            )
    return sources
