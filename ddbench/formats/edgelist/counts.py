"""The numbers of vertices and edges above an edge list."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ddbench.core.graph import Graph
from ddbench.formats.building.named import counts_rows
from ddbench.formats.building.numbered import check_count
from ddbench.formats.building.simple import Reading
from ddbench.formats.problems import FileError, NotAGraphError, check_graph_size
from ddbench.formats.text.lines import MAX_TITLE_LINES
from ddbench.formats.text.sheet import Sheet
from ddbench.formats.text.table import Table

_N = r"(?:(?:number of|num) ?)?(?:n|v|nodes|vertices|order)"
_M = r"(?:(?:number of|num) ?)?(?:m|e|edges|arcs|links|size)"
# These are matched against the first rows, in lower case and without punctuation.
_STATEMENTS = (
    rf"{_N} (?P<n>\d+)(?:\s{_M} (?P<m>\d+))?",
    r"(?P<n>\d+) (?:nodes|vertices)(?:\s(?:and )?(?P<m>\d+) (?:edges|arcs|links))?",
    rf"{_N} {_M}\n(?P<n>\d+) (?P<m>\d+)",
    r"(?P<n>\d+)(?:\n(?P<m>\d+))?",
    r"(?P<n>\d+) (?P<m>\d+) [ud] \w+(?: \d+ \w+ \w+)?",  # Graphs.jl's own format
)
_COMMENTS = (
    rb"(?i)[#%] ?nodes:\s*(?P<n>\d{1,18})\s+edges:\s*(?P<m>\d{1,18})",  # SNAP
    rb"\A% ?a?sym.*\n% ?(?P<m>\d{1,18}) (?P<n>\d{1,18}) \d",  # KONECT
)


class Counts(NamedTuple):
    n: int
    m: int | None
    body: Table  # the rows below
    proven: bool = False


def stated_counts(sheet: Sheet) -> Counts | None:
    """Counts that cannot be an edge, such as `10` alone or `10 vertices, 15 edges`."""
    table, has_names = sheet.table, sheet.table.row(-1)[0].number is None
    rows = [" ".join(cell.text for cell in row) for row in table.corner(MAX_TITLE_LINES)]
    texts = [" ".join(re.findall(r"[^\W_]+", row.lower()[:100])) for row in rows]
    for start in range(min(table.titles() + 1, len(rows) - 1)):
        for stop in (start + 2, start + 1):
            text = "\n".join(texts[start:stop])
            for match in filter(None, (re.fullmatch(pattern, text) for pattern in _STATEMENTS)):
                may_be_an_edge = table.widths[start] == 2 and (rows[start][0] == " " or has_names)
                if int(match["n"]) > 1 and not may_be_an_edge:
                    m = int(match["m"]) if match["m"] else None
                    return Counts(int(match["n"]), m, table[stop:])
    for found in filter(None, (re.search(pattern, sheet.data[:4096]) for pattern in _COMMENTS)):
        return Counts(int(found["n"]), int(found["m"]), table)
    return None


def first_row_counts(table: Table, *, is_forced: bool) -> Counts | None:
    """A first row `n m`. It is proven if it cannot well be an edge, whether or not it adds up."""
    (n, m), body, rows = table[:1].integers([0, 1])[0].tolist(), table[1:], len(table) - 1
    if table.widths[0] != 2 or min(n, m) < 0:
        return None
    lists_vertices = rows == n + m > n > 2 and counts_rows(body[:n], 0)
    if is_forced or lists_vertices or (rows and body.widths.min() > 2 and n > 1):
        return Counts(n, m, body, proven=True)
    starts_in_range = body[:999].integers([0, 1]).max(initial=0) <= n
    if rows != m and not starts_in_range:
        return None
    if starts_in_range and n < m == rows <= n * (n - 1):
        return Counts(n, m, body, proven=True)
    ends = body.integers([0, 1])
    top = int(ends.max(initial=0))
    if rows == n > m + 1 and m in (top, top + 1):
        return Counts(m, n, body, proven=True)  # the edges are counted first
    if not n or m > n * (n - 1):
        return None
    if top > n:  # the vertices go by other numbers, or some are out of range
        adds_up = rows == m and (m > top or len(np.unique(ends)) == n)
        return Counts(n, m, body, m > top or not np.isin((n, m), ends).any()) if adds_up else None
    if rows == m:
        is_repeated = (np.sort(ends, axis=1) == sorted((n, m))).all(axis=1).any()
        return Counts(n, m, body, n == m or is_repeated or not np.isin((n, m), ends).all())
    is_cut = rows < m and n <= 2 * len(np.unique(ends))
    return Counts(n, m, body, proven=True) if m > n + 1 or is_cut else None


def with_counts(reading: Reading, counts: Counts, last_line: int) -> Reading:
    """The vertices are numbered from 0 or from 1. With any other labels, all n must appear."""
    (n, m, body, _), graph = counts, reading.graph
    check_graph_size(n, (m or 0) // 2, int(body.lines[0]) - 1)
    if m is None and n == len(body) != graph.n:
        error = FileError if graph.degrees.max() > 1 else NotAGraphError  # as a list of points is
        raise error(f"{n} may count the vertices or the edges; give both numbers, as 'N M'")
    labels = np.array(graph.labels if isinstance(graph.labels[0], int) else [-1])
    first = int(labels[0] != 0)
    if labels[0] >= 0 and labels[-1] < n + first:
        vertices = (labels - first).astype(np.int32)
        graph = Graph(n, vertices[graph.edges], range(first, n + first)) if graph.n < n else graph
    elif graph.n != n:
        cause = f"a vertex is out of range: the count allows {first} to {n + first - 1}"
        body.refuse(body.integers([0, 1]).max(axis=1) >= n + first, cause)
        raise FileError(f"the file counts {n:,} vertices, but its edges name {graph.n:,}")
    reading = replace(reading, graph=graph)
    return reading if m is None else check_count(reading, m, last_line)
