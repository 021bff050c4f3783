"""Checks of the arguments that `make_report` and `train` share."""

from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.problems import INDEPENDENT_SET
from ddbench.records.result import WEIGHTED_FIELDS, WEIGHTED_SCHEMA, Result
from ddbench.records.store import merge_results, read_results
from ddbench.report.frames import EXACT_IN_A_FLOAT

Source: TypeAlias = Path | pd.DataFrame | Result

# Reports and training read none of these fields, so a DataFrame may lack them.
_UNUSED = ("schema", "solution", "positions", "log")
_FIELDS = [field.name for field in dataclasses.fields(Result) if field.name not in _UNUSED]
_VALUES = ("objective", "bound", "optimum", "total_weight", "size")
_OF_EARLIER_RUNS = {"problem": INDEPENDENT_SET, "sense": "max"}
_ADVICE = "filter the rows of what run or load_results returned, but keep its columns as they are"


def result_sources(results: Any) -> list[Source]:
    """The argument `results` as a list of paths, DataFrames and single results."""
    single = isinstance(results, str | bytes | Mapping | pd.DataFrame | pd.Series)
    sources = [results] if single or not isinstance(results, Iterable) else list(results)
    if not sources:
        raise InputError("results is empty; give a result folder, or the DataFrame of a run")
    for source in sources:
        if not isinstance(source, str | os.PathLike | pd.DataFrame | Result):
            raise InputError(
                "results must be a result folder, a record file, the DataFrame that run or "
                "load_results returns, or a list of these, "
                f"not an object of type {type(source).__name__}"
            )
    return [checked("results", s, Path) if isinstance(s, str | os.PathLike) else s for s in sources]


def read_sources(sources: list[Source]) -> list[Result]:
    """The runs of all sources, each once and checked against the others."""
    paths = [source for source in sources if isinstance(source, Path)]
    if len(paths) == len(sources):
        return read_results(paths)
    return merge_results(result for source in sources for result in _results(source))


def spec_of(name: str, solver: object) -> str:
    """The spec under which a solver's runs are recorded."""
    return solver.spec if isinstance(solver, Solver) else checked(name, solver, str)


def positive_seconds(name: str, value: object) -> float:
    seconds = checked(with_flag(name), value, float)
    if not 0 < seconds < math.inf:
        raise InputError(f"{with_flag(name)} must be a positive number of seconds, not {seconds:g}")
    return seconds


def with_flag(name: str) -> str:
    """An argument's name for a message that both programs and the command line may show."""
    return f"{name} (--{name.replace('_', '-')})"


def _results(source: Source) -> Iterator[Result]:
    if isinstance(source, Path):
        yield from read_results([source])
    elif isinstance(source, Result):
        yield source
    else:
        yield from _frame_results(source)


def _frame_results(frame: pd.DataFrame) -> Iterator[Result]:
    if in_index := [name for name in frame.index.names if name in _FIELDS and name not in frame]:
        frame = frame.reset_index(in_index)
    # A DataFrame that an earlier release made has fewer columns.
    frame = frame.assign(**{k: v for k, v in _OF_EARLIER_RUNS.items() if k not in frame})
    later = [
        "optimum",
        "trivial",
        "challenge",
        "started",
        *WEIGHTED_FIELDS * (not _has_weighted_runs(frame)),
    ]
    frame = frame.assign(**{name: None for name in later if name not in frame})
    # A default in place of a dropped column, such as time_limit, would change the scores silently.
    if missing := [name for name in _FIELDS if name not in frame]:
        raise InputError(f"the DataFrame of results has no column {missing[0]!r}; {_ADVICE}")
    frame = frame[_FIELDS].astype(object)
    for label, *values in frame.where(frame.notna(), None).itertuples(name=None):
        fields = dict(zip(_FIELDS, values, strict=True))
        try:
            fields |= {name: _whole_again(name, fields[name]) for name in _VALUES}
            yield Result.from_dict(fields | {"weighted": fields["weighted"] or False})
        except (ValueError, TypeError) as error:
            raise InputError(f"row {label!r} is not a run, as {error}; {_ADVICE}") from None


def _has_weighted_runs(frame: pd.DataFrame) -> bool:
    if "total_weight" in frame:
        return bool(frame["total_weight"].notna().any())
    return "schema" in frame and bool((frame["schema"] == WEIGHTED_SCHEMA).any())


def _whole_again(name: str, value: object) -> object:
    """pandas turns whole numbers into floats when it puts them beside floats or gaps."""
    if isinstance(value, float) and abs(value) > EXACT_IN_A_FLOAT:
        raise ValueError(f"its {name} has become a float, which rounds it")
    return int(value) if isinstance(value, float) and value.is_integer() else value
