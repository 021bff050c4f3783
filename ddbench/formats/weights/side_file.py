"""A file of weights beside a graph: rows of a vertex and its weight, weights alone, or JSON."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from ddbench.formats.building.columns import WEIGHT, Column, Entry, by_vertex, names_of
from ddbench.formats.problems import FileError, quoted
from ddbench.formats.text.encoding import composed, normalise

_GAP = " \t,;"
_NUMBER = re.compile(r"(?i)[-+]?(\.?[0-9]|(nan|inf|infinity)$)")
_COMMENT = re.compile(r"[#%]|c(\s|$)")
_VERTEX_COLUMNS = ("vertex", "node", "id", "name", "label")
_DIMACS_MARK = re.compile(r"[nv]\s+")


def read_side_file(data: bytes, labels: Sequence[Hashable]) -> Column:
    try:
        text = composed(normalise(data)[0])
    except FileError:
        raise FileError("is not a text file of vertices and weights") from None
    if (column := _from_json(text, labels)) is not None:
        return column
    entries = _from_table(text) or list(_entries(text, names_of(labels)))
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


def _from_table(text: str) -> list[Entry]:
    """The rows below a header that has a column "weight" among others, as Gephi's nodes do."""
    top = text.lstrip().partition("\n")[0]
    for separator in ",;\t ":
        titles = [_unquoted(title.strip()).lower() for title in top.split(separator)]
        if len(titles) > 1 and titles.count(WEIGHT) == 1 and not _COMMENT.match(top):
            break
    else:
        return []
    if len(titles) == 2 and titles[1] == WEIGHT:  # the usual rows, which need no strict CSV
        return []
    named = [titles.index(title) for title in _VERTEX_COLUMNS if title in titles]
    if not named and (len(titles) > 2 or titles[0] != WEIGHT or _NUMBER.match(titles[1])):
        return []
    vertex, weight = (named or [1])[0], titles.index(WEIGHT)
    table = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(row, table.line_num) for row in table if "".join(row).strip()]
    except csv.Error as error:
        raise FileError(f"is not a valid table ({error})", table.line_num) from None
    for row, line in rows[1:]:
        if len(row) != len(titles):
            raise FileError(f"expected {len(titles)} fields, found {len(row)}", line)
    return [Entry(row[vertex].strip(), row[weight].strip(), line) for row, line in rows[1:]]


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
        is_titled = not _NUMBER.match(weight) or line == ",0"  # how pandas heads a bare Series
        is_header = is_first and vertex not in names and is_titled
        is_first = False
        if not is_header:
            yield Entry(vertex, weight, number)


def _split(row: str) -> tuple[str, str]:
    start = max(map(row.rfind, _GAP)) + 1
    return _unquoted(row[:start].rstrip(_GAP)), _unquoted(row[start:])


def _unquoted(field: str) -> str:
    is_quoted = len(field) > 1 and field[0] == field[-1] == '"'
    return field[1:-1].replace('""', '"') if is_quoted else field
