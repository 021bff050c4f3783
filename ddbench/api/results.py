"""`ddbench.load_results`: stored runs as a table."""

from __future__ import annotations

import dataclasses
import operator
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ddbench.core.checks import checked_list
from ddbench.instances.known import review
from ddbench.records.result import Result
from ddbench.records.store import read_results

if TYPE_CHECKING:
    import pandas as pd


def load_results(path: str | os.PathLike[str] | Iterable[str | os.PathLike[str]]) -> pd.DataFrame:
    """Read stored runs, and check them against each other and against the catalogue.

    Args:
        path: A result folder that `run` wrote, a record file (plain, gzip or xz), or a list of
            these. A run that is stored more than once counts once.

    Returns:
        A DataFrame with a row for each run and a column for each field of `Result`.
    """
    paths = checked_list("path", path, Path)
    return results_frame(review(read_results(paths)).results, paths)


def results_frame(results: Iterable[Result], paths: Iterable[Path]) -> pd.DataFrame:
    """It names the folder of its runs, or a list of them, where a report finds their features."""
    from ddbench.report.frames import exact_frame

    columns = [field.name for field in dataclasses.fields(Result)]
    frame = exact_frame(list(map(operator.attrgetter(*columns), results)), columns)
    folders = [str((path if path.is_dir() else path.parent).resolve()) for path in paths]
    frame.attrs["folder"] = folders[0] if len(folders) == 1 else folders
    return frame
