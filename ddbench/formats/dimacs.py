"""DIMACS text: a header `p edge N M`, and then a line `e U V` for each edge.

Published files vary in the header's words and in the letter before each edge. PACE's files have
no letter at all, so this module reads those too.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph
from ddbench.formats.building.columns import Entry, by_vertex, only_weights
from ddbench.formats.building.simple import Reading, check_count, from_numbers
from ddbench.formats.building.trailer import TWO_NUMBERS, allowing_trailer
from ddbench.formats.problems import FileError, NotAGraphError, check_graph_size, quoted
from ddbench.formats.text.lines import MAX_TITLE_LINES, Line, head, last_line, lines
from ddbench.formats.text.numbers import NumberedEdges, NumberRows, one_of, rows_after
from ddbench.formats.text.output import pair_lines, weight_texts

COMMENTS = b"#%cC"

_PACE_PROBLEMS = rb"td|tww?|ds|vc|cep"
_PROBLEMS = rb"edges?|col|band|clq|clique|mis|graph|sp|max|" + _PACE_PROBLEMS
_HEADER = re.compile(rb"(?:p (?:([a-z]+) )?|n e )(\d{1,30}) (\d{1,30})")
_HEADER_START = re.compile(rb"p (?:(?:%b)\b|[a-z]+ \d+ \d+)|n e \d+ \d+$" % _PROBLEMS)
_EDGE = re.compile(rb"e \d+ \d+")
_LETTERED_LINE = rb"[aenvfdx][ \t,;]+[-+\d]|[ep]\b|n e \d"


def matches(data: bytes) -> bool:
    """Edge lines without a header match too, so that the missing header is reported."""
    start = [_plain(line) for line in head(data, COMMENTS)]
    if any(map(_HEADER_START.match, start[: MAX_TITLE_LINES + 1])):
        return True
    return 2 * sum(bool(_EDGE.match(text)) for text in start) > len(start)


def read(data: bytes) -> Reading:
    header = find_header(data)
    below = lines(data[header.end :], COMMENTS + b"nNvVfFdDxX")
    lettered = not next(below, header).numbers
    row = _LETTERED_LINE if lettered else b"%b|%b" % (_LETTERED_LINE, TWO_NUMBERS)
    return allowing_trailer(partial(_read_edges, header=header, lettered=lettered), data, row)


def write(graph: Graph) -> Iterator[bytes]:
    return pair_lines(preamble_of(graph), b"e %d %d\n", graph.edges + 1)


def preamble_of(graph: Graph) -> str:
    """All that stands above the edges."""
    weights = (f"n {v} {weight}\n" for v, weight in enumerate(weight_texts(graph), 1))
    return f"p edge {graph.n} {graph.m}\n{''.join(weights)}"


def find_header(data: bytes) -> Line:
    for line in islice(lines(data, COMMENTS), MAX_TITLE_LINES + 1):
        text = _plain(line)
        if _HEADER_START.match(text) or _HEADER.match(text):
            return line
        if _EDGE.match(text) or len(line.numbers) == 2:
            raise FileError("an edge comes before any 'p edge N M' line; add that", line.number)
    raise FileError("there is no 'p edge N M' line at the top; is this a DIMACS file?")


def parse_header(header: Line) -> tuple[bytes, int, int]:
    """The word after the p, and the numbers of vertices and edges."""
    text = _plain(header)
    if re.match(rb"p (\w*[cdk]nf|sat\w*) ", text):
        choice = {"cnf": "to read its graph, which has a vertex for each literal of each clause"}
        raise NotAGraphError("is a formula, not a graph", header.number, choice)
    if re.match(rb"p (hs|htd|sc) ", text):
        raise NotAGraphError("is a hypergraph, not a graph", header.number)
    match = _HEADER.fullmatch(text)
    if not match:
        raise FileError(f"expected 'p edge N M', found {quoted(header.text)}", header.number)
    n, m = int(match[2]), int(match[3])
    check_graph_size(n, m // 2, header.number)
    return match[1] or b"edge", n, m


def offering_weights(reading: Reading, blocks: list[NumberRows]) -> Reading:
    """The standard has `n V WEIGHT`, with a default of 1. Some collections write `v V WEIGHT`.

    In the standard, v lines are coordinates, and a d line gives their dimension.
    """
    found = set(b"".join(_letters(rows).tobytes() for rows in blocks))
    letters = bytes(sorted(found.intersection(b"n" if ord("d") in found else b"nv")))
    if not letters:
        return reading
    column = only_weights(lambda: by_vertex(_entries(blocks, letters[:1]), reading.graph.labels))
    default = 1 if letters == b"n" else None  # or else a weight may hide in a v line
    return replace(reading, columns=column, default_weight=default)


def _entries(blocks: list[NumberRows], letter: bytes) -> Iterator[Entry]:
    for block in blocks:
        rows = block[one_of(_letters(block), letter)]
        rows.refuse(rows.widths != 3, f"expected '{letter.decode()} V WEIGHT'")
        yield from map(Entry, rows.values(1), rows.values(2), rows.lines.tolist())


def _letters(rows: NumberRows) -> NDArray[np.uint8]:
    """The letter that starts each row, in lower case; 0 for a longer word."""
    return np.where(rows.lengths(0) == 1, rows.initials(0) | 0x20, np.uint8(0))


def _read_edges(data: bytes, header: Line, *, lettered: bool) -> Reading:
    problem, n, promised = parse_header(header)
    # Below an unknown header, a third number might be a third vertex and not a weight.
    values = int(bool(re.fullmatch(_PROBLEMS, problem)))
    edges, weights, directed, others = NumberedEdges(n), 0, False, []
    for block in rows_after(data, header):
        rows = block[~one_of(block.initials(0), b"cC")]
        letters = _letters(rows)
        # These give vertex weights (n, v), fixed colours (f) or a generator's settings (d, x).
        is_other = one_of(letters, b"nvfdx")
        others += [rows[is_other]] if is_other.any() else []
        rows, letters = rows[~is_other], letters[~is_other]
        if lettered:
            rows.refuse(~one_of(letters, b"eap"), "expected 'e U V' or a comment starting with c")
            directed |= bool((letters == ord("a")).any())
        edges.add(rows, int(lettered), "e U V" if lettered else "U V", values=values)
        weights += int(np.count_nonzero(rows.widths > 2 + lettered))
    name = "pace" if re.fullmatch(_PACE_PROBLEMS, problem) else "dimacs"
    reading = from_numbers(name, n, edges.pairs(), directed=directed, weights=weights)
    return offering_weights(check_count(reading, promised, last_line(data)), others)


def _plain(line: Line) -> bytes:
    return b" ".join(line.words).lower()
