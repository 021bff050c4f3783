"""Weights as objective coefficients that a back end can be trusted with.

A back end works to tolerances, and calls a set optimal that is worse by one part in a million or
so. It therefore never sees large numbers: weights are divided by a unit, and rounded up if they
must be, so that a bound on the costs is always a bound on the weights.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ddbench.core.graph import Graph
from ddbench.core.weights import Weights


class Precision(NamedTuple):
    """The largest cost of one vertex, and of all together, that a back end gets."""

    largest: int
    total: int


# benchmarks/tolerances.py finds where each back end goes wrong, and docs/ilp.md has the margins.
MIP = Precision(largest=10**5, total=10**9)
CP_SAT = Precision(largest=2**48, total=2**48)
LARGEST_IN_A_ROW = 1000


@dataclass(frozen=True)
class Costs:
    """No vertex weighs more than `unit` times its cost, and if `exact`, none weighs less."""

    values: Weights
    unit: int = 1
    exact: bool = True

    def of(self, vertices: list[int]) -> int:
        return int(self.values[vertices].sum())

    def needed_for(self, weight: int) -> int:
        """The least that a set of this weight can cost."""
        return -(-weight // self.unit)


def costs_of(graph: Graph, precision: Precision = MIP) -> Costs:
    if graph.weights is None or graph.n == 0:
        return Costs(np.ones(graph.n, np.int64))
    divisor = int(np.gcd.reduce(graph.weights))
    reduced = graph.weights // divisor
    largest, total = int(reduced.max()), int(reduced.sum())
    step = max(-(-largest // precision.largest), -(-total // precision.total))
    return Costs(-(-reduced // step), divisor * step, exact=step == 1)


def coarse_cutoff(costs: Weights, at_least: int) -> tuple[Weights, int]:
    """A row and its least value, which every set that costs `at_least` meets, and few others.

    Large numbers do harm far sooner in a row than in the objective.
    """
    step = -(-int(costs.max()) // LARGEST_IN_A_ROW)
    return -(-costs // step), -(-at_least // step)
