"""LGL: a line `# vertex`, and then a line for each neighbour with an optional weight.

With weights it would pass for an edge list with comments.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.choice import Claim, Sheet
from ddbench.formats.text.table import WHITE_SPACE, split

_LAYOUT = re.compile(rb"(?:# \S+\s*\n(?:[^\s#]+(?: [-+.\de]+)?\s*\n)*+)++")


def claims(sheet: Sheet) -> Iterator[Claim[Reading]]:
    """It is proven if a word after `#` is also listed as a neighbour."""
    start = sheet.data[: sheet.data.find(b"\n", 65536) + 1 or None].strip() + b"\n"
    if not _LAYOUT.fullmatch(start):
        return
    groups = [text.split(b"\n") for text in start[2:].split(b"\n# ")]
    arcs = [(top.strip(), *row.split()) for top, *rows in groups for row in rows if row.strip()]
    are_captions = any(u.isdigit() != v.isdigit() for u, v, *_ in arcs)
    are_grouped = all(u in rest for u, *rest in arcs)  # edges, below a comment that names one end
    if are_captions or are_grouped or len({arc[:2] for arc in arcs}) < len(arcs):
        return
    proven = len(groups) > 1 and not {arc[0] for arc in arcs}.isdisjoint(arc[1] for arc in arcs)
    meaning = "each row is a neighbour of the vertex after '#'"
    yield Claim("lgl", meaning, lambda: read(sheet.data), proven=proven)


def read(data: bytes) -> Reading:
    rows = split(data + b"\n", WHITE_SPACE, 1)
    is_head = rows.initials(0) == ord("#")
    is_stray = (rows.widths > 2) | (rows.widths <= is_head) | (is_head.cumsum() == 0)
    rows.refuse(is_stray, "expected '# VERTEX', or 'NEIGHBOUR [WEIGHT]' below it")
    names, places = replace(rows, first=rows.first + is_head).cells([0])
    pairs = np.column_stack([places[is_head][is_head.cumsum() - 1], places])[~is_head]
    weights = int(np.count_nonzero(rows.widths[~is_head] == 2))
    return simplify("lgl", [name.text for name in names], pairs, weights=weights)
