"""Run records from wherever a user has them: folders, files, DataFrames and single results."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from ddbench.core.errors import InputError
from ddbench.records.result import Result
from ddbench.records.store import merge_results, read_results
from ddbench.report.frames import EXACT_IN_A_FLOAT

Source: TypeAlias = Path | pd.DataFrame | Result

# Reports and training read none of these fields, so a DataFrame may lack them.
_UNUSED = ("schema", "solution", "positions", "log")
_FIELDS = [field.name for field in dataclasses.fields(Result) if field.name not in _UNUSED]
_VALUES = ("objective", "bound", "optimum", "total_weight", "size")
_ADVICE = "filter the rows of what run or load_results returned, but keep its columns as they are"


def read_sources(sources: list[Source]) -> list[Result]:
    """The runs of all sources, each once and checked against the others."""
    paths = [source for source in sources if isinstance(source, Path)]
    if len(paths) == len(sources):
        return read_results(paths)
    results: list[Result] = []
    for source in sources:
        if isinstance(source, pd.DataFrame):
            results += _frame_results(source)
        else:
            results += [source] if isinstance(source, Result) else read_results([source])
    return merge_results(results)


def _frame_results(frame: pd.DataFrame) -> Iterator[Result]:
    if in_index := [name for name in frame.index.names if name in _FIELDS and name not in frame]:
        frame = frame.reset_index(in_index)
    # A default in place of a dropped column, such as time_limit, would change the scores silently.
    if missing := [name for name in _FIELDS if name not in frame]:
        raise InputError(f"the DataFrame of results has no column {missing[0]!r}; {_ADVICE}")
    frame = frame[_FIELDS].astype(object)
    for label, *values in frame.where(frame.notna(), None).itertuples(name=None):
        fields = dict(zip(_FIELDS, values, strict=True))
        try:
            yield Result.from_dict(fields | {x: _whole_again(x, fields[x]) for x in _VALUES})
        except (ValueError, TypeError) as error:
            raise InputError(f"row {label!r} is not a run, as {error}; {_ADVICE}") from None


def _whole_again(name: str, value: object) -> object:
    """pandas turns whole numbers into floats when it puts them beside floats or gaps."""
    if not (isinstance(value, float) and value.is_integer()):
        return value
    if abs(value) > EXACT_IN_A_FLOAT:
        raise ValueError(f"its {name} has become a float, which rounds it")
    return int(value)
