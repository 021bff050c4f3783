"""Read a solution that another program wrote: its vertices, or a 0 or a 1 for each vertex."""

from __future__ import annotations

import json
import logging
import re
from collections.abc import Hashable, Sequence
from copy import copy
from functools import partial
from itertools import compress
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.choice import Claim, choose
from ddbench.formats.problems import FileError, library_errors, located, quoted
from ddbench.formats.side_layouts import Layout, layouts
from ddbench.formats.side_tables import side_text
from ddbench.formats.storage.locations import content, shown
from ddbench.formats.text.cells import Cell
from ddbench.formats.text.table import Row
from ddbench.instances.solution_rows import LABELS, solution_rows
from ddbench.instances.verification import Listing, as_bits, listed_vertices, verify
from ddbench.problems.vertex_sets import VertexSetProblem

# The first line of a PACE solution, "s vc N SIZE", or of a DIMACS one, "s cqu SIZE".
_STATUS = re.compile(r"(?mi)^[ \t]*s[ \t]+([a-z]+)(?:[ \t]+\d+)?[ \t]+(\d{1,18})[ \t;,]*$")
_ONE_ROW = re.compile(r'\s*(0[,;\t]|0  +|\{"0": ?)[^\s,;]+\s*')  # as pandas saves it with its index

logger = logging.getLogger(__name__)


def solution_in(
    path: Path, graph: Graph, problem: VertexSetProblem, first_vertex: int | None
) -> Listing:
    """Read a file, or standard input for "-". Refuse it if its readings get different verdicts."""
    data = content(path)
    if not data.strip():  # what a program leaves when it fails
        logger.warning("%s is empty, so it lists no vertex", shown(path))
    reader = _Reader(graph, problem, first_vertex)
    with located(shown(path)):
        text = side_text(data)
        if re.match(r'\s*\{\s*"', text) and '"solution"' in text:
            with library_errors("as a run record with a set"):
                found = json.loads(text)["solution"]
                if not isinstance(found, dict | str):
                    return Listing([str(tuple(v) if isinstance(v, list) else v) for v in found])
                text = found if isinstance(found, str) else json.dumps(found)
        return _signed(text, reader.names) or reader.chosen(_layouts(text, reader.names))


def _signed(text: str, names: set[str]) -> Listing | None:
    """The solution, if it is in the form of `ddbench solve`, PACE or DIMACS."""
    if printed := re.match(r"(?ms)\s*graph .*?^solver .*^set\b([^\n]*)", text):
        return Listing(re.findall(r'(?<=")[^" ][^"]*(?=")|[^\s"]+', printed[1]), is_set=True)
    if "s" not in names and "s" in text.lower() and (status := _STATUS.search(text)):
        rows = solution_rows(text.replace(status[0], "", 1), names)[1]
        items = [cell.text for row in rows for cell in row.cells]
        return Listing(items, is_cover=status[1].lower() == "vc", size=int(status[2]))
    return None


def _layouts(text: str, names: set[str]) -> list[Layout]:
    header, rows = solution_rows(text, names)
    if _ONE_ROW.fullmatch(text) and len(names) > 1:
        cause = f"the 0 in {quoted(text)} may be a vertex, or may number the row"
        raise FileError(f"{cause}; put the vertices in [ ]")
    if len(rows) == 1 and not re.search(r"[\[({]", text) and _is_sized(rows[0].cells):
        rows = [Row(rows[0].line, [cell]) for cell in rows[0].cells]  # which has two readings
    widths = {len(row.cells) for row in rows}
    if len(widths) > 1 and max(widths) == len(header):
        raise FileError("some rows do not have a cell for each title; fill them in")
    found = list(layouts(header, rows, names))
    if widths == {1} and header and header[-1].text.lower() in LABELS - {"solution"}:
        return found[:1]  # the header says what the column is
    return [each for each in found if each.proven] or found


def _is_sized(row: list[Cell]) -> bool:
    """Whether the first number counts the others, which are in order without it and not with it."""
    if len(row) < 3 or row[0].whole != len(row) - 1:
        return False
    size, *others = (cell.whole or 0 for cell in row)
    return others == sorted(others) and size >= others[0]


class _Reader:
    def __init__(self, graph: Graph, problem: VertexSetProblem, first: int | None) -> None:
        self.graph, self.problem, self.first = graph, problem, first
        self.labels: Sequence[Hashable] = (
            graph.labels if first is None else range(first, first + graph.n)
        )
        self.names = set(map(str, self.labels))

    def chosen(self, found: list[Layout]) -> Listing:
        listings = [(each, listing) for each in found if (listing := self._listing(each))]
        # Beside their marks, the vertices are not themselves the set.
        marked = [each.keys for each, _ in listings if each.keys and each.values]
        listings = [(x, listing) for x, listing in listings if x.values or x.keys not in marked]
        if len(listings) == 1 and _is_plain(listings[0][0]):
            return listings[0][1]
        fitting = [each for each in listings if self._accounts_for_all(*each)]
        # If nothing fits, the plainest reading is judged, so that the verdict names the fault.
        heard = [each for each in fitting if not each[0].skips_header]
        heard = heard or [each for each in listings if _is_plain(each[0])][:1]
        # A solution that is valid as it stands needs no header to explain it.
        headed = [each for each in fitting if each[0].skips_header]
        if heard and headed and all(x.is_list and not self._verdict(each) for x, each in heard):
            heard += [each for each in headed if self._verdict(each[1])]
        if not heard and found and found[0].count:
            raise FileError(
                "the number alone on the first line is not the size of a solution below it; start "
                "that line with #, or put it all in [ ] if the number is a vertex"
            )
        claims = [Claim(x.remedy, x.meaning, partial(copy, listing)) for x, listing in heard]
        unclear = FileError("the column of vertices is not clear; give it the title 'vertex'")
        return choose(claims, self._verdict, unclear)

    def _verdict(self, listing: Listing) -> str | None:
        vertices = verify(self.graph, listing, self.problem, self.first).vertices
        return None if vertices is None else str(vertices)

    def _listing(self, layout: Layout) -> Listing | None:
        """None if a quick look rules the layout out, which spares most files a second matching."""
        size, spare = len(layout.values), [cell.whole for cell in (*layout.count, *layout.total)]
        if not (layout.keys or layout.is_list or layout.values):
            return None
        if spare and not (self.graph.weighted or size in (1, self.graph.n, *spare)):
            return None
        items = [cell.text for cell in layout.values or layout.keys]
        if not (layout.keys and layout.values):
            return None if _is_some_table(layout, items) else Listing(items, bool(layout.keys))
        # Two numbers in a row are no vertex and its mark, unless a header says so.
        is_table = len(items) >= min(3, self.graph.n) or bool(layout.title)
        if not is_table or len(bits := as_bits(items) or "") != len(items):
            return None
        try:
            marks = layout.by_vertex(bits, self.labels, self.names)
        except FileError:
            return None
        return Listing(list(compress(self.labels, map("1".__eq__, map(str, marks)))), is_set=True)

    def _accounts_for_all(self, layout: Layout, listing: Listing) -> bool:
        """Whether it is a list of vertices or a whole vector, beside at most its size or weight."""
        try:
            listed = listed_vertices(self.graph, listing, self.first)
        except InputError:
            return False
        spare = [cell.number for cell in (*layout.count, *layout.total)]
        if isinstance(listed, str) or not spare:
            return not isinstance(listed, str)
        totals = len(listing.items), len(listed), self.graph.unscaled(self.graph.weight_of(listed))
        return any(number is not None and float(number) in totals for number in spare)


def _is_plain(layout: Layout) -> bool:
    is_whole = not (layout.count or layout.total or layout.skips_header)
    return is_whole and (layout.is_list or layout.proven)


def _is_some_table(layout: Layout, items: list[str]) -> bool:
    """Rows of one length in which a vertex recurs are not a wrapped list."""
    if not layout.is_list or len(items) == len(layout.rows):
        return False
    wide = [row.cells for row in layout.rows if len(row.cells) > 1]
    cells = [cell.text for row in wide for cell in row]
    is_even = len(wide) > 1 and len(set(map(len, wide))) == 1
    return is_even and len(set(cells)) < len(cells) and not as_bits(cells)
