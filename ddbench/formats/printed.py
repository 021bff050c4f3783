"""Graphs as programs print them, in brackets. They are rewritten as a table, and read as one.

This covers pairs, `[(0, 1), (0, 4)]`; lists of neighbours, `{0: [1, 4]}`; matrices, `[[0 1] [1 0]]`
or `[0 1; 1 0]`; pandas' JSON; and networkx's edge lists of tuples, `(0, 0) (1, 0) {}`. Nothing is
evaluated, and `ast.literal_eval` is not used because it reads only Python's spelling.
"""

from __future__ import annotations

import json
import re
from contextlib import suppress
from itertools import groupby, islice, pairwise
from typing import Any

from ddbench.formats.problems import FileError, NotAGraphError
from ddbench.formats.text.cells import in_quotes
from ddbench.formats.text.lines import MAX_TITLE_LINES, lines

MAX_DEPTH = 50

_CALL = r"(?:[A-Za-z_][\w.]*+(?:\{[\w ,{}]*\})?)?[(\[]|\{"
_ASSIGNMENT = r"[ \t]*(?:[A-Za-z_][\w. ]{0,40}(?:=|<-|:=|: )[ \t]*)?"
# The first bracket holds several things, unlike that of the name (R)-x or of R's row [1,].
_START = rf"{_ASSIGNMENT}(?=(?:{_CALL})(?!,?\d+,?\])[^)\]}}]*?([\s,:(\[]|$))".encode()
_TOKEN = re.compile(
    rf"""  (?P<skip> [ \t]++ | ,\s*+ | (?<!\S)[\#%].* | <class\ '\w+'>
            | \b(?:dtype|shape)=(?:\([^()]*\)|[^\s,()]+) )
        | (?P<open> {_CALL} ) | (?P<close> [)\]}}](?:\.(?!\S))? ) | (?P<row> [\n;] )
        | : | <-> | -> | => | --
        | "(?:[^"\\\n]|\\.)*+" | '(?:[^'\\\n]|\\.)*+' | (?:(?!<->|->|=>|--)[^\s,;:()\[\]{{}}])++""",
    re.VERBOSE,
)
_LINKS = (":", "<->", "->", "=>", "--")
_NO_GRAPH = "the brackets hold neither pairs, nor lists of neighbours, nor an adjacency matrix"


def as_table(data: bytes) -> bytes | None:
    """The rows with tabs between their cells, or None if the file does not start with brackets."""
    count = ""
    for line in islice(lines(data[:65536]), MAX_TITLE_LINES + 1):
        if opening := re.match(_START, line.text):
            rows = _rows(_parsed(data[line.start + opening.end() :].decode()))
            text = count + "\n".join("\t".join(map(_cell, row)) for row in rows)
            return text.encode(errors="replace")
        if stated := re.fullmatch(rb"(?i)(?:n *= *)?(\d+);?", line.text.strip()):
            count = stated[1].decode() + "\n"
        elif not re.fullmatch(rb"(?=.*[A-Za-z])[^\t,{]*|.*:", line.text.strip()):
            break  # this is a row of data, and no title
    return None


def _parsed(text: str) -> Any:
    """Words stay text. Round brackets make tuples, colons make dicts, and the rest make lists."""
    if re.search(r"(?<!\S)(\.\.\.|…|⋮),?(?!\S)", text):
        raise FileError("the printout leaves part of the graph out, at '...'; save all of it")
    stack: list[list[Any]] = [["["]]
    for token in _TOKEN.finditer(text):
        if token.lastgroup == "open" and len(stack) < MAX_DEPTH:
            stack.append([token[0]])
        elif token.lastgroup == "close" and len(stack) > 1:
            opening, *items = stack.pop()
            stack[-1].append(_group(opening, items, has_rows=len(stack) == 1))
        elif token.lastgroup in ("open", "close"):
            raise NotAGraphError("its brackets do not match")
        elif token.lastgroup != "skip":
            stack[-1].append("\n" if token.lastgroup == "row" else token[0])
    if len(stack) > 1:
        raise FileError("a bracket is never closed, so the file looks truncated; get a whole copy")
    return _group("[", stack[0][1:], has_rows=True)


def _group(opening: str, items: list[Any], *, has_rows: bool) -> Any:
    rows = [list(row) for is_break, row in groupby(items, lambda x: x == "\n") if not is_break]
    items = [item for row in rows for item in row]
    if items and len(items) % 3 == 0 and all(link in _LINKS for link in items[1::3]):
        pairs = list(zip(items[::3], items[2::3], strict=True))
        return {_cell(key): value for key, value in pairs} if items[1] == ":" else pairs
    if len(items) == 1 and len(opening) > 1 and opening[-1] == "(":
        return items[0]  # np.int64(3) stands for 3, and EdgeView([...]) for the list in it
    are_lists = all(isinstance(item, list) for item in items)
    if has_rows and 1 < len(rows) < len(items) and not are_lists:
        return rows
    return tuple(items) if opening[-1] == "(" else {} if opening == "{" and not items else items


def _rows(value: Any) -> list[list[Any]]:
    while isinstance(value, list | tuple) and len(value) == 1 and not isinstance(value[0], str):
        if isinstance(value[0], tuple) and all(isinstance(end, str) for end in value[0]):
            break  # one edge; a list like it is more likely a solution
        value = value[0]
    rows = value.values() if isinstance(value, dict) else value
    if not rows or any(isinstance(row, str) for row in rows):
        raise NotAGraphError(f"{_NO_GRAPH}; save the graph as GraphML or as an edge list")
    if isinstance(value, dict):
        return _keyed_rows(value)
    if all(isinstance(row, dict) for row in value):  # records, whose keys are the header
        keys = list(dict.fromkeys(key for row in value for key in row))[:99]
        records = ([str(k), *(row.get(key, "") for key in keys)] for k, row in enumerate(value))
        return [["", *keys], *records]
    kinds = {tuple(map(type, row)) for row in value}
    if kinds <= {(str, list), (tuple, list)}:
        return _keyed_rows({_cell(key): others for key, others in value})
    if not all(value):  # lists that go by their position, with an isolated vertex among them
        first = int(not any("0" in row for row in value))
        return [[str(vertex), *row] for vertex, row in enumerate(value, first)]
    if kinds == {(tuple, str), (tuple, dict)}:  # networkx's `vertex count`, and a row for each edge
        heads = [k for k, (_, count) in enumerate(value) if isinstance(count, str)]
        return [[row[0] for row in value[a:b]] for a, b in pairwise([*heads, len(value)])]
    if kinds == {(tuple, str)}:  # a sparse matrix
        return [[*ends, entry] for ends, entry in value]
    return [list(row) for row in value]


def _keyed_rows(lists: dict[str, Any]) -> list[list[Any]]:
    """A DataFrame in one of the orients of pandas, or else vertices with their neighbours."""
    first, *others = lists.values()
    if list(lists) in (['"columns"', '"index"', '"data"'], ['"columns"', '"data"']):  # "split"
        names = lists.get('"index"', map(str, range(len(others[-1]))))
        return [["", *first], *([name, *row] for name, row in zip(names, others[-1], strict=False))]
    if list(lists) == ['"schema"', '"data"']:  # "table"
        return _rows(others[0])
    if all(isinstance(x, dict) and {'"source"', '"target"'} <= x.keys() for x in [first, *others]):
        return _rows([first, *others])  # "index"
    if isinstance(first, list) and {'"source"', '"target"'} <= lists.keys():
        return [list(lists), *map(list, zip(*lists.values(), strict=False))]
    is_flat = isinstance(first, dict) and all(isinstance(x, str) for x in first.values())
    if first and is_flat and all(isinstance(x, dict) and x.keys() == first.keys() for x in others):
        return [["", *lists], *([name, *(x[name] for x in lists.values())] for name in first)]
    return [[f"{key}:", *row] for key, row in lists.items()]


def _cell(item: Any) -> str:
    """A tuple is spelled as Python prints it, however it was spaced."""
    if isinstance(item, dict):
        return "1" if '"weight"' in item else "{}"
    if not isinstance(item, str):
        return '"{}"'.format(_spelled(item).replace('"', "'"))
    if item[:1] not in ("'", '"') or item[-1] == ":":
        return item
    text = item[1:-1]
    with suppress(ValueError):
        text = json.loads(item)
    return text if text.isdigit() else in_quotes(" ".join(text.split()))


def _spelled(item: Any) -> str:
    return item if isinstance(item, str) else f"({', '.join(map(_spelled, item))})"
