"""Read a graph file that has no signature: gather the claims of all layouts, and choose."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

from ddbench.core.graph import Graph
from ddbench.formats import lgl, matrix, matrix_market, metis, neighbour_lists, printed
from ddbench.formats.building.numbered import allowing_trailer
from ddbench.formats.building.simple import Reading
from ddbench.formats.choice import Sheet, choose
from ddbench.formats.edgelist import claims as edge_lists
from ddbench.formats.edgelist.ends import named_ends
from ddbench.formats.problems import FileError, NotAGraphError
from ddbench.formats.registry import Hints
from ddbench.formats.text.lines import head

_NAME = re.compile(rb"(?<![^\s,;:])(?:\(\d[^()]*\)|[A-Za-z]\w*)(?![^\s,;:])")  # or a tuple


def read_unmarked(data: bytes, hints: Hints, usual: str | None) -> Reading:
    """`usual` is the format that the file's extension suggests. It only settles a tie."""
    if not data and hints.format in ("adjlist", "matrix"):
        return Reading(hints.format, Graph(0))
    try:
        if (rows := printed.as_table(data)) is not None:
            return replace(_read(Sheet(rows, hints, is_printed=True)), format="python")
        return allowing_trailer(lambda text: _read(Sheet(text, hints, usual)), data)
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
    return bool(do_recur or named_ends(titles) or re.match(rb"\(\d[^()]*\) ?: *\(", data))


def _read(sheet: Sheet) -> Reading:
    if not len(sheet.table):
        raise NotAGraphError("is empty, or holds only comments")
    layouts = [] if sheet.is_printed else [metis.claims, matrix_market.claims, lgl.claims]
    layouts += [matrix.claims, neighbour_lists.claims, edge_lists.claims]
    asked = sheet.hints.format
    claims = [x for layout in layouts for x in layout(sheet) if asked in (None, x.remedy)]
    best = [claim for claim in claims if claim.proven] or claims
    worded = [claim._replace(remedy=f"pass --format {claim.remedy}") for claim in best]
    unclaimed = NotAGraphError(f"does not have the layout {asked or 'of a graph'}")
    try:
        return choose(worded, lambda found: (found.graph.hash, *found.graph.labels), unclaimed)
    except FileError as error:
        if [claim.remedy for claim in best] == ["mtx"] and not sheet.usual:
            error.choices = {"edgelist": "if every row is an edge"}
        return choose([claim for claim in best if claim.remedy == sheet.usual], id, error)
