"""`ddbench.train`: the classifiers with which portfolio and hybrid choose between ILP and DD."""

from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ddbench.api import arguments
from ddbench.api.arguments import Source, with_flag
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.interface import Solver
from ddbench.core.options import require_range
from ddbench.core.outputs import Output
from ddbench.core.progress import progress
from ddbench.instances.given import as_sources
from ddbench.instances.known import review
from ddbench.instances.options import ReadingOptions, reading_options
from ddbench.instances.sources import InstanceSource
from ddbench.ml import measurements
from ddbench.ml.features import warm_up
from ddbench.ml.labels import label_tasks, require_two_classes
from ddbench.ml.measurement_file import FILE_NAME, measurements_text, read_measurements
from ddbench.ml.measurements import Measurement, Pair
from ddbench.ml.trained import MODEL_FILES, TrainedTask, model_files
from ddbench.problems import INDEPENDENT_SET, problem_named
from ddbench.records.result import Result
from ddbench.records.versions import named_by_version
from ddbench.report.content.tables.training import training_tables
from ddbench.report.render.earlier import is_training_file
from ddbench.report.render.folder import training_files
from ddbench.report.render.notebook import TableView, Views

_GENERATED = Path("instances/generated")


class Training:
    """Trained classifiers and their scores. It displays its tables in a notebook, and prints them.

    Attributes:
        tables: The tables by name: "classes", "table1" to "table5", "selection" and "families".
            Each displays itself, and has the methods `to_frame`, `to_markdown` and `to_latex`.
    """

    def __init__(self, rows: list[Measurement], tasks: list[TrainedTask], seed: int) -> None:
        self._rows, self._tasks, self._seed = rows, tasks, seed
        self._tables = training_tables(rows, tasks)
        self.tables = Views({table.name: TableView(table) for table in self._tables}, {})

    def write(self, out: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the model folder `out`, which a solver can then use, as in "hybrid:model=OUT".

        With `force`, it replaces even files that are not those of a training as ddbench wrote it.
        """
        model, tables = model_files(self._tasks, self._seed), training_files(self._tables)
        _output(out, force).write({FILE_NAME: measurements_text(self._rows), **model, **tables})

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.tables.values()))

    def _repr_html_(self) -> str:
        return "".join(table._repr_html_() for table in self.tables.values())


def train(
    results: Any,
    *,
    out: str | os.PathLike[str] | None = None,
    graphs: Any = None,
    format: str | None = None,
    no_edge: float | None = None,
    keep_na: bool = False,
    ilp: str | Solver | None = None,
    dd: str | Solver | None = None,
    factor: float | None = None,
    threshold: float | None = None,
    seed: int = 0,
    force: bool = False,
) -> Training:
    """Train the classifiers of `portfolio` and `hybrid` on runs of `ilp` and `dd`, and test them.

    Args:
        results: A result folder, a record file, a DataFrame from `run` or `load_results`, or a
            list of these, with runs of both solvers on at least 20 graphs. It may instead be the
            measurements.csv of an earlier training, which needs no graphs.
        out: A folder to write the model, its tables and report.md to. Without it, nothing is
            written until you call `write` on the result.
        graphs: The graphs that were run, in any form that `run` takes. They are matched to the
            runs by their hash. The default is the folder `instances` inside the result folder,
            or else `instances/generated`.
        format, no_edge, keep_na: How to read the graph files, as for `read_graph`.
        ilp: The ILP solver to learn from, if the runs have several.
        dd: The DD solver to learn from, if the runs have several.
        factor: The task ILP/NO-ILP answers ILP if that is this many times faster than DD. The
            default is chosen from the times.
        threshold: A graph is easy if the ILP takes at most this many seconds. The default is the
            median time.
        seed: The seed of the split into training and test graphs, of the folds and of the models.
        force: Replace even files in `out` that are not those of a training as ddbench wrote it.

    Returns:
        The training, whose dict `tables` holds the paper's Tables 1 to 5 and three more. In a
        notebook it displays them.
    """
    sources = arguments.result_sources(results)
    if out is not None:
        _output(out, force).check_names([FILE_NAME, *MODEL_FILES, *training_files([])])
    seed = checked(with_flag("seed"), seed, int)
    require_range(with_flag("seed"), seed, 0, 2**32 - 1)
    factor = checked(with_flag("factor"), factor, float | None)
    if factor is not None and not 1 <= factor < math.inf:
        raise InputError(f"{with_flag('factor')} must be a number of at least 1, not {factor:g}")
    if threshold is not None:
        threshold = arguments.positive_seconds("threshold", threshold)

    files = [path for path in sources if isinstance(path, Path) and path.suffix.lower() == ".csv"]
    if not files:
        rows = _measure(
            _pairs(sources, ilp, dd),
            _default(sources) if graphs is None else graphs,
            reading_options(format, no_edge, keep_na, weighted=False),
        )
    elif len(files) < len(sources) or any(given is not None for given in (graphs, ilp, dd)):
        raise InputError(
            f"{files[0]} already holds features and times; "
            "give it without result folders, --graphs, --ilp or --dd"
        )
    else:
        rows = measurements.distinct([row for file in files for row in read_measurements(file)])
    training = Training(rows, _learn(rows, factor, threshold, seed), seed)
    if out is not None:
        training.write(out, force=force)
    return training


def _output(out: object, force: bool) -> Output:
    folder = checked("out", out, Path)
    return Output("a training", folder, is_training_file, checked("force", force, bool))


def _pairs(sources: list[Source], ilp: object, dd: object) -> list[Pair]:
    wanted = {"ilp": ilp, "dd": dd}
    specs = {k: None if v is None else arguments.spec_of(k, v) for k, v in wanted.items()}
    every = review(named_by_version(arguments.read_sources(sources))).results
    runs = measurements.sequential(measurements.unweighted(every))
    chosen = (measurements.choose_spec(runs, name, spec) for name, spec in specs.items())
    pairs = measurements.pair_runs(runs, *chosen)
    measurements.require_enough(len(pairs))
    return pairs


def _default(sources: list[Source]) -> list[Path] | None:
    """The folders in which to look for the graphs if none were given."""
    # An experiment file generates its graphs inside the result folder.
    inside = [path / "instances" for path in sources if isinstance(path, Path)]
    return list(filter(Path.is_dir, inside)) or ([_GENERATED] if _GENERATED.is_dir() else None)


def _measure(pairs: list[Pair], graphs: Any, reading: ReadingOptions) -> list[Measurement]:
    found = _by_hash(pairs, graphs, reading)
    warm_up()
    rows = []
    with progress("features", len(pairs)) as advance:
        for pair in pairs:
            rows.append(pair.measure(_set_graph(pair.first, found[pair.first.instance_hash])))
            advance()
    return rows


def _set_graph(run: Result, source: InstanceSource) -> Graph:
    """The graph that the solvers got."""
    graph: Graph = problem_named(run.problem).formulate(source.load().data, INDEPENDENT_SET).data
    return graph


def _by_hash(pairs: list[Pair], graphs: Any, reading: ReadingOptions) -> dict[str, InstanceSource]:
    """Records hold no paths, so graphs are matched by hash, whatever they are now called."""
    graphs = list(graphs) if isinstance(graphs, Iterator) else graphs  # it may be read twice
    found: dict[str, InstanceSource] = {}
    for complement in () if graphs is None else {pair.first.complement for pair in pairs}:
        sources = as_sources(graphs, dataclasses.replace(reading, complement=complement))
        found |= {source.hash: source for source in sources}
    if missing := [pair.first.instance for pair in pairs if pair.first.instance_hash not in found]:
        raise InputError(
            f"training needs the graphs to compute their features, and {len(missing)} of the "
            f"{len(pairs)} that were run were not found (such as {', '.join(missing[:3])}); "
            f"give them with {with_flag('graphs')}"
        )
    return found


def _learn(
    rows: list[Measurement], factor: float | None, threshold: float | None, seed: int
) -> list[TrainedTask]:
    measurements.require_enough(len(rows))
    measurements.warn_of_fallbacks(rows)
    tasks = label_tasks(rows, factor, threshold)
    require_two_classes(tasks)

    from ddbench.ml.training import train_task  # scikit-learn is slow to import

    trained = []
    with progress("tasks trained", len(tasks)) as advance:
        for labels in tasks:
            trained.append(train_task(rows, labels, seed))
            advance()
    return trained
