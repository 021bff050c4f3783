"""From run records to a comparison for each problem, with and without weights."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import pandas as pd

from ddbench.core.checks import checked_list
from ddbench.core.errors import InputError
from ddbench.generators.folder import known_optima
from ddbench.instances.catalogue import identify
from ddbench.instances.known import MANIFEST, Known, KnownValues, Review, review, subject_of
from ddbench.instances.known_file import KnownRow, match_known
from ddbench.instances.sketches import read_sketches
from ddbench.problems import INDEPENDENT_SET
from ddbench.records.result import Result
from ddbench.records.versions import named_by_version
from ddbench.report.analysis.comparison import Comparison, Scoring
from ddbench.report.analysis.heuristics import solver_kinds
from ddbench.report.analysis.names import SolverNames, require_known
from ddbench.report.analysis.runs import best_known, run_frame
from ddbench.report.analysis.sources import Source, read_sources
from ddbench.report.analysis.space import located


class Selection(NamedTuple):
    """Which runs are reported, and what their solvers are and are called."""

    problem: str | None
    weighted: bool | None
    groups: Sequence[str] | None
    names: Sequence[str | tuple[str, str]]  # each is "SPEC=TEXT", or a spec and a text
    solvers: Sequence[str]
    heuristics: Sequence[str]
    exact: Sequence[str]


def compare(
    sources: list[Source],
    known: list[KnownRow],
    selection: Selection,
    settings: Scoring,
    features: pd.DataFrame | None = None,
) -> tuple[dict[str, Comparison], Review]:
    """The comparisons by their folder, which is "" for the first, and the review of all runs."""
    # No run refutes one of another problem. Within a problem, all runs are judged before any is
    # selected, so that a selection cannot hide a wrong answer, worsen a best known value, or turn
    # an exact solver into a heuristic.
    every = _of_problem(named_by_version(read_sources(sources)), selection)
    names = SolverNames(every, selection.names)
    found = review(names.renamed(every), _known_values(every, sources, known))
    runs = select(found.results, "solver", names.meant_by(selection.solvers))
    runs = select(runs, "group", selection.groups)
    kinds, best = solver_kinds(found.results), best_known(found.results, found.known)
    heuristics, exact = names.meant_by(selection.heuristics), names.meant_by(selection.exact)
    for spec in heuristics + exact:
        require_known("solver", spec, list(kinds))
        if spec in heuristics and spec in exact:
            raise InputError(f"{spec} is named both in --heuristics and in --exact: remove one")
        kinds[spec] = "exact" if spec in exact else "heuristic"
    if settings.baseline is not None:  # the oldest version that is reported
        meant, kept = names.meant_by([settings.baseline]), sorted({run.contender for run in runs})
        baseline = next((spec for spec in meant if spec in kept), meant[0])
        require_known("solver", baseline, kept)
        settings = settings._replace(baseline=baseline)
    parts = {
        place: Comparison(run_frame(own, kinds, best, settings.time_limit, names.display), settings)
        for place, own in _by_folder(runs).items()
    }
    stored = {name: own for x in _folders(sources) for name, own in read_sketches(x).items()}
    for part in parts.values():
        part.space = located([part, *parts.values()], stored, features)
    return parts, found


def select(results: list[Result], key: str, wanted: Sequence[str] | None) -> list[Result]:
    """The runs whose problem, solver or group, as `key` says, is wanted. None means all."""
    if not wanted:
        return results
    names = [getattr(result, key) or result.instance for result in results]
    for name in wanted:
        require_known(key, name, sorted(set(names)))
    return [result for result, name in zip(results, names, strict=True) if name in wanted]


def _of_problem(results: list[Result], selection: Selection) -> list[Result]:
    if not results:
        raise InputError("there are no runs to report: make some with 'ddbench run'")
    results = select(results, "problem", None if selection.problem is None else [selection.problem])
    kept = [result for result in results if selection.weighted in (None, result.weighted)]
    if not kept:
        raise InputError(f"the results hold no {'un' * (not selection.weighted)}weighted runs")
    return kept


def _by_folder(runs: Sequence[Result]) -> dict[str, list[Result]]:
    """The runs that can be compared. First comes the problem that the graphs were published for."""
    parts: dict[tuple[str, bool], list[Result]] = defaultdict(list)
    for run in runs:
        parts[run.problem, run.weighted].append(run)
    asked = {(run.problem, run.instance_hash) for run in runs}
    public = ((problem, identify(problem, digest)) for problem, digest in asked)
    published = Counter(problem for problem, graph in public if graph and graph.problem == problem)
    order = sorted(parts, key=lambda key: (-published[key[0]], key[0] != INDEPENDENT_SET, key))
    folders = {}
    for problem, weighted in order:
        # A record may call its problem anything, such as "..".
        own = "" if problem == order[0][0] else quote(problem, safe="").replace(".", "%2E") + "/"
        has_both = (problem, not weighted) in parts
        folders[own + "weighted/" * (weighted and has_both)] = parts[problem, weighted]
    return folders


def _folders(sources: list[Source]) -> list[Path]:
    """Those that the runs are stored in. A DataFrame of runs names its own."""
    places = (x.attrs.get("folder", []) if isinstance(x, pd.DataFrame) else x for x in sources)
    paths = [
        p for x in places if not isinstance(x, Result) for p in checked_list("folder", x, Path)
    ]
    return [path if path.is_dir() else path.parent for path in paths]


def _known_values(runs: list[Result], sources: list[Source], rows: list[KnownRow]) -> KnownValues:
    """The optima from manifests and then the user's values, which is how `run` trusts them.

    Records hold their manifest's optimum. Those of earlier releases do not, so it is also looked up
    in the named suites and among the graphs that were generated inside a result folder.
    """
    folders = [path / "instances" for path in sources if isinstance(path, Path) and path.is_dir()]
    optima = known_optima(*folders)
    optima |= {r.instance_id: r.optimum for r in runs if r.optimum}
    values = match_known(rows, map(subject_of, runs))
    for instance, run in {run.instance_id: run for run in runs}.items():
        public = identify(run.problem, run.instance_hash)
        if instance in optima and (public is None or public.optimum != optima[instance]):
            values[instance].insert(0, Known(optima[instance], True, MANIFEST))
    return values
