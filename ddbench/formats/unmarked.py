"""Read a graph file that has no signature: gather the claims of all layouts, and choose."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ddbench.formats import lgl, matrix, matrix_market, metis, neighbour_lists, printed
from ddbench.formats.building.numbered import TWO_NUMBERS, allowing_trailer
from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.choice import choose
from ddbench.formats.edgelist import claims as edge_lists
from ddbench.formats.edgelist.header import name_ends
from ddbench.formats.problems import FileError, NotAGraphError
from ddbench.formats.registry import Hints, find_format
from ddbench.formats.text.lines import head, numeric_header
from ddbench.formats.text.sheet import GraphClaim, Sheet, claim, flag

_NAME = re.compile(rb"(?<![^\s,;:])(?:\(\d[^()]*\)|[A-Za-z]\w*)(?![^\s,;:])")  # or a tuple


def read_unmarked(data: bytes, hints: Hints, usual: str | None) -> Reading:
    """`usual` is the format that the file's extension suggests. It only settles a tie."""
    if not data and hints.format in ("adjlist", "matrix"):
        return simplify(hints.format, range(0), np.empty((0, 2), np.int64))
    try:
        if (rows := printed.as_table(data)) is not None:
            return replace(_read(Sheet(rows, hints, is_printed=True)), format="python")
        return allowing_trailer(lambda text: _read(Sheet(text, hints, usual)), data, TWO_NUMBERS)
    except NotAGraphError:
        if not _names_vertices(data):
            raise
    raise FileError(
        "seems to list edges, but no layout fits it; put commas between names that hold spaces, "
        "and list an edge in each row, below the header 'source,target'"
    )


def _names_vertices(data: bytes) -> bool:
    """Whether a header names two ends, or most words recur in other columns, as vertices do."""
    rows = [_NAME.findall(line.text[:4096]) for line in head(data)]
    places = {(word, column) for row in rows for column, word in enumerate(row)}
    columns = Counter(word for word, _ in places)
    do_recur = len(rows) > 2 and 2 * sum(count > 1 for count in columns.values()) > len(columns)
    titles = [word.decode().lower() for row in rows[:1] if len(row) < 6 for word in row]
    return do_recur or name_ends(titles) or bool(re.match(rb"\(\d[^()]*\) ?: *\(", data))


def _read(sheet: Sheet) -> Reading:
    if not len(sheet.table):
        raise NotAGraphError("is empty, or holds only comments")
    layouts = [] if sheet.is_printed else [metis.claims, _matrix_market_claims, lgl.claims]
    layouts += [matrix.claims, neighbour_lists.claims, edge_lists.claims]
    claims = [each for layout in layouts for each in layout(sheet)]
    if sheet.is_forced:
        claims = [each for each in claims if each.remedy == flag(sheet.hints.format)]
    unclaimed = NotAGraphError(f"does not have the layout {sheet.hints.format or 'of a graph'}")
    try:
        return choose(claims, lambda found: (found.graph.hash, *found.graph.labels), unclaimed)
    except FileError as error:
        if [each.remedy for each in claims if each.proven] == [flag("mtx")] and not sheet.usual:
            error.choices = {"edgelist": "if every row is an edge"}
        best = [each for each in claims if each.proven] or claims
        return choose([each for each in best if each.remedy == flag(sheet.usual)], id, error)


def _matrix_market_claims(sheet: Sheet) -> Iterator[GraphClaim]:
    """Without its banner, the file starts with `n n entries`, which may be a comment."""
    line = numeric_header(sheet.data)
    is_sized = bool(matrix_market.commented_size(sheet.data))
    if line and len(line.numbers) == 3 and not is_sized:
        n, columns, entries = line.numbers
        body = sheet.table[sheet.table.lines > line.number]
        may_be_cut = entries > len(body) and line.text.replace(b" ", b"").isdigit()
        adds_up = n == columns and (entries == len(body) or may_be_cut)
        fits = adds_up and 0 < body.integers([0, 1]).max(initial=0) <= n
        is_sized = fits or sheet.usual == "mtx"
    if is_sized:
        read = partial(find_format("mtx").read, sheet.data, sheet.hints)
        yield claim("mtx", "it starts with the size of a sparse matrix", read, proven=True)
