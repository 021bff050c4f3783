"""Read the user's own optima and best known values, which `--known` names."""

from __future__ import annotations

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from ddbench.core.checks import checked, checked_list
from ddbench.core.errors import InputError
from ddbench.core.sense import Value
from ddbench.core.weights import MAX_DIGITS
from ddbench.formats.problems import FileError
from ddbench.formats.storage.locations import content
from ddbench.formats.text.cells import Cell
from ddbench.formats.text.encoding import decoded
from ddbench.instances.file_names import stem
from ddbench.instances.known import Known, Subject
from ddbench.instances.known_table import known_value, read_known_table
from ddbench.problems import instance_id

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
    weighted, unmatched = any(s.weighted for each in by_hash.values() for s in each), []
    for row in rows:
        found = by_hash[row.hash] if row.hash else _named(row.instance, by_name)
        found = {each for each in found if row.weighted in (None, each.weighted)}
        if len(asked := sorted({each.problem for each in found})) > 1:
            raise InputError(
                f"{row.value.source}: {row.instance!r} is here as {' and as '.join(asked)}; choose "
                "the one that the values are for with --problem"
            )
        problems = {each.weighted for each in found}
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
            subject = next(iter(found))
            values[instance_id(subject.problem, subject.hash)].append(row.value)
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


def _named(name: str, by_name: Mapping[str, set[Subject]]) -> set[Subject]:
    """A row may name a graph as the records do, or by its file, with or without the folder."""
    file = PureWindowsPath(name).name  # which knows both kinds of slash
    spellings = name, file, stem(Path(file))
    return next((by_name[spelling] for spelling in spellings if spelling in by_name), set())


def _rows(data: bytes, source: str) -> Iterator[KnownRow]:
    try:
        for line, cells in read_known_table(decoded(data)):
            yield from _values(cells, source, f"{source}, line {line}")
    except FileError as error:
        raise error.located(source) from None


def _values(cells: dict[str, Cell], source: str, where: str) -> Iterator[KnownRow]:
    name, graph_hash, flag = (cells[column].text for column in ("instance", "hash", "weighted"))
    for column in ("optimum", "best"):
        cell = cells[column]
        if cell.text.lower() in _UNKNOWN:
            continue
        if not (name or graph_hash):
            raise InputError(f"{where} has a value but names no graph")
        if flag.lower() not in _FLAGS:
            raise InputError(f"{where}: weighted is {flag!r}, not true or false")
        advice = "; put a size that is not proven under best" if column == "optimum" else ""
        fault = f"{where}: {column} is {cell.text!r}, not a plain whole number{advice}"
        if (value := known_value(cell)) is None:
            raise InputError(fault)
        is_size = isinstance(value, int)
        known = Known(int(value) if is_size else _weight(value), column == "optimum", source)
        yield KnownRow(
            name, graph_hash.lower(), known, _FLAGS[flag.lower()], "" if is_size else fault
        )
