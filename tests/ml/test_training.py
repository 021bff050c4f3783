import dataclasses
import math

import numpy as np
import pytest
from learning import SMALL_GRIDS, measurement, measurements, solved, stopped
from sklearn import metrics

from ddbench.ml.estimators import GRIDS
from ddbench.ml.labels import label_tasks
from ddbench.ml.scores import score, select
from ddbench.ml.training import train_task

ROWS = measurements(160)
FEATURES = np.array([row.features for row in ROWS])


@pytest.fixture(scope="module")
def trained():
    return train_task(ROWS, label_tasks(ROWS)[0], grids=SMALL_GRIDS)


def test_every_classifier_learns_a_planted_rule_and_the_dummy_does_not(trained):
    truth = trained.labels.positive[trained.test]
    accuracy = {
        model: score(truth, guess)["Accuracy"] for model, guess in trained.predicted.items()
    }
    assert accuracy.pop("dummy") < 0.75
    assert min(accuracy.values()) >= 0.95
    assert next(iter(trained.importances)) == "density"


def test_every_parameter_of_the_real_grids_reaches_a_fitted_model():
    cheapest = {kind: {k: values[:1] for k, values in grid.items()} for kind, grid in GRIDS.items()}
    rows = [dataclasses.replace(row, family="ER") for row in ROWS[:40]]
    chosen = train_task(rows, label_tasks(rows)[0], grids=cheapest).parameters
    assert {kind: {k: [v] for k, v in best.items()} for kind, best in chosen.items()} == cheapest


def test_a_quarter_is_held_out_and_never_reaches_the_scaler(trained):
    assert len(trained.test) == 40
    training = np.delete(FEATURES, trained.test, axis=0)
    for classifier in trained.classifiers.values():
        assert classifier.mean == pytest.approx(training.mean(axis=0))
        assert classifier.scale == pytest.approx(training.std(axis=0))


def test_the_classifiers_that_are_stored_are_the_ones_that_were_scored(trained):
    for kind, classifier in trained.classifiers.items():
        assert (classifier.predict(FEATURES[trained.test]) == trained.predicted[kind]).all()


def test_a_family_that_is_left_out_is_really_unseen(trained):
    positive = trained.labels.positive
    assert score(positive, trained.unseen["xgboost"])["Accuracy"] > 0.95
    rows = [dataclasses.replace(r, family=str(p)) for r, p in zip(ROWS, positive, strict=True)]
    by_class = train_task(rows, trained.labels, grids=SMALL_GRIDS)
    assert score(positive, by_class.unseen["xgboost"])["Accuracy"] == 0


def test_a_class_too_rare_to_learn_gives_constant_classifiers():
    rare = dataclasses.replace(label_tasks(ROWS)[0], positive=np.arange(160) < 7)
    constant = train_task(ROWS, rare)
    assert not constant.predicted
    assert not any(each.predict(FEATURES).any() for each in constant.classifiers.values())


def test_the_four_measures_match_scikit_learn():
    truth, guess = np.random.default_rng(0).random((2, 50)) < 0.3
    names = "accuracy", "precision", "recall", "f1"
    expected = [getattr(metrics, f"{name}_score")(truth, guess) for name in names]
    assert list(score(truth, guess).values()) == pytest.approx(expected)
    assert math.isnan(score(truth, np.zeros(50, dtype=bool))["Precision"])


def test_the_gap_closed_charges_for_features_and_time_outs():
    pairs = (solved(1), solved(5)), (stopped(1), solved(3))
    rows = [measurement(*pair, feature_time=0.5) for pair in pairs]
    perfect = select(rows, np.array([True, False]), needs_features=True)
    assert (perfect.single_best, perfect.virtual_best, perfect.total) == (4, 2, 2.5)
    assert (perfect.gap_closed(), perfect.gap_closed(overhead=False)) == (0.75, 1)
    worst = select(rows, np.array([False, True]), needs_features=False, penalty=10)
    assert worst.gap_closed() == (4 - 52.5) / 2


def test_there_is_no_gap_to_close_when_one_solver_always_wins():
    rows = [measurement(solved(2), solved(1))]
    assert math.isnan(select(rows, np.array([False]), needs_features=True).gap_closed())
