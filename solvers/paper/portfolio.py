"""The decision at the root, and the portfolio of the paper's Section 4.1, which makes no other."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import numpy as np

from ddbench.core.clock import cpu_seconds
from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.core.options import option
from ddbench.ml import features
from ddbench.ml.model import SHIPPED, Classifier, read_classifier
from ddbench.ml.predictors import Constant
from ddbench.ml.tasks import ILP_DD, TASKS, Kind
from ddbench.solvers.engines.diagram.search import BranchAndBound
from ddbench.solvers.opening import with_opening
from ddbench.solvers.paper.dd import Dd
from ddbench.solvers.paper.ilp import Backend, Ilp

# Past this multiple of the largest training graph, features are slow and predictions are guesses.
SIZE_MARGIN = 2
FALLBACK_DENSITY = 0.1


@dataclass(frozen=True)
class Portfolio(Dd):
    """The paper's portfolio: a classifier picks ilp or dd, once, for the whole graph."""

    name: ClassVar[str] = "portfolio"

    model: str | None = option(None, "A folder from `ddbench train`; else the shipped model.")
    learner: Kind = option(ILP_DD.kind, "Which of the model's ILP/DD classifiers decides.")
    backend: Backend = option("highs", "The MIP solver.")

    @property
    def _ilp(self) -> Ilp:
        return Ilp(backend=self.backend)

    def check_available(self) -> None:
        _classifier(ILP_DD.name, self.model, self.learner)
        self._ilp.check_available()

    def check_graph(self, graph: Graph) -> None:
        super().check_graph(graph)
        self._ilp.check_graph(graph)

    def warm_up(self, graph: Graph) -> None:
        super().warm_up(graph)
        self._ilp.warm_up(graph)
        load_classifier(ILP_DD.name, self.model, self.learner)

    def versions(self) -> dict[str, str]:
        model = model_versions(ILP_DD.name, self.model, self.learner)
        return super().versions() | self._ilp.versions() | model

    @with_opening
    def solve(self, graph: Graph, run: Run) -> None:
        if root_class(graph, run, ILP_DD.name, self.model, self.learner) == ILP_DD.positive:
            self._ilp.attempt(graph, run)
            if run.finished or "ilp_stopped" not in run.stats:
                return
        BranchAndBound(graph, run, self._strategy(run)).finish()


def load_classifier(task: str, model: str | None, kind: Kind | None = None) -> Classifier:
    """Read and check a classifier, and import what its features need. Call it off the clock."""
    classifier = _classifier(task, model, kind)
    if not isinstance(classifier.predictor, Constant):
        features.warm_up()
    return classifier


def model_versions(task: str, model: str | None, kind: Kind | None = None) -> dict[str, str]:
    """For `Solver.versions`: a digest of the classifier, since a folder can be trained again."""
    return {f"classifier_{task}": _classifier(task, model, kind).digest}


def root_class(
    graph: Graph, run: Run, task: str, model: str | None, kind: Kind | None = None
) -> str:
    """The class of the whole graph in this task. `run.stats` says how it was reached.

    The classifiers know no weights, so a weighted graph gets the class of its edges.
    """
    started = cpu_seconds()
    if graph.weighted:
        run.stats["root_weights"] = "ignored"
    classifier = _classifier(task, model, kind)
    if graph.n > SIZE_MARGIN * classifier.largest_n:
        run.stats["root_fallback"] = "density"
        positive = graph.density <= FALLBACK_DENSITY
    elif isinstance(classifier.predictor, Constant):
        run.stats["root_fallback"] = "constant"
        positive = classifier.predictor.positive
    else:
        row = list(features.compute_features(graph).values())
        positive = bool(classifier.predict(np.array([row], dtype=float))[0])
    label = run.stats["root_class"] = TASKS[task].label(positive)
    run.stats["root_time"] = round(cpu_seconds() - started, 6)
    return label


def _classifier(task: str, model: str | None, kind: Kind | None) -> Classifier:
    folder = SHIPPED if model is None else Path(model).expanduser()
    return read_classifier(folder, TASKS[task], kind or TASKS[task].kind)
