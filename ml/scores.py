"""Score predictions, both as class labels and as choices of a solver."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ddbench.ml.measurements import Measurement
from ddbench.ml.predictors import Flags


class Selection(NamedTuple):
    """Mean seconds for each graph: of the best solver, of an oracle, and of a selector."""

    single_best: float
    virtual_best: float
    total: float
    overhead: float  # the part of the total that computes the features

    def gap_closed(self, *, overhead: bool = True) -> float:
        """1 for the virtual best and 0 for the single best solver, or NaN if those are equal."""
        time = self.total if overhead else self.total - self.overhead
        return _share(self.single_best - time, self.single_best - self.virtual_best)


def score(truth: Flags, predicted: Flags) -> dict[str, float]:
    """The paper's four measures, for the positive class. One that is 0/0 is NaN."""
    hits = (truth & predicted).sum()
    return {
        "Accuracy": _share((truth == predicted).sum(), len(truth)),
        "Precision": _share(hits, predicted.sum()),
        "Recall": _share(hits, truth.sum()),
        "F1-score": _share(2 * hits, truth.sum() + predicted.sum()),
    }


def select(
    rows: Sequence[Measurement], use_ilp: Flags, *, needs_features: bool, penalty: float = 1
) -> Selection:
    """Score these choices. An unfinished solver is charged `penalty` times its time."""
    charged = [[x.time * (1 if x.solved else penalty) for x in (row.ilp, row.dd)] for row in rows]
    ilp, dd = np.array(charged).T
    overhead = float(np.mean([row.feature_time for row in rows])) if needs_features else 0.0
    total = float(np.mean(np.where(use_ilp, ilp, dd))) + overhead
    return Selection(min(ilp.mean(), dd.mean()), np.minimum(ilp, dd).mean(), total, overhead)


def _share(part: float, whole: float) -> float:
    return float(part / whole) if whole > 0 else math.nan
