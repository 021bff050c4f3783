"""Model folders: one versioned JSON file for each task and kind of classifier. No pickles."""

from __future__ import annotations

import functools
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ddbench.core.errors import InputError
from ddbench.ml.features import FEATURES
from ddbench.ml.predictors import Constant, Flags, Floats, Svm, Trees, require, require_numbers
from ddbench.ml.tasks import ClassificationTask, Kind

SCHEMA = 1
SHIPPED = Path(__file__).with_name("shipped")

_PREDICTORS = {"constant": Constant, "svm": Svm, "trees": Trees}


@dataclass(frozen=True)
class Classifier:
    """A predictor with the standardisation that it was fitted under."""

    predictor: Constant | Svm | Trees
    mean: Floats
    scale: Floats
    largest_n: int  # the number of vertices of the largest training graph
    digest: str = field(default="", compare=False)  # a hash of its file

    def __post_init__(self) -> None:
        require_numbers(self, mean=(len(FEATURES),), scale=(len(FEATURES),))
        require_numbers(self, whole=True, largest_n=())
        require((self.scale > 0).all(), "scale must be positive")

    @classmethod
    def constant(cls, positive: bool, largest_n: int) -> Classifier:
        return cls(Constant(positive), np.zeros(len(FEATURES)), np.ones(len(FEATURES)), largest_n)

    def predict(self, rows: Floats) -> Flags:
        """For each row of raw features, whether it is of the task's positive class."""
        return self.predictor.decide((rows - self.mean) / self.scale)


def classifier_text(
    task: ClassificationTask, classifier: Classifier, training: Mapping[str, Any]
) -> str:
    """A classifier's file. `training` tells a reader how it was made, and is never read back."""
    predictor = classifier.predictor
    document = {
        "schema": SCHEMA,
        "task": task.name,
        "training": training,
        "features": FEATURES,
        "mean": classifier.mean,
        "scale": classifier.scale,
        "largest_n": classifier.largest_n,
        "type": next(name for name, cls in _PREDICTORS.items() if isinstance(predictor, cls)),
        "predictor": vars(predictor),
    }
    return json.dumps(document, separators=(",", ":"), default=lambda array: array.tolist()) + "\n"


def read_classifier(folder: Path, task: ClassificationTask, kind: Kind) -> Classifier:
    """The checked classifier. It is parsed again only when its file has changed."""
    path = folder / classifier_name(task, kind)
    if not path.is_file():
        cause = f"has no {path.name}" if folder.is_dir() else "is not a folder"
        raise InputError(f"the model {folder} {cause}; name a folder written by `ddbench train`")
    status = path.stat()
    return _read(path, task, (status.st_ino, status.st_mtime_ns, status.st_size))


def classifier_name(task: ClassificationTask, kind: Kind) -> str:
    return f"{task.name}.{kind}.json"


@functools.lru_cache(maxsize=16)
def _read(path: Path, task: ClassificationTask, _stamp: tuple[int, ...]) -> Classifier:
    content = path.read_bytes()
    try:
        document = json.loads(content)
        require(isinstance(document, dict), "it is not a JSON object")
        if document["schema"] <= SCHEMA:
            return _parse(document, task, hashlib.sha256(content).hexdigest()[:16])
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        advice = "write it again with `ddbench train`"
        raise InputError(f"{path} is not a valid classifier ({cause}); {advice}") from None
    raise InputError(f"{path} has the later model format {document['schema']}; upgrade ddbench")


def _parse(document: dict[str, Any], task: ClassificationTask, digest: str) -> Classifier:
    require(document["task"] == task.name, f"its task is not {task.name}")
    require(document["features"] == list(FEATURES), "its features are not ddbench's 17")
    require(document["type"] in _PREDICTORS, "its type is unknown")
    stored = dict(document["predictor"])
    fields = {name: np.array(x) if isinstance(x, list) else x for name, x in stored.items()}
    predictor = _PREDICTORS[document["type"]](**fields)
    mean, scale = np.array(document["mean"]), np.array(document["scale"])
    return Classifier(predictor, mean, scale, document["largest_n"], digest)
