"""A data set for learning: a row of a table and a file of arrays for each labelled graph."""

from __future__ import annotations

import hashlib
import io
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph, weights_or_ones
from ddbench.core.interface import Run, Solver
from ddbench.ml.features import FEATURES, compute_features, warm_up
from ddbench.problems.problem import Instance
from ddbench.records.result import Result

SCHEMA, TABLE = 1, "graphs.csv"
COLUMNS = (
    *("schema", "instance", "file", "family", "split", "problem"),
    *("optimum", "objective", "bound", "count", *FEATURES),
)

# A change to these, or to `split_of`, would move graphs from a user's training set to the test set.
_SPLITS = (*["train"] * 8, "validation", "test")
_ROUNDS, _ODD_FACTOR = 4, np.uint64(0x9E3779B97F4A7C15)


class Describer(Solver):
    """Puts a graph's features in the record of a run, so that they have its limits and jobs."""

    name, takes_weights = "features", True
    _graph: Graph

    def _for(self, problem: str, data: Graph) -> Solver:
        own = Describer()
        vars(own).update(problem=problem, _graph=data)  # as stored, and not as a solver gets it
        return own

    def warm_up(self, graph: Graph) -> None:
        warm_up()

    def solve(self, graph: Graph, run: Run) -> None:
        with suppress(InputError):  # they are out of reach, and the labels are still of use
            run.stats.update(compute_features(self._graph))


def file_of(instance_id: str) -> str:
    return f"graphs/{instance_id.replace(':', '-')}.npz"


def example(
    instance: Instance, run: Result, found: Mapping[str, Any]
) -> tuple[list[object], bytes]:
    """The row and the file, from a run of the labeller and the features that were found."""
    graph, stats = instance.data, run.stats
    features = {**dict.fromkeys(FEATURES, np.nan), "n": graph.n, "m": graph.m, **found}
    names = instance.name, file_of(run.instance_id), instance.family, split_of(graph), run.problem
    values = run.objective if "proven" in stats else None, run.objective, run.bound
    count = int(stats["count"], 16) if "count" in stats else None
    weight = weights_or_ones(graph) / 10.0**graph.decimals
    solution = np.zeros(graph.n, np.int64)
    solution[instance.problem.solution_in(run.solution or (), run.positions)] = 1
    np.savez_compressed(
        file := io.BytesIO(),
        edge_index=np.stack([np.arange(graph.n).repeat(graph.degrees), graph.csr[1]]),
        x=weight.astype(np.float32)[:, None],
        weight=weight,
        y=solution,
        share=np.array(stats["shares"].split() if "count" in stats else [np.nan] * graph.n, float),
        features=np.array([list(features.values())], float),
    )
    return [SCHEMA, *names, *values, count, *features.values()], file.getvalue()


def in_full(cell: object) -> object:
    """A number as a Decimal, which is written with all its digits, however many."""
    if isinstance(cell, float) and not np.isnan(cell):
        return Decimal(str(cell))
    return Decimal(cell) if isinstance(cell, int) else cell


def split_of(graph: Graph) -> str:
    """It follows from the graph's colour refinement, so neither numbering nor weights matter."""
    colours, (u, v) = graph.degrees.astype(np.uint64), graph.edges.T
    if graph.m and np.ptp(colours) == 0:  # refinement alone tells no regular graphs apart
        network, pairs = graph.to_igraph(), graph.degrees * (graph.degrees - 1)
        triangles = np.rint(pairs * network.transitivity_local_undirected(mode="zero"))
        for start in (triangles, *(network.neighborhood_size(order=radius) for radius in (2, 3))):
            colours = _mixed(colours) + np.array(start, np.uint64)
    for _ in range(_ROUNDS):
        passed = _mixed(colours)
        colours = _mixed(passed)
        np.add.at(colours, u, passed[v])
        np.add.at(colours, v, passed[u])
    digest = hashlib.sha256(np.sort(colours).astype("<u8").tobytes()).digest()
    return _SPLITS[int.from_bytes(digest) % len(_SPLITS)]


def _mixed(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    product = (words + _ODD_FACTOR) * _ODD_FACTOR
    return np.asarray((product ^ product >> 32) * _ODD_FACTOR)
