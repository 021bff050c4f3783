"""Read the user's own optima and best known values, which `--known` names."""

from __future__ import annotations

import logging
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from ddbench.core.checks import checked_list
from ddbench.core.errors import InputError
from ddbench.core.sense import Value
from ddbench.core.weights import MAX_DIGITS, MAX_TOTAL
from ddbench.formats.problems import FileError, located
from ddbench.formats.storage.locations import content
from ddbench.formats.text.cells import Cell, may_be_grouped
from ddbench.formats.text.encoding import decoded
from ddbench.formats.text.table import SEPARATORS, WHITE_SPACE, read_table
from ddbench.instances.folders import stem
from ddbench.instances.known import Known, Subject
from ddbench.problems import GRAPH_PROBLEMS, instance_id

# The titles that a column may have, with the preferred one first.
_NAME, _HASH = ("instance", "name", "graph", "file"), ("hash", "instancehash")
_BEST = ("best", "bestknown")
_QUOTED = re.compile(rb'(?<=[,;\t\n])("[^"]*")+')
_UNKNOWN = ("", "-", "?", "na", "n/a", "#n/a", "nan", "none", "null", "unknown")
_FLAGS = (
    {"": None}
    | dict.fromkeys(("true", "yes", "1"), True)
    | dict.fromkeys(("false", "no", "0"), False)
)

logger = logging.getLogger(__name__)


class KnownRow(NamedTuple):
    instance: str
    hash: str  # empty if the graph is only named
    value: Known
    weighted: bool | None = None  # None if the row does not say which problem it is about
    not_a_size: str = ""  # the error to raise if the value turns out to be meant as a size
    not_a_weight: str = ""  # the same for a weight


def read_known(known: Any) -> list[KnownRow]:
    """The values in a CSV file, a list of files, a DataFrame, or a dict from names to optima."""
    if known is None:
        return []
    if isinstance(known, Mapping):
        entries = (({"name": str(name), "optimum": str(x)}, name) for name, x in known.items())
        return [x for row, name in entries for x in _values(row, ",", "known=", f"known[{name!r}]")]
    if hasattr(known, "to_csv"):
        return list(_rows(known.to_csv().encode(), "known="))
    paths = checked_list("known", known, Path)
    return [row for path in paths for row in _rows(content(path), str(path))]


def match_known(rows: list[KnownRow], subjects: Iterable[Subject]) -> defaultdict[str, list[Known]]:
    """The rows' values, by the id of the instance that each is about."""
    values: defaultdict[str, list[Known]] = defaultdict(list)
    if not rows:
        return values
    by_name, by_hash = defaultdict(set), defaultdict(set)
    for subject in subjects:
        by_name[subject.name].add(subject)
        by_hash[subject.hash].add(subject._replace(name=""))
    are_all_sizes = all(_has_sizes(subject) for each in by_hash.values() for subject in each)
    unmatched: list[str] = []
    for row in rows:
        found = by_hash[row.hash] if row.hash else _named(row.instance, by_name)
        found = {each for each in found if row.weighted in (None, each.weighted)}
        if len(found) > 1:
            raise InputError(f"{row.value.source}: {_ambiguity(row.instance, found)}")
        graph = next(iter(found), None)
        if row.not_a_size and not row.weighted and (_has_sizes(graph) if graph else are_all_sizes):
            raise InputError(row.not_a_size)
        if graph is None:
            unmatched.append(row.instance or row.hash)
        elif row.not_a_weight and graph.weighted:
            raise InputError(row.not_a_weight)
        else:
            values[instance_id(graph.problem, graph.hash)].append(row.value)
    if unmatched:
        logger.log(
            logging.INFO if values else logging.WARNING,
            "%d of the %d known values match no graph here, such as that of %r",
            *(len(unmatched), len(rows), unmatched[0]),
        )
    return values


def _has_sizes(subject: Subject) -> bool:
    """Whether its values count vertices. Any others may be negative, or fractions."""
    return subject.problem in GRAPH_PROBLEMS and not subject.weighted


def _ambiguity(name: str, found: set[Subject]) -> str:
    if len(asked := sorted({each.problem for each in found})) > 1:
        return f"{name!r} is here as {' and as '.join(asked)}; choose one with --problem"
    if len({each.weighted for each in found}) > 1:
        advice = "add a column weighted that says true or false"
        return f"{name!r} is here both with and without weights; {advice}"
    advice = "add a column hash with the instance_hash of the one that you mean"
    return f"{len(found)} different graphs are named {name!r}; {advice}"


def _weight(given: int | Decimal) -> Value:
    """A sum of floats such as 0.30000000000000004 stands for the digits that a float can keep."""
    is_whole = -MAX_TOTAL <= given <= MAX_TOTAL and not given % 1
    return int(given) if is_whole else float(f"{given:.{MAX_DIGITS}g}")


def _named(name: str, by_name: Mapping[str, set[Subject]]) -> set[Subject]:
    """A row may name a graph as the records do, or by its file, with or without the folder."""
    file = PureWindowsPath(name).name  # which knows both kinds of slash
    spellings = name, file, stem(Path(file))
    return next((by_name[spelling] for spelling in spellings if spelling in by_name), set())


def _rows(data: bytes, source: str) -> Iterator[KnownRow]:
    with located(source):
        # A spreadsheet's cell may have several lines.
        data = _QUOTED.sub(lambda cell: cell[0].replace(b"\n", b" "), decoded(data))
        header, body, separator = _headed(data)
        body = [row for row in body if row[1] != header]  # files that were joined repeat it
        # R's write.table leaves out the title of its column of row names.
        start = all(len(cells) == len(header) + 1 and cells[0].quoted for _, cells in body)
        for line, cells in body:
            if len(cells) > start + len(header):
                raise FileError("has more cells than the header; quote or remove them", line)
    for line, cells in body:
        row = {title.title: cell.text for title, cell in zip(header, cells[start:], strict=False)}
        yield from _values(row, separator, source, f"{source}, line {line}")


def _headed(data: bytes) -> tuple[list[Cell], list[tuple[int, list[Cell]]], str]:
    """The header, the rows below it, and the separator, which the header proves."""
    for separator in SEPARATORS + WHITE_SPACE:
        rows = list(read_table(data, separator).rows())
        for index, (_, header) in enumerate(rows):
            titles = {cell.title for cell in header}
            if titles & {*_NAME, *_HASH} and titles & {"optimum", *_BEST}:
                return header, rows[index + 1 :], separator
    raise FileError(
        "needs a header with the columns instance and optimum, "
        "or instance and best for sizes that are not proven"
    )


def _values(row: dict[str, str], separator: str, source: str, where: str) -> Iterator[KnownRow]:
    name, graph_hash, flag, optimum, best = (
        next((row[title] for title in titles if title in row), "")
        for titles in (_NAME, _HASH, ["weighted"], ["optimum"], _BEST)
    )
    for column, text in ("optimum", optimum), ("best", best):
        if text.lower() in _UNKNOWN:
            continue
        if not (name or graph_hash):
            raise InputError(f"{where} has a value but names no graph")
        if flag.lower() not in _FLAGS:
            raise InputError(f"{where}: weighted is {flag!r}, not true or false")
        advice = "; put a size that is not proven under best" if column == "optimum" else ""
        not_a_size = f"{where}: {column} must be a whole number of vertices, not {text!r}{advice}"
        not_a_weight = f"{where}: the mark in {text} may be for thousands or decimals; respell it"
        if (value := _number(Cell(text))) is None:
            raise InputError(f"{where}: {column} must be a finite number, not {text!r}{advice}")
        is_size = isinstance(value, int)
        known = Known(int(value) if is_size else _weight(value), column == "optimum", source)
        faults = not_a_size * (not is_size), not_a_weight * may_be_grouped(text, separator)
        yield KnownRow(name, graph_hash.lower(), known, _FLAGS[flag.lower()], *faults)


def _number(cell: Cell) -> int | Decimal | None:
    """A size, or a number that can only be a weight: 12.000 may be 12 or twelve thousand."""
    if re.fullmatch(r"(\d{1,19}|[1-9]\d{0,2}([, ']\d{3}){1,6})([.,]00?)?", cell.text):
        return int(re.sub(r"[.,]00?$|\D", "", cell.text))
    if cell.number is None or not math.isfinite(cell.number):
        return None
    is_size = cell.whole is not None and not re.fullmatch(r"-.*|\d+\.000", cell.text)
    return cell.whole if is_size else cell.number
