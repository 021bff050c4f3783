"""The ways to read a table as a list of edges.

Its first row is an edge, a header or the counts. Its first column is an end, or numbers the rows.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ddbench.formats.building.named import counts_rows, is_numbering, is_unique, vertices_in
from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.edgelist.counts import Counts, first_row_counts, stated_counts, with_counts
from ddbench.formats.edgelist.ends import ON_TRUST, read_edges
from ddbench.formats.edgelist.header import Columns, find_columns, under
from ddbench.formats.problems import FileError, NotAGraphError
from ddbench.formats.text.lines import HEAD_LINES, MAX_UNNAMED_COLUMNS
from ddbench.formats.text.sheet import GraphClaim, Sheet, claim
from ddbench.formats.text.table import WHITE_SPACE, Table


def claims(sheet: Sheet) -> Iterator[GraphClaim]:
    asked, columns = sheet.hints.format, find_columns(sheet.table)
    body, has_header = columns.body, bool(columns.titles)
    counts = stated = stated_counts(sheet) if asked in (None, "nm-edgelist") else None
    if len(body) and not (stated or columns.are_named or sheet.is_printed):
        counts = first_row_counts(body, is_forced=asked == "nm-edgelist")
    # What looks like a header is only a title if counts below it add up.
    if counts and (stated or asked or not has_header or counts.m == len(counts.body)):
        read = partial(_counted, sheet, counts)
        yield claim("nm-edgelist", "it starts with its counts", read, proven=counts.proven)
    if stated:
        return
    headed = columns if has_header else under(body.row(0), body[1:])
    if headed and (asked or (not (has_header or sheet.is_printed) and _may_be_a_header(body))):
        read = partial(read_edges, sheet, headed)
        yield claim("header-edgelist", "the first row names the columns", read, proven=False)
    if not has_header and _is_in_two_rows(body, 2 if asked else 3 if sheet.is_printed else 4):
        read = partial(read_edges, sheet, Columns(body.transposed(), [0, 1], []))
        yield claim("transposed-edgelist", "each column is an edge", read, proven=False)
    is_index = None if asked or sheet.is_printed else _is_index(columns)
    if not is_index:
        read = partial(_plain, sheet, columns)
        yield claim("edgelist", "each row starts with an edge", read, proven=columns.are_named)
    if is_index is not None or asked:
        later = columns._replace(free=columns.free[1:]) if len(columns.free) > 2 else columns
        read = partial(read_edges, sheet, later)
        yield claim("indexed-edgelist", "the first column is no end", read, proven=False)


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
