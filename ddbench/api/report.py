"""`ddbench.make_report`: tables, figures and statistics from the records of runs."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ddbench.api.arguments import positive_seconds, result_sources, spec_of, with_flag
from ddbench.core.checks import checked, checked_list
from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.core.options import suggest
from ddbench.instances.known_file import read_known
from ddbench.records.store import collector_paused
from ddbench.report.analysis.options import ReportSettings, Selection
from ddbench.report.analysis.parts import compare
from ddbench.report.analysis.scenario import read_features
from ddbench.report.render.folder import FORMATS
from ddbench.report.render.report import Report as Report
from ddbench.report.render.report import build_report

logger = logging.getLogger(__name__)

Solvers = str | Solver | Iterable[str | Solver]


def make_report(
    results: Any = "results",
    *,
    out: str | os.PathLike[str] | None = None,
    format: str | Iterable[str] = ("md", "latex", "csv", "html"),
    solvers: Solvers | None = None,
    groups: str | Iterable[str] | None = None,
    problem: str | None = None,
    weighted: bool | None = None,
    names: Mapping[Any, str] | Iterable[str] | None = None,
    baseline: str | Solver | None = None,
    time_limit: float | None = None,
    shift: float = ReportSettings.shift,
    noise_floor: float = ReportSettings.noise_floor,
    target: float = ReportSettings.target,
    heuristics: Solvers | None = None,
    exact: Solvers | None = None,
    known: Any = None,
    paper: bool = False,
    features: str | os.PathLike[str] | pd.DataFrame | None = None,
    title: str | None = None,
    force: bool = False,
) -> Report:
    """Compare solvers on the graphs that all of them ran, in tables, figures and statistics.

    Exact solvers are judged by their time to a proof, and heuristics by their solutions. Runs of
    different problems, or with and without weights, are never compared: each kind is a part.

    Args:
        results: A result folder, a record file, a DataFrame from `run` or `load_results` (whose
            rows you may have filtered), a `Result`, or a list of these.
        out: A folder to write the report to. Without it, nothing is written.
        format: The formats to write: any of "md", "latex", "csv", "html", "png" and "aslib".
        solvers: Report only these solvers, given as Solver objects or as the records spell them.
            One that changed between runs is a solver for each version, such as "greedy@v1".
        groups: Report only these groups of graphs.
        problem: Report only the runs of this problem, such as "cover".
        weighted: Report only the weighted runs if True, and only the others if False.
        names: What to call solvers, as {"dd:width=64": "DD-64"} or ["dd:width=64=DD-64"].
        baseline: The exact solver on the vertical axis of Figure 7; the first by default.
        time_limit: Score the runs as if they had been stopped after this many seconds.
        shift: The shift of the shifted geometric mean, in seconds.
        noise_floor: Times and differences below this many seconds decide no ranking of speed.
        target: The target of the time-to-target figure, in percent of the best known size.
        heuristics: Judge these solvers as heuristics. By default the records decide.
        exact: Judge these solvers as exact solvers. By default the records decide.
        known: Your own optima or best known sizes, as for `run`.
        paper: Add the published Table 6 beside the groups that match it.
        features: For "aslib", the DataFrame or CSV file that `features` made.
        title: The heading of the report.
        force: Replace even files in `out` that are not those of a report as ddbench wrote it.

    Returns:
        A report with the dicts `tables` and `figures`. In a notebook the report displays itself,
        and so does each table and figure. `report.tables["summary"].to_frame()` is a DataFrame.
    """
    sources, formats = result_sources(results), _formats(format)
    folder, force = checked("out", out, Path | None), checked("force", force, bool)
    selection = Selection(
        problem=checked("problem", problem, str | None),
        weighted=checked("weighted", weighted, bool | None),
        solvers=_specs("solvers", solvers),
        groups=[] if groups is None else checked_list("groups", groups, str),
        heuristics=_specs("heuristics", heuristics),
        exact=_specs("exact", exact),
        names=_names(names),
    )
    settings = ReportSettings(
        baseline=None if baseline is None else spec_of("baseline", baseline),
        time_limit=None if time_limit is None else positive_seconds("time_limit", time_limit),
        shift=positive_seconds("shift", shift),
        noise_floor=_noise_floor(noise_floor),
        target=_target(target),
        paper=checked("paper", paper, bool),
        title=checked("title", title, str | None),
    )
    feature_table = None if features is None else _features(features, formats)
    with collector_paused():
        findings = compare(sources, read_known(known), selection, settings)
        report = build_report(findings, formats, feature_table)
    parts = report, *report.parts.values()
    for warning in dict.fromkeys(line for part in parts for line in part.warnings):
        logger.warning("%s", warning)
    if folder is not None:
        report.write(folder, force=force)
    return report


def _specs(name: str, solvers: Any) -> list[str]:
    several = isinstance(solvers, Iterable) and not isinstance(solvers, str | Mapping)
    listed = solvers if several else [] if solvers is None else [solvers]
    return [spec_of(name, solver) for solver in listed]


def _names(names: object) -> list[str] | list[tuple[str, str]]:
    if isinstance(names, Mapping):
        return [(spec_of("names", key), checked("a name", names[key], str)) for key in names]
    return [] if names is None else checked_list("names", names, str)


def _noise_floor(value: object) -> float:
    name = with_flag("noise_floor")
    if not 0 <= (seconds := checked(name, value, float)) < math.inf:
        raise InputError(f"{name} must be 0 or more seconds, not {seconds:g}")
    return seconds


def _target(value: object) -> float:
    name = with_flag("target")
    if not 1 < (percent := checked(name, value, float)) <= 100:  # 0.99 or 1 is meant as a fraction
        raise InputError(
            f"{name} must be a percentage above 1 and up to 100, such as 99, not {percent:g}"
        )
    return percent


def _formats(format: object) -> list[str]:
    listed = ",".join(checked_list("format", format, str)).lower()
    names = [name.strip() for name in listed.split(",") if name.strip()] or [listed]
    for name in names:
        if name not in FORMATS:
            raise InputError(f"unknown format {name!r}; {suggest(name, FORMATS)}")
    return list(dict.fromkeys(names))


def _features(features: object, formats: list[str]) -> pd.DataFrame:
    if "aslib" not in formats:
        raise InputError("features are only for the ASlib export: add --format aslib")
    is_frame = isinstance(features, pd.DataFrame)
    return read_features(features if is_frame else checked("features", features, Path))
