"""What a node costs by diagrams and by the ILP, as fitted to the attempts of this solve."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

SHORTEST_ILP = 0.01  # seconds, as are the next
_LEAST, _MOST, _TRIVIAL = 1e-5, 1e6, 1e-3
TELLING = 0.004  # of diagrams; how the ILP does on an easier node says little about the hard ones
_IF_STOPPED = 1.5  # an attempt that ran out of time would have needed so many times as long
_FEW = 3
_REMEMBERED, _REFIT_AFTER = 200, 20  # attempts of each way
# Until it is seen otherwise, an ILP takes as long as diagrams at one second, and grows more slowly.
_USUAL_GROWTH = 0.6
_TRUST_IN_THE_GROWTH, _TRUST_IN_NO_EFFECT = 10, 1  # each as so many attempts


@dataclass
class Attempt:
    features: tuple[float, ...]
    seconds: float
    is_closed: bool
    by_diagrams: float = 0  # for an attempt by the ILP, the seconds of the other way


class Costs:
    """Two ridge regressions of log seconds. The ILP's has the diagrams' cost as a feature."""

    def __init__(self) -> None:
        self.of_diagrams: list[Attempt] = []
        self.of_ilp: list[Attempt] = []
        self._centre: Floats | float = 0
        self._scale: Floats | float = 1
        self._for_diagrams = self._for_ilp = np.zeros(0)

    def add(self, attempt: Attempt) -> None:
        (self.of_ilp if attempt.by_diagrams else self.of_diagrams).append(attempt)
        if not attempt.by_diagrams:
            self._fit_diagrams()
        is_routine = attempt.by_diagrams and attempt.is_closed and len(self.of_ilp) > _REFIT_AFTER
        if not is_routine or len(self.of_ilp) % _REFIT_AFTER == 0:
            self.fit_ilp()

    def _fit_diagrams(self) -> None:
        attempts = self.of_diagrams[-_REMEMBERED:]
        features = np.array([each.features for each in attempts])
        self._centre, self._scale = features.mean(axis=0), features.std(axis=0) + 1e-9
        trust = np.append(1e-6, np.full(features.shape[1], 0.1))
        self._for_diagrams = _fit(self._rows(features), attempts, 0 * trust, trust)

    def fit_ilp(self) -> None:
        """There must have been an attempt by diagrams."""
        none = np.zeros_like(self._centre)
        self._for_ilp = np.append([0, _USUAL_GROWTH], none)
        if attempts := [each for each in self.of_ilp[-_REMEMBERED:] if each.seconds]:
            rows = self._ilp_rows([x.features for x in attempts], [x.by_diagrams for x in attempts])
            trust = np.append([0.01, _TRUST_IN_THE_GROWTH], none + _TRUST_IN_NO_EFFECT)
            self._for_ilp = _fit(rows, attempts, self._for_ilp, trust)

    @property
    def has_closed_an_ilp(self) -> bool:
        return any(each.is_closed for each in self.of_ilp)

    @property
    def margin(self) -> float:
        """How many times faster the ILP has been, as a rule. A few attempts may be luck."""
        ratios = [each.by_diagrams / each.seconds for each in self.of_ilp if each.is_closed]
        return geometric_mean(ratios) if len(ratios) > _FEW else 1

    def least_by_ilp(self, by_diagrams: float) -> float:
        """What a far larger node may need. Single ILPs vary so much that the best one decides."""
        closed, stopped = [], [0.0]
        for each in self.of_ilp[-_REMEMBERED:]:
            scaled = each.seconds * (by_diagrams / each.by_diagrams) ** _USUAL_GROWTH
            closed.append(scaled) if each.is_closed else stopped.append(_IF_STOPPED * scaled)
        return min(closed) if closed else max(stopped)

    def by_diagrams(self, features: ArrayLike) -> Floats:
        if not self.of_diagrams:
            return np.ones(len(np.atleast_2d(features)))
        return _seconds(self._rows(features) @ self._for_diagrams)

    def by_ilp(self, features: ArrayLike, by_diagrams: ArrayLike) -> Floats:
        return _seconds(self._ilp_rows(features, by_diagrams) @ self._for_ilp).clip(SHORTEST_ILP)

    def _rows(self, features: ArrayLike) -> Floats:
        standard = (np.atleast_2d(features) - self._centre) / self._scale
        return np.column_stack([np.ones(len(standard)), standard.clip(-10, 10)])

    def _ilp_rows(self, features: ArrayLike, by_diagrams: ArrayLike) -> Floats:
        """There are few attempts, so what they say of a feature is not carried far."""
        rows = self._rows(features).clip(-2, 2)
        return np.insert(rows, 1, np.log(np.add(by_diagrams, _TRIVIAL)), axis=1)


def _fit(rows: Floats, attempts: list[Attempt], usual: Floats, trust: Floats) -> Floats:
    """Long attempts count for more, since the nodes that matter are longer still."""
    seconds = np.array([each.seconds for each in attempts]) + _LEAST
    is_closed = np.array([each.is_closed for each in attempts])
    weighted = rows.T * np.sqrt(seconds) / np.sqrt(seconds).mean()
    targets = least = np.log(np.where(is_closed, seconds, _IF_STOPPED * seconds))
    for _ in range(5):
        found = np.linalg.solve(
            weighted @ rows + np.diag(trust), weighted @ targets + trust * usual
        )
        targets = np.where(is_closed, least, np.maximum(least, rows @ found))
    return np.asarray(found)


def _seconds(logs: Floats) -> Floats:
    return np.asarray(np.exp(logs.clip(np.log(_LEAST), np.log(_MOST))))
