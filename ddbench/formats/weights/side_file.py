"""A file of weights beside a graph: rows of a vertex and its weight, weights alone, or JSON."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Container, Hashable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from ddbench.formats.building.columns import WEIGHT, Column, Entry, by_vertex, names_of
from ddbench.formats.problems import FileError, quoted
from ddbench.formats.text.encoding import composed, normalise
from ddbench.formats.text.lines import MAX_TITLE_LINES

_GAP = " \t,;"
_NUMBER = re.compile(r"(?i)[-+]?(\.?[0-9]|(nan|inf|infinity)$)")
_FLOAT = re.compile(r"[0-9]{1,20}\.[0-9]{0,20}(e\+[0-9]{2})?")
_COMMENT = re.compile(r"[#%]|c(\s|$)")
_DIMACS_MARK = re.compile(r"[nv]\s+")
_VERTEX_TITLES = ("vertex", "node", "id", "name", "label")


def read_side_file(data: bytes, labels: Sequence[Hashable]) -> Column:
    try:
        text = composed(normalise(data)[0])
    except FileError:
        raise FileError("is not a text file of vertices and weights") from None
    if (column := _from_json(text, labels)) is not None:
        return column
    lines, names = text.split("\n"), names_of(labels)
    entries = list(_table_rows(lines)) or list(_loose_rows(lines, names))
    if not entries and labels:
        raise FileError("holds no weights")
    if all(entry.vertex is None for entry in entries):
        return [entry.weight for entry in entries]
    for entry in entries:
        if entry.vertex is None:
            raise FileError(f"expected 'VERTEX WEIGHT', found {quoted(entry.weight)}", entry.line)
    return by_vertex((e._replace(vertex=_name(str(e.vertex), names)) for e in entries), labels)


def _from_json(text: str, labels: Sequence[Hashable]) -> Column | None:
    """A list in vertex order, or an object from vertex to weight. Numbers keep their digits."""
    if not re.match(r'\s*(\{\s*["}]|\[)', text):
        return None
    try:
        found: Any = json.loads(text, parse_float=str, parse_int=str, object_pairs_hook=tuple)
    except (ValueError, RecursionError) as error:
        if text.rstrip()[-1] not in "]}":  # a vertex's name may start with a bracket
            return None
        raise FileError(f"the JSON is damaged ({error})") from None
    if isinstance(found, list):
        return found
    return by_vertex((Entry(*pair) for pair in found), labels)


def _table_rows(lines: list[str]) -> Iterator[Entry]:
    """The rows below a header that names a column "weight" and the vertices' column."""
    if (header := _table_header(lines)) is None:
        return
    above, separator, titles = header
    named = [titles.index(title) for title in _VERTEX_TITLES if title in titles]
    weight = titles.index(WEIGHT)
    vertex = named[0] if named else int(weight == 0)
    table = csv.reader(lines[above:], delimiter=separator, skipinitialspace=True)
    try:
        for row in table:
            line, is_whole = above + table.line_num, len(row) == len(titles)
            if not "".join(row).strip() or (not is_whole and _COMMENT.match(row[0])):
                continue
            if not is_whole:
                raise FileError(f"expected {len(titles)} fields, found {len(row)}", line)
            yield Entry(row[vertex].strip(), row[weight].strip() or None, line)
    except csv.Error as error:
        raise FileError(f"is not a valid table ({error})", above + table.line_num) from None


def _table_header(lines: list[str]) -> tuple[int, str, list[str]] | None:
    """The header's line number, its separator and its titles."""
    for number, line in enumerate(lines[: MAX_TITLE_LINES + 1], 1):
        for separator in "" if _COMMENT.match(line) else ",;\t":
            titles = [_unquoted(title.strip()).lower() for title in line.split(separator)]
            has_vertices = len(titles) == 2 or not set(titles).isdisjoint(_VERTEX_TITLES)
            is_header = titles.count(WEIGHT) == 1 and not any(map(_NUMBER.match, titles))
            if is_header and has_vertices and titles != [WEIGHT, ""]:
                return number, separator, titles
    return None


def _loose_rows(lines: list[str], names: Container[str]) -> Iterator[Entry]:
    """The last field of a row is the weight, and all before it the vertex, which may have spaces.

    A row that gives a vertex a number is never taken for a comment or a header.
    """
    is_first, needs_vertex = True, False
    for number, line in enumerate(lines, 1):
        if not (row := line.strip(_GAP)):
            continue
        vertex, weight = _split(row)
        if vertex not in names or not _NUMBER.match(weight):
            if _COMMENT.match(row):
                continue
            vertex, weight = _split(re.sub(r"\s[#%].*", "", row).strip(_GAP))
        if vertex not in names and (mark := _DIMACS_MARK.match(vertex)):
            vertex = vertex[mark.end() :]
        is_title = not _NUMBER.match(weight) or line == ",0"  # how pandas heads a bare Series
        if is_first and is_title and vertex not in names:
            needs_vertex = bool(vertex) or weight.lower() in _VERTEX_TITLES
        elif not vertex and (needs_vertex or line.rstrip().endswith((",", ";"))):
            # The weight is missing, and the vertex's number must not pass for it.
            raise FileError(f"expected 'VERTEX WEIGHT', found {quoted(line)}", number)
        else:
            yield Entry(vertex or None, weight, number)
        is_first = False


def _split(row: str) -> tuple[str, str]:
    start = max(map(row.rfind, _GAP)) + 1
    return _unquoted(row[:start].rstrip(_GAP)), _unquoted(row[start:])


def _unquoted(field: str) -> str:
    is_quoted = len(field) > 1 and field[0] == field[-1] == '"'
    return field[1:-1].replace('""', '"') if is_quoted else field


def _name(vertex: str, names: Container[str]) -> str:
    """NumPy and pandas write a vertex's number as a float when it shares an array with weights."""
    if vertex in names or not _FLOAT.fullmatch(vertex):
        return vertex
    number = Decimal(vertex)
    return str(int(number)) if number == int(number) else vertex
