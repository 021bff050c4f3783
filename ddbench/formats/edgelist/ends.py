"""Find the two columns of a table that hold the ends, and check that every row is an edge."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from itertools import permutations, product
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from ddbench.formats.building.arrays import from_entries
from ddbench.formats.building.named import Vertices, is_numbering, is_unique, vertices_in
from ddbench.formats.building.simple import Reading, count_mutual, simplify
from ddbench.formats.choice import Sheet
from ddbench.formats.matrix import values_in
from ddbench.formats.problems import DoubtError, FileError, NotAGraphError, quoted
from ddbench.formats.text.cells import MISSING, MISSING_VERTEX, NUMBER, Cell
from ddbench.formats.text.lines import HEAD_LINES, MAX_TITLE_LINES, MAX_UNNAMED_COLUMNS
from ddbench.formats.text.table import WHITE_SPACE, Mask, Table

_ID = "(node|vertex)?(id|name|label)?"
_ENDS = (
    f"(source|src|from|origin){_ID} (target|tgt|dst|dest|destination|to){_ID}",
    r"([a-z]+)(1(id)? \1(2)|a(id)? \1b|0 \1(1))(id)?",
    f"u v|i j|a b|start{_ID} end{_ID}|parent{_ID} child{_ID}|child{_ID} parent{_ID}",
    "row col(umn)?|left right|(node|vertex) neighbou?r",
)
_INDEX = re.compile(r"unnamed0\d*|index|level0|row(names?|id)?|(edge|link)(id|no)?")
_WEIGHT = re.compile(r"(edge|node|vertex)?(w|weights?|value|cost|profit|score|length|dist(ance)?)")
_ATTRIBUTE = re.compile(f"{_WEIGHT.pattern}|t|time(stamp)?|date|year|type|kind|colou?r|label")
ON_TRUST = {"edgelist": "if every row is an edge"}

_NAME_THEM = "list an edge in each row, below the header 'source,target'"
_NO_GRAPH = f"is in no graph format that ddbench reads; if it is a graph, {_NAME_THEM}"
_GAPS = re.compile("[,;| ]+")
_AS_LISTS = {"adjlist": "if each row is a vertex and its neighbours"}
# Such as '(0', '[3]', '0:', '->' and 'u=0', which are pieces of some other layout.
_STRAY = re.compile(
    r'(?a)[^\w\x80-\U0010ffff]*|[(\[{<"][^)\]}>"]*|[^(\[{<"]*[)\]}>"]|.*[:,;]|\w+(=|--)\d+'
    r"|\[['\d].*\]"
)


class Columns(NamedTuple):
    body: Table
    free: list[int]  # the columns that no title explains; the ends are the first two
    titles: list[str]  # one for each column, or none
    are_named: bool = False  # the titles say that those two are the ends


def find_columns(table: Table) -> Columns:
    """The columns below a row that cannot be an edge, or else below any titles."""
    top = table.titles
    for index, (_, row) in enumerate(table[: MAX_TITLE_LINES + 1].rows()):
        end = table.ends[table.first[index] + len(row) - 1]
        is_open = table.separator != WHITE_SPACE and table.text[end] == ord(table.separator)
        lacks_title = is_open and table.widths[-1] == len(row) + 1  # of its last column
        columns = under(row + [Cell("")] * bool(lacks_title), table[index + 1 :])
        if columns and _is_header(row, columns) and (index <= top or columns.are_named):
            return columns
        if index >= top and " " not in row[0].text and all(cell.text for cell in row):
            break
    return Columns(table[top:], list(range(table.widths[top:].max())), [])


def under(row: list[Cell], body: Table) -> Columns | None:
    """The columns, if this row can be their header."""
    titles, widths = [cell.title for cell in row], set(body.widths[:HEAD_LINES].tolist())
    is_too_long = body.separator == WHITE_SPACE and len(row) > max(widths, default=2)
    if widths == {len(row) + 1} and _has_row_names(row, body):
        titles.insert(0, "")  # R, and pandas when it prints, give these no title
    elif is_too_long or len(row) < min(widths, default=0):
        return None
    if titles[:2] == ["", ""] and all(titles[2:]):  # as pandas stacks a matrix
        return Columns(body, [0, 1], titles, are_named=True)
    free = [k for k, title in enumerate(titles) if not _ATTRIBUTE.fullmatch(title)]
    stems = [re.sub(r"(?<!\d)\d++$|.$", "", titles[k]) for k in free[:30]]
    # A third title of their kind, as in V1 V2 V3, shows that two are not named as a pair.
    rare = [k for k, stem in zip(free, stems, strict=False) if stems.count(stem) < 3]
    if ends := named_ends([titles[k] for k in rare]):
        return Columns(body, [rare[k] for k in ends], titles, are_named=True)
    while free and (_INDEX.fullmatch(titles[free[0]]) or (free[0], titles[0]) == (0, "")):
        free.pop(0)
    return Columns(body, free, titles)


def _describes_vertices(titles: list[str]) -> bool:
    """Whether a header is like `node,weight` or `Id,Label`."""
    has_vertices = any(re.fullmatch("(node|vertex)(id)?|id|name", title) for title in titles)
    return has_vertices and any(map(_ATTRIBUTE.fullmatch, titles))


def named_ends(titles: list[str]) -> list[int]:
    """The places of two titles such as `source` and `target`, if there are any."""
    pairs = product(_ENDS, permutations(range(len(titles)), 2))
    return next(([u, v] for x, (u, v) in pairs if re.fullmatch(x, f"{titles[u]} {titles[v]}")), [])


def _has_row_names(row: list[Cell], body: Table) -> bool:
    """Otherwise two words above three columns are only a title."""
    is_named = named_ends([cell.title for cell in row[:9]])
    has_weight = _ATTRIBUTE.fullmatch(row[-1].title) and body.separator != WHITE_SPACE
    return bool(row[0].quoted or is_numbering(row) or is_named or has_weight) and is_unique(body, 0)


def _is_header(row: list[Cell], columns: Columns) -> bool:
    below = columns.body.corner(MAX_TITLE_LINES)
    numbers = [cell for cell in row if cell.number is not None]
    if numbers and not is_numbering(numbers):
        return False
    titles = columns.titles
    if not titles[0] or {"source", "target"} <= set(titles) or _describes_vertices(titles):
        return True
    shapes = {_shape(cell.title) for cells in below for cell in cells}
    if below and columns.are_named and shapes.isdisjoint(_shape(titles[k]) for k in columns.free):
        return True  # but 'u v' and 'v1 v2' are edges among names of their kind
    if len(numbers) == len(row):
        return bool(below) and not any(cell.text.isdigit() for cells in below for cell in cells[:2])
    return any(
        title.is_word and column and all(cell.number is not None for cell in column)
        for title, *column in zip(row, *below, strict=False)
    )


def _shape(title: str) -> str:
    return re.sub(r"^[a-z]$", "a", re.sub(r"\d+", "0", title))


def read_edges(sheet: Sheet, columns: Columns) -> Reading:
    """A format that the user has named is spared the checks that it is an edge list at all."""
    body = columns.body
    if len(columns.free) < 2 or not (len(body) or columns.are_named):
        raise NotAGraphError(_NO_GRAPH)
    if not len(body):
        raise FileError("has a header but no edges", int(sheet.table.lines[-1]))
    vertices = vertices_in(body, columns.free[:2])
    if not (sheet.is_forced or columns.are_named):
        _check_kind_of_table(columns, vertices)
    if not vertices.are_numbers:
        _check_missing(sheet, columns, vertices)
        if not sheet.is_forced:
            _check_names(sheet, columns, vertices)
    if not sheet.is_forced:
        _check_shape(columns, vertices)
    return _with_values(sheet, columns, vertices).remarking(*_lookalikes(vertices))


def _lookalikes(vertices: Vertices) -> list[str]:
    seen: dict[str, str] = {}
    for name in () if vertices.are_numbers else map(str, vertices.labels):
        other = seen.setdefault(normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            return [f"{quoted(other)} and {quoted(name)} are kept as different vertices"]
    return []


def _rows_with(vertices: Vertices, chosen: list[bool] | Mask) -> Mask:
    is_chosen = np.array(chosen)[vertices.places]
    return np.asarray(is_chosen[:, 0] | is_chosen[:, 1])


def _check_kind_of_table(columns: Columns, vertices: Vertices) -> None:
    body, is_wide = columns.body, len(columns.free) > MAX_UNNAMED_COLUMNS
    is_nearly_square = is_wide and abs(len(columns.free) - len(body)) < 3
    has_entries = is_nearly_square and body.row(-1)[-1].number is not None
    if not has_entries and (_is_other_table(columns, vertices) or (is_wide and len(body) == 1)):
        raise NotAGraphError(_NO_GRAPH)
    are_loops = np.equal(*vertices.places.T).all()
    are_entries = len(body) + bool(columns.titles) > 2 and (vertices.labels == [0, 1] or are_loops)
    if is_wide or are_entries:
        shape = f"{len(body):,} rows of up to {body.widths.max():,} cells"
        raise FileError(f"{shape} are no square matrix, and no list of edges; {_NAME_THEM}")


def _is_other_table(columns: Columns, vertices: Vertices) -> bool:
    """Whether it is prose, or rows that give things their values."""
    body = columns.body
    is_listing = len(body) <= len(vertices.labels) and np.bincount(vertices.places[:, 0]).max() == 1
    if is_listing and _describes_vertices(columns.titles):
        return True
    if vertices.are_numbers:
        return False
    cells, places = body[:HEAD_LINES].cells(columns.free[:2])
    is_number = np.array([cell.number is not None for cell in cells])[places]
    is_fraction = is_number & np.array([cell.whole is None for cell in cells])[places]
    words = body[:HEAD_LINES].flattened()[1]
    are_sentences = re.search(rb"[a-z][.!?]\s", body.text[:4096])
    is_prose = are_sentences or 3 * len(words.cells([0])[0]) > 2 * len(words)
    is_uneven = 2 * (body.widths == body.widths[-1]).sum() <= len(body) + 1
    if body.separator == WHITE_SPACE and is_uneven and is_prose and not is_number.any():
        return True
    are_unlike = (is_number.sum(axis=1) == 1).all() and not _STRAY.fullmatch(cells[1].text)
    return bool(is_fraction.mean() > 0.2 or (is_listing and are_unlike))


def _check_missing(sheet: Sheet, columns: Columns, vertices: Vertices) -> None:
    body, names = columns.body, list(map(str, vertices.labels))
    body.refuse(_rows_with(vertices, [not name for name in names]), "expected two ends of an edge")
    if not sheet.hints.keep_na and any(map(MISSING.fullmatch, names)):
        cells, places = body.cells(columns.free[:2])
        is_missing = np.array([cell.is_missing for cell in cells])[places].any(axis=1)
        body.refuse(is_missing, MISSING_VERTEX, error=DoubtError)


def _check_names(sheet: Sheet, columns: Columns, vertices: Vertices) -> None:
    body, names = columns.body, list(map(str, vertices.labels))
    is_stray = [bool(_STRAY.fullmatch(name)) for name in names]
    body.refuse(_rows_with(vertices, is_stray), "expected two vertices without brackets or signs")
    is_list = _rows_with(vertices, _are_lists(names, vertices))
    body.refuse(is_list, "a cell may hold several vertices", _AS_LISTS | ON_TRUST)
    is_number = np.array([bool(NUMBER.fullmatch(name)) for name in names])[vertices.places]
    are_two_kinds = columns.are_named and (is_number.sum(axis=1) == 1).all()
    if is_number.mean() >= 0.5 and not are_two_kinds:
        is_odd = _rows_with(vertices, [Cell(name).whole is None for name in names])
        choices = ON_TRUST if columns.are_named or body.widths.max() == 2 else None
        body.refuse(is_odd, "expected only whole numbers or only names as ends", choices)
    is_title = np.array([name.lower() in columns.titles and name.isalpha() for name in names])
    body.refuse(is_title[vertices.places].all(axis=1), "the header is repeated", ON_TRUST)
    known = set(names)
    for tag in re.finditer(rb"#(?<![^\n]#)\w.*", sheet.data):
        first, second, *_ = *tag[0].decode().split(body.separator), ""
        if first not in known and second in known:
            raise FileError("a row starts with #; add a space if it is a comment", None, ON_TRUST)


def _are_lists(names: list[str], vertices: Vertices) -> list[bool]:
    """A name is a list if its parts are vertices, or if only lists have the mark between them."""
    rows = np.bincount(vertices.places[:, 0], minlength=len(names))
    sources, known = "".join(names[v] for v in np.flatnonzero(rows).tolist()), set(names)
    marks = {mark for mark in ",;| " if mark not in sources and rows.max() == 1}

    def is_list(name: str) -> bool:
        are_known = [part in known or part.isdigit() for part in _GAPS.split(name)]
        is_set_apart = not marks.isdisjoint(name) and (any(are_known) or len(are_known) > 2)
        return len(are_known) > 1 and (all(are_known) or is_set_apart)

    return [not name.isalnum() and is_list(name) for name in names]


def _check_shape(columns: Columns, vertices: Vertices) -> None:
    """A weight may be missing, but no cell may be one that nothing explains."""
    body, widths, others = columns.body, columns.body.widths, columns.free[2:]
    is_odd = widths != np.bincount(widths).argmax()
    may_be_lists = vertices.are_numbers and is_unique(body, 0)
    lacks_weights = widths.max() == widths[1:].max(initial=0) == 3 and not may_be_lists
    if lacks_weights and re.search(rb"\n  +\S+ +\S+\n", body.text):  # as pandas prints an index
        body.refuse(widths < 3, "an indented row may have left out its first end")
    if widths.max() > len(columns.titles) and (columns.titles or not lacks_weights):
        choices = ON_TRUST | _AS_LISTS if is_odd[1:].any() and vertices.are_numbers else None
        body.refuse(is_odd, "expected as many cells as in the other rows", choices)
    cells = [] if vertices.are_numbers else body[:1000].cells(others)[0]
    words = {x.text for x in cells if Cell(x.text).is_word and re.match(r"[^\W\d]|\(", x.text)}
    do_meet = len(np.intersect1d(*vertices.places.T)) > 0 if words else True
    if not (do_meet and words.isdisjoint(vertices.labels)):
        raise FileError(f"other columns may hold the ends, or names hold spaces; {_NAME_THEM}")


def _with_values(sheet: Sheet, columns: Columns, vertices: Vertices) -> Reading:
    """A matrix in long form has a row for each pair, whose value says if that is an edge."""
    body, no_edge, (labels, pairs) = columns.body, sheet.hints.no_edge, vertices
    format, column = "edgelist" if body.separator == WHITE_SPACE else "csv", _value_column(columns)
    weights = sheet.data.count(b"'weight':") if column is None else len(body)
    reading = simplify(format, labels, pairs, weights=weights)
    if reading.repeated_edges and count_mutual(pairs) > reading.self_loops:
        reading = replace(reading, directed_edges=len(pairs) - reading.self_loops)
    if column is None or (sheet.hints.format == "edgelist" and no_edge is None):
        return reading
    is_complete = reading.graph.density == 1 and len(labels) > 3
    sources, targets = (np.count_nonzero(np.bincount(end)) for end in pairs.T)
    has_every_pair = is_complete or (min(sources, targets) > 1 and len(body) >= sources * targets)
    parts = body[:HEAD_LINES], body  # most columns fail at once
    is_binary = all(np.isin(values_in(part, [column]), (0, 1)).all() for part in parts)
    if no_edge is None and not (has_every_pair or is_binary):
        return reading
    values = values_in(body, [column])[:, 0]
    is_edge = np.isfinite(values) & (values != (no_edge or 0))
    if is_complete:
        as_matrix = from_entries(format, labels, pairs, values, no_edge)
        if no_edge is not None or reading.self_loops == len(labels):
            return as_matrix
    if no_edge is None and not is_edge.all() and is_edge.any():
        cause = "a row whose value is 0 or missing may be a pair that is no edge"
        choices = ON_TRUST if columns.titles or not columns.free[0] else None
        raise DoubtError(f"{cause}; if so, pass --no-edge 0 (no_edge=0 in Python)", None, choices)
    return reading if no_edge is None else simplify(format, labels, pairs[is_edge])


def _value_column(columns: Columns) -> int | None:
    """The column that is named like a weight, or else the first after the ends that has values."""
    body, last = columns.body[:HEAD_LINES], max(columns.free[:2])
    named = [k for k, title in enumerate(columns.titles) if _WEIGHT.fullmatch(title)]
    for column in [*named, *range(last + 1, min(body.widths.max(), last + 9))]:
        with suppress(FileError):
            values_in(body, [column])
            return column
    return None
