"""The scikit-learn and XGBoost side: what is fitted, and its translation into plain arrays."""

from __future__ import annotations

import json
from typing import Any

import numpy as np
from sklearn.ensemble import RandomForestClassifier
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from xgboost import XGBClassifier

from ddbench.ml.model import Classifier
from ddbench.ml.predictors import LEAF, Floats, Indices, Svm, Trees
from ddbench.ml.tasks import Kind

Grids = dict[Kind, dict[str, list[Any]]]
_Tree = tuple[Indices, Floats, Indices, Indices]  # feature, value, left, right

GRIDS: Grids = {
    "svm": {"C": [1, 10, 100, 1000], "gamma": [0.003, 0.01, 0.03, 0.1, 0.3]},
    "forest": {"n_estimators": [100], "max_features": [4, 8], "min_samples_leaf": [1, 3]},
    "xgboost": {"n_estimators": [50, 200], "max_depth": [3, 6], "learning_rate": [0.1]},
}


def make_pipeline(kind: Kind, seed: int) -> Any:
    """The scaler is inside, so each fold standardises by its own training part alone."""
    estimators = {
        "svm": SVC(kernel="rbf"),
        "forest": RandomForestClassifier(random_state=seed),
        "xgboost": XGBClassifier(random_state=seed, n_jobs=1, base_score=0.5),
    }
    return Pipeline([("scaler", StandardScaler()), ("model", estimators[kind])])


def export(kind: Kind, pipeline: Any, largest_n: int) -> Classifier:
    """A classifier that predicts what the fitted pipeline does, without its libraries."""
    scaler, model = pipeline["scaler"], pipeline["model"]
    predictor = _svm(model) if kind == "svm" else (_forest if kind == "forest" else _boosted)(model)
    return Classifier(predictor, scaler.mean_, scaler.scale_, largest_n)


def _svm(model: Any) -> Svm:
    offset = float(model.intercept_[0])
    return Svm(model.support_vectors_, model.dual_coef_[0], float(model.gamma), offset)


def _forest(model: Any) -> Trees:
    trees = []
    for tree in (estimator.tree_ for estimator in model.estimators_):
        leaf = tree.children_left == -1
        vote = tree.value[:, 0, 1] - tree.value[:, 0, 0]
        value = np.where(leaf, vote, tree.threshold)
        feature = np.where(leaf, LEAF, tree.feature)
        trees.append((feature, value, tree.children_left, tree.children_right))
    return _join(trees)


def _boosted(model: Any) -> Trees:
    learner = json.loads(model.get_booster().save_raw("json"))["learner"]
    trees = []
    for tree in learner["gradient_booster"]["model"]["trees"]:
        left, right = np.array(tree["left_children"]), np.array(tree["right_children"])
        leaf = left == -1
        stored = np.array(tree["split_conditions"], dtype=np.float32)
        # XGBoost goes left strictly below its threshold, which is at most the number before it.
        value = np.where(leaf, stored, np.nextafter(stored, np.float32(-np.inf))).astype(float)
        trees.append((np.where(leaf, LEAF, tree["split_indices"]), value, left, right))
    return _join(trees)


def _join(trees: list[_Tree]) -> Trees:
    sizes = [len(tree[0]) for tree in trees]
    roots = np.cumsum([0, *sizes[:-1]])
    feature, value, left, right = map(np.concatenate, zip(*trees, strict=True))
    shift = np.where(feature == LEAF, 0, np.repeat(roots, sizes))
    return Trees(roots, feature, value, left + shift, right + shift)
