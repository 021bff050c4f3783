"""Labels for the three tasks, from times of which some are only lower bounds.

A label is *censored* if a time-out hides which solver is faster. The solver with the smaller
remaining gap then wins, and for ILP/NO-ILP the ILP's gap must be x times smaller. A solved graph
has no gap. For Easy/Hard, a graph that the ILP did not finish is hard.
"""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ddbench.core.errors import InputError
from ddbench.ml.measurements import Measurement
from ddbench.ml.predictors import Flags
from ddbench.ml.tasks import EASY_HARD, ILP_DD, ILP_NO_ILP, ClassificationTask

FACTORS = (10.0, 5.0, 3.0, 2.0, 1.5)
MIN_CLASS = 8  # enough for one graph of the class in every fold, and two to test on
WELL_FILLED = 0.2  # about the share of ILP in the paper's ILP/NO-ILP task
WINS_KEPT = 2 / 3


@dataclass(frozen=True)
class Labels:
    task: ClassificationTask
    rule: str  # what makes a graph positive, in words
    positive: Flags
    censored: Flags

    @property
    def rarest(self) -> int:
        """The size of the smaller class."""
        return int(min(self.positive.sum(), (~self.positive).sum()))

    @property
    def sizes(self) -> str:
        task, count, rest = self.task, self.positive.sum(), (~self.positive).sum()
        return f"{task.title} has {count} {task.positive} and {rest} {task.negative}"


def label_tasks(
    rows: Sequence[Measurement], x: float | None = None, t: float | None = None
) -> list[Labels]:
    """Label all three tasks. An `x` or `t` left out is chosen to fill both classes."""
    x = default_factor(rows) if x is None else x
    t = default_threshold(rows) if t is None else t
    return [
        Labels(ILP_DD, "ILP is faster than DD", *_faster(rows, 1)),
        Labels(ILP_NO_ILP, f"ILP is over x = {x:g} times faster", *_faster(rows, x)),
        Labels(EASY_HARD, f"ILP takes at most t = {t:g} s", *_easy(rows, t)),
    ]


def require_two_classes(tasks: Sequence[Labels]) -> None:
    if all(labels.rarest < MIN_CLASS for labels in tasks):
        fault = f"no task has {MIN_CLASS} graphs in each class"
        sizes = "; ".join(labels.sizes for labels in tasks)
        raise InputError(f"{fault} ({sizes}); add graphs of other sizes and densities")


def default_factor(rows: Sequence[Measurement]) -> float:
    """The largest of FACTORS that leaves ILP a fifth of the graphs, or two thirds of its wins."""
    wanted = min(WELL_FILLED * len(rows), WINS_KEPT * _faster(rows, 1)[0].sum())
    return next((x for x in FACTORS if _faster(rows, x)[0].sum() >= wanted), FACTORS[-1])


def default_threshold(rows: Sequence[Measurement]) -> float:
    """The median ILP time, or the time limit if that is lower, as longer times are unknown."""
    median = float(f"{statistics.median(row.ilp.time for row in rows):.2g}")
    return min(median, _horizon(rows))


def _horizon(rows: Sequence[Measurement]) -> float:
    """The shortest limit that stopped an ILP run."""
    limits = [row.ilp.limit for row in rows if row.ilp.limit and not row.ilp.solved]
    return min(limits, default=np.inf)


def _faster(rows: Sequence[Measurement], x: float) -> tuple[Flags, Flags]:
    wins = np.array([row.ilp.solved and x * row.ilp.time < row.dd.time for row in rows])
    losses = np.array([row.dd.solved and x * row.ilp.time >= row.dd.time for row in rows])
    closer = np.array([x * row.ilp.gap < row.dd.gap for row in rows])
    censored = ~wins & ~losses
    return wins | (censored & closer), censored


def _easy(rows: Sequence[Measurement], t: float) -> tuple[Flags, Flags]:
    if t > (horizon := _horizon(rows)):
        raise InputError(
            f"ILP runs were stopped at {horizon:g} s, so it is unknown which take over {t:g} s; "
            f"use a threshold of at most {horizon:g}"
        )
    easy = [row.ilp.solved and row.ilp.time <= t for row in rows]
    censored = [not row.ilp.solved and row.ilp.time < t for row in rows]
    return np.array(easy), np.array(censored)
