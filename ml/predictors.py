"""Fitted classifiers as plain arrays, evaluated with NumPy alone.

Each checks its arrays when it is made, so a damaged or hostile file cannot make it index out of
range or loop for ever. `decide` maps standardised rows to True for the positive class.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ddbench.ml.features import FEATURES

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]

LEAF = -1


@dataclass(frozen=True)
class Constant:
    """Always gives one answer. It is used if a class has too few graphs to learn from."""

    positive: bool

    def __post_init__(self) -> None:
        require(isinstance(self.positive, bool), "positive must be true or false")

    def decide(self, rows: Floats) -> Flags:
        return np.full(len(rows), self.positive)


@dataclass(frozen=True)
class Svm:
    """A support vector machine with the RBF kernel."""

    vectors: Floats
    weights: Floats
    gamma: float
    offset: float

    def __post_init__(self) -> None:
        count = np.size(self.weights)
        require_numbers(self, weights=(count,), vectors=(count, len(FEATURES)), gamma=(), offset=())
        require(self.gamma > 0, "gamma must be positive")

    def decide(self, rows: Floats) -> Flags:
        distances = (((self.vectors - row) ** 2).sum(axis=1) for row in rows)
        scores = [np.exp(-self.gamma * each) @ self.weights + self.offset for each in distances]
        return np.array(scores) > 0


@dataclass(frozen=True)
class Trees:
    """A forest or boosted trees: positive when the votes of the leaves reached sum to over 0.

    The nodes of all trees share the arrays. A row goes left when its `feature` is at most `value`.
    A leaf has the feature LEAF, and `value` is its vote.
    """

    roots: Indices
    feature: Indices
    value: Floats
    left: Indices
    right: Indices

    def __post_init__(self) -> None:
        nodes, trees = (np.size(self.value),), (np.size(self.roots),)
        require_numbers(self, value=nodes)
        require_numbers(self, whole=True, roots=trees, feature=nodes, left=nodes, right=nodes)
        known = (self.feature >= LEAF) & (self.feature < len(FEATURES))
        require(known.all(), "a node tests a feature that does not exist")
        require(((self.roots >= 0) & (self.roots < nodes[0])).all(), "a root is not a node")
        inner = np.flatnonzero(self.feature != LEAF)
        for children in self.left[inner], self.right[inner]:
            ordered = (inner < children) & (children < nodes[0])
            require(ordered.all(), "a node's children must be nodes that come after it")

    def decide(self, rows: Floats) -> Flags:
        # scikit-learn and XGBoost both compare in single precision.
        scores = [self.value[self._leaves(row)].sum() for row in rows.astype(np.float32)]
        return np.array(scores) > 0

    def _leaves(self, row: NDArray[np.float32]) -> Indices:
        nodes = self.roots
        while (inner := self.feature[nodes] != LEAF).any():
            goes_left = row[self.feature[nodes]] <= self.value[nodes]
            nodes = np.where(inner, np.where(goes_left, self.left[nodes], self.right[nodes]), nodes)
        return nodes


def require(condition: Any, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


def require_numbers(owner: object, *, whole: bool = False, **shapes: tuple[int, ...]) -> None:
    """Check that each named attribute holds finite numbers in the shape given."""
    for name, shape in shapes.items():
        array = np.asarray(getattr(owner, name))
        numeric = array.dtype.kind in ("i" if whole else "if") and np.isfinite(array).all()
        require(numeric, f"{name} must hold {'whole' if whole else 'finite'} numbers")
        require(array.shape == shape, f"{name} has the shape {array.shape}, not {shape}")
