"""The rows of the two models: sets of vertices of which at most one may be chosen."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import has_time_for
from ddbench.core.graph import Graph, Vertices

Model = Literal["clique", "edge"]

_NANOSECONDS_FOR_A_ROW = 20


@dataclass(frozen=True)
class Rows:
    """Row i holds the vertices `members[starts[i]:starts[i + 1]]`."""

    members: Vertices
    starts: NDArray[np.integer]

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __iter__(self) -> Iterator[list[int]]:
        return (self.members[start:end].tolist() for start, end in pairwise(self.starts))


def model_rows(graph: Graph, model: Model, stop: Callable[[], bool] = lambda: False) -> Rows | None:
    """Cliques that cover every edge, or None if time is short or `stop()` turns true first."""
    if model == "edge":
        if not has_time_for(graph.m, _NANOSECONDS_FOR_A_ROW):
            return None
        return Rows(graph.edges.ravel(), np.arange(0, 2 * graph.m + 1, 2))
    from ddbench.solvers.engines.mip.cover import greedy_cover

    cover = greedy_cover(graph, stop)
    return None if cover is None else Rows(cover[0], np.concatenate([[0], cover[1]]))
