"""A file of weights beside a graph: rows of a vertex and its weight, weights alone, or JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from ddbench.formats.building.columns import Column, Entry, by_vertex, names_of
from ddbench.formats.problems import FileError, quoted
from ddbench.formats.text.encoding import composed, normalise

_GAP = " \t,;"
_NUMBER = re.compile(r"(?i)[-+]?(\.?[0-9]|(nan|inf|infinity)$)")
_COMMENT = re.compile(r"[#%]|c(\s|$)")
_DIMACS_MARK = re.compile(r"[nv]\s+")


def read_side_file(data: bytes, labels: Sequence[Hashable]) -> Column:
    try:
        text = composed(normalise(data)[0])
    except FileError:
        raise FileError("is not a text file of vertices and weights") from None
    if (column := _from_json(text, labels)) is not None:
        return column
    entries = list(_entries(text, names_of(labels)))
    if not entries and labels:
        raise FileError("holds no weights")
    if all(entry.vertex == "" for entry in entries):
        return [entry.weight for entry in entries]
    for entry in entries:
        if entry.vertex == "":
            raise FileError(f"expected 'VERTEX WEIGHT', found {quoted(entry.weight)}", entry.line)
    return by_vertex(entries, labels)


def _from_json(text: str, labels: Sequence[Hashable]) -> Column | None:
    """A list in vertex order, or an object from vertex to weight. Numbers keep their digits."""
    if not re.match(r'\s*(\{\s*["}]|\[)', text):
        return None
    try:
        found: Any = json.loads(text, parse_float=str, parse_int=str, object_pairs_hook=tuple)
    except (ValueError, RecursionError):
        return None  # a vertex's name may start with a bracket
    if isinstance(found, list):
        return found
    return by_vertex((Entry(*pair) for pair in found), labels)


def _entries(text: str, names: dict[str, int | None]) -> Iterator[Entry]:
    """The last field of a row is the weight, and all before it the vertex, which may have spaces.

    A row that names a vertex is never taken for a comment or a header.
    """
    is_first = True
    for number, line in enumerate(text.split("\n"), 1):
        if not (row := line.strip(_GAP)):
            continue
        vertex, weight = _split(row)
        if vertex not in names or not _NUMBER.match(weight):
            if _COMMENT.match(row):
                continue
            vertex, weight = _split(re.sub(r"\s[#%].*", "", row).strip(_GAP))
        if vertex not in names and (mark := _DIMACS_MARK.match(vertex)):
            vertex = vertex[mark.end() :]
        is_header = is_first and vertex not in names and not _NUMBER.match(weight)
        is_first = False
        if not is_header:
            yield Entry(vertex, weight, number)


def _split(row: str) -> tuple[str, str]:
    start = max(map(row.rfind, _GAP)) + 1
    return _unquoted(row[:start].rstrip(_GAP)), _unquoted(row[start:])


def _unquoted(field: str) -> str:
    is_quoted = len(field) > 1 and field[0] == field[-1] == '"'
    return field[1:-1].replace('""', '"') if is_quoted else field
