"""Lists of neighbours, with a row for each vertex: `0: 1 4 5`, `0 -> 1, 4, 5` or `0 1 4 5`.

Without a mark after its vertex a list looks like a weighted edge, so the lists must prove
themselves: each neighbour lists the vertex back, or at least has a row of its own.
networkx's reader is not used, because it takes any text for such lists and checks nothing.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ddbench.formats.building.named import is_unique, vertices_in
from ddbench.formats.building.simple import Reading, arc_keys, count_mutual, from_arcs
from ddbench.formats.choice import Claim, Sheet
from ddbench.formats.problems import DoubtError, FileError, NotAGraphError
from ddbench.formats.text.cells import MISSING, MISSING_VERTEX
from ddbench.formats.text.lines import MAX_TITLE_LINES, head
from ddbench.formats.text.table import Integers, Table, read_table

SAMPLE_ROWS = 1000

_MARKED = re.compile(
    rb"(?m)^[ \t]*+(?:(?i:edge|node|vertex) (?=\S+ =>|\d+ ?(?:: |->)))?"
    rb'("[^"\n]*"|[^\t\n,;:]{1,200}?)'
    rb' ?(?::|<->|--?>|=>|--|\xe2\x86\x92)((?:"[^"\n]*"|[^:>\n])*+)$'
)


class _Lists(NamedTuple):
    labels: Sequence[Hashable]
    heads: Integers  # the vertex of each row
    arcs: Integers

    def is_simple(self) -> bool:
        """No vertex has two rows, and no row has a vertex twice."""
        keys = np.sort(arc_keys(self.arcs))
        return bool(np.bincount(self.heads).max() == 1 and np.diff(keys).all())

    def is_closed(self) -> bool:
        return len(self.labels) == len(self.heads) and self.is_simple()

    def is_mutual(self) -> bool:
        has_loops = (self.arcs[:, 0] == self.arcs[:, 1]).any()
        return self.is_closed() and not has_loops and count_mutual(self.arcs) == len(self.arcs)

    def reading(self) -> Reading:
        reading = from_arcs("adjlist", self.labels, self.arcs)
        return reading if reading.repeated_edges else replace(reading, directed_edges=0)


def claims(sheet: Sheet) -> Iterator[Claim[Reading]]:
    sample = [line.text for line in head(sheet.table.text)]
    is_marked = all(map(_MARKED.match, sample[min(len(sample) // 2, MAX_TITLE_LINES) :]))
    is_stated = sheet.hints.format == "adjlist" or b"\n# GMT " in sheet.data[:4096]  # by networkx
    if is_marked or is_stated or _may_be_lists(sheet.table):
        read = partial(_read, sheet, is_marked=is_marked, is_stated=is_stated)
        meaning = "each row is a vertex and its neighbours"
        try:
            reading = read()
        except FileError:
            if is_marked or is_stated:  # so that the reason is heard
                yield Claim("adjlist", meaning, read, proven=is_stated)
        else:
            yield Claim("adjlist", meaning, partial(_without_missing, sheet, reading), proven=True)


def _without_missing(sheet: Sheet, reading: Reading) -> Reading:
    for name in filter(MISSING.fullmatch, map(str, reading.graph.labels)):
        if not sheet.hints.keep_na and f'"{name}"'.encode() not in sheet.data:
            raise DoubtError(f"{MISSING_VERTEX}, found '{name}'")
    return reading


def _may_be_lists(table: Table) -> bool:
    """A quick test, which spares a long list of edges the full one."""
    body = table[min(MAX_TITLE_LINES, len(table) // 2) :]
    sample, width = body[:SAMPLE_ROWS], int(body.widths.max())
    row = [cell.text for cell in body.row(0)[1:] if not cell.is_missing]
    if len(set(row)) < len(row) or any(re.fullmatch(r"-?\d*+\.0*+\d++", text) for text in row):
        return False
    has_marks = re.search("[ ,;|]", "".join(table[:SAMPLE_ROWS].texts(1)))
    if body.widths.min() == table.widths.max() and not has_marks:  # then the graph is regular
        places = vertices_in(sample, range(width)).places
        return bool(2 < width >= np.bincount(places.ravel()).max())
    may_go_by_position = 0 <= table[:1].integers([0])[0, 0] != len(table) - 1
    return may_go_by_position or is_unique(sample, 0)


def _cells(sheet: Sheet, *, is_marked: bool) -> Table:
    """A table with a cell for each vertex. Whatever no vertex has in its name separates them."""
    table = sheet.table[len(sheet.table) > 1 and not sheet.table.row(0)[0].text :]  # pandas' header
    text = table.text[table.text.rfind(b"\n", 0, table.starts[table.first[0]]) :]
    names = [name.encode() for name in table[int(table.widths[0] == 1) :].texts(0)]
    if is_marked:
        names = [name for name, _ in _MARKED.findall(text)]
        if b" " not in b"".join(names[1:]):  # then a first row with a space is a caption
            text, has_caption = re.subn(rb"\A\s*+\S+ +\w.*:[ \t]*(?=\n)", b"", text)
            names = names[has_caption:]
        text = _MARKED.sub(rb"\1\t\2", text)
    used = re.sub(rb'(?m)^\d+ \d.*| ?[\[{].*|"', b"", b"\n".join(names))
    has_decimal_commas = (
        table.separator == ";" and not sheet.is_forced and re.search(rb"\d,\d", text)
    )
    if not is_marked and (table.separator.encode() in used or has_decimal_commas):
        return table
    if b" {}\n" in text:  # networkx's other layout has a row `vertex count`, and one for each edge
        text = re.sub(rb"\n(.*) \{\}", rb" \1", re.sub(rb" \d+\n", b"\n", text))
    marks = bytes(mark for mark in b' ,;|[]{}"' if mark not in used)
    text = text.translate(bytes.maketrans(marks, b"\t" * len(marks)))
    if not sheet.hints.keep_na and b"NA" not in names and table.widths.max() > 2:
        text = re.sub(rb"\tNA(?=[\t\n])", b"", text)  # R fills short rows with it
    return read_table(re.sub(rb"(?<=[\n\t])[\t ']+|'(?=[\t\n])", b"", text), "\t")


def _read(sheet: Sheet, *, is_marked: bool, is_stated: bool) -> Reading:
    table = _cells(sheet, is_marked=is_marked)
    if table.widths.max(initial=0) < 2 and not (is_stated and len(table)):
        raise NotAGraphError("is in no graph format that ddbench reads")
    rest = table[_titles(table) :]
    is_counted = len(rest) > 1 and rest.widths[0] < 3 and rest.row(0)[0].whole == len(rest) - 1
    for body in [rest[1:], rest] if is_counted else [rest]:
        lists, is_wide = _lists(body), body.widths.max() > 2
        has_lone_row = body.widths.min() == 1 or sheet.usual == "adjlist" or is_stated
        if lists.is_closed() and has_lone_row:
            return lists.reading()
        for other in [lists, *_by_position(body)] if is_wide else ():
            if other.is_mutual():
                return other.reading()
    if is_marked and table.row(-1)[0].is_word:
        lists = _lists(table)  # a first row of names that occur nowhere else may be edges too
    if sheet.is_forced and (is_marked or lists.is_simple()):
        return lists.reading()
    if is_marked and not is_stated:
        return _open_lists(lists)
    raise FileError("a vertex has no row or several: the file is cut short, or names hold spaces")


def _titles(table: Table) -> int:
    """The number of first rows that are words which occur nowhere else."""
    has_names = table.row(-1)[0].number is None
    for index, cells in enumerate(table[:-1].corner(MAX_TITLE_LINES)):
        words = (rb"[\n\t]%b(?=[\n\t])" % re.escape(cell.text.encode()) for cell in cells[:9])
        recurs = has_names and any(len(re.findall(word, table.text)) != 1 for word in words)
        is_isolated = len(cells) == 1 and not re.search("adjacency|graph", cells[0].title)
        if not cells[0].is_word or (has_names and (recurs or is_isolated)):
            return index
    return min(MAX_TITLE_LINES, len(table) - 1)


def _lists(body: Table) -> _Lists:
    """The rows' vertices come first among the labels."""
    owners, cells = body.flattened()
    is_head = cells.first == body.first[owners]
    labels, places = vertices_in(cells[np.argsort(~is_head, kind="stable")], [0])
    heads, targets = np.split(places[:, 0], [len(body)])
    return _Lists(labels, heads, np.column_stack([heads[owners[~is_head]], targets]))


def _by_position(body: Table) -> Iterator[_Lists]:
    """The rows may lack their vertices, which are then numbered from 0 or from 1."""
    owners, cells = body.flattened()
    targets, n = cells.integers([0])[:, 0], len(body)
    for first in (0, 1):
        if first <= targets.min() and targets.max() < n + first:
            arcs = np.column_stack([owners, targets - first])
            yield _Lists(range(first, n + first), np.arange(n), arcs)


def _open_lists(lists: _Lists) -> Reading:
    """Marked lists may leave out the vertices that list nothing, if each edge stands once."""
    numbers = [str(label).isdigit() for label in lists.labels]
    if not (all(numbers) or np.bincount(np.append(lists.heads, lists.arcs[:, 1])).max() > 1):
        raise NotAGraphError("is in no graph format that ddbench reads")
    may_have_weights = not (np.bincount(lists.arcs[:, 0]) % 2).any()
    is_once = lists.is_simple() and not (may_have_weights or count_mutual(lists.arcs))
    unlisted = lists.labels[len(lists.heads) :]
    may_be_several = lists.is_simple() and any(" " in str(name) for name in unlisted)
    are_edges = is_once or len(lists.arcs) == len(lists.heads)
    if are_edges and any(numbers) == all(numbers) and not may_be_several:
        return lists.reading()
    raise FileError(
        "the rows look like lists of neighbours, but the file is cut short, or they hold other "
        "things, such as weights; give each vertex one row, with only its neighbours"
    )
