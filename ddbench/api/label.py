"""`ddbench.label`: turn graphs into a data set for learning."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

import pandas as pd

from ddbench.api.keywords import takes
from ddbench.api.options import LabelOptions, PathLike
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.outputs import Output
from ddbench.core.progress import progress
from ddbench.instances.optima import record_optima
from ddbench.ml import dataset
from ddbench.problems import GRAPH_PROBLEMS
from ddbench.records.result import Result
from ddbench.records.store import RECORD_FILE, read_results
from ddbench.report.render.csv import frame_to_csv
from ddbench.runner.experiments.plan import Plan
from ddbench.solvers.counting.labeller import Labeller

logger = logging.getLogger(__name__)


@takes(LabelOptions)
def label(graphs: Any, out: PathLike, **options: Unpack[LabelOptions]) -> pd.DataFrame:
    """Solve and count each graph in a run of its own, and write a data set of NumPy and CSV files.

    Proven optima also go into the graphs' manifests. The same call again does only what is missing.

    Args:
        graphs: Graphs in any form that `run` takes.
        out: The folder for the data set.

    Returns:
        The table of graphs.csv, with a row for each graph. docs/learning.md has its columns.
    """
    table, problems = labelled(graphs, checked("out", out, Path), options)
    for problem in problems:
        logger.warning("%s", problem)
    return table


def labelled(graphs: Any, out: Path, options: Mapping[str, Any]) -> tuple[pd.DataFrame, list[str]]:
    """The table, and lines about the graphs that it lacks because their runs failed."""
    for given in graphs if isinstance(graphs, list | tuple) else [graphs]:
        if isinstance(given, str | Path) and out.resolve().is_relative_to(Path(given).resolve()):
            raise InputError(
                f"the data set would be read as graphs; choose an --out outside {given}"
            )
    plan = Plan(
        graphs, [Labeller(), dataset.Describer()], {**options, "out": out, "retry_failed": True}
    )
    sources = plan.experiment.instances
    if any(source.problem.name not in GRAPH_PROBLEMS for source in sources):
        raise InputError("label is only for independent sets, cliques and covers")
    output = Output("a data set", out, lambda *_: False, options["force"])
    output.check_names([dataset.TABLE, *(dataset.file_of(source.id) for source in sources)])

    earlier = read_results([out]) if (out / RECORD_FILE).exists() else []
    runs, features = _best_runs(earlier), _features(earlier)
    done = {key for key in features if key in runs and "count" in runs[key].stats}
    plan.experiment.instances = [source for source in sources if source.id not in done]
    plan.experiment.challenged = set()  # the challenge would be the labeller's own search again
    stored = [*earlier, *plan.execute()]
    runs, features = _best_runs(stored), _features(stored)
    answered = [(source, runs[source.id]) for source in sources if source.id in runs]
    record_optima((source, run.objective) for source, run in answered if "proven" in run.stats)

    rows, files = [], dict[str, str | bytes]()
    with progress("Writing", len(answered)) as advance:
        for source, run in answered:
            found = features.get(source.id, {})
            row, files[dataset.file_of(source.id)] = dataset.example(source.load(), run, found)
            rows.append(row)
            advance()
    table = pd.DataFrame(rows, columns=dataset.COLUMNS, dtype=object)
    output.write(files | {dataset.TABLE: frame_to_csv(table.map(dataset.in_full))})
    typed = table.drop(columns="count").infer_objects()  # no NumPy type holds every count
    return typed.join(table["count"])[table.columns], plan.problems("the same command")


def _features(runs: list[Result]) -> dict[str, Mapping[str, Any]]:
    return {r.instance_id: r.stats for r in runs if r.solver == dataset.Describer.name and r.stats}


def _best_runs(runs: list[Result]) -> dict[str, Result]:
    """By instance. Runs under several limits may be stored, and none of them is wasted."""
    usable = [r for r in runs if r.solver == Labeller.name and r.status not in ("error", "wrong")]
    usable.sort(key=lambda run: ("count" in run.stats, -abs(run.bound - run.objective)))
    return {run.instance_id: run for run in usable}
