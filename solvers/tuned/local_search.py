"""The `local-search` solver: the baseline for heuristics."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.core.options import option, require_range
from ddbench.solvers import opening
from ddbench.solvers.engines.heuristics import walk
from ddbench.solvers.engines.presolve import reduce
from ddbench.solvers.engines.presolve.pieces import Pieces
from ddbench.solvers.engines.turns import Turns
from ddbench.solvers.kernels.mode import kernel_versions
from ddbench.solvers.opening import with_opening
from ddbench.solvers.tuned import bounds, heuristics, schedule
from ddbench.solvers.tuned.networks import for_cliques
from ddbench.solvers.tuned.piece import Piece, Settings

_PATIENCE_WITH_NO_LIMIT = 500


@dataclass(frozen=True)
class LocalSearchSolver(Solver):
    """Reductions, and then several local searches in turn. It seeks sets, not proofs."""

    name: ClassVar[str] = "local-search"
    takes_weights: ClassVar[bool] = True
    _loads_on_demand: ClassVar[bool] = True

    presolve: bool = option(True, "Shrink the graph by exact reductions first.")
    patience: int | None = option(
        None, "Stop after this many turns, of about 10 ms each, without a better set."
    )

    def __post_init__(self) -> None:
        if self.patience is not None:
            require_range("local-search:patience", self.patience, 1)

    def _for(self, problem: str, data: Graph) -> Solver:
        return for_cliques(self, problem, data)

    def warm_up(self, graph: Graph) -> None:
        opening.warm_up()
        for module in (reduce, heuristics, bounds):
            module.warm_up(graph.weighted)

    def versions(self) -> dict[str, str]:
        return kernel_versions()

    @with_opening
    def solve(self, graph: Graph, run: Run) -> None:
        rules = reduce.RULES if self.presolve else ()
        reduction = reduce.presolve(graph, lambda: run.finished, rules)
        kernel = reduction.graph
        start = walk.first_set(kernel, reduction.restrict(run.reported))
        patience = self.patience or (None if run.time_limit else _PATIENCE_WITH_NO_LIMIT)
        whole = [np.arange(kernel.n, dtype=np.int32)]
        Pieces(reduction, whole, start, run).solve(
            lambda piece, its_run: _search(piece, its_run, patience)
        )


def _search(graph: Graph, run: Run, patience: int | None) -> Turns:
    size = idle = 0
    for _ in schedule.take_turns(schedule.LOCAL_SEARCH, Piece(graph, run, Settings())):
        size, idle = run.incumbent, idle + 1 if run.incumbent == size else 0
        if idle == patience:
            return
        yield
