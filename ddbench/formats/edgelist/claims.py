"""The ways to read a table as a list of edges.

Its first row is an edge, a header or the counts. Its first column is an end, or numbers the rows.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ddbench.core.graph import Graph
from ddbench.formats.building.named import counts_rows, is_numbering, is_unique, vertices_in
from ddbench.formats.building.numbered import check_count
from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.choice import Claim, Sheet
from ddbench.formats.edgelist.ends import ON_TRUST, Columns, find_columns, read_edges, under
from ddbench.formats.problems import FileError, NotAGraphError, check_graph_size
from ddbench.formats.text.lines import HEAD_LINES, MAX_TITLE_LINES, MAX_UNNAMED_COLUMNS
from ddbench.formats.text.table import WHITE_SPACE, Table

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


def claims(sheet: Sheet) -> Iterator[Claim[Reading]]:
    asked, columns = sheet.hints.format, find_columns(sheet.table)
    body, has_header = columns.body, bool(columns.titles)
    counts = stated = stated_counts(sheet) if asked in (None, "nm-edgelist") else None
    if len(body) and not (stated or columns.are_named or sheet.is_printed):
        counts = first_row_counts(body, is_forced=asked == "nm-edgelist")
    # What looks like a header is only a title if counts below it add up.
    if counts and (stated or asked or not has_header or counts.m == len(counts.body)):
        read = partial(_counted, sheet, counts)
        yield Claim("nm-edgelist", "it starts with its counts", read, proven=counts.proven)
    if stated:
        return
    headed = columns if has_header else under(body.row(0), body[1:])
    if headed and (asked or (not (has_header or sheet.is_printed) and _may_be_a_header(body))):
        read = partial(read_edges, sheet, headed)
        yield Claim("header-edgelist", "the first row names the columns", read)
    if not has_header and _is_in_two_rows(body, 2 if asked else 3 if sheet.is_printed else 4):
        read = partial(read_edges, sheet, Columns(body.transposed(), [0, 1], []))
        yield Claim("transposed-edgelist", "each column is an edge", read)
    is_index = None if asked or sheet.is_printed else _is_index(columns)
    if not is_index:
        read = partial(_plain, sheet, columns)
        yield Claim("edgelist", "each row starts with an edge", read, proven=columns.are_named)
    if is_index is not None or asked:
        later = columns._replace(free=columns.free[1:]) if len(columns.free) > 2 else columns
        read = partial(read_edges, sheet, later)
        yield Claim("indexed-edgelist", "the first column is no end", read)


def _plain(sheet: Sheet, columns: Columns) -> Reading:
    if re.match(rb"%\s*bip\b", sheet.data):
        cause = "a bipartite KONECT file numbers each side from 1, so its two sides would merge"
        raise FileError(f"{cause}; renumber one side and delete this line", 1)
    body = columns.body
    if not (sheet.is_forced or columns.titles) and counts_rows(body[:3], 0):
        ends = body.integers([0, 1])
        n = int((ends[:, 0] != ends[0, 0] + np.arange(len(body))).argmax())
        is_cycle = counts_rows(body[:n], 1)  # which chords may follow
        if n > 2 and not is_cycle and np.isin(ends[n:], ends[:n, 0]).all():
            cause = "the rows above this line may list the vertices, with a degree or a weight"
            raise FileError(f"{cause}; if so, delete them", int(body.lines[n]), ON_TRUST)
    return read_edges(sheet, columns)


def _counted(sheet: Sheet, counts: Counts) -> Reading:
    last_line = int(sheet.table.lines[-1])
    if not len(counts.body) and counts.m == 0:
        return simplify("nm-edgelist", range(1, counts.n + 1), np.empty((0, 2), np.int64))
    if len(counts.body) == 1 and counts.m is None and not (sheet.is_forced or sheet.is_printed):
        raise NotAGraphError("is a number above one row, as a solution is")
    if not len(counts.body):
        raise FileError("no edges follow the counts: it looks truncated", last_line)
    columns = find_columns(counts.body)
    if counts.proven and len(columns.free) > MAX_UNNAMED_COLUMNS and not sheet.is_forced:
        raise FileError("the rows below the counts have too many cells for edges")  # as in METIS
    reading = _plain(sheet, columns)
    if counts.body is not sheet.table:  # where they would be a comment
        reading = replace(reading, format="nm-edgelist")
    try:
        reading = with_counts(reading, counts._replace(body=columns.body), last_line)
    except FileError as error:
        may_be_an_edge = counts.m is not None and counts.m <= 2 * counts.n
        raise type(error)(str(error), error.line, ON_TRUST if may_be_an_edge else None) from None
    if counts.proven and reading.remarks and not sheet.is_forced:
        choices = ON_TRUST | {"nm-edgelist": "if it is a wrong count"}
        raise FileError("the first row does not count the edges below it", None, choices)
    return reading


def _is_in_two_rows(body: Table, least_width: int) -> bool:
    """A first cell that is unlike the second would be the name of its row."""
    is_wide = len(body) == 2 and body.widths.min() >= least_width
    return is_wide and len({(cell.quoted, cell.is_word) for cell in body.row(1)[:2]}) == 1


def _may_be_a_header(table: Table) -> bool:
    """Whether the first row is pandas' numbers, or names that no other row has."""
    row = table.row(0)
    if is_numbering(row) and len(row) == 2:
        ends = table[1:].integers([0, 1]) if table.separator != WHITE_SPACE else np.empty((0, 2))
        is_path = (ends[:, 0] + 1 == ends[:, 1]).all()
        return not (is_path or (ends == 0).any())
    names = [cell.text for cell in row[:2] if cell.is_word]
    parts = table[1:HEAD_LINES], table[1:]  # most names recur at once
    is_new = len(names) == 2 and all(
        {*names}.isdisjoint(vertices_in(x, [0, 1]).labels) for x in parts
    )
    return is_new or (is_numbering(row) and len(table) > 2)


def _is_index(columns: Columns) -> bool | None:
    """Whether the first of three columns is surely no end (True), or may be none (False).

    It may number the rows or give their times, if the next two columns make the better graph.
    """
    body, free = columns.body, columns.free
    if len(free) < 3 or not len(body) or body.widths[-1] <= free[2]:
        return None
    first, second, third = (body.row(-1)[k] for k in free[:3])
    if first.quoted and not second.quoted and is_unique(body, free[0]):
        return True  # as R writes the names of rows
    if first.is_word or not vertices_in(body[:HEAD_LINES], free[1:3]).are_numbers:
        return False if second.is_word and third.is_word and not first.is_word else None
    if len(body) < 3:
        return None
    early, late = (vertices_in(body, ends) for ends in (free[:2], free[1:3]))
    has_loop = [(u == v).any() for u, v in (early.places.T, late.places.T)]
    is_chain = [(v[:-1] == u[1:]).all() for u, v in (early.places.T, late.places.T)]
    if is_chain[0] and not is_chain[1]:  # a weighted path or cycle
        return None
    if counts_rows(body, free[0]):
        is_tree, is_forest = len(early.labels) <= len(body) + 1, len(late.labels) > len(body) + 1
        is_proven = bool(has_loop[0] and not (has_loop[1] or is_forest))
        return None if is_tree and is_forest and not has_loop[0] else is_proven
    is_star = not np.ptp(early.places[:, 1])  # which has as many vertices either way
    is_smaller = len(late.labels) < len(early.labels) + is_star
    if has_loop[1] or not is_smaller or not np.ptp(early.places[:, 0]):
        return None
    shared = [len(np.intersect1d(*ends.places.T)) for ends in (early, late)]
    return False if shared[1] > shared[0] or is_unique(body, free[0]) else None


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
    for start in range(min(table.titles + 1, len(rows) - 1)):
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
