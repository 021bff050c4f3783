"""What `weighted=` and `weights=` ask for, and how a graph that was read gets those weights."""

from __future__ import annotations

import logging
import os
import reprlib
from collections.abc import Mapping, Set
from copy import copy
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.formats.building.named import by_vertex, complete, in_order
from ddbench.formats.building.simple import WEIGHT, Column, Reading
from ddbench.formats.problems import FileError, located, quoted
from ddbench.formats.storage.locations import STANDARD_INPUT, content, enclosing_archive, shown
from ddbench.formats.weights_file import read_side_file
from ddbench.instances.weight_rules import RULES, is_rule, parse_rule

logger = logging.getLogger(__name__)


class Weighting:
    """Where the weights come from. It gives the same graph the same weights every time.

    `source` is None for the graph's own weights, or else whatever `weights=` takes. Text is a
    rule, or else an attribute if the vertices have it, or else the path of a side file. `wanted`
    is False to ignore the graph's own weights, and True if it must have some.
    """

    def __init__(self, source: Any = None, wanted: bool | None = None) -> None:
        if source is not None and wanted is False:
            raise InputError("--weights contradicts --unweighted (weighted=False); leave one out")
        self.source, self.wanted = source, wanted
        self._announced = False
        self.is_required = bool(wanted) or source is not None
        self._rule = self.path = self._values = self._entries = self._name = None
        if isinstance(source, str) and is_rule(source):
            self._rule = parse_rule(source)
        elif isinstance(source, str | os.PathLike):
            self.path = checked("weights", source, Path)
            self._name = source if isinstance(source, str) else None
        elif hasattr(source, "items") and getattr(source, "ndim", 1) == 1:  # also a pandas Series
            self._entries = [(vertex, weight, None) for vertex, weight in source.items()]
        elif source is not None:
            self._values = _copied(source)

    def apply(self, reading: Reading, where: object) -> Reading:
        """The reading with the weights that are wanted. `where` names the graph in errors."""
        graph = reading.graph
        if self.wanted is False:
            return replace(reading, graph=graph.with_weights(None)) if graph.weighted else reading
        with located(where):
            if self.source is None:
                return self._stated(reading)
            if self._rule:
                return replace(reading, graph=self._rule.weigh(graph))
            if self._entries is not None:
                return _weighed(reading, by_vertex(self._entries, graph.labels))
            if self._values is not None:
                ordered = _is_ordered(reading)
                return _weighed(reading, in_order(self._values, graph.labels, ordered=ordered))
            if self._name == WEIGHT and graph.weighted:
                return reading
            if self._name and (weighed := _by_attribute(reading, self._name)):
                return weighed
            if self._name is not None and not self._is_file:
                raise FileError(
                    f"the weights {quoted(self._name)} are not a file, an attribute of the "
                    f"vertices, or a rule ({RULES})"
                )
        data = self._side_file
        with located(f"{shown(self.path or Path())} (the weights of {where})"):
            column = read_side_file(data, graph.labels, ordered=_is_ordered(reading))
            return _weighed(reading, column)

    def _stated(self, reading: Reading) -> Reading:
        if reading.graph.weighted:
            return reading
        try:
            weighed = _by_attribute(reading, WEIGHT)
        except InputError as error:
            advice = "; --unweighted (weighted=False in Python) ignores the weights"
            raise FileError(f"{error}{advice}", getattr(error, "line", None)) from None
        if weighed and self.wanted is None and not self._announced:
            self._announced = True
            logger.info("using the stated vertex weights; --unweighted ignores them")
        if weighed or not self.wanted:
            return weighed or reading
        if reading.graph.n:
            raise FileError(
                "has no vertex weights; give them with --weights (weights= in Python), "
                "or leave out --weighted"
            )
        return _weighed(reading, [])

    @cached_property
    def _is_file(self) -> bool:
        path = self.path or Path()
        found = os.path.exists(path) or enclosing_archive(path)  # noqa: PTH110 (never raises)
        return path == STANDARD_INPUT or (bool(path.name) and bool(found))

    @cached_property
    def _side_file(self) -> bytes:
        """Read once, because it may be a pipe, or be changed while an experiment runs."""
        return content(self.path or Path())


def _copied(source: Any) -> Any:
    """A graph may be read again later, and must then get the weights that were given now."""
    is_sequence = hasattr(source, "__len__") and getattr(source, "ndim", 1) == 1
    if not is_sequence or isinstance(source, bytes | Set | Mapping):
        raise InputError(
            "weights must be a flat sequence, a mapping from vertex to weight, an attribute's "
            f"name, a rule or a path, not {reprlib.repr(source)}"
        )
    return copy(source) if hasattr(source, "dtype") else list(source)


def _is_ordered(reading: Reading) -> bool:
    """Whether the graph lists its vertices, or they are numbers in ascending order."""
    if reading.columns or reading.format in ("ddbench", "matrix", "pajek"):
        return True
    labels: Any = reading.graph.labels
    return all(isinstance(label, int) for label in labels) and list(labels) == sorted(labels)


def _by_attribute(reading: Reading, name: str) -> Reading | None:
    """None if no vertex has the attribute."""
    column = reading.columns(name) if reading.columns else None
    if column is None or all(value is None for value in column):
        return None
    return _weighed(reading, column)


def _weighed(reading: Reading, column: Column) -> Reading:
    has_no_gaps = isinstance(column, np.ndarray) and column.dtype != object
    weights = column if has_no_gaps else complete(column, reading.graph.labels)
    return replace(reading, graph=reading.graph.with_weights(weights))
