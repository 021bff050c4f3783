"""The outcome of training on one task, and its files. This needs no learning library."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, get_args

import numpy as np

from ddbench.ml.labels import Labels
from ddbench.ml.model import Classifier, classifier_name, classifier_text
from ddbench.ml.predictors import Flags, Indices
from ddbench.ml.tasks import TASKS, Kind

DUMMY = "dummy"
MODEL_FILES = [classifier_name(task, kind) for task in TASKS.values() for kind in get_args(Kind)]


@dataclass(frozen=True)
class TrainedTask:
    """The classifiers of one task, and their predictions for graphs that they did not see.

    If a class was too rare to learn, the classifiers are constant and there are no predictions.
    """

    labels: Labels
    classifiers: dict[Kind, Classifier]
    parameters: dict[Kind, dict[str, Any]] = field(default_factory=dict)
    importances: dict[str, float] = field(default_factory=dict)  # the forest's, largest first
    test: Indices = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    # Each model's predictions: for the test rows, and for every row when its family is left out.
    predicted: dict[str, Flags] = field(default_factory=dict)
    unseen: dict[str, Flags] = field(default_factory=dict)


def model_files(tasks: Sequence[TrainedTask], seed: int) -> dict[str, str | None]:
    """A classifier that was not trained is None, since an earlier one must not stay in use."""
    files: dict[str, str | None] = dict.fromkeys(MODEL_FILES)
    for trained in tasks:
        task = trained.labels.task
        for kind, classifier in trained.classifiers.items():
            training = {
                "rule": trained.labels.rule,
                "classes": trained.labels.sizes,
                "seed": seed,
                "parameters": trained.parameters.get(kind, {}),
            }
            files[classifier_name(task, kind)] = classifier_text(task, classifier, training)
    return files
