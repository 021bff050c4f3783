"""Pajek: a line `*Vertices N`, the vertices' names, and sections such as `*Edges` or `*Arcs`.

networkx fails on files that do not name their vertices, and igraph stops at a blank line.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ddbench.formats.building.arrays import from_entries
from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.matrix import values_in
from ddbench.formats.problems import FileError, check_graph_count, check_graph_size
from ddbench.formats.text.table import WHITE_SPACE, Table, split

_VERTICES = re.compile(rb"(?im)^[ \t]*\*vertices[ \t]+\d")
_UNREAD = re.compile(rb'(?m)("[^"\n]*")|;|^[ \t]*%.*')  # semicolons and comments, outside quotes
_PROJECT_PARTS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy")


def matches(data: bytes) -> bool:
    return b"*" in data[:65536] and bool(_VERTICES.search(data, 0, 65536))


def read(data: bytes, no_edge: float | None) -> list[Reading]:
    """A project file may hold several networks, and partitions, which have no edge section."""
    rows = split(_UNREAD.sub(rb"\1 ", data.replace(b'\\"', b"&#34;")) + b"\n", WHITE_SPACE, 1)
    networks: list[list[Reading]] = []
    for top, end in pairwise([*np.flatnonzero(rows.initials(0) == ord("*")), len(rows)]):
        (title, *words), body = rows.row(top), rows[top + 1 : end]
        counts = [int(word.text) for word in words if re.fullmatch("[0-9]{1,30}", word.text)]
        if title.title == "vertices" and counts:
            n, first_mode, *_ = *counts, 0
            check_graph_size(n, 0)
            check_graph_count(len(networks))
            labels = _labels(body[body.widths > 1], n)
            networks.append([])
        elif title.title == "matrix" and networks:
            networks[-1].append(_matrix(body, labels, first_mode, no_edge))
        elif re.fullmatch("(edges|arcs)(list)?", title.title) and networks:
            networks[-1].append(_edges(title.title, body, labels))
        elif title.title not in _PROJECT_PARTS:
            rows[top:].refuse(np.True_, "a section is unknown or out of place")
    if not any(networks):
        raise FileError("expected '*Vertices N', and then a section such as '*Edges' or '*Arcs'")
    return [_merged(sections) for sections in networks if sections]


def _labels(rows: Table, n: int) -> Sequence[Hashable]:
    """The vertices' names if each has its own, or else their numbers."""
    names = dict(zip(rows.values(0), rows.texts(1), strict=True))
    labels = [names.get(v, "").replace("&#34;", '"') for v in range(1, min(n, len(names)) + 1)]
    are_numbers = all(name == str(v) for v, name in enumerate(labels, 1))
    return range(1, n + 1) if are_numbers or len(set(labels) - {""}) < n else labels


def _edges(kind: str, rows: Table, labels: Sequence[Hashable]) -> Reading:
    """The ends are all numbers, as the format has it, or else all names."""
    weights = 0
    if not kind.endswith("list"):
        are_two_edges = (rows.widths == 4) & (rows.integers([2, 3]) >= 0).all(axis=1)
        rows.refuse((rows.widths < 2) | are_two_edges, "expected 'U V [WEIGHT]'")
        thirds = rows[rows.widths > 2].texts(2)  # a weight, or how to draw the edge
        weights = sum(x not in ("1", "1.0") and not x.isalpha() for x in thirds)
        rows = replace(rows, widths=np.minimum(rows.widths, 2))
    owners, others = rows.flattened()  # a row that lists nothing must name a vertex too
    sides = rows[owners], others
    pairs = np.hstack([side.integers([0], padded=True) for side in sides]) - 1
    if ((pairs < 0) | (pairs >= len(labels))).any() and not isinstance(labels, range):
        places = {label: vertex for vertex, label in enumerate(labels)}
        pairs = np.column_stack([[places.get(x, -1) for x in side.texts(0)] for side in sides])
    is_stray = ((pairs < 0) | (pairs >= len(labels))).any(axis=1)
    others.refuse(is_stray, f"an edge names none of the vertices, which are 1 to {len(labels)}")
    reading = simplify("pajek", labels, pairs[others.first > sides[0].first], weights=weights)
    return reading.directed() if kind.startswith("arcs") else reading


def _matrix(body: Table, labels: Sequence[Hashable], rows: int, no_edge: float | None) -> Reading:
    """In a two-mode network, the first `rows` vertices are the rows, and the rest the columns."""
    shape, cells = (rows or len(labels), len(labels) - rows), body.flattened()[1]
    if not 0 < len(cells) == shape[0] * shape[1]:
        raise FileError(f"'*Matrix' needs {shape[0]:,} rows of {shape[1]:,} numbers")
    matrix = values_in(cells, [0]).reshape(shape)
    pairs = np.argwhere(matrix) + np.array([0, rows])
    reading = from_entries("pajek", labels, pairs, matrix[matrix != 0], no_edge)
    return replace(reading, directed_edges=0) if rows else reading


def _merged(sections: list[Reading]) -> Reading:
    edges = np.concatenate([section.graph.edges for section in sections]).astype(np.int64)
    whole = simplify("pajek", sections[0].graph.labels, edges)
    counts = ("self_loops", "repeated_edges", "directed_edges", "weights")
    sums: Any = {name: sum(getattr(each, name) for each in [whole, *sections]) for name in counts}
    return replace(whole, **sums)
