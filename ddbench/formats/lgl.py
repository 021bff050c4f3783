"""LGL: a line `# vertex`, and then a line for each neighbour with an optional weight.

With weights it would pass for an edge list with comments. igraph reads it.
"""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ddbench.formats.building.objects import from_igraph
from ddbench.formats.building.simple import Reading
from ddbench.formats.problems import library_errors
from ddbench.formats.text.sheet import GraphClaim, Sheet, claim

_LAYOUT = re.compile(rb"(?:# \S+\n(?:[^\s#]+(?: [-+.\de]+)?\n)*+)++")


def claims(sheet: Sheet) -> Iterator[GraphClaim]:
    """It is proven if a word after `#` is also listed as a neighbour."""
    start = sheet.data[: sheet.data.find(b"\n", 65536) + 1 or None]
    if not _LAYOUT.fullmatch(start):
        return
    groups = [[line.split() for line in text.splitlines()] for text in start[2:].split(b"\n# ")]
    arcs = [(vertex, *row) for (vertex,), *rows in groups for row in rows]
    are_captions = any(u.isdigit() != v.isdigit() for u, v, *_ in arcs)
    are_grouped = all(u in rest for u, *rest in arcs)  # edges, below a comment that names one end
    if are_captions or are_grouped or len({arc[:2] for arc in arcs}) < len(arcs):
        return
    proven = len(groups) > 1 and not {arc[0] for arc in arcs}.isdisjoint(arc[1] for arc in arcs)
    meaning = "each row is a neighbour of the vertex after '#'"
    yield claim("lgl", meaning, lambda: read(sheet.data), proven=proven)


def read(data: bytes) -> Reading:
    import igraph

    with tempfile.TemporaryDirectory(prefix="ddbench-") as folder, library_errors("LGL"):
        file = Path(folder, "graph.lgl")
        file.write_bytes(data)
        return from_igraph(igraph.Graph.Read_Lgl(str(file), directed=False), "lgl")
