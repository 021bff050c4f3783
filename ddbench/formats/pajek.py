"""Pajek: a line `*Vertices N`, the vertices' names, and sections such as `*Edges` or `*Arcs`.

networkx fails on files that do not name their vertices, and igraph stops at a blank line.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ddbench.formats.building.arrays import from_entries
from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.problems import FileError, check_graph_count, check_graph_size, quoted
from ddbench.formats.registry import Hints

_VERTICES = re.compile(rb"(?im)^[ \t]*\*vertices[ \t]+\d")
_SECTION = re.compile(r"\n[ \t]*\*(\w+)(.*)")
_WORD = re.compile(r'"(?:[^"\\]|\\.)*"|[^\s;]+')
_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist")


def matches(data: bytes) -> bool:
    return b"*" in data[:65536] and bool(_VERTICES.search(data, 0, 65536))


def read(data: bytes, hints: Hints) -> list[Reading]:
    """A project file may hold several networks, and partitions, which have no edge section."""
    _, *parts = _SECTION.split("\n" + data.decode())
    networks: list[list[Reading]] = []
    for kind, sizes, body in zip(map(str.lower, parts[::3]), parts[1::3], parts[2::3], strict=True):
        if kind == "vertices" and (counts := re.match(r"\s+(\d{1,30})(?:\s+(\d{1,30}))?", sizes)):
            n, first_mode = map(int, counts.groups("0"))
            check_graph_size(n, 0)
            check_graph_count(len(networks))
            labels = _labels(body, n)
            networks.append([])
        elif kind == "matrix" and networks:
            networks[-1].append(_matrix(body, labels, first_mode, hints.no_edge))
        elif kind in _EDGE_SECTIONS and networks:
            networks[-1].append(_edges(kind, body, labels))
        elif kind not in ("network", "partition", "vector", "permutation", "cluster", "hierarchy"):
            raise FileError(f"the section {quoted('*' + kind + sizes)} is unknown or out of place")
    if not any(networks):
        raise FileError("expected '*Vertices N', and then a section such as '*Edges' or '*Arcs'")
    return [_merged(sections) for sections in networks if sections]


def _rows(body: str) -> Iterator[list[str]]:
    for line in body.split("\n"):
        is_plain = '"' not in line and ";" not in line
        row = line.split() if is_plain else [word.strip('"') for word in _WORD.findall(line)]
        if row and row[0][:1] != "%":
            yield row


def _labels(body: str, n: int) -> Sequence[Hashable]:
    """The vertices' names if each has its own, or else their numbers."""
    names = {row[0].lstrip("0"): row[1].replace("&#34;", '"') for row in _rows(body) if row[1:]}
    labels = [names.get(str(v), "") for v in range(1, min(n, len(names)) + 1)]
    if len(set(labels) - {""}) < n or all(name == str(v) for v, name in enumerate(labels, 1)):
        return range(1, n + 1)
    return labels


def _edges(kind: str, body: str, labels: Sequence[Hashable]) -> Reading:
    """The ends are all numbers, as the format has it, or else all names."""
    ends: list[str] = []
    weights, is_lists = 0, kind.endswith("list")
    for row in _rows(body):
        if is_lists:
            ends += (end for other in row[1:] for end in (row[0], other))
        elif len(row) < 2 or (len(row) == 4 and all(map(str.isdigit, row))):
            raise FileError(f"expected 'U V [WEIGHT]', found {quoted(' '.join(row))}")
        else:
            ends += row[:2]
            weights += len(row) > 2 and row[2] not in ("1", "1.0") and not row[2].isalpha()
    named = dict.fromkeys(ends)
    vertices = {end: int(end) - 1 for end in named if re.fullmatch("[0-9]{1,18}", end)}
    strays = [end for end in named if not 0 <= vertices.get(end, -1) < len(labels)]
    if strays and (isinstance(labels, range) or named.keys() - labels):
        raise FileError(f"an edge names {quoted(strays[0])}; the vertices are 1 to {len(labels)}")
    if strays:
        vertices = {str(label): vertex for vertex, label in enumerate(labels)}
    pairs = np.fromiter(map(vertices.__getitem__, ends), np.int64).reshape(-1, 2)
    reading = simplify("pajek", labels, pairs, weights=weights)
    return reading.directed() if kind.startswith("arcs") else reading


def _matrix(body: str, labels: Sequence[Hashable], rows: int, no_edge: float | None) -> Reading:
    """In a two-mode network, the first `rows` vertices are the rows, and the rest the columns."""
    shape = (rows or len(labels), len(labels) - rows)
    try:
        cells = ["nan" if cell == "NA" else cell for row in _rows(body) for cell in row]
        matrix = np.array(cells, float).reshape(shape)
    except ValueError:
        raise FileError(f"'*Matrix' needs {shape[0]:,} rows of {shape[1]:,} numbers") from None
    pairs = np.argwhere(matrix) + np.array([0, rows])
    reading = from_entries("pajek", labels, pairs, matrix[matrix != 0], no_edge)
    return replace(reading, directed_edges=0) if rows else reading


def _merged(sections: list[Reading]) -> Reading:
    edges = np.concatenate([section.graph.edges for section in sections]).astype(np.int64)
    whole = simplify("pajek", sections[0].graph.labels, edges)
    counts = ("self_loops", "repeated_edges", "directed_edges", "weights")
    sums: Any = {name: sum(getattr(each, name) for each in [whole, *sections]) for name in counts}
    return replace(whole, **sums)
