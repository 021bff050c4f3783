"""The usual files of knapsacks, time windows and cuts."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.graph import MAX_VERTICES, Graph
from ddbench.core.weights import Weights, whole_weights
from ddbench.formats.edge_weights import Listed
from ddbench.formats.problems import FileError
from ddbench.formats.text.encoding import decoded
from ddbench.problems.knapsack import Items
from ddbench.problems.max_cut import CutGraph
from ddbench.problems.tsptw import Stops

_Row = tuple[int, list[str]]  # the number of a line, and its cells
_CELL = re.compile(r"[^\s,;\"]+")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_COMMENT = re.compile(r"\s*([#%]|c(\s|$))")


def read_knapsack(data: bytes) -> Items:
    """`n capacity`, a line `profit weight` for each item, and perhaps a line with a solution.

    Or else `n`, a line `number profit weight` for each item, and the capacity.
    """
    (line, header), *rows = _numbers(data)
    n, is_numbered = _count(header[0], line), len(header) == 1
    if len(header) > 2:
        raise FileError("a knapsack starts with the number of items and the capacity", line)
    if is_numbered and (not rows or len(rows[-1][1]) != 1):
        raise FileError("the capacity is missing, from the first line or from the last")
    capacity = rows.pop()[1][0] if is_numbered else header[1]
    if len(rows) == n + 1 and len(rows[-1][1]) == n != 2 and set(rows[-1][1]) <= {"0", "1"}:
        rows.pop()
    if len(rows) != n:
        raise FileError(f"promises {n:,} items, but {len(rows):,} lines follow", line)
    for line, cells in rows:
        if len(cells) != 2 + is_numbered:
            raise FileError(f"an item is {'a number, ' * is_numbered}a profit and a weight", line)
    profit, decimals = _scaled([cells[-2] for _, cells in rows])
    weight, _ = _scaled([*(cells[-1] for _, cells in rows), capacity])
    return Items(profit, weight[:-1], int(weight[-1]), decimals=decimals)


def read_tsptw(data: bytes) -> Stops:
    """`n`, an n by n matrix of travel times, and a line `opens closes` for each place."""
    (line, header), *rows = _numbers(data)
    n = _count(header[0], line)
    if len(header) > 1 or n == 0:
        raise FileError("time windows start with the number of places, the depot included", line)
    if len(rows) != 2 * n:
        wanted = f"{n:,} lines of travel times and {n:,} of windows"
        raise FileError(f"promises {wanted}, but {len(rows):,} lines follow", line)
    for place, (line, cells) in enumerate(rows):
        if len(cells) != (n if place < n else 2):
            wanted = f"{n:,} travel times" if place < n else "the two ends of a window"
            raise FileError(f"has {len(cells):,} numbers in place of {wanted}", line)
    numbers, decimals = _scaled([cell for _, cells in rows for cell in cells])
    opens, closes = numbers[n * n :].reshape(n, 2).T
    if opens[0]:
        raise FileError("the depot must open at 0; subtract that time from all windows", rows[n][0])
    for place in np.flatnonzero(opens > closes).tolist():
        raise FileError("the window closes before it opens", rows[n + place][0])
    return Stops(numbers[: n * n].reshape(n, n), opens, closes, decimals=decimals)


def read_rudy(data: bytes, *, is_weighted: bool) -> CutGraph | None:
    """`n m`, and a line `u v weight` for each edge. Any other layout gives None."""
    try:
        rows = _rows(data)
    except FileError:  # it is not text
        return None
    is_rudy = len(rows) > 1 and [len(rows[0][1]), len(rows[1][1])] == [2, 3]
    if not is_rudy or not all(cell.isdecimal() for cell in rows[0][1] + rows[1][1][:2]):
        return None
    (line, (n, m)), *rows = rows
    if len(rows) != int(m):
        raise FileError(f"promises {int(m):,} edges, but {len(rows):,} lines follow", line)
    first = 0 if any("0" in cells[:2] for _, cells in rows) else 1
    labels = range(first, first + min(int(n), MAX_VERTICES + 1))
    for line, cells in rows:
        is_edge = len(cells) == 3 and _NUMBER.fullmatch(cells[2])
        if not is_edge or not all(end.isdecimal() and int(end) in labels for end in cells[:2]):
            raise FileError(
                f"an edge is two vertices from {first} to {labels.stop - 1}, and a weight", line
            )
    listed = [(int(u), int(v), weight) for _, (u, v, weight) in rows]
    graph = Graph(len(labels), [(u - first, v - first) for u, v, _ in listed], labels)
    return cut_graph(graph, listed if is_weighted else None)


def text_of(instance: Items | Stops) -> str:
    """A file that reads as this instance, which has no decimals."""
    rows: list[Iterable[Any]]
    if isinstance(instance, Items):
        rows = [
            (instance.n, instance.capacity),
            *zip(instance.profit, instance.weight, strict=True),
        ]
    else:
        rows = [[instance.n], *instance.travel, *zip(instance.opens, instance.closes, strict=True)]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def cut_graph(graph: Graph, listed: Listed | None = None) -> CutGraph:
    """Without `listed`, each edge weighs 1."""
    if listed is None:
        return CutGraph(graph.n, graph.edges, np.ones(graph.m, np.int64), graph.labels)
    found: dict[tuple[str, str], list[str]] = {}
    for u, v, weight in listed:
        found.setdefault((str(u), str(v)), []).append(str(weight))
    weights = []
    for u, v in ((str(graph.labels[end]) for end in edge) for edge in graph.edges.tolist()):
        there, back = found.get((u, v), []), found.get((v, u), [])
        is_number = all(_NUMBER.fullmatch(weight) for weight in there + back)
        if len(there) > 1 or len(back) > 1 or len({*there, *back}) != 1 or not is_number:
            fault = "several weights" if is_number and there + back else "no number as its weight"
            raise FileError(
                f"the edge between {u} and {v} has {fault}; list each edge once as 'u v weight', "
                "or let all weigh 1 with --unweighted"
            )
        weights.append((there + back)[0])
    scaled, decimals = _scaled(weights)
    return CutGraph(graph.n, graph.edges, scaled, graph.labels, decimals=decimals)


def _rows(data: bytes) -> list[_Row]:
    lines = enumerate(decoded(data).decode().split("\n"), 1)
    rows = ((number, _CELL.findall(text)) for number, text in lines if not _COMMENT.match(text))
    return [row for row in rows if row[1]]


def _numbers(data: bytes) -> list[_Row]:
    if not (rows := _rows(data)):
        raise FileError("holds no numbers")
    for line, cells in rows:
        for cell in cells:
            if not _NUMBER.fullmatch(cell) or float(cell) < 0:
                raise FileError(f"{cell[:40]!r} is not a number of 0 or more", line)
    return rows


def _count(cell: str, line: int) -> int:
    if not float(cell).is_integer():
        raise FileError(f"{cell[:40]} is not a count", line)
    return int(float(cell))


def _scaled(numbers: list[Any]) -> tuple[Weights, int]:
    try:
        return whole_weights(numbers, range(len(numbers)))
    except InputError:
        raise FileError(
            "its values must be numbers that add up exactly: to 2^62 if they are whole, and else "
            "to 15 digits; round them"
        ) from None
