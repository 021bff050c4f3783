"""DIMACS text: a header `p edge N M`, and then a line `e U V` for each edge.

Published files vary in the header's words and in the letter before each edge. PACE's files have
no letter at all, so this module reads those too.
"""

from __future__ import annotations

import re
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.formats.building import numbered
from ddbench.formats.building.named import by_vertex
from ddbench.formats.building.simple import Column, Reading
from ddbench.formats.problems import FileError, NotAGraphError, check_graph_size, quoted
from ddbench.formats.text.lines import MAX_TITLE_LINES, Line, head, last_line, lines
from ddbench.formats.text.table import Table, one_of

COMMENTS = b"#%cC"

_PACE_PROBLEMS = rb"td|tww?|ds|vc|cep"
_PROBLEMS = rb"edges?|col|band|clq|clique|mis|graph|sp|max|" + _PACE_PROBLEMS
_HEADER = re.compile(rb"(?:p (?:([a-z]+) )?|n e )(\d{1,30}) (\d{1,30})")
_HEADER_START = re.compile(rb"p (?:(?:%b)\b|[a-z]+ \d+ \d+)|n e \d+ \d+$" % _PROBLEMS)
_EDGE = re.compile(rb"e \d+ \d+")
_LETTERED_LINE = rb"[aenvfdx][ \t,;]+[-+\d]|[ep]\b|n e \d"


class Header(NamedTuple):
    line: Line
    problem: bytes  # the word after the p
    n: int
    m: int


def matches(data: bytes) -> bool:
    """Edge lines without a header match too, so that the missing header is reported."""
    start = [_plain(line) for line in head(data, COMMENTS)]
    if any(map(_HEADER_START.match, start[: MAX_TITLE_LINES + 1])):
        return True
    return 2 * sum(bool(_EDGE.match(text)) for text in start) > len(start)


def read(data: bytes) -> Reading:
    header = find_header(data)
    lettered = not next(lines(data, COMMENTS + b"nNvVfFdDxX", header.line), header.line).numbers
    row = _LETTERED_LINE if lettered else b"%b|%b" % (_LETTERED_LINE, numbered.PAIR)
    return numbered.allowing_trailer(partial(_edges, header=header, lettered=lettered), data, row)


def find_header(data: bytes) -> Header:
    for line in islice(lines(data, COMMENTS), MAX_TITLE_LINES + 1):
        text = _plain(line)
        if re.match(rb"p (\w*[cdk]nf|sat\w*) \d", text):
            choice = {"cnf": "to read its graph, with a vertex for each literal of each clause"}
            raise NotAGraphError("is a formula, not a graph", line.number, choice)
        if re.match(rb"p (hs|htd|sc) \d", text):
            raise NotAGraphError("is a hypergraph, not a graph", line.number)
        if match := _HEADER.fullmatch(text):
            check_graph_size(int(match[2]), int(match[3]) // 2, line.number)
            return Header(line, match[1] or b"edge", int(match[2]), int(match[3]))
        is_edge = _EDGE.match(text) or len(line.numbers) == 2
        if is_edge or _HEADER_START.match(text):
            raise FileError(f"expected 'p edge N M', found {quoted(line.text)}", line.number)
    raise FileError("there is no 'p edge N M' line at the top; is this a DIMACS file?")


def offering_weights(reading: Reading, rows: Table) -> Reading:
    """The standard has `n V WEIGHT`, with a default of 1. Some collections write `v V WEIGHT`.

    In the standard, v lines are coordinates, and a d line gives their dimension.
    """
    found = _letters(rows)
    letters = [x for x in (b"n" if ord("d") in found else b"nv") if x in found]
    if not letters:
        return reading
    given = rows[found == letters[0]]

    def column() -> Column:
        given.refuse(given.widths != 3, f"expected '{chr(letters[0])} V WEIGHT'")
        entries = zip(given.values(1), given.values(2), given.lines.tolist(), strict=True)
        default = 1 if letters == [ord("n")] else None  # or else a weight may hide in a v line
        return [default if w is None else w for w in by_vertex(entries, reading.graph.labels)]

    return reading.offering(column)


def _letters(rows: Table) -> NDArray[np.uint8]:
    """The letter that starts each row, in lower case; 0 for a longer word other than a comment."""
    letters, lengths = rows.initials(0) | 0x20, rows.ends[rows.first] - rows.starts[rows.first]
    return np.where((lengths == 1) | (letters == ord("c")), letters, np.uint8(0))


def _edges(data: bytes, header: Header, *, lettered: bool) -> Reading:
    line, problem, n, promised = header
    letters = _letters(rows := numbered.rows_after(data, line))
    # These give vertex weights (n, v), fixed colours (f) or a generator's settings (d, x).
    is_edge = ~one_of(letters, b"cnvfdx")
    if lettered:
        is_stray = is_edge & ~one_of(letters, b"eap")
        rows.refuse(is_stray, "expected 'e U V' or a comment starting with c")
    # Below an unknown header, a third number might be a third vertex and not a weight.
    values = int(bool(re.fullmatch(_PROBLEMS, problem)))
    name = "pace" if re.fullmatch(_PACE_PROBLEMS, problem) else "dimacs"
    shape = "e U V" if lettered else "U V"
    pairs = numbered.pairs_in(n, rows[is_edge], int(lettered), shape, values)
    weights = int(np.count_nonzero(rows.widths[is_edge] > 2 + lettered))
    rows = rows[~is_edge].detached()  # the whole table takes more memory than building the graph
    reading = numbered.from_numbers(name, n, pairs, weights)
    reading = reading.directed() if ord("a") in letters else reading
    return offering_weights(numbered.check_count(reading, promised, last_line(data)), rows)


def _plain(line: Line) -> bytes:
    return b" ".join(line.words).lower()
