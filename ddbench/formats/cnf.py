"""A formula in DIMACS CNF, read as its graph only when that format is asked for.

The graph has a vertex for each literal of each clause, numbered from 1 in the file's order. Edges
join the literals of a clause, and each literal to every occurrence of its negation. The formula
is satisfiable exactly if an independent set has as many vertices as there are clauses.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.problems import FileError, NotAGraphError, check_graph_size, quoted, truncated
from ddbench.formats.text.lines import last_line, line_at
from ddbench.formats.text.table import Integers

_HEADER = re.compile(rb"(?im)^[ \t]*p\s+cnf\s+(\d{1,9})\s+(\d{1,9})[ \t]*$")


def read(data: bytes) -> list[Callable[[], Reading]]:
    """The graph can be far larger than the formula, so it is built only when it is wanted."""
    header = _HEADER.search(data)
    if header is None:
        raise NotAGraphError("there is no line 'p cnf VARIABLES CLAUSES'; is this a CNF file?")
    variables, promised = int(header[1]), int(header[2])
    body = re.split(rb"(?m)^[ \t]*%[ \t]*$", data[header.end() :])[0]  # SATLIB's files end with %
    body = re.sub(rb"(?im)^[ \t]*c.*", b"", body)
    if stray := re.search(rb"(?<!\S)(?!-?\d{1,18}(?!\S))\S+", body):
        line = line_at(data, header.end()) + body.count(b"\n", 0, stray.start())
        raise FileError(f"expected a literal, found {quoted(stray[0])}", line)
    numbers = np.fromiter(map(int, body.split()), np.int64)
    if (highest := int(np.abs(numbers).max(initial=0))) > variables:
        raise FileError(f"the header allows {variables:,} variables, but {highest:,} is used")
    zeros = numbers == 0
    found = int(zeros.sum() + (len(numbers) and not zeros[-1]))  # the last 0 may be left out
    if found != promised:
        cause = f"the header promises {promised:,} clauses but the file has {found:,}"
        raise truncated(cause, last_line(data))
    return [partial(_graph, numbers[~zeros], np.cumsum(zeros)[~zeros])]


def _graph(literals: Integers, clauses: Integers) -> Reading:
    """`clauses` says which clause each literal is in."""
    pairs = np.concatenate([_equal_pairs(clauses, clauses), _equal_pairs(literals, -literals)])
    return Reading("cnf", simplify("cnf", range(1, len(literals) + 1), pairs).graph)


def _equal_pairs(left: Integers, right: Integers) -> Integers:
    """All pairs u < v with left[u] == right[v]."""
    order = np.argsort(right)
    stops = np.searchsorted(right[order], left, side="right")
    counts = stops - np.searchsorted(right[order], left)
    check_graph_size(len(left), int(counts.sum()) // 2)
    others = np.arange(counts.sum()) + np.repeat(stops - np.cumsum(counts), counts)
    u, v = np.repeat(np.arange(len(left)), counts), order[others]
    return np.column_stack([u[u < v], v[u < v]])
