import itertools
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from learning import density_stump, write_classifier, write_model

from ddbench.core.errors import InputError
from ddbench.ml.estimators import export, make_pipeline
from ddbench.ml.measurement_file import FILE_NAME, read_measurements
from ddbench.ml.model import SHIPPED, read_classifier
from ddbench.ml.tasks import ILP_DD, TASKS

SAMPLE = Path(__file__).parents[1] / "samples" / "model-1"
KINDS = ("svm", "forest", "xgboost")


@pytest.mark.parametrize(
    ("kind", "parameters"),
    [
        ("svm", {"model__gamma": 0.1, "model__C": 10}),
        ("forest", {"model__n_estimators": 20}),
        ("forest", {"model__n_estimators": 20, "model__min_samples_leaf": 3}),
        ("xgboost", {"model__n_estimators": 30}),
    ],
)
def test_a_stored_classifier_predicts_what_its_library_does(tmp_path, kind, parameters):
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(1300, 17)) * 10.0 ** rng.integers(-2, 4, 17)
    rows[:, :8] = rng.integers(0, 6, (1300, 8))  # these land exactly on thresholds
    truth = (rows[:, 0] + rows[:, 1] + rng.normal(size=1300) > 6).astype(int)
    pipeline = make_pipeline(kind, 0).set_params(**parameters).fit(rows[:300], truth[:300])
    write_classifier(tmp_path, ILP_DD, kind, export(kind, pipeline, 200), {})
    predicted = read_classifier(tmp_path, ILP_DD, kind).predict(rows)
    assert predicted.tolist() == (pipeline.predict(rows) == 1).tolist()
    assert 0.1 < predicted.mean() < 0.9


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("svm", [True, False]), ("forest", [True, False]), ("xgboost", [False, False])],
)
def test_the_first_model_format_still_opens(kind, expected):
    rows = np.zeros((2, 17))
    rows[:, 2] = 0.1, 0.9
    assert read_classifier(SAMPLE, ILP_DD, kind).predict(rows).tolist() == expected


def test_the_shipped_classifiers_belong_to_the_shipped_table():
    rows = read_measurements(SHIPPED / FILE_NAME)
    for task, kind in itertools.product(TASKS.values(), KINDS):
        training = json.loads((SHIPPED / f"{task.name}.{kind}.json").read_text())["training"]
        assert sum(int(word) for word in training["classes"].split() if word.isdigit()) == len(rows)
        assert read_classifier(SHIPPED, task, kind).largest_n in {row.features[0] for row in rows}


def test_a_folder_that_is_trained_again_is_read_again(tmp_path):
    digests = set()
    for density in 0.3, 0.4:
        write_model(tmp_path, density_stump(density))
        digests.add(read_classifier(tmp_path, ILP_DD, "forest").digest)
    assert len(digests) == 2


@pytest.mark.parametrize(
    ("kind", "key", "value", "words"),
    [
        ("forest", "schema", 2, "upgrade ddbench"),
        ("forest", "schema", "1", "not a valid classifier"),
        ("forest", "task", "easy_hard", "its task"),
        ("forest", "features", ["n"], "its features"),
        ("forest", "type", "os.system", "its type"),
        ("forest", "scale", [0] * 17, "scale must be positive"),
        ("forest", "mean", [float("nan")] * 17, "finite"),
        ("forest", "largest_n", "many", "whole numbers"),
        ("forest", "predictor", {}, "not a valid classifier"),
        ("forest", "left", [0, -1, -1], "come after it"),
        ("forest", "right", [3, -1, -1], "come after it"),
        ("forest", "feature", [17, -1, -1], "does not exist"),
        ("forest", "feature", [2.5, -1, -1], "whole numbers"),
        ("forest", "roots", [9], "not a node"),
        ("svm", "vectors", [[1, 2], [3, 4]], "shape"),
        ("svm", "gamma", -1, "gamma must be positive"),
        ("xgboost", "positive", "yes", "true or false"),
    ],
)
def test_a_damaged_classifier_is_refused(tmp_path, kind, key, value, words):
    document = json.loads((SAMPLE / f"ilp_dd.{kind}.json").read_text())
    (document if key in document else document["predictor"])[key] = value
    (tmp_path / f"ilp_dd.{kind}.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=words):
        read_classifier(tmp_path, ILP_DD, kind)


@pytest.mark.parametrize(
    "content", [b"", b"[]", b"{}", b"[" * 10**5, pickle.dumps({"schema": 1})], ids=len
)
def test_a_file_that_is_no_classifier_is_refused(tmp_path, content):
    (tmp_path / "ilp_dd.svm.json").write_bytes(content)
    with pytest.raises(InputError, match="not a valid classifier"):
        read_classifier(tmp_path, ILP_DD, "svm")
