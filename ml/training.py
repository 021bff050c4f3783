"""The paper's learning experiment: split, standardise, search a grid, and test."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, get_args

import numpy as np
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.model_selection import GridSearchCV, StratifiedKFold, train_test_split

from ddbench.core.progress import progress
from ddbench.ml.estimators import GRIDS, Grids, can_fit, export, make_pipeline
from ddbench.ml.features import FEATURES
from ddbench.ml.labels import MIN_CLASS, Labels, label_tasks, require_two_classes
from ddbench.ml.measurements import Measurement, require_enough
from ddbench.ml.model import Classifier, classifier_name, classifier_text
from ddbench.ml.predictors import Flags, Floats
from ddbench.ml.tasks import TASKS, Kind

logger = logging.getLogger(__name__)

FOLDS = 5
TEST_SHARE = 0.25
DUMMY = "dummy"


@dataclass
class TrainedTask:
    """The classifiers of one task, and their predictions for graphs that they did not see.

    If a class was too rare to learn, the classifiers are constant and there are no predictions.
    """

    labels: Labels
    seed: int
    classifiers: dict[Kind, Classifier] = field(default_factory=dict)
    parameters: dict[Kind, dict[str, Any]] = field(default_factory=dict)
    importances: dict[str, float] = field(default_factory=dict)  # the forest's, largest first
    test: list[int] = field(default_factory=list)
    # Each model's predictions: for the test rows, and for every row when its family is left out.
    predicted: dict[str, Flags] = field(default_factory=dict)
    unseen: dict[str, Flags] = field(default_factory=dict)


def learn(
    rows: list[Measurement], factor: float | None, threshold: float | None, seed: int
) -> list[TrainedTask]:
    require_enough(len(rows))
    tasks, trained = label_tasks(rows, factor, threshold), []
    require_two_classes(tasks)
    with progress("tasks trained", len(tasks)) as advance:
        for labels in tasks:
            trained.append(train_task(rows, labels, seed))
            advance()
    return trained


def train_task(
    rows: Sequence[Measurement], labels: Labels, seed: int = 0, grids: Grids = GRIDS
) -> TrainedTask:
    """Fit every kind of classifier on 75% of the rows, and predict the rest."""
    features, truth = np.array([row.features for row in rows], dtype=float), labels.positive
    sizes = features[:, FEATURES.index("n")]
    if labels.rarest < MIN_CLASS:
        majority = bool(truth.mean() > 0.5)
        logger.warning(
            f"{labels.sizes}: learning needs {MIN_CLASS} graphs in each class, so this classifier "
            f"always answers {labels.task.label(majority)}; add graphs of other sizes and densities"
        )
        constant = Classifier.constant(majority, int(sizes.max()))
        return TrainedTask(labels, seed, dict.fromkeys(get_args(Kind), constant))
    every = list(range(len(rows)))
    train, test = train_test_split(every, test_size=TEST_SHARE, stratify=truth, random_state=seed)
    known = features[train], truth[train].astype(int)
    trained = TrainedTask(labels, seed, test=test)
    models = {DUMMY: DummyClassifier(strategy="stratified", random_state=seed).fit(*known)}
    folds = StratifiedKFold(FOLDS, shuffle=True, random_state=seed)
    for kind in filter(can_fit, grids):
        grid = {f"model__{name}": values for name, values in grids[kind].items()}
        # Scored by F1, because with a rare class accuracy would favour never predicting it.
        pipeline = make_pipeline(kind, seed)
        search = GridSearchCV(pipeline, grid, scoring="f1", cv=folds, error_score="raise")
        models[kind], best = search.fit(*known).best_estimator_, search.best_params_
        trained.classifiers[kind] = export(kind, models[kind], int(sizes[train].max()))
        trained.parameters[kind] = {key.removeprefix("model__"): best[key] for key in best}
    families = np.array([row.family for row in rows])
    for name, model in models.items():
        trained.predicted[name] = model.predict(features[test]) == 1
        if len(set(families)) > 1:
            trained.unseen[name] = _leave_families_out(model, features, truth, families)
    importances = zip(FEATURES, models["forest"]["model"].feature_importances_, strict=True)
    trained.importances = dict(sorted(importances, key=lambda item: -item[1]))
    return trained


def model_files(tasks: Sequence[TrainedTask]) -> dict[str, str | None]:
    """A classifier that was not trained is None, since an earlier one must not stay in use."""
    names = (classifier_name(task, kind) for task in TASKS.values() for kind in get_args(Kind))
    files: dict[str, str | None] = dict.fromkeys(names)
    for trained in tasks:
        task = trained.labels.task
        about = {"rule": trained.labels.rule, "classes": trained.labels.sizes, "seed": trained.seed}
        for kind, classifier in trained.classifiers.items():
            training = about | {"parameters": trained.parameters.get(kind, {})}
            files[classifier_name(task, kind)] = classifier_text(task, classifier, training)
    return files


def _leave_families_out(model: Any, features: Floats, truth: Flags, families: Any) -> Flags:
    """Predict each family by the model fitted again, with its parameters, on all the others."""
    predicted = np.empty_like(truth)
    for family in np.unique(families):
        out = families == family
        if len(set(truth[~out])) == 1:
            predicted[out] = truth[~out][0]
        else:
            refitted = clone(model).fit(features[~out], truth[~out].astype(int))
            # Predicting all rows keeps the seeded dummy from repeating its draws in each family.
            predicted[out] = refitted.predict(features)[out] == 1
    return predicted
