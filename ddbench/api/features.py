"""`ddbench.features`: the paper's 17 features of a graph."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Unpack

import pandas as pd

from ddbench.api.keywords import takes
from ddbench.api.options import OutputOptions, PathLike
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.outputs import Output
from ddbench.core.progress import progress
from ddbench.instances.given import as_sources, is_one_graph
from ddbench.instances.options import reading_options
from ddbench.ml.features import FEATURES, compute_features
from ddbench.problems import INDEPENDENT_SET
from ddbench.report.render.csv import frame_to_csv
from ddbench.report.render.earlier import is_feature_table


@takes(OutputOptions)
def features(
    graph: Any, *, out: PathLike | None = None, **options: Unpack[OutputOptions]
) -> dict[str, float] | pd.DataFrame:
    """Compute the paper's 17 features, such as the density and the transitivity.

    They are those of the graph whose independent sets answer the problem, as a solver gets it.

    Args:
        graph: One graph (a ddbench, networkx or igraph graph, an adjacency matrix or a file), or
            several (a folder, an archive, a list, a dict by name, or what `generate` returns).
        out: A CSV file to write the features to, with a row for each graph.

    Returns:
        For one graph, a dict from the name of each feature to its value. For several, a DataFrame
        with a row for each graph, the graph's name in the column `instance`, and a column for
        each feature. A folder or a list gives a DataFrame even if it holds only one graph.
    """
    file = checked("out", out, Path | None)
    if options["weighted"] is None and options["weights"] is None:
        options["weighted"] = False  # no feature depends on weights, so a flaw in them is harmless
    sources = as_sources(graph, reading_options(options))
    if file is not None:
        paths = [source.path for source in sources if source.path and source.path.exists()]
        if file.exists() and any(map(file.samefile, paths)):  # nobody means this, even with --force
            raise InputError(f"{file} is one of the graphs: choose another --out")
        output = Output("a table of features", file.parent, is_feature_table, options["force"])
        output.check_names([file.name])
    rows = []
    with progress("features", len(sources)) as advance:
        for source in sources:
            data = source.data().with_weights(None)
            try:
                rows.append(compute_features(source.problem.formulate(data, INDEPENDENT_SET).data))
            except InputError as error:
                raise InputError(f"{source.path or source.name}: {error}") from None
            advance()
    table = pd.DataFrame(rows, [x.name for x in sources], FEATURES).reset_index(names="instance")
    if file is not None:
        output.write({file.name: frame_to_csv(table)})
    return rows[0] if len(rows) == 1 and is_one_graph(graph) else table
