"""`ddbench.make_report`: tables, figures and statistics from the records of runs."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Unpack

from ddbench.api.arguments import positive_seconds, result_sources, spec_of, with_flag
from ddbench.api.keywords import takes
from ddbench.api.options import PathLike
from ddbench.api.report_options import ReportOptions
from ddbench.core.checks import checked, checked_list
from ddbench.core.errors import InputError
from ddbench.core.options import require_range, suggest
from ddbench.instances.known_file import read_known
from ddbench.records.store import collector_paused
from ddbench.report.analysis.comparison import Scoring
from ddbench.report.analysis.parts import Selection, compare
from ddbench.report.render.aslib import read_features
from ddbench.report.render.folder import FORMATS
from ddbench.report.render.views import Report, build_report

logger = logging.getLogger(__name__)


@takes(ReportOptions)
def make_report(
    results: Any = "results", *, out: PathLike | None = None, **options: Unpack[ReportOptions]
) -> Report:
    """Compare solvers on the instances that all of them ran, in tables, figures and statistics.

    Exact solvers are judged by their time to a proof, and heuristics by their solutions. Runs of
    different problems, or with and without weights, are never compared: each kind is a part.
    A solver is a Solver object or a spec. One that changed has versions, such as "greedy@v1".

    Args:
        results: A result folder, a record file, a DataFrame from `run` or `load_results` (whose
            rows you may have filtered), a `Result`, or a list of these.
        out: A folder to write the report to. Without it, nothing is written.

    Returns:
        A report with the dicts `tables` and `figures`. In a notebook the report displays itself,
        and so does each table and figure. `report.tables["summary"].to_frame()` is a DataFrame.
    """
    sources, formats = result_sources(results), _formats(options["format"])
    folder, selection = checked("out", out, Path | None), _selection(options)
    features = None if options["features"] is None else read_features(options["features"])
    with collector_paused():
        known, scoring = read_known(options["known"]), _scoring(options)
        parts, review = compare(sources, known, selection, scoring, features)
        report = build_report(parts, review, formats, features)
    for warning in dict.fromkeys(x for p in (report, *report.parts.values()) for x in p.warnings):
        logger.warning("%s", warning)
    if folder is not None:
        report.write(folder, force=options["force"])
    return report


def _selection(given: Mapping[str, Any]) -> Selection:
    if isinstance(names := given["names"], Mapping):
        names = [(spec_of("names", key), checked("a name", names[key], str)) for key in names]
    elif names is not None:
        names = checked_list("names", names, str)
    specs = (_specs(key, given[key]) for key in ("solvers", "heuristics", "exact"))
    return Selection(given["problem"], given["weighted"], given["groups"], names or [], *specs)


def _specs(name: str, solvers: Any) -> list[str]:
    several = isinstance(solvers, Iterable) and not isinstance(solvers, str | Mapping)
    listed = solvers if several else [] if solvers is None else [solvers]
    return [spec_of(name, solver) for solver in listed]


def _scoring(given: Mapping[str, Any]) -> Scoring:
    scoring = Scoring(*(given[name] for name in Scoring._fields))
    positive_seconds("shift", scoring.shift)
    if scoring.time_limit is not None:
        positive_seconds("time_limit", scoring.time_limit)
    require_range(with_flag("noise_floor"), scoring.noise_floor, 0)
    if not 1 < scoring.target <= 100:  # 0.99 or 1 is meant as a fraction
        wanted = "a percentage above 1 and up to 100, such as 99"
        raise InputError(f"{with_flag('target')} must be {wanted}, not {scoring.target:g}")
    return scoring._replace(baseline=scoring.baseline and spec_of("baseline", scoring.baseline))


def _formats(format: object) -> list[str]:
    names = re.findall(r"[^,\s]+", ",".join(checked_list("format", format, str)).lower())
    for name in names or [""]:
        if name not in FORMATS:
            raise InputError(f"unknown format {name!r}; {suggest(name, FORMATS)}")
    return list(dict.fromkeys(names))
