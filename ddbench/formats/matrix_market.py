"""Matrix Market: a square matrix, as a list of its entries or in full.

SciPy reads dense arrays. Coordinate files are read here, because SciPy refuses the many published
ones that lack the banner, comment out the size line or number from 0.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from io import BytesIO
from typing import Any

import numpy as np

from ddbench.formats.building import numbered
from ddbench.formats.building.arrays import edges_among, from_matrix
from ddbench.formats.building.simple import Reading, count_mutual, simplify
from ddbench.formats.choice import Claim, Sheet, choose
from ddbench.formats.problems import FileError, check_graph_size, library_errors
from ddbench.formats.text.lines import HEAD_BYTES, Line, last_line, line_at, numeric_header
from ddbench.formats.text.table import Table, one_of

_BANNER = re.compile(rb'(?im)^[ \t"]*%*[ \t]*matrix ?market[ \t,;]+matrix\b(.*)')
_COMMENTED_SIZE = re.compile(rb"(?m)^[ \t]*%+[ \t]*((\d{1,18})[ \t]+\2[ \t]+\d{1,18})[ \t]*$")


def matches(data: bytes) -> bool:
    return bool(_BANNER.search(data, 0, 4096))


def claims(sheet: Sheet) -> Iterator[Claim[Reading]]:
    """Without its banner, the file starts with `n n entries`, which may be a comment."""
    line = numeric_header(sheet.data)
    is_sized = bool(_commented_size(sheet.data, line))
    if line and len(line.numbers) == 3 and not is_sized:
        n, columns, entries = line.numbers
        body = sheet.table[sheet.table.lines > line.number]
        may_be_cut = entries > len(body) and line.text.replace(b" ", b"").isdigit()
        adds_up = n == columns and (entries == len(body) or may_be_cut)
        fits = adds_up and 0 < body.integers([0, 1]).max(initial=0) <= n
        is_sized = fits or sheet.usual == "mtx"
    if is_sized:
        whole = partial(read, sheet.data, sheet.hints.no_edge)
        yield Claim("mtx", "it starts with the size of a sparse matrix", whole, proven=True)


def _commented_size(data: bytes, first: Line | None) -> Line | None:
    """A comment `% n n entries` above the `first` line of data."""
    match = _COMMENTED_SIZE.search(data, 0, first.start if first else HEAD_BYTES)
    return Line(line_at(data, match.start()), match[1], *match.span()) if match else None


def read(data: bytes, no_edge: float | None) -> Reading:
    kind = banner[1].lower() if (banner := _BANNER.search(data, 0, 4096)) else b""
    first = numeric_header(data)
    if b"array" in kind:
        return _read_array(data, first, no_edge)
    sizes = [x for x in (_commented_size(data, first), first) if x and len(x.numbers) == 3]
    claims = []
    for size in sizes:
        entries = partial(_entries, size=size, kind=kind, no_edge=no_edge, strict=len(sizes) > 1)
        remedy = "delete the comment" if size is first else f"uncomment line {size.number}"
        whole = partial(numbered.allowing_trailer, entries, data)
        claims.append(Claim(remedy, f"line {size.number} is the size", whole))
    choice = {"edgelist": "if there is none and every line is an edge"}
    unclaimed = FileError("expected the size line 'N N ENTRIES'", first and first.number, choice)
    return choose(claims, lambda reading: reading.graph.hash, unclaimed)


def _read_array(data: bytes, size: Line | None, no_edge: float | None) -> Reading:
    from scipy.io import mmread

    # SciPy sets aside the whole matrix first, and fills a symmetric one that is cut with zeros.
    n, values = (size.numbers[0], len(data[size.end :].split())) if size else (0, 0)
    if not (size and n) or size.numbers != [n, n] or 2 * values - n * n not in (n * n, n, -n):
        raise FileError(f"{values:,} values do not fill a square array below a size line 'N N'")
    with library_errors("Matrix Market"):
        matrix = mmread(BytesIO(data.strip() + b"\n"))
    return from_matrix(matrix, "mtx", range(1, n + 1), no_edge)


def _entries(data: bytes, size: Line, kind: bytes, no_edge: float | None, strict: bool) -> Reading:
    n, columns, promised = size.numbers
    if n != columns:
        choice = {} if kind else {"edgelist": "if this line is a weighted edge"}
        raise FileError(f"a {n} by {columns} matrix is not square", size.number, choice)
    check_graph_size(n, promised // 2, size.number)
    rows = numbered.rows_after(data, size)
    pairs = numbered.pairs_in(n, rows, 0, "ROW COLUMN [VALUE]", values=2)
    weights, values = int(np.count_nonzero(rows.widths > 2)), np.ones(0)
    if weights and b"pattern" not in kind:
        # In a sparse matrix, it matters only whether a value is 0, and most show that at a glance.
        is_exact = bool(no_edge) or 4 * len(rows) > n * (n - 1)
        values = _values(rows, 2, is_exact=is_exact)
        if b"complex" in kind:
            values = np.hypot(values, _values(rows, 3, is_exact=is_exact))
    del rows  # they take more memory than building the graph
    stored = numbered.from_numbers("mtx", n, pairs, weights)
    reading = stored = numbered.check_count(stored, promised, last_line(data))
    if strict and not stored.count_is_met:
        raise FileError(f"does not have the {promised:,} entries that it promises", size.number)
    arcs = pairs if (values == 1).all() else edges_among(n, pairs, values, no_edge)[0]
    if not np.array_equal(arcs, pairs):
        kept = simplify("mtx", stored.graph.labels, arcs, weights=len(arcs))
        reading = replace(kept, remarks=stored.remarks, count_is_met=stored.count_is_met)
    is_general = b"general" in kind if kind else count_mutual(pairs) > stored.self_loops
    return reading.directed() if is_general else reading


def _values(rows: Table, column: int, *, is_exact: bool) -> Any:
    """A row without the column gets 1, and unless `is_exact` so does one that is plainly not 0."""
    values, places = np.ones(len(rows)), np.flatnonzero(rows.widths > column)
    starts, ends = (bounds[rows.first[places] + column] for bounds in (rows.starts, rows.ends))
    characters = np.frombuffer(rows.text, np.uint8)
    shown = starts if b"e" in rows.text or b"E" in rows.text else ends - 1
    first, last = (one_of(characters[at], b"123456789") for at in (starts, shown))
    unclear = is_exact | ~(first | last)
    with library_errors("Matrix Market"):
        values[places[unclear]] = list(map(float, rows[places[unclear]].texts(column)))
    return values
