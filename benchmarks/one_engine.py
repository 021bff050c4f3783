"""`hybrid-tuned` with one exact engine, which starts at once on any piece that it has room for."""

import math
from dataclasses import dataclass
from typing import ClassVar

from ddbench.solvers.engines.turns import Turns
from ddbench.solvers.kernels.bitsets import MAX_VERTICES
from ddbench.solvers.tuned import schedule
from ddbench.solvers.tuned.piece import Piece, Strides
from ddbench.solvers.tuned.solver import HybridTuned

# These only find sets or cheap bounds, which every exact engine needs.
HELPERS = [
    "walk",
    "transversal",
    "annealing",
    "believing",
    "diving",
    "clique_partition",
    "weighted_cover",
    "relaxation",
    "relaxation_with_cycles",
]
ROWS = {row.engine.__name__: row for row in schedule.HYBRID}
ENGINES = [name for name in ROWS if name not in (*HELPERS, "branch_and_reduce_alone")]
ON_BITSETS = ("clique_search", "orbital_cliques", "orbital_reductions")


@dataclass(frozen=True)
class OneEngine(HybridTuned):
    name: ClassVar[str] = "one-engine"

    row: str = "clique_search"
    patience: float = math.inf  # of the helpers' turns, before all engines take over

    def _turns(self, piece: Piece) -> Turns:
        yield from self._own_turns(piece)
        if self.patience < math.inf:
            yield from super()._turns(piece)

    def _own_turns(self, piece: Piece) -> Turns:
        has_room = self.row not in ON_BITSETS or piece.graph.n <= MAX_VERTICES
        if (self.row == "core_guided" and piece.graph.weighted) or not has_room:
            return
        helped: float = 0

        def engine(piece: Piece) -> Strides:
            nonlocal helped
            for stride in ROWS[self.row].engine(piece):
                helped -= 1
                yield stride
            helped = math.inf

        helpers = [row for row in schedule.HYBRID if row.engine.__name__ in HELPERS]
        for _ in schedule.take_turns([schedule.Row(engine, stride=0.5), *helpers], piece):
            yield
            helped += 1
            if helped >= self.patience:
                return
