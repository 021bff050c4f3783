"""METIS: a header `n m [fmt [ncon]]`, then a line of neighbours for each vertex."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ddbench.formats.building.numbered import allowing_trailer, check_count, rows_after
from ddbench.formats.building.simple import Column, Reading, arc_keys, from_arcs
from ddbench.formats.choice import Claim, Sheet
from ddbench.formats.problems import FileError, check_graph_size, truncated
from ddbench.formats.text.lines import Line, last_line, numeric_header
from ddbench.formats.text.table import Integers, Table, one_of


class _Header(NamedTuple):
    line: Line
    n: int
    m: int
    leading: int  # sizes and weights before the neighbours
    stride: int  # 2 if a weight follows each neighbour
    weights: int  # of each vertex; they are the last of the leading numbers


def _header(data: bytes) -> _Header | None:
    if not (line := numeric_header(data)) or not 2 <= len(line.numbers) <= 4:
        return None
    n, m, fmt, ncon = (*line.numbers, 0, 0)[:4]
    if not re.fullmatch("[01]{1,3}", str(fmt)) or ncon > 10**6:
        return None
    sizes, vertex_weights, edge_weights = map(int, f"{fmt:03}")
    weights = vertex_weights * max(ncon, 1)
    return _Header(line, n, m, sizes + weights, 1 + edge_weights, weights)


def claims(sheet: Sheet) -> Iterator[Claim[Reading]]:
    """Rows that list each other mutually, and as often as the header says, are no accident."""
    if not (header := _header(sheet.data)):
        return
    body = sheet.table[sheet.table.lines > header.line.number]
    if len(body) > min(header.n + 9, 2 * header.n - 1):
        return
    meaning = "each row lists the neighbours of a vertex"
    with suppress(FileError):
        found = _read_rows(sheet.data, header, body)
        if found.count_is_met and not (found.directed_edges or found.self_loops):
            yield Claim("metis", meaning, lambda: found, proven=True)
            return
    is_ragged = len(np.unique(body.widths)) > 1 and 2 * len(body) > header.n
    if is_ragged or (sheet.usual == "metis" and len(body) != header.m):
        yield Claim("metis", meaning, partial(read, sheet.data), proven=True)


def read(data: bytes) -> Reading:
    if not (header := _header(data)):
        raise FileError("expected the METIS header 'N M [FMT [NCON]]' at the top")
    return allowing_trailer(
        lambda text: _read_rows(text, header, rows_after(text, header.line)), data, rb"[-+]?\d"
    )


def _read_rows(data: bytes, header: _Header, rows: Table) -> Reading:
    line, n, m, leading, stride, _ = header
    check_graph_size(n, m // 2, line.number)
    places = _vertices_of(rows, data, line, n)
    is_uneven = (rows.widths < leading) | ((rows.widths - leading) % stride > 0)
    rows.refuse(is_uneven, "expected the weights that the header announces")
    rows.refuse(~one_of(rows.initials(0), b"0123456789+-."), "expected a line of numbers")
    owners, cells = rows.flattened(leading, stride)
    targets = cells.integers([0], padded=True)[:, 0]
    cells.refuse((targets < 1) | (targets > n), f"a neighbour is out of range: expected 1 to {n}")
    pairs = np.column_stack([places[owners], targets - 1])
    del targets, cells, owners  # they take as much memory as the graph
    ignored = len(rows) * (leading - header.weights) + len(pairs) * (stride - 1)
    reading = replace(from_arcs("metis", range(1, n + 1), pairs), weights=ignored)
    if reading.directed_edges and last_line(data) - line.number < n:
        raise truncated(f"the header promises {n:,} vertices but fewer follow", last_line(data))
    if reading.directed_edges and len(pairs) != m:
        u, v = pairs[np.isin(arc_keys(pairs[:, ::-1]), arc_keys(pairs)).argmin()] + 1
        cause = f"vertex {u} lists {v} but {v} does not list {u}; look for a lost or surplus line"
        rows.refuse(places == u - 1, cause)
    reading = check_count(reading, m, last_line(data))
    return reading.offering(partial(_weights, rows, places, header)) if header.weights else reading


def _vertices_of(rows: Table, data: bytes, header: Line, n: int) -> Integers:
    """A blank line is a vertex, unless every vertex has a line that is not blank."""
    places = np.arange(len(rows), dtype=np.int32)
    if len(rows) < n:
        below = data[header.end + 1 :].split(b"\n")
        is_row = np.array([not line.lstrip().startswith((b"%", b"#")) for line in below])
        places = is_row.cumsum(dtype=np.int32)[rows.lines - header.number - 1] - 1
    rows.refuse(places >= n, f"expected the end after the {n:,} vertices of the header")
    return places


def _weights(rows: Table, places: Integers, header: _Header) -> Column:
    if header.weights > 1:
        cause = f"each vertex has {header.weights:,} weights"
        raise FileError(f"{cause}; give the one to use with --weights FILE", int(rows.lines[0]))
    given = dict(zip(places.tolist(), rows.values(header.leading - 1), strict=True))
    return [given.get(vertex) for vertex in range(header.n)]
