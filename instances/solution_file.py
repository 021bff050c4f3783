"""Read a solution that another program wrote: its vertices, or a 0 or a 1 for each vertex."""

from __future__ import annotations

import json
import logging
import re
from contextlib import suppress
from itertools import pairwise, takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.choice import Claim, choose
from ddbench.formats.problems import FileError, library_errors, located, quoted
from ddbench.formats.side_tables import VERTEX_TITLES, Layout, Names, layouts, side_table, side_text
from ddbench.formats.storage.locations import content, shown
from ddbench.formats.text.cells import Cell, in_quotes
from ddbench.formats.text.table import Table, split
from ddbench.instances.verification import Listing, as_bits, listed_vertices, verify
from ddbench.problems.vertex_sets import VertexSetProblem

# The first line of a PACE solution, "s vc N SIZE", or of a DIMACS one, "s cqu SIZE".
_STATUS = re.compile(r"(?mi)^[ \t]*s[ \t]+([a-z]+)(?:[ \t]+\d+)?[ \t]+(\d{1,18})[ \t;,]*$")
_ONE_ROW = re.compile(r'\s*(0[,;\t]|0  +|\{"0": ?)[^\s,;]+\s*')  # as pandas saves it with its index

logger = logging.getLogger(__name__)
_LABELS = {*VERTEX_TITLES, "set", "independentset", "solution", "clique", "cover", "x", "v1"}


def solution_in(
    path: Path, graph: Graph, problem: VertexSetProblem, first_vertex: int | None
) -> Listing:
    """Read a file, or standard input for "-". Refuse it if its readings get different verdicts."""
    data = content(path)
    if not data.strip():  # what a program leaves when it fails
        logger.warning("%s is empty, so it lists no vertex", shown(path))
    first = first_vertex
    names = Names(graph.labels if first is None else range(first, first + graph.n))
    reader = _Reader(graph, problem, first, names)
    with located(shown(path)):
        text = side_text(data)
        if re.match(r'\s*\{\s*"', text) and '"solution"' in text:
            with library_errors("as a run record with a set"):
                found = json.loads(text)["solution"]
                if not isinstance(found, dict | str):
                    return Listing([str(tuple(v) if isinstance(v, list) else v) for v in found])
                text = found if isinstance(found, str) else json.dumps(found)
        return _signed(text, names) or reader.chosen(_layouts(text, names))


def _signed(text: str, names: Names) -> Listing | None:
    """The solution, if it is in the form of `ddbench solve`, PACE or DIMACS."""
    if printed := re.match(r"(?ms)\s*graph .*?^solver .*^(set|clique|cover)\b([^\n]*)", text):
        items = re.findall(r'(?<=")[^" ][^"]*(?=")|[^\s"]+', printed[2])
        return Listing(items, is_set=True, is_cover=printed[1] == "cover")
    if "s" in names or "s" not in text.lower() or not (status := _STATUS.search(text)):
        return None
    text = text.replace(status[0], "", 1)
    rows = _rows(text if "v" in names else text.replace("\nv ", "\n"), names)[1]
    items = rows.flattened()[1].texts(0)
    return Listing(items, is_cover=status[1].lower() == "vc", size=int(status[2]))


def _layouts(text: str, names: Names) -> list[Layout]:
    header, rows = _rows(text, names)
    if _ONE_ROW.fullmatch(text):
        cause = f"the 0 in {quoted(text)} may be a vertex, or may number the row"
        raise FileError(f"{cause}; put the vertices in [ ]")
    if len(rows) == 1 and not re.search(r"[\[({]", text) and _is_sized(rows):
        rows = rows.flattened()[1]  # it has the two readings of a column
    widths = set(np.unique(rows.widths).tolist())
    if len(widths) > 1 and max(widths) == len(header):
        raise FileError("some rows do not have a cell for each title; fill them in")
    found = list(layouts(header, rows, names))
    if widths == {1} and header and header[-1].text.lower() in _LABELS - {"solution"}:
        return found[:1]  # the header says what the column is
    # Rows of one length in which a vertex recurs are some table, and no wrapped list.
    if len(wide := rows[rows.widths > 1]) > 1 and len(widths - {1}) == 1:
        cells = wide.flattened()[1].texts(0)
        if len(set(cells)) < len(cells) and not as_bits(cells):
            found = [each for each in found if not each.is_list]
    return [each for each in found if each.proven] or found


def _is_sized(row: Table) -> bool:
    """Whether the first number counts the others, which are in order without it and not with it."""
    if row.widths[0] < 3 or row.corner(1)[0][0].whole != row.widths[0] - 1:
        return False
    size, *others = (cell.whole or 0 for cell in row.row(0))
    return others == sorted(others) and size >= others[0]


class _Reader(NamedTuple):
    graph: Graph
    problem: VertexSetProblem
    first: int | None
    names: Names

    def chosen(self, found: list[Layout]) -> Listing:
        listings = [(x, each) for x in found if not x.skips_header and (each := self._listing(x))]
        # Beside their marks, the vertices are not the set. Nor are all vertices beside any values.
        marked = {x.key for x, _ in listings if x.title}
        marked |= {x.key for x in found if x.title and len(x.rows) == self.graph.n}
        listings = [(x, each) for x, each in listings if x.value is not None or x.key not in marked]
        heard = [(x, each) for x, each in listings if _is_plain(x)][:1]
        if len(listings) > len(heard):  # if none fits, the verdict on the plainest names the fault
            heard = [each for each in listings if self._accounts_for_all(*each)] or heard
        # A list that is valid as it stands needs no header to explain it.
        headed = [x for x in found if x.skips_header]
        if headed and heard and all(x.is_list and not self._verdict(each) for x, each in heard):
            heard += [
                (x, each) for x in headed if (each := self._listing(x)) and self._verdict(each)
            ]
        if not heard and found and found[0].counts:
            raise FileError(
                "the number alone on the first line is not the size of a solution below it; start "
                "that line with #, or put it all in [ ] if the number is a vertex"
            )
        claims = [Claim(x.remedy, x.meaning, each._replace) for x, each in heard]
        advice = "give it the title 'vertex', and write any marks beside it as 0 and 1"
        return choose(
            claims, self._verdict, FileError(f"the column of vertices is not clear; {advice}")
        )

    def _verdict(self, listing: Listing) -> str | None:
        vertices = verify(self.graph, listing, self.problem, self.first).vertices
        return None if vertices is None else str(vertices)

    def _listing(self, layout: Layout) -> Listing | None:
        """None if a quick look rules the layout out, which spares most files a second matching."""
        size, spare = len(layout.rows), [cell.whole for cell in (*layout.counts, *layout.total)]
        if spare and not (self.graph.weighted or size in (1, self.graph.n, *spare)):
            return None
        if layout.value is None:
            return None if layout.key is None else Listing(layout.rows.texts(layout.key), True)
        items = layout.rows.texts(layout.value)
        if layout.key is None:
            return Listing(items)
        # Two numbers in a row are no vertex and its mark, unless a header says so.
        is_table = size >= min(3, self.graph.n) or bool(layout.title)
        with suppress(FileError):
            if is_table and len(bits := as_bits(items) or "") == size:
                marks = zip(self.names.labels, layout.by_vertex(bits, self.names), strict=True)
                return Listing([label for label, mark in marks if mark == "1"], is_set=True)
        return None

    def _accounts_for_all(self, layout: Layout, listing: Listing) -> bool:
        """Whether it is a list of vertices or a whole vector, beside at most its size or weight."""
        try:
            listed = listed_vertices(self.graph, listing, self.first)
        except InputError:
            return False
        spare = [cell.number for cell in (*layout.counts, *layout.total)]
        if isinstance(listed, str) or not spare:
            return not isinstance(listed, str)
        totals = len(listing.items), len(listed), self.graph.unscaled(self.graph.weight_of(listed))
        return any(number is not None and float(number) in totals for number in spare)


def _is_plain(layout: Layout) -> bool:
    return not (layout.counts or layout.total) and (layout.is_list or layout.proven)


def _rows(text: str, names: Names) -> tuple[list[Cell], Table]:
    """The last row of words above the solution, and its own rows without a label like "set:"."""
    table = side_table(text, names)
    if all(cell.isdigit() or cell in names for cell in table.flattened()[1].texts(0)):
        return [], table
    is_numbered = all(name.lstrip("-").isdigit() for name in names.texts)

    def is_word(cell: Cell) -> bool:
        return cell.text not in names and cell.is_word and cell.title not in ("true", "false")

    def is_label(cell: Cell) -> bool:  # among names, any other word is a wrong vertex
        return is_word(cell) and (is_numbered or cell.title in _LABELS or cell.title == "size")

    header: list[Cell] = []
    rows: list[list[Cell]] = []
    is_labelled = is_titled = False
    for line, row in table.rows():
        is_in_table = len(row) == len(header) > 1 and is_titled and row != header
        if is_in_table or all(cell.text in names or cell.text.isdigit() for cell in row):
            rows.append(row)
            continue
        cells = [part for cell in row for part in _parts(cell, names)]
        ends = [k for k, cell in enumerate(cells, 1) if cell.text[-1:] in ":=" and is_word(cell)]
        label = cells[: ends[-1]] if ends else list(takewhile(is_label, cells))
        rest, titles = cells[len(label) :], [cell.title for cell in label if cell.title]
        is_title = any(map(is_label, cells)) and all(map(is_word, cells))
        words = " ".join(cell.text for cell in cells)
        if (is_title or not cells[0].text) and all(is_word(x) for above in rows for x in above):
            header, rows = cells, []
            is_titled = any(cell.title in VERTEX_TITLES for cell in header) and cells == row
        elif not label or titles == ["v"]:
            rows += [rest] if rest else []
        elif _is_remark(titles, rest, names, is_set_off=bool(ends) or not (rows or header)):
            header = header if rows else [Cell(words)]
        elif is_labelled or not {*_LABELS, "size", "ans", "mis"}.intersection(titles):
            cause = f"{quoted(words)} may be the solution"
            raise FileError(f"{cause}; start any other line with #", line)
        else:
            is_labelled, header = True, []
            rows.append(rest)
    if header and not rows and header[-1].title not in _LABELS:
        raise FileError("lists no vertices; give only those, or a 0 or a 1 for each vertex")
    lines = ("\t".join(in_quotes(x.text) if x.quoted else x.text for x in row) for row in rows)
    table = split("\n".join([*lines, ""]).encode(), "\t")
    return [] if header and header[-1].text.endswith(":") else header, table


def _is_remark(label: list[str], rest: list[Cell], names: Names, *, is_set_off: bool) -> bool:
    """As in "size 3" or "time: 0.2 s". It may have one number, if that is set off."""
    are_items = [cell.text in names or not cell.is_word for cell in rest]
    may_have_one = is_set_off or "size" in label or "weight" in label
    has_items = any(map(all, pairwise(are_items))) if may_have_one else any(are_items)
    return not rest or (not has_items and _LABELS.isdisjoint(label[-1:]))


def _parts(cell: Cell, names: Names) -> list[Cell]:
    """A list may mix spaces with commas."""
    if cell.quoted or cell.text in names:
        return [cell]
    return list(map(Cell, re.findall(r"[^\s,;:=]+[:=]?|[:=]", cell.text))) or [cell]
