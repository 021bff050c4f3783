"""Read the user's own optima and best known values, which `--known` names."""

from __future__ import annotations

import csv
import io
import logging
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from numbers import Real
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from ddbench.core.checks import checked, checked_list
from ddbench.core.errors import InputError
from ddbench.core.weights import MAX_DIGITS
from ddbench.formats.problems import FileError
from ddbench.formats.registry import stem
from ddbench.formats.text.encoding import normalise
from ddbench.records.known import Known
from ddbench.records.result import Value

# The titles that each column may have, with the preferred one first.
_TITLES = {
    "instance": ("instance", "name", "graph", "file"),
    "optimum": ("optimum",),
    "best": ("best", "best_known"),
    "hash": ("hash", "instance_hash"),
    "weighted": ("weighted",),
}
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


def read_known(known: Any) -> list[KnownRow]:
    """The values in a CSV file, a list of files, a DataFrame, or a dict from names to optima."""
    if known is None:
        return []
    if isinstance(known, Mapping):
        return [_entry(name, value) for name, value in known.items()]
    if hasattr(known, "to_csv"):
        return list(_rows(known.to_csv(), "known="))
    paths = checked_list("known", known, Path)
    return [row for path in paths for row in _rows(_text(path), str(path))]


def match_known(
    rows: list[KnownRow], graphs: Iterable[tuple[str, str]], weighted: Collection[str] = ()
) -> defaultdict[str, list[Known]]:
    """The rows' values by graph hash. `graphs` has the name and the hash of each graph at hand.

    `weighted` holds the hashes of those that have weights.
    """
    values: defaultdict[str, list[Known]] = defaultdict(list)
    if not rows:
        return values
    by_name = defaultdict(set)
    for name, graph_hash in graphs:
        by_name[name].add(graph_hash)
    hashes, unmatched = set().union(*by_name.values()), []
    for row in rows:
        found = hashes & {row.hash} if row.hash else _named(row.instance, by_name)
        if row.weighted is not None:
            found = {each for each in found if (each in weighted) == row.weighted}
        problems = {each in weighted for each in found}
        if len(problems) > 1:
            raise InputError(
                f"{row.value.source}: {row.instance!r} is here both with and without weights; add "
                "a column weighted that says true or false"
            )
        if row.not_a_size and not row.weighted and (False in problems or not weighted):
            raise InputError(row.not_a_size)
        if len(found) > 1:
            raise InputError(
                f"{row.value.source}: {len(found)} different graphs are named {row.instance!r}; "
                "add a column hash with the instance_hash of the one that you mean"
            )
        if found:
            values[next(iter(found))].append(row.value)
        else:
            unmatched.append(row.instance or row.hash)
    if unmatched:
        logger.log(
            logging.INFO if values else logging.WARNING,
            "%d of the %d known values match no graph here, such as that of %r",
            *(len(unmatched), len(rows), unmatched[0]),
        )
    return values


def _entry(name: object, given: object) -> KnownRow:
    subject = f"known[{name!r}]"
    try:
        value = checked(subject, given, int)
    except InputError as error:
        if not isinstance(given, Real) or isinstance(given, bool) or given < 0 or not given < 2**53:
            raise
        return KnownRow(str(name), "", Known(_weight(given), True, "known="), None, str(error))
    return KnownRow(str(name), "", Known(value, True, "known="))


def _weight(given: Any) -> Value:
    """A sum of floats such as 0.30000000000000004 stands for the digits that a float can keep."""
    number = float(given)
    return int(number) if number.is_integer() else float(f"{number:.{MAX_DIGITS}g}")


def _named(name: str, by_name: Mapping[str, set[str]]) -> set[str]:
    """A row may name a graph as the records do, or by its file, with or without the folder."""
    file = PureWindowsPath(name).name  # which knows both kinds of slash
    spellings = name, file, stem(Path(file))
    return next((by_name[spelling] for spelling in spellings if spelling in by_name), set())


def _text(path: Path) -> str:
    try:
        return normalise(path.read_bytes())[0].decode()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; --known takes a CSV file") from None
    except FileError:
        raise InputError(f"{path} is not a text file; save it as CSV for --known") from None


def _rows(text: str, source: str) -> Iterator[KnownRow]:
    try:
        lines, columns, width = _table(text, source)
        for cells in lines:
            where = f"{source}, line {lines.line_num}"
            if not cells or cells[0].startswith("#"):
                continue
            if "".join(cells[width:]).strip():
                raise InputError(f"{where} has more cells than the header; quote or remove them")
            row = {name: "".join(cells[at : at + 1]).strip() for name, at in columns.items()}
            yield from _values(row, source, where)
    except csv.Error as error:
        raise InputError(f"{source} is not valid CSV: {error}") from None


def _table(text: str, source: str) -> tuple[Any, dict[str, int], int]:
    """A reader of the lines below the header, the place of each column, and the header's width."""
    for delimiter in ",;\t|":
        lines = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells in lines:
            titles = [re.sub(r"[\s-]+", "_", cell.strip().lower()) for cell in cells]
            columns = {
                name: titles.index(title)
                for name, spellings in _TITLES.items()
                for title in reversed(spellings)
                if title in titles
            }
            if columns.keys() & {"instance", "hash"} and columns.keys() & {"optimum", "best"}:
                return lines, columns, len(cells)
    raise InputError(
        f"{source} needs a header with the columns instance and optimum, "
        "or instance and best for sizes that are not proven"
    )


def _values(row: dict[str, str], source: str, where: str) -> Iterator[KnownRow]:
    name, graph_hash = row.get("instance", ""), row.get("hash", "").lower()
    for column in ("optimum", "best"):
        cell = row.get(column, "")
        if cell.lower() in (*_UNKNOWN, column):  # files that were joined repeat their header
            continue
        if not (name or graph_hash):
            raise InputError(f"{where} has a value but names no graph")
        if (flag := row.get("weighted", "").lower()) not in _FLAGS:
            raise InputError(f"{where}: weighted is {flag!r}, not true or false")
        advice = "; put a size that is not proven under best" if column == "optimum" else ""
        fault = f"{where}: {column} is {cell!r}, not a plain whole number{advice}"
        value: Value
        # 12.0 is how pandas writes 12, but a size of 12.000 may be either 12 or twelve thousand.
        if re.fullmatch(r"(\d{1,19}|\d{1,3}([, ']\d{3}){1,6})(\.00?|,00?)?", cell):
            value, fault = int(re.sub(r"[.,]00?$|\D", "", cell)), ""
        elif re.fullmatch(r"\d{1,15}\.\d+|\d(\.\d+)?[eE]-\d\d?", cell):
            value = _weight(cell)
        else:
            raise InputError(fault)
        known = Known(value, column == "optimum", source)
        yield KnownRow(name, graph_hash, known, _FLAGS[flag], fault)
