"""Made-up measurements and models, whose right answers are known."""

import numpy as np

from ddbench.ml.features import FEATURES
from ddbench.ml.measurement_file import measurements_text
from ddbench.ml.measurements import Measurement, Timing
from ddbench.ml.model import Classifier, classifier_name, classifier_text
from ddbench.ml.predictors import LEAF, Trees
from ddbench.ml.tasks import TASKS
from ddbench.records.result import Result

LIMIT = 10.0
SMALL_GRIDS = {
    "svm": {"C": [10, 100], "gamma": [0.01]},
    "forest": {"n_estimators": [10], "max_features": [8]},
    "xgboost": {"n_estimators": [10]},
}


def solved(time, solver="ilp"):
    return Timing(solver, "optimal", time, 0.0, 1, LIMIT)


def stopped(gap, solver="ilp"):
    return Timing(solver, "timeout", LIMIT, gap, 1, LIMIT)


def measurement(ilp, dd, name="g", family="ER", features=(1,) * 17, feature_time=0.0):
    return Measurement(name, f"hash-{name}", family, tuple(features), feature_time, ilp, dd, "cpu")


def measurements(count, seed=0):
    """ILP time grows with n. DD is 20 times slower below 30% density, and 4 times faster above."""
    rng = np.random.default_rng(seed)
    rows = []
    for i in range(count):
        n, density = int(rng.choice([50, 100, 150, 200])), float(rng.choice([0.1, 0.2, 0.5, 0.7]))
        features = n, round(density * n * n / 2), density, *rng.random(14).round(3).tolist()
        ilp = solved(n / 1000)
        dd = solved(ilp.time * (20 if density < 0.3 else 0.25), "dd")
        rows.append(measurement(ilp, dd, f"g{i}", ("ER", "BA", "WS")[i % 3], features, 0.001))
    return rows


def record(solver, cpu_time=1.0, **fields):
    usual = {"instance": "g", "instance_hash": "h", "n": 9, "m": 9, "time_limit": LIMIT}
    answer = {"status": "optimal", "objective": 4, "bound": 4, "solution": None}
    return Result(solver=solver, cpu_time=cpu_time, wall_time=cpu_time, **(usual | answer | fields))


def density_stump(ilp_below, largest_n=100):
    """A classifier that is positive up to this density."""
    trees = Trees(
        roots=np.array([0]),
        feature=np.array([FEATURES.index("density"), LEAF, LEAF]),
        value=np.array([ilp_below, 1.0, -1.0]),
        left=np.array([1, -1, -1]),
        right=np.array([2, -1, -1]),
    )
    return Classifier(trees, np.zeros(17), np.ones(17), largest_n)


def write_measurements(rows, path):
    path.write_bytes(measurements_text(rows).encode())


def write_classifier(folder, task, kind, classifier, training):
    (folder / classifier_name(task, kind)).write_text(classifier_text(task, classifier, training))


def write_model(folder, classifier):
    """A model folder that uses this classifier for every task."""
    for task in TASKS.values():
        write_classifier(folder, task, task.kind, classifier, {})
    return str(folder)
