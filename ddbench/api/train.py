"""`ddbench.train`: the classifiers with which portfolio and hybrid choose between ILP and DD."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Unpack

from ddbench.api.arguments import positive_seconds, result_sources, spec_of
from ddbench.api.keywords import takes
from ddbench.api.options import PathLike, TrainOptions
from ddbench.core import defaults
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.options import require_range
from ddbench.core.outputs import Output
from ddbench.instances.given import sources_by_hash
from ddbench.instances.known import review
from ddbench.instances.options import reading_options
from ddbench.ml.measurement_file import FILE_NAME, measurements_text, read_measurements
from ddbench.ml.measurements import Measurement, distinct, measure, pairs_among
from ddbench.ml.training import TrainedTask, learn, model_files
from ddbench.records.versions import named_by_version
from ddbench.report.analysis.sources import Source, read_sources
from ddbench.report.content.tables.training import training_tables
from ddbench.report.render.earlier import is_training_file
from ddbench.report.render.folder import training_files
from ddbench.report.render.views import TableView, Views


class Training:
    """Trained classifiers and their scores. It displays its tables in a notebook, and prints them.

    Attributes:
        tables: The tables by name: "classes", "table1" to "table5", "selection" and "families".
            Each displays itself, and has the methods `to_frame`, `to_markdown` and `to_latex`.
    """

    def __init__(self, rows: list[Measurement], tasks: list[TrainedTask]) -> None:
        self._rows, self._tasks, self._tables = rows, tasks, training_tables(rows, tasks)
        self.tables = Views({table.name: TableView(table) for table in self._tables}, {})

    def write(self, out: PathLike, *, force: bool = False) -> None:
        """Write the model folder `out`, which a solver can then use, as in "hybrid:model=OUT".

        With `force`, it replaces even files that are not those of a training as ddbench wrote it.
        """
        model, tables = model_files(self._tasks), training_files(self._tables)
        _output(out, force).write({FILE_NAME: measurements_text(self._rows), **model, **tables})

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.tables.values()))

    def _repr_html_(self) -> str:
        return self.tables._repr_html_()


@takes(TrainOptions)
def train(
    results: Any, *, out: PathLike | None = None, **options: Unpack[TrainOptions]
) -> Training:
    """Train the classifiers of `portfolio` and `hybrid` on runs of `ilp` and `dd`, and test them.

    Args:
        results: A result folder, a record file, a DataFrame from `run` or `load_results`, or a
            list of these, with runs of both solvers on at least 20 graphs. It may instead be the
            measurements.csv of an earlier training, which needs no graphs.
        out: A folder to write the model, its tables and report.md to. Without it, nothing is
            written until you call `write` on the result.

    Returns:
        The training, whose dict `tables` holds the paper's Tables 1 to 5 and three more. In a
        notebook it displays them.
    """
    sources, force = result_sources(results), options["force"]
    seed, factor, threshold = options["seed"], options["factor"], options["threshold"]
    if out is not None:
        _output(out, force).check_names([FILE_NAME, *model_files([]), *training_files([])])
    require_range("seed (--seed)", seed, 0, 2**32 - 1)
    require_range("factor (--factor)", 1 if factor is None else factor, 1)
    if threshold is not None:
        positive_seconds("threshold", threshold)
    rows = _measurements(sources, options)
    training = Training(rows, learn(rows, factor, threshold, seed))
    if out is not None:
        training.write(out, force=force)
    return training


def _output(out: object, force: bool) -> Output:
    folder = checked("out", out, Path)
    return Output("a training", folder, is_training_file, checked("force", force, bool))


def _measurements(sources: list[Source], options: Any) -> list[Measurement]:
    paths, graphs = [path for path in sources if isinstance(path, Path)], options["graphs"]
    ilp, dd = (options[key] and spec_of(key, options[key]) for key in ("ilp", "dd"))
    if files := [path for path in paths if path.suffix.lower() == ".csv"]:
        if len(files) < len(sources) or ilp or dd or graphs is not None:
            advice = "give it without result folders, --graphs, --ilp or --dd"
            raise InputError(f"{files[0]} already holds features and times; {advice}")
        return distinct([row for file in files for row in read_measurements(file)])
    pairs = pairs_among(review(named_by_version(read_sources(sources))).results, ilp, dd)
    if graphs is None:  # an experiment file generates its graphs inside the result folder
        inside = [path / "instances" for path in paths]
        graphs = [*filter(Path.is_dir, inside)] or [*filter(Path.is_dir, [defaults.GRAPHS])] or None
    runs, reading = [own[0] for own, _ in pairs], reading_options({**options, "weighted": False})
    found = {} if graphs is None else sources_by_hash(runs, graphs, reading)
    return measure(pairs, {digest: source.data for digest, source in found.items()})
