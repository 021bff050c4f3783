"""Matrix Market: each stored entry of a square matrix is an edge.

SciPy reads dense arrays. Coordinate files are read here, because SciPy refuses the many published
ones that lack the banner, comment out the size line or number from 0.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from io import BytesIO

import numpy as np

from ddbench.core.graph import Graph
from ddbench.formats.building.arrays import from_matrix
from ddbench.formats.building.simple import Reading, check_count, from_numbers, has_reverse
from ddbench.formats.building.trailer import TWO_NUMBERS, allowing_trailer
from ddbench.formats.problems import FileError, check_graph_size, library_errors
from ddbench.formats.text.lines import HEAD_BYTES, Line, last_line, line_at, numeric_header
from ddbench.formats.text.numbers import NumberedEdges, rows_after
from ddbench.formats.text.output import pair_lines

_BANNER = re.compile(rb'(?im)^[ \t"]*%*[ \t]*matrix ?market[ \t,;]+matrix\b(.*)')
_COMMENTED_SIZE = re.compile(rb"(?m)^[ \t]*%+[ \t]*((\d{1,18})[ \t]+\2[ \t]+\d{1,18})[ \t]*$")


def matches(data: bytes) -> bool:
    return bool(_BANNER.search(data, 0, 4096))


def commented_size(data: bytes) -> Line | None:
    """A comment `% n n entries` above the data."""
    first = numeric_header(data)
    match = _COMMENTED_SIZE.search(data, 0, first.start if first else HEAD_BYTES)
    return Line(line_at(data, match.start()), match[1], *match.span()) if match else None


def read(data: bytes) -> Reading:
    return allowing_trailer(_read_matrix, data, TWO_NUMBERS)


def write(graph: Graph) -> Iterator[bytes]:
    top = f"%%MatrixMarket matrix coordinate pattern symmetric\n{graph.n} {graph.n} {graph.m}\n"
    return pair_lines(top, b"%d %d\n", graph.edges[:, ::-1] + 1)


def _read_matrix(data: bytes) -> Reading:
    banner = _BANNER.search(data, 0, 4096)
    kind = banner[1].lower() if banner else b""
    if b"array" in kind:
        return _read_array(data)
    first, commented = numeric_header(data), commented_size(data)
    sizes = [first] if first and len(first.numbers) == 3 else []
    if commented:
        # The first row might be a weighted entry, so the size line that fits the file wins.
        square = sizes and sizes[0].numbers[0] == sizes[0].numbers[1]
        sizes = [commented, *sizes] if square else [commented]
    if not sizes:
        raise FileError(
            "expected the size line 'N N ENTRIES'",
            first.number if first else None,
            {"edgelist": "if there is none and every line is an edge"},
        )
    errors = []
    readings = []
    for size in sizes:
        try:
            readings.append(_entries(data, size, kind))
        except FileError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    return min(readings, key=lambda reading: len(reading.remarks))


def _read_array(data: bytes) -> Reading:
    from scipy.io import mmread

    size = numeric_header(data)
    if size is None or len(size.numbers) != 2 or size.numbers[0] != size.numbers[1]:
        raise FileError("expected the size line 'N N' of a square array", size and size.number)
    n = size.numbers[0]
    # SciPy sets aside the whole matrix first, and fills a symmetric one that is cut with zeros.
    values = len(data[size.end :].split())
    if not n or values not in (n * n, n * (n + 1) // 2, n * (n - 1) // 2):
        raise FileError(f"{values:,} values do not fill a {n} by {n} array", last_line(data))
    with library_errors("Matrix Market"):
        matrix = mmread(BytesIO(data.strip() + b"\n"))
    return from_matrix(matrix, "mtx", range(1, n + 1))


def _entries(data: bytes, size: Line, kind: bytes) -> Reading:
    n, columns, promised = size.numbers
    if n != columns:
        raise FileError(
            f"a {n} by {columns} matrix is not square, so it is not a graph",
            size.number,
            {} if kind else {"edgelist": "if this line is a weighted edge"},
        )
    check_graph_size(n, promised // 2, size.number)
    edges = NumberedEdges(n)
    weights = 0
    for rows in rows_after(data, size):
        edges.add(rows, 0, "ROW COLUMN [VALUE]", values=2)
        weights += int(np.count_nonzero(rows.widths > 2))
    pairs = edges.pairs()
    directed = b"general" in kind
    if not kind:
        directed = bool((has_reverse(pairs) & (pairs[:, 0] != pairs[:, 1])).any())
    reading = from_numbers("mtx", n, pairs, directed=directed, weights=weights)
    return check_count(reading, promised, last_line(data))
