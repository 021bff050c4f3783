"""The ways to see a table as a value for each vertex, be it a weight or a solution's mark.

The rows are a list or have columns. Above them may stand a header or a count, and below a total.
The caller tries each layout on its graph, and `choice` has the rule that picks one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ddbench.formats.building.columns import Column, by_vertex
from ddbench.formats.building.named import is_numbering
from ddbench.formats.problems import quoted
from ddbench.formats.side_tables import Names
from ddbench.formats.text.cells import Cell
from ddbench.formats.text.table import Table

VERTEX_TITLES = ("vertex", "vertices", "node", "nodes", "id", "nodeid", "name", "label", "v")
WEIGHT_TITLES = ("weight", "weights", "vertexweight", "nodeweight")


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
