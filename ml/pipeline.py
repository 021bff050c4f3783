"""The steps of a training: from run records to pairs of runs, measurements and classifiers."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.options import require_range
from ddbench.core.progress import progress
from ddbench.ml import measurements
from ddbench.ml.features import warm_up
from ddbench.ml.labels import label_tasks, require_two_classes
from ddbench.ml.measurements import Measurement, Pair
from ddbench.ml.trained import TrainedTask
from ddbench.problems import INDEPENDENT_SET, problem_named
from ddbench.records.result import Result


@dataclass(frozen=True)
class TrainingSettings:
    factor: float | None
    threshold: float | None
    seed: int

    def __post_init__(self) -> None:
        require_range("seed (--seed)", self.seed, 0, 2**32 - 1)
        if self.factor is not None and not 1 <= self.factor < math.inf:
            wanted = "a number of at least 1"
            raise InputError(f"factor (--factor) must be {wanted}, not {self.factor:g}")
        if self.threshold is not None and not 0 < self.threshold < math.inf:
            wanted = "a positive number of seconds"
            raise InputError(f"threshold (--threshold) must be {wanted}, not {self.threshold:g}")


def pairs_among(every: list[Result], specs: Mapping[str, str | None]) -> list[Pair]:
    """`specs` has the chosen spec, or None, for "ilp" and then for "dd"."""
    runs = measurements.sequential(measurements.unweighted(every))
    chosen = (measurements.choose_spec(runs, name, spec) for name, spec in specs.items())
    pairs = measurements.pair_runs(runs, *chosen)
    measurements.require_enough(len(pairs))
    return pairs


def measure(pairs: list[Pair], loaders: Mapping[str, Callable[[], Graph]]) -> list[Measurement]:
    """`loaders` gives each graph by its hash. Features are of the graph that the solvers got."""
    if missing := [p.first.instance for p in pairs if p.first.instance_hash not in loaders]:
        raise InputError(
            f"training needs the graphs to compute their features, and {len(missing)} of the "
            f"{len(pairs)} that were run were not found (such as {', '.join(missing[:3])}); "
            "give them with graphs (--graphs)"
        )
    warm_up()
    rows = []
    with progress("features", len(pairs)) as advance:
        for pair in pairs:
            problem, graph = problem_named(pair.first.problem), loaders[pair.first.instance_hash]()
            rows.append(pair.measure(problem.formulate(graph, INDEPENDENT_SET).data))
            advance()
    return rows


def learn(rows: list[Measurement], settings: TrainingSettings) -> list[TrainedTask]:
    measurements.require_enough(len(rows))
    measurements.warn_of_fallbacks(rows)
    tasks = label_tasks(rows, settings.factor, settings.threshold)
    require_two_classes(tasks)

    from ddbench.ml.training import train_task  # scikit-learn is slow to import

    trained = []
    with progress("tasks trained", len(tasks)) as advance:
        for labels in tasks:
            trained.append(train_task(rows, labels, settings.seed))
            advance()
    return trained
