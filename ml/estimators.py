"""The scikit-learn and XGBoost models that are fitted, and their translation into plain arrays."""

from __future__ import annotations

import functools
import json
import logging
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.ensemble import RandomForestClassifier
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from ddbench.ml.model import Classifier
from ddbench.ml.predictors import LEAF, Floats, Indices, Svm, Trees
from ddbench.ml.tasks import Kind

logger = logging.getLogger(__name__)

Grids = dict[Kind, dict[str, list[Any]]]
_Tree = tuple[Indices, Floats, Indices, Indices]  # feature, value, left, right

GRIDS: Grids = {
    "svm": {"C": [1, 10, 100, 1000], "gamma": [0.003, 0.01, 0.03, 0.1, 0.3]},
    "forest": {"n_estimators": [100], "max_features": [4, 8], "min_samples_leaf": [1, 3]},
    "xgboost": {"n_estimators": [50, 200], "max_depth": [3, 6], "learning_rate": [0.1]},
}


def can_fit(kind: Kind) -> bool:
    return kind != "xgboost" or _xgboost() is not None


def make_pipeline(kind: Kind, seed: int) -> Any:
    """The scaler is a step of the pipeline, so each fold is scaled by its training part alone."""
    if kind == "xgboost":
        model = _xgboost().XGBClassifier(random_state=seed, n_jobs=1, base_score=0.5)
    else:
        model = SVC(kernel="rbf") if kind == "svm" else RandomForestClassifier(random_state=seed)
    return Pipeline([("scaler", StandardScaler()), ("model", model)])


def export(kind: Kind, pipeline: Any, largest_n: int) -> Classifier:
    """A classifier that predicts what the fitted pipeline does, without its libraries."""
    scaler, model = pipeline["scaler"], pipeline["model"]
    predictor: Svm | Trees
    if kind == "svm":
        offset = float(model.intercept_[0])
        predictor = Svm(model.support_vectors_, model.dual_coef_[0], float(model.gamma), offset)
    else:
        predictor = _join(list(_forest(model) if kind == "forest" else _boosted(model)))
    return Classifier(predictor, scaler.mean_, scaler.scale_, largest_n)


@functools.cache
def _xgboost() -> Any:
    """The module, or None after one warning. Either xgboost or xgboost-cpu may provide it."""
    try:
        import xgboost
    except ModuleNotFoundError:
        package = "xgboost-cpu" if sys.platform == "linux" else "xgboost"
        reason = f"is not installed; to add it, run pip install {package}"
    except (ImportError, OSError, ValueError) as error:  # as on a Mac that lacks OpenMP
        reason = f"cannot be loaded: {' '.join(str(error).split())}"
    else:
        return xgboost
    logger.warning("training only the SVM and the random forest, because XGBoost %s", reason)
    return None


def _forest(model: Any) -> Iterator[_Tree]:
    for tree in (estimator.tree_ for estimator in model.estimators_):
        leaf = tree.children_left == -1
        vote = tree.value[:, 0, 1] - tree.value[:, 0, 0]
        value = np.where(leaf, vote, tree.threshold)
        yield np.where(leaf, LEAF, tree.feature), value, tree.children_left, tree.children_right


def _boosted(model: Any) -> Iterator[_Tree]:
    learner = json.loads(model.get_booster().save_raw("json"))["learner"]
    for tree in learner["gradient_booster"]["model"]["trees"]:
        left, right = np.array(tree["left_children"]), np.array(tree["right_children"])
        leaf = left == -1
        stored = np.array(tree["split_conditions"], dtype=np.float32)
        # XGBoost goes left if x < threshold, and our trees if x <= value, so step one float down.
        value = np.where(leaf, stored, np.nextafter(stored, np.float32(-np.inf))).astype(float)
        yield np.where(leaf, LEAF, tree["split_indices"]), value, left, right


def _join(trees: list[_Tree]) -> Trees:
    sizes = [len(tree[0]) for tree in trees]
    roots = np.cumsum([0, *sizes[:-1]])
    feature, value, left, right = map(np.concatenate, zip(*trees, strict=True))
    shift = np.where(feature == LEAF, 0, np.repeat(roots, sizes))
    return Trees(roots, feature, value, left + shift, right + shift)
