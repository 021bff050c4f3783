"""What `weighted=` and `weights=` ask for, and how a graph that was read gets those weights."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Iterator, Mapping, Set
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.building.columns import WEIGHT, Column, Entry, by_vertex
from ddbench.formats.building.simple import Reading
from ddbench.formats.problems import FileError, quoted
from ddbench.formats.storage.locations import STANDARD_INPUT, content, enclosing_archive, shown
from ddbench.formats.weights.rules import RULES, is_rule, parse_rule
from ddbench.formats.weights.side_file import read_side_file


class Weighting:
    """Where the weights come from. It gives the same graph the same weights every time.

    `source` is None for the graph's own weights, or else whatever `weights=` takes. Text is a
    rule, or else an attribute if the vertices have it, or else the path of a side file.
    """

    def __init__(self, source: Any = None) -> None:
        self._rule = self._path = self._values = None
        self._name = WEIGHT if source is None else None
        if isinstance(source, str) and is_rule(source):
            self._rule = parse_rule(source)
        elif isinstance(source, str | os.PathLike):
            self._path = checked("weights", source, Path)
            self._name = source if isinstance(source, str) else None
        elif source is not None:
            self._values = _copied(source)

    def apply(self, reading: Reading, where: object) -> Reading:
        """The reading with a weighted graph. `where` names the graph in errors."""
        graph = reading.graph
        with _located(where):
            if self._rule:
                return _replacing(reading, self._rule.weigh(graph))
            if self._values is not None:
                return _replacing(reading, _weighed(graph, _in_order(self._values, graph)))
            if self._name == WEIGHT and graph.weighted:
                return reading
            column = reading.columns(self._name) if self._name else None
            if column is not None and any(value is not None for value in column):
                return _with_column(reading, column, is_own=str(self._name).lower() == WEIGHT)
            if self._path is None and not graph.n:
                return _replacing(reading, graph.with_weights([]))
            if self._path is None:
                raise FileError(
                    "has no vertex weights; give them with --weights (weights= in Python), "
                    "or leave out --weighted"
                )
            if self._name is not None and not self._is_file:
                raise FileError(
                    f"the weights {quoted(self._name)} are not a file, an attribute of the "
                    f"vertices, or a rule ({RULES})"
                )
        data = self._side_file
        with _located(f"{shown(self._path)} (the weights of {where})"):
            return _replacing(reading, _weighed(graph, read_side_file(data, graph.labels)))

    @cached_property
    def _is_file(self) -> bool:
        path = self._path or Path()
        found = os.path.exists(path) or enclosing_archive(path)  # noqa: PTH110 (never raises)
        return path == STANDARD_INPUT or (bool(path.name) and bool(found))

    @cached_property
    def _side_file(self) -> bytes:
        """Read once, because it may be a pipe, or be changed while an experiment runs."""
        return content(self._path or Path())


def weighting_of(weighted: object, weights: Any) -> Weighting | None:
    """None if no weights are asked for."""
    if isinstance(weights, Weighting):
        return weights
    return (
        Weighting(weights) if checked("weighted", weighted, bool) or weights is not None else None
    )


def _copied(source: Any) -> Any:
    """A graph may be read again later, and must then get the weights that were given now."""
    if hasattr(source, "items") and getattr(source, "ndim", 1) == 1:  # also a pandas Series
        return _Entries(Entry(*item) for item in source.items())
    is_sequence = hasattr(source, "__len__") and getattr(source, "ndim", 1) == 1
    if not is_sequence or isinstance(source, bytes | Set | Mapping):
        raise InputError(
            "weights must be a flat sequence, a mapping from vertex to weight, an attribute's "
            f"name, a rule or a path, not {reprlib.repr(source)}"
        )
    return copy(source) if hasattr(source, "dtype") else list(source)


class _Entries(list[Entry]):
    """Weights that name their vertices."""


def _in_order(values: Any, graph: Graph) -> Column:
    return by_vertex(values, graph.labels) if isinstance(values, _Entries) else values


def _with_column(reading: Reading, column: Column, *, is_own: bool) -> Reading:
    missing, default = sum(value is None for value in column), reading.default_weight
    if missing and default is not None:
        column = [default if value is None else value for value in column]
        reading = reading.remarking(
            f"vertices without a weight, which get the format's default of {default}: {missing:,}"
        )
    used = reading.vertex_weights if is_own else 0
    graph = _weighed(reading.graph, column)
    return _replacing(replace(reading, weights=reading.weights - used), graph)


def _weighed(graph: Graph, column: Column) -> Graph:
    missing = [v for v, value in enumerate(column) if value is None]
    if missing and len(column) == graph.n:
        others = f", nor have {len(missing) - 1:,} more" * (len(missing) > 1)
        raise FileError(f"vertex {quoted(str(graph.labels[missing[0]]))} has no weight{others}")
    return graph.with_weights(column)


def _replacing(reading: Reading, graph: Graph) -> Reading:
    return replace(reading, graph=graph, vertex_weights=0)


@contextmanager
def _located(where: object) -> Iterator[None]:
    try:
        yield
    except FileError as error:
        raise error.located(where) from None
    except InputError as error:
        raise FileError(f"{where}: {error}") from None
