"""The ways to see rows of cells as a value for each vertex, be it a weight or a solution's mark.

The rows are a list or a table. Above them may stand a header or a count, and below them a total.
The caller tries each layout on its graph, and `choice` has the rule that picks one.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import chain, takewhile, zip_longest
from typing import NamedTuple

from ddbench.formats.building.columns import Column, Entry, by_vertex
from ddbench.formats.building.named import is_numbering
from ddbench.formats.problems import quoted
from ddbench.formats.text.cells import Cell
from ddbench.formats.text.table import Row

VERTEX_TITLES = ("vertex", "vertices", "node", "nodes", "id", "nodeid", "name", "label", "v")
WEIGHT_TITLES = ("weight", "weights", "vertexweight", "nodeweight")
MAX_COLUMNS = 100


class Layout(NamedTuple):
    """With only `keys` it lists vertices. With only `values` it lists them or goes by position."""

    rows: list[Row]
    keys: Sequence[Cell] = ()
    values: Sequence[Cell] = ()
    remedy: str = "put it all in [ ]"
    meaning: str = "it is one list"
    title: str = ""  # of the values
    proven: bool = False  # a header explains the columns
    is_list: bool = False  # the values are all cells of the rows
    count: Sequence[Cell] = ()  # numbers above the rows, one of which must add up
    total: Sequence[Cell] = ()  # the same below them
    skips_header: bool = False  # the first row is left out, and nothing shows that it is a header

    def by_vertex(self, values: Column, labels: Sequence[Hashable], names: set[str]) -> Column:
        # NumPy and pandas write a vertex's number as a float if it shares an array with weights.
        vertices = (
            cell.text if cell.text in names else _spelled(cell).removesuffix(":")
            for cell in self.keys
        )
        return by_vertex(map(Entry, vertices, values, (row.line for row in self.rows)), labels)


def layouts(header: list[Cell], rows: list[Row], names: Collection[str]) -> Iterator[Layout]:
    """`names` are those of the graph's vertices. The plainest layouts come first."""
    lone = [row.cells[0] for row in takewhile(lambda row: len(row.cells) == 1, rows)]
    if 0 < len(lone) < len(rows) and all(cell.number is not None for cell in lone):
        # Numbers that stand alone above longer rows are never among them.
        body = rows[len(lone) :]
        yield from (each._replace(count=lone[:3]) for each in (*_tables([], body), _list(body)))
        return
    yield from (tables := list(_tables(header, rows)))
    if any(table.proven for table in tables):
        return
    yield _list(rows)
    if len(rows) < 2:
        return
    first, last = rows[0].cells, rows[-1].cells
    if len(first) <= 1 + (len(rows[1].cells) != 2):  # the graph's size may stand beside the count
        yield _list(rows[1:], first, "that is their number")._replace(count=first)
    if len(last) == 1:
        yield _list(rows[:-1], last, "that is their total")._replace(total=last)
    is_word = first[0].is_word and first[0].text not in names
    if is_word or is_numbering(first) or first == [Cell("0")]:  # as pandas titles its columns
        for each in (*_tables(first, rows[1:]), _list(rows[1:], first, "that is a header")):
            is_proven = is_word and each.proven
            is_shown = is_proven or len(rows) == len(names) + 1
            yield each._replace(proven=is_proven, skips_header=not is_shown)


def counts_rows(column: Sequence[Cell]) -> bool:
    first = column[0].whole
    return first in (0, 1) and all(cell.whole == k for k, cell in enumerate(column, first or 0))


def _list(rows: list[Row], spare: Sequence[Cell] = (), meaning: str = "") -> Layout:
    whole = Layout(rows, (), list(chain.from_iterable(row.cells for row in rows)), is_list=True)
    remedy = f"delete the {quoted(' '.join(cell.text for cell in spare))}"
    return whole._replace(remedy=remedy, meaning=meaning) if spare else whole


def _tables(header: list[Cell], rows: list[Row]) -> Iterator[Layout]:
    """Each choice of a column of vertices and one of values. If none is clear, one with neither."""
    width = max((len(row.cells) for row in rows), default=0)
    if not 1 < width <= MAX_COLUMNS:
        return
    columns = list(zip_longest(*(row.cells for row in rows), fillvalue=Cell("")))
    is_counted, (first, second) = counts_rows(columns[0]), (column[0] for column in columns[:2])
    # R quotes the names of rows. It gives them no title, and nor does pandas when it prints.
    is_short = len(header) == width - 1
    has_row_names = first.quoted and not second.quoted and (is_counted or is_short)
    titles = [""] * is_short + [cell.title for cell in header] if len(header) >= width - 1 else []
    is_numbered = is_counted and len(rows) > 1
    is_proven = has_row_names or len(header) == width or (is_short and is_numbered)
    has_index = has_row_names or (not titles[0] if titles else is_numbered)
    is_lettered = all(cell.text in ("n", "v") for cell in columns[0])  # as in DIMACS
    table = Layout(rows, remedy="give it the title 'vertex'", proven=is_proven)
    titles = titles if len(titles) == width else [""] * width
    if keys := [c for c, title in enumerate(titles) if title in VERTEX_TITLES]:
        others = [c for c in range(has_index, width) if c not in keys]
        for key in keys:
            keyed = table._replace(keys=columns[key], meaning=f"column {key + 1} has the vertices")
            yield from (keyed._replace(values=columns[c], title=titles[c]) for c in others)
            yield keyed
    elif width == 2 or (width == 3 and (has_index or is_lettered)):
        key, value = (-1, -2) if titles[-2] in WEIGHT_TITLES else (-2, -1)
        meaning = f"column {width + key + 1} has the vertices"
        yield table._replace(keys=columns[key], values=columns[value], meaning=meaning)
        rest = table._replace(remedy="delete the first column", meaning="it numbers the rows")
        if width == 2 and has_index:  # the rows may have been filtered, and then have no order
            yield rest._replace(values=columns[1]) if is_counted else rest._replace(keys=columns[1])
    else:
        yield table


def _spelled(cell: Cell) -> str:
    return cell.text if cell.whole is None else str(cell.whole)
