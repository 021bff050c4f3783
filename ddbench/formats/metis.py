"""METIS: a header `n m [fmt [ncon]]`, then a line of neighbours for each vertex."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.building.columns import Column, only_weights
from ddbench.formats.building.simple import Reading, check_count, has_reverse, simplify
from ddbench.formats.building.trailer import allowing_trailer
from ddbench.formats.problems import FileError, check_graph_size, quoted
from ddbench.formats.text.lines import Line, last_line, numeric_header
from ddbench.formats.text.numbers import (
    Integers,
    NumberRows,
    joined,
    one_of,
    out_of_range,
    rows_after,
)
from ddbench.formats.text.output import neighbour_line


class MetisHeader(NamedTuple):
    n: int
    m: int
    leading: int  # sizes and weights before the neighbours
    stride: int  # 2 if a weight follows each neighbour
    weights: int  # of each vertex; they are the last of the leading numbers


class _Weighed(NamedTuple):
    """The vertices that have a line, and their weights if the file has any."""

    vertices: Integers
    weights: list[int | str]


def metis_header(line: Line) -> MetisHeader | None:
    if not 2 <= len(line.numbers) <= 4:
        return None
    n, m, fmt, ncon = (*line.numbers, 0, 0)[:4]
    if not re.fullmatch("[01]{1,3}", str(fmt)) or ncon > 10**6:
        return None
    sizes, vertex_weights, edge_weights = map(int, f"{fmt:03}")
    weights = vertex_weights * max(ncon, 1)
    return MetisHeader(n, m, sizes + weights, 1 + edge_weights, weights)


def read(data: bytes) -> Reading:
    return allowing_trailer(_read_lists, data, rb"[-+]?\d")


def write(graph: Graph) -> Iterator[bytes]:
    lines = (neighbour_line(graph, vertex) for vertex in range(graph.n))
    if graph.weights is not None:
        if graph.decimals or graph.weights.min(initial=0) < 0:
            raise InputError("metis holds only whole weights from 0 up; choose dimacs")
        rows = zip(graph.weights.tolist(), lines, strict=True)
        lines = ((b"%d %b" % row).rstrip() + b"\n" for row in rows)
    yield f"{graph.n} {graph.m}{' 10' * graph.weighted}\n".encode()
    yield from lines


def _read_lists(data: bytes) -> Reading:
    line = numeric_header(data)
    if line is None:
        raise FileError("there is no METIS header 'N M [FMT [NCON]]' at the top")
    header = metis_header(line)
    if header is None:
        raise FileError(f"expected 'N M [FMT [NCON]]', found {quoted(line.text)}", line.number)
    check_graph_size(header.n, header.m // 2, line.number)
    pairs, lines, rows, weighed = _adjacency(data, line, header)
    weights = len(lines) * (header.leading - header.weights) + len(pairs) * (header.stride - 1)
    reading = simplify("metis", range(1, header.n + 1), pairs, weights=weights)
    if header.weights:
        column = partial(_weights, weighed, header, line)
        reading = reading.offering(only_weights(column), len(lines) * header.weights)
    mutual = has_reverse(pairs)
    # Editors strip the blank lines of isolated last vertices, which the edge count then confirms.
    if rows < header.n and not (mutual.all() and reading.graph.m + reading.self_loops >= header.m):
        raise FileError(
            f"the header promises {header.n:,} vertices but the file ends after {rows:,}: "
            "it looks truncated; get a whole copy",
            last_line(data),
        )
    if mutual.all():
        reading = replace(reading, repeated_edges=(reading.repeated_edges - reading.graph.m) // 2)
    elif len(pairs) == header.m:
        reading = replace(reading, directed_edges=len(pairs) - reading.self_loops)
    else:
        first = int(mutual.argmin())
        u, v = pairs[first] + 1
        place = np.count_nonzero(np.diff(pairs[: first + 1, 0]))
        raise FileError(
            f"vertex {u} lists {v} but {v} does not list {u}; look for a lost or surplus line",
            int(lines[lines > 0][place]),
        )
    return check_count(reading, header.m, last_line(data))


def _weights(weighed: _Weighed, header: MetisHeader, line: Line) -> Column:
    if header.weights > 1:
        raise FileError(
            f"each vertex has {header.weights:,} weights; give the one to use with --weights FILE",
            line.number,
        )
    column: list[int | str | None] = [None] * header.n
    for vertex, weight in zip(weighed.vertices.tolist(), weighed.weights, strict=True):
        column[vertex] = weight
    return column


def _adjacency(
    data: bytes, line: Line, header: MetisHeader
) -> tuple[Integers, Integers, int, _Weighed]:
    """The listed pairs, the number of each filled line, the count of all rows, and the weights.

    A line that has weights but no neighbours gets the number 0.
    """
    weights: list[int | str] = []
    found: list[Integers] = []  # for each filled line: its place among the rows, number and degree
    targets: list[Integers] = []
    rows = filled = 0
    for block in rows_after(data, line, blank=True):
        full = block[block.widths > 0]
        full.refuse(filled + np.arange(len(full)) >= header.n, _surplus(header))
        degrees, neighbours = _neighbours(full, header)
        found.append(np.column_stack([rows + np.flatnonzero(block.widths), full.lines, degrees]))
        targets.append(neighbours)
        weights += full.values(header.leading - 1) if header.weights else []
        rows, filled = rows + len(block), filled + len(full)
    if not filled:
        return joined([]), np.empty(0, np.int64), rows, _Weighed(np.empty(0, np.int64), weights)
    places, lines, degrees = np.concatenate(found).T
    if filled == header.n:  # every vertex has its line, so blank ones are only spacing
        places = np.arange(filled)
    if places[-1] >= header.n:
        raise FileError(
            f"{_surplus(header)} (a blank line counts as a vertex)",
            int(lines[np.searchsorted(places, header.n)]),
        )
    pairs = np.column_stack([np.repeat(places, degrees), np.concatenate(targets)])
    return pairs, np.where(degrees > 0, lines, 0), rows, _Weighed(places, weights)


def _surplus(header: MetisHeader) -> str:
    return f"expected the end after the {header.n:,} vertices of the header"


def _neighbours(rows: NumberRows, header: MetisHeader) -> tuple[Integers, Integers]:
    degrees, odd = np.divmod(rows.widths - header.leading, header.stride)
    rows.refuse((degrees < 0) | (odd > 0), "expected the weights that the header announces")
    rows.refuse(~one_of(rows.initials(0), b"0123456789+-."), "expected a line of numbers")
    owners = np.repeat(np.arange(len(rows)), degrees)
    steps = np.arange(len(owners)) - (np.cumsum(degrees) - degrees)[owners]
    neighbours = rows.integers(rows.first[owners] + header.leading + steps * header.stride)
    for bad, message in (
        (neighbours < 0, "expected a line of neighbours"),
        ((neighbours == 0) | (neighbours > header.n), out_of_range(header.n)),
    ):
        rows.refuse(np.bincount(owners[bad], minlength=len(rows)) > 0, message)
    return degrees, neighbours - 1
