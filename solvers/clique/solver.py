"""The `clique` solver."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ddbench.graph import Graph
from ddbench.interface import Run, Solver
from ddbench.solvers.bitsets import Ints, Sets, adjacency, check_size
from ddbench.solvers.clique.search import BEST, DEPTH, NODES, Stack, advance


@dataclass(frozen=True)
class Clique(Solver):
    """Bitset branch and bound under clique-cover bounds."""

    name: ClassVar[str] = "clique"

    def check_graph(self, graph: Graph) -> None:
        check_size(self.name, graph.n)

    def warm_up(self, graph: Graph) -> None:
        advance(_stack(Graph(graph.n)), 0)

    def solve(self, graph: Graph, run: Run) -> None:
        order = np.argsort(graph.degrees, kind="stable")
        stack = _stack(graph.subgraph(order))
        while not run.finished:
            advance(stack, 1 + 5_000_000 // graph.n // stack.rows.words)
            run.report_set(order[stack.best[: stack.state[BEST]]])
            run.stats["nodes"] = int(stack.state[NODES])
            if stack.state[DEPTH] < 0:
                run.report_bound(run.objective)


def _stack(graph: Graph) -> Stack:
    rows, n = adjacency(graph), graph.n + 1
    free, branches = Sets(n, rows.words), Sets(n, rows.words)
    free.assign(0, range(graph.n))
    branches.assign(0, range(graph.n))
    return Stack(rows, free, branches, Ints(n), Ints(n), Ints(3, np.int64))
