"""Edges as rows of numbers below a header that counts them, as in DIMACS, METIS and others."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.problems import FileError, quoted, truncated
from ddbench.formats.text.lines import Line, line_at
from ddbench.formats.text.table import WHITE_SPACE, Integers, Table, one_of, split

TRAILER_BYTES = 1 << 16
PAIR = rb"[-+]?\d+[ \t,;]+[-+]?\d"

_FROM_ZERO = "the vertices are numbered from 0, although this format numbers them from 1"


def rows_after(data: bytes, header: Line) -> Table:
    """Commas separate fields only if they do so in the header."""
    gaps = b';",' if b"," in re.split(rb"[#%]", header.text)[0] else b';"'
    text = b"".join([memoryview(data)[header.end :], b"\n"])
    if any(gap in text for gap in gaps):
        text = text.translate(bytes.maketrans(gaps, b" " * len(gaps)))
    if b"#" in text or b"%" in text:
        text = re.sub(rb"[#%].*", b"", text)
    return split(text, WHITE_SPACE, header.number)


def pairs_in(n: int, rows: Table, column: int, shape: str, values: int) -> Integers:
    """The ends in each row. Vertices run from 1 to n, or else from 0 to n - 1.

    The ends start at `column`, and up to `values` numbers may follow them.
    """
    stray = f"expected '{shape}'"
    rows.refuse((rows.widths < column + 2) | (rows.widths > column + 2 + values), stray)
    for extra in range(column + 2, int(rows.widths.max(initial=0))):
        valued = rows[rows.widths > extra]
        valued.refuse(~one_of(valued.initials(extra), b"0123456789+-.nNiI"), stray)
    pairs = rows.integers([column, column + 1], padded=True)
    first, last = int(pairs.min(initial=1)), int(pairs.max(initial=-1))
    if first < 0 or last >= first + n:
        rows.refuse((pairs < 0).any(axis=1), f"{stray} with vertices from 1 to {n}")
        is_out = pairs > n if last > n else pairs == 0
        rows.refuse(is_out.any(axis=1), f"a vertex is out of range: the header allows 1 to {n}")
    return pairs


def from_numbers(format: str, n: int, pairs: Integers, weights: int) -> Reading:
    """The graph of these `pairs_in`, which are changed to count from 0."""
    first = int(pairs.min(initial=1))
    pairs -= first
    reading = simplify(format, range(first, first + n), pairs, weights=weights)
    return reading if first else reading.remarking(_FROM_ZERO)


def check_count(reading: Reading, promised: int, last_line: int) -> Reading:
    """Compare the edges with the header's count: refuse a truncated file, and warn of other gaps.

    Published headers count lines or distinct edges, with or without self-loops.
    """
    m, loops = reading.graph.m, reading.self_loops
    listed = m + loops + reading.repeated_edges
    if promised in (listed, listed - loops) or m <= promised <= m + loops:
        return replace(reading, count_is_met=True)
    gap = f"the header promises {promised:,} edges"
    if promised < m:
        return reading.remarking(f"{gap} but the file has {m:,}; all were read")
    if promised in (2 * listed, 2 * listed - loops):
        return reading.remarking(f"{gap} and the file has half, so it may count both directions")
    found = listed if listed < promised else m
    raise truncated(f"{gap} but the file ends after {found:,}", last_line)


def allowing_trailer(read: Callable[[bytes], Reading], data: bytes, row: bytes = PAIR) -> Reading:
    """Read the file. If a remark follows all the edges that a header promises, only warn of it.

    `row` is a pattern for the start of a data line. The remark starts after the last such line,
    so nothing that might be an edge is ever ignored.
    """
    try:
        return read(data)
    except FileError as error:
        rows = re.compile(rb"(?im)^[ \t]*(?:%b).*\s*" % row)
        ends = [match.end() for match in rows.finditer(data, max(len(data) - TRAILER_BYTES, 0))]
        if not ends or ends[-1] == len(data):
            raise
        try:
            reading = read(data[: ends[-1]])
        except FileError:
            raise error from None
        if not reading.count_is_met:  # only then is it certain that no edge is missing
            raise
        return reading.remarking(
            f"the text from line {line_at(data, ends[-1])} on follows all the promised edges, "
            f"and was ignored: {quoted(data[ends[-1] :])}"
        )
