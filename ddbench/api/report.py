"""`ddbench.make_report`: tables, figures and statistics from the records of runs."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ddbench.api import arguments
from ddbench.core.checks import checked, checked_list
from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.core.options import suggest
from ddbench.core.outputs import Files, Output
from ddbench.generators.folder import known_optima
from ddbench.instances.catalogue import identify
from ddbench.instances.known import MANIFEST, Known, KnownValues, review, subject_of
from ddbench.instances.known_file import KnownRow, match_known, read_known
from ddbench.instances.manifest import read_manifest
from ddbench.records.result import Result
from ddbench.records.store import collector_paused
from ddbench.records.versions import named_by_version
from ddbench.report.analysis.best_known import BestKnown, best_known
from ddbench.report.analysis.comparison import Comparison, ReportSettings
from ddbench.report.analysis.heuristics import SolverKind, solver_kinds
from ddbench.report.analysis.names import SolverNames, command_without_folders, without_folders
from ddbench.report.analysis.runs import require_known, run_frame, select
from ddbench.report.analysis.scenario import Scenario, build_scenario, read_features
from ddbench.report.analysis.values import WEIGHTS
from ddbench.report.content.document import Document, build_document
from ddbench.report.render.aslib import scenario_files
from ddbench.report.render.earlier import is_report_file
from ddbench.report.render.folder import report_files
from ddbench.report.render.notebook import FigureView, TableView, Views, notebook_report
from ddbench.report.render.terminal import terminal_report
from ddbench.report.text import plural

logger = logging.getLogger(__name__)

Solvers = str | Solver | Iterable[str | Solver]

_TITLES = {
    False: "Maximum independent set benchmark",
    True: "Maximum-weight independent set benchmark",
}
_FORMATS = {
    "md": "report.md",
    "latex": "report.tex",
    "csv": "tables/*.csv",
    "html": "report.html",
    "aslib": "aslib/",
}


class Report:
    """A comparison of solvers. It displays itself in a notebook, and prints as the command does.

    Attributes:
        tables: The tables by name, such as "summary", "table6" and, for heuristics, "sizes". Each
            displays itself, and has the methods `to_frame`, `to_markdown` and `to_latex`.
        figures: The figures by name, such as "cactus" and "profile". Each displays itself, and
            has the methods `save` and `to_matplotlib`.
        verdict: Sentences that say which solver to use, and on what evidence.
        warnings: Sentences on anything that makes the comparison less trustworthy.
        commands: The command lines that made the runs. Written reports list them, with any that
            you append.
        contradictions: Lines on runs and known values that contradict each other.
        weighted_part: If the runs are of graphs with and without weights, this report is about
            those without, and this is the report about the others. Otherwise None.
    """

    def __init__(self, document: Document, formats: list[str], scenario: Scenario | None) -> None:
        self._document, self._formats, self._scenario = document, formats, scenario
        self.tables = Views({k: TableView(v) for k, v in document.tables.items()}, document.omitted)
        self.figures = Views(
            {k: FigureView(v) for k, v in document.plots.items()}, document.omitted
        )
        self.verdict, self.warnings = document.verdict, document.caveats
        self.commands = document.commands
        self.contradictions: list[str] = []
        self.weighted_part: Report | None = None

    def write(self, out: str | os.PathLike[str], *, force: bool = False) -> list[str]:
        """Write the report to the folder `out`, and return the main file name of each format.

        With `force`, it replaces even files that are not those of a report as ddbench wrote it.
        """
        folder = checked("out", out, Path)
        parts = {"": self} | ({"weighted/": self.weighted_part} if self.weighted_part else {})
        with collector_paused():
            files = {_output(folder / place, force): part._files() for place, part in parts.items()}
        for output in files:
            output.check(files[output])
        for output in files:
            output.write(files[output])
        return [place + _FORMATS[name] for place in parts for name in self._formats]

    def _files(self) -> Files:
        self.commands[:] = map(command_without_folders, self.commands)  # also those appended
        files = report_files(self._document, self._formats)
        if self._scenario is not None:
            scenario = scenario_files(self._scenario, [*self.commands, *self.warnings])
            files |= {f"aslib/{name}": text for name, text in scenario.items()}
        return files

    def __repr__(self) -> str:
        own, other = terminal_report(self._document), self.weighted_part
        if other is not None:
            return f"GRAPHS WITHOUT WEIGHTS\n\n{own}\n{other!r}"
        return "WEIGHTED GRAPHS\n\n" * (self._document.words == WEIGHTS) + own

    def _repr_html_(self) -> str:
        other = "" if self.weighted_part is None else self.weighted_part._repr_html_()
        return notebook_report(self._document, self.figures) + other


def make_report(
    results: Any = "results",
    *,
    out: str | os.PathLike[str] | None = None,
    format: str | Iterable[str] = ("md", "latex", "csv", "html"),
    solvers: Solvers | None = None,
    groups: str | Iterable[str] | None = None,
    weighted: bool | None = None,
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

    Exact solvers are judged by their time to a proof, and heuristics by their sets. Runs on graphs
    with and without weights are never compared: each kind gets a report of its own.

    Args:
        results: A result folder, a record file, a DataFrame from `run` or `load_results` (whose
            rows you may have filtered), a `Result`, or a list of these.
        out: A folder to write the report to. Without it, nothing is written.
        format: The formats to write: any of "md", "latex", "csv", "html" and "aslib".
        solvers: Report only these solvers, given as Solver objects or as the records spell them.
            One that changed between runs is a solver for each version, such as "greedy@v1".
        groups: Report only these groups of graphs.
        weighted: Report only the weighted runs if True, and only the others if False.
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
    sources, formats = arguments.result_sources(results), _formats(format)
    folder, force = checked("out", out, Path | None), checked("force", force, bool)
    specs = _specs("solvers", solvers)
    stated = _specs("heuristics", heuristics), _specs("exact", exact)
    names = [] if groups is None else checked_list("groups", groups, str)
    limit = None if time_limit is None else arguments.positive_seconds("time_limit", time_limit)
    settings = _settings(shift, baseline, noise_floor, target)
    title, paper = checked("title", title, str | None), checked("paper", paper, bool)
    weighted = checked("weighted", weighted, bool | None)
    feature_table = None if features is None else _features(features, formats)
    rows = read_known(known)

    with collector_paused():
        # All runs are judged before any is selected, so that a selection cannot hide a wrong
        # answer, lower a best known size, or turn an exact solver into a heuristic.
        every = _of_problem(named_by_version(arguments.read_sources(sources)), weighted)
        solver_names = SolverNames(every)
        found = review(solver_names.renamed(every), _known_values(every, sources, rows))
        every, contradictions = found.results, list(map(without_folders, found.problems()))
        records = list(map(without_folders, found.records))
        runs = select(select(every, "solver", solver_names.meant_by(specs)), "group", names)
        if not runs:
            raise InputError("there are no runs to report: make some with 'ddbench run'")
        kinds = _kinds(every, *map(solver_names.meant_by, stated))
        best = best_known(every, found.known)
        if settings.baseline is not None:  # the oldest version that is reported
            meant, kept = solver_names.meant_by([settings.baseline]), {r.contender for r in runs}
            settings = replace(settings, baseline=next((s for s in meant if s in kept), meant[0]))
        comparisons = _comparisons(runs, kinds, best, limit, settings)
        del every, runs, found  # hundreds of megabytes in a large experiment
        reports = []
        for comparison in comparisons:
            scenario = build_scenario(comparison, feature_table) if "aslib" in formats else None
            heading = _TITLES[comparison.weighted] if title is None else title
            reports.append(Report(build_document(comparison, heading, paper), formats, scenario))
    report = reports[0]
    if len(reports) > 1:
        report.weighted_part = reports[1]
        report.warnings.append(
            f"Reported apart, in the folder weighted: "
            f"{plural(len(comparisons[1].all_runs), 'weighted run')}."
        )
    for part in reports:
        part.contradictions += contradictions
        part.warnings += [*contradictions, *records]
    for warning in dict.fromkeys(line for part in reports for line in part.warnings):
        logger.warning("%s", warning)
    if folder is not None:
        report.write(folder, force=force)
    return report


def _output(folder: Path, force: bool) -> Output:
    return Output("a report", folder, is_report_file, checked("force", force, bool))


def _of_problem(results: list[Result], weighted: bool | None) -> list[Result]:
    """No run refutes one of the other problem, so this selection can come before any judgement."""
    kept = results if weighted is None else [r for r in results if r.weighted == weighted]
    if results and not kept:
        raise InputError(f"the results hold no {'un' * (not weighted)}weighted runs")
    return kept


def _comparisons(
    runs: Sequence[Result],
    kinds: Mapping[str, SolverKind],
    best: Mapping[str, BestKnown],
    limit: float | None,
    settings: ReportSettings,
) -> list[Comparison]:
    """One for the unweighted runs and one for the weighted, as far as there are any."""
    comparisons = []
    baseline_ran = {run.weighted for run in runs if run.contender == settings.baseline}
    for weighted in (False, True):
        if part := [run for run in runs if run.weighted == weighted]:
            own = replace(settings, baseline=None) if baseline_ran == {not weighted} else settings
            comparisons.append(Comparison(run_frame(part, kinds, best, limit), own))
    return comparisons


def _known_values(
    results: Sequence[Result], sources: list[arguments.Source], rows: list[KnownRow]
) -> KnownValues:
    """The optima from manifests and then the user's values, which is how `run` trusts them.

    Records hold their manifest's optimum. Those of earlier releases do not, so it is also looked up
    in the named suites and among the graphs that were generated inside a result folder.
    """
    folders = [path / "instances" for path in sources if isinstance(path, Path) and path.is_dir()]
    optima = known_optima()
    for folder in folders:
        optima |= {e.hash: e.optimum for e in read_manifest(folder).values() if e.optimum}
    optima |= {r.instance_id: r.optimum for r in results if r.optimum}
    values = match_known(rows, map(subject_of, results))
    for instance, run in {result.instance_id: result for result in results}.items():
        public = identify(run.problem, run.instance_hash)
        if instance in optima and (public is None or public.optimum != optima[instance]):
            values[instance].insert(0, Known(optima[instance], True, MANIFEST))
    return values


def _kinds(
    results: Sequence[Result], heuristics: list[str], exact: list[str]
) -> dict[str, SolverKind]:
    kinds = solver_kinds(results)
    for spec in heuristics + exact:
        require_known("solver", spec, list(kinds))
        if spec in heuristics and spec in exact:
            raise InputError(f"{spec} is named both in --heuristics and in --exact: remove one")
        kinds[spec] = "exact" if spec in exact else "heuristic"
    return kinds


def _specs(name: str, solvers: Any) -> list[str]:
    several = isinstance(solvers, Iterable) and not isinstance(solvers, str | Mapping)
    listed = solvers if several else [] if solvers is None else [solvers]
    return [arguments.spec_of(name, solver) for solver in listed]


def _settings(
    shift: object, baseline: object, noise_floor: object, target: object
) -> ReportSettings:
    floor_name, target_name = arguments.with_flag("noise_floor"), arguments.with_flag("target")
    floor, percent = checked(floor_name, noise_floor, float), checked(target_name, target, float)
    if not 0 <= floor < math.inf:
        raise InputError(f"{floor_name} must be 0 or more seconds, not {floor:g}")
    if not 1 < percent <= 100:  # 0.99 or 1 is surely meant as a fraction
        raise InputError(
            f"{target_name} must be a percentage above 1 and up to 100, such as 99, not {percent:g}"
        )
    first = None if baseline is None else arguments.spec_of("baseline", baseline)
    return ReportSettings(arguments.positive_seconds("shift", shift), first, floor, percent)


def _formats(format: object) -> list[str]:
    listed = ",".join(checked_list("format", format, str)).lower()
    names = [name.strip() for name in listed.split(",") if name.strip()] or [listed]
    for name in names:
        if name not in _FORMATS:
            raise InputError(f"unknown format {name!r}; {suggest(name, _FORMATS)}")
    return list(dict.fromkeys(names))


def _features(features: object, formats: list[str]) -> pd.DataFrame:
    if "aslib" not in formats:
        raise InputError("features are only for the ASlib export: add --format aslib")
    is_frame = isinstance(features, pd.DataFrame)
    return read_features(features if is_frame else checked("features", features, Path))
