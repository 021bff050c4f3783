"""A file of weights or a solution, as a table with a value for each vertex.

The rows are a list, such as a program prints, or have columns. Above them may stand a header or a
count, and below a total. The caller tries each layout on its graph, and `choice` picks one.
"""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from ddbench.formats import array_files
from ddbench.formats.building.named import WHOLE_NUMBER, by_vertex, is_numbering
from ddbench.formats.building.simple import Column
from ddbench.formats.problems import FileError, quoted, refuse_foreign
from ddbench.formats.text.cells import Cell, in_quotes
from ddbench.formats.text.encoding import decoded
from ddbench.formats.text.table import Table, read_grid, read_table

# What programs print around a vector, and what is put in its place.
_DECORATIONS = {
    r"(?m)^ *(\w+ =|\d+.\d+ \w+ (\w+ vector|array)|Columns? 1( (through|and) \d+)?:?) *$": "",
    r"(?<!\n)\n++ *+(Columns? \d+( (through|and) \d+)?:?\s+|\[(?!1\])\d+\] (?=.))": " ",  # wrapped
    r"(?m)^ *(\[(1|\d+,)\] (?=.)|(\[,\d\] *)+$|\[\[1\]\]$(?=\n\[1\] )|\w+\(0\)$)": "",  # R
    r"(?s)\A(.*)\n(Name: [^\n]*)?dtype: \w+\s*\Z": r'"" x\n\1',  # a Series gets a header
    r"np\.\w+\(([^()]*)\)|,\s+dtype=[\w.'<]+": r"\1",
}
_PLAIN = re.compile(r"[\d\s.,;]*")
_LIST = re.compile(r"(?m)(?:^|[=:]|<-)[ \t]*(?:[\w.]*\(|[\[{])")
_TOKEN = re.compile(
    r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[#%].*|\([-\d, ]+\)|\b[\w.]+\(|[][{}(),;:\n]"""
)
VERTEX_TITLES = ("vertex", "vertices", "node", "nodes", "id", "nodeid", "name", "label", "v")
WEIGHT_TITLES = ("weight", "weights", "vertexweight", "nodeweight")


class Names:
    """The labels of a graph, as a file spells them. A range of numbers is not written out."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self.labels, self._range = labels, labels if isinstance(labels, range) else range(0)
        self.texts = set() if self._range else set(map(str, labels))

    def __contains__(self, text: str) -> bool:
        return text in self.texts or bool(WHOLE_NUMBER.fullmatch(text) and int(text) in self._range)

    def spelled(self, text: str) -> str:
        """NumPy and pandas write a vertex as a float if it shares an array with weights."""
        if text in self or (whole := Cell(text := text.removesuffix(":")).whole) is None:
            return text
        return str(whole)


def side_text(data: bytes) -> str:
    """An accent can be stored in two ways, which become one."""
    if data.startswith(array_files.MAGIC):
        return json.dumps(array_files.load_array(data).squeeze().astype(str).tolist())
    refuse_foreign(data)
    try:
        return unicodedata.normalize("NFC", decoded(data).decode())
    except FileError:
        raise FileError("is not a text file or a NumPy array; save it as CSV") from None


def side_table(text: str, names: Names, separator: str | None = None) -> Table:
    """The graph's names are never taken for comments, brackets or several cells."""
    if _PLAIN.fullmatch(text):  # as most long files are
        return read_table(text.encode(), separator)
    if re.fullmatch(r"\[[\d\s.,]*\]\s*", text):
        return read_table(text.encode().translate(bytes.maketrans(b"[],\n", b"    ")), " ")
    for pattern, replacement in _DECORATIONS.items():
        text = re.sub(pattern, replacement, text)
    odd = "".join(name for name in names.texts if not name.isalnum())
    if "c" not in names:
        text = re.sub(r"(?m)^c([ \t].*)?$", "", text)
    if odd:
        text = "\n".join(_with_whole_name(line, names) for line in text.split("\n"))
    if _LIST.search(text) and (text.lstrip()[0] in "[{" or "(" not in odd):
        text, separator = _unbracketed(text, names), " "
    return read_grid(text.encode(), separator, tags="#" in odd or "%" in odd).trimmed()


def _with_whole_name(line: str, names: Names) -> str:
    """Quote a name that stands alone, or one with spaces that a value follows."""
    *words, last = line.split(" ")
    name = " ".join(filter(None, words))
    if line not in names and " " in name and name in names:
        return f"{in_quotes(name)} {last}"
    return in_quotes(line) if line in names else line


def _unbracketed(text: str, names: Names) -> str:
    """Each list becomes a row, and so does each entry of a dict."""
    commas: list[str] = []  # what a comma becomes within each open bracket

    def plain(match: re.Match[str]) -> str:
        token = match[0]
        if token[0] == "(" and len(token) > 1:
            return in_quotes(token) if token in names else token[1:-1].replace(",", " ") + "\n"
        if token[0] not in "#%" and token[-1] in "([{":
            commas.append(" ")
            return "\n" if commas[-2:-1] == [" "] else " "  # a list in a list is a row of its own
        if not commas or token[0] in "#%":
            return token
        if token[0] in "\"'":
            return in_quotes(json.loads(token) if token[0] == '"' else token[1:-1])
        if token in ")]}":
            commas.pop()
            return "\n"
        commas[-1] = "\n" if token == ":" else commas[-1]
        return commas[-1] if token == "," else " "

    try:
        text = _TOKEN.sub(plain, text)
    except ValueError as error:
        raise FileError(f"a name in quotes is damaged ({error})") from None
    if commas:
        raise FileError("a bracket is never closed, so the file seems to be cut short")
    return text


class Layout(NamedTuple):
    """With only a `key` it lists vertices. With only a `value` it does so or goes by position."""

    rows: Table
    key: int | None = None  # the column of vertices
    value: int | None = None
    remedy: str = "put it all in [ ]"
    meaning: str = "it is one list"
    title: str = ""  # of the values
    proven: bool = False  # a header explains the columns
    is_list: bool = False  # it has a row for each cell of the file
    counts: Sequence[Cell] = ()  # numbers above the rows, one of which must add up
    total: Sequence[Cell] = ()  # the same below them
    skips_header: bool = False  # the first row is left out, and nothing shows that it is a header

    def by_vertex(self, values: Column, names: Names) -> Column:
        vertices = map(names.spelled, self.rows.texts(self.key or 0))
        return by_vertex(zip(vertices, values, self.rows.lines.tolist(), strict=True), names.labels)


def layouts(header: list[Cell], rows: Table, names: Names) -> Iterator[Layout]:
    """The plainest come first."""
    lone = int((rows.widths > 1).argmax()) if len(rows) else 0
    if lone and all(Cell(text).number is not None for text in rows[:lone].texts(0)):
        # Numbers that stand alone above longer rows are never among them.
        count, body = list(map(Cell, rows[: min(lone, 3)].texts(0))), rows[lone:]
        yield from (each._replace(counts=count) for each in (*_tables([], body), _list(body)))
        return
    yield from (tables := list(_tables(header, rows)))
    if any(table.proven for table in tables):
        return
    yield _list(rows)
    if len(rows) < 2:
        return
    first = rows.corner(1)[0]
    if len(first) <= 1 + (rows.widths[1] != 2):  # the graph's size may stand beside the count
        yield _list(rows[1:], first, "that is their number")._replace(counts=first)
    if rows.widths[-1] == 1:
        yield _list(rows[:-1], rows.row(-1), "that is their total")._replace(total=rows.row(-1))
    is_word = first[0].is_word and first[0].text not in names
    if is_word or is_numbering(first) or first == [Cell("0")]:  # as pandas titles its columns
        for each in (*_tables(first, rows[1:]), _list(rows[1:], first, "that is a header")):
            is_proven = is_word and each.proven
            is_shown = is_proven or len(rows) == len(names.labels) + 1
            yield each._replace(proven=is_proven, skips_header=not is_shown)


def counts_up(rows: Table) -> bool:
    """Whether the first column numbers the rows, in order."""
    first, last = (Cell(end.texts(0)[0]).whole for end in (rows[:1], rows[-1:]))
    if first not in (0, 1) or last != first + len(rows) - 1:
        return False
    return all(x == str(k) or Cell(x).whole == k for k, x in enumerate(rows.texts(0), first))


def _list(rows: Table, spare: Sequence[Cell] = (), meaning: str = "") -> Layout:
    whole = Layout(rows.flattened()[1], value=0, is_list=True)
    remedy = f"delete the {quoted(' '.join(cell.text for cell in spare))}"
    return whole._replace(remedy=remedy, meaning=meaning) if spare else whole


def _tables(header: list[Cell], rows: Table) -> Iterator[Layout]:
    """Each choice of a column of vertices and one of values. If none is clear, one with neither."""
    if (width := int(rows.widths.max(initial=0))) < 2:
        return
    is_counted, is_short, top = counts_up(rows), len(header) == width - 1, rows.corner(1)[0]
    is_numbered = is_counted and len(rows) > 1
    # R quotes the names of rows. It gives them no title, and nor does pandas when it prints.
    has_row_names = [cell.quoted for cell in top[:2]] == [True, False] and (is_counted or is_short)
    titles = [""] * is_short + [cell.title for cell in header]
    titles = titles if len(titles) == width else []
    has_index = has_row_names or (not titles[0] if titles else is_numbered)
    is_proven = has_row_names or len(header) == width or (is_short and is_numbered)
    table = Layout(rows, remedy="give it the title 'vertex'", proven=is_proven)
    if keys := [c for c, title in enumerate(titles) if title in VERTEX_TITLES]:
        others = [c for c in range(has_index, width) if c not in keys]
        for key in keys:
            keyed = table._replace(key=key, meaning=f"column {key + 1} has the vertices")
            yield from (keyed._replace(value=c, title=titles[c]) for c in others)
            yield keyed
    elif width == 2 or (width == 3 and (has_index or set(rows.texts(0)) <= {"n", "v"})):  # DIMACS
        key, value = width - 2, width - 1
        key, value = (value, key) if titles and titles[key] in WEIGHT_TITLES else (key, value)
        yield table._replace(key=key, value=value, meaning=f"column {key + 1} has the vertices")
        rest = table._replace(remedy="delete the first column", meaning="it numbers the rows")
        if width == 2 and has_index:  # rows that were filtered or shuffled have no positions
            yield rest._replace(value=1) if is_counted else rest._replace(key=1)
    else:
        yield table
