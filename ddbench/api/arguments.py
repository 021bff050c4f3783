"""Checks of the arguments that `make_report` and `train` share."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.records.result import Result
from ddbench.report.analysis.sources import Source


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
