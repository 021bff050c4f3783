"""`hybrid-tuned` with one exact engine, which starts at once on any piece that it has room for."""

from dataclasses import dataclass
from itertools import islice
from typing import ClassVar

from ddbench.solvers.engines.turns import Turns
from ddbench.solvers.kernels.bitsets import MAX_VERTICES
from ddbench.solvers.tuned import schedule
from ddbench.solvers.tuned.piece import Piece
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
]
ROWS = {row.engine.__name__: row for row in schedule.HYBRID}
ENGINES = [name for name in ROWS if name not in (*HELPERS, "branch_and_reduce_alone")]
ON_BITSETS = ("clique_search", "orbital_cliques", "orbital_reductions")


@dataclass(frozen=True)
class OneEngine(HybridTuned):
    name: ClassVar[str] = "one-engine"

    row: str = "clique_search"
    turns: int | None = None  # after so many, the usual table takes over

    def _turns(self, piece: Piece) -> Turns:
        table = [row for row in schedule.HYBRID if row.engine.__name__ in HELPERS]
        has_room = self.row not in ON_BITSETS or piece.graph.n <= MAX_VERTICES
        if has_room and not (self.row == "clause_learning" and piece.graph.weighted):
            table.insert(0, schedule.Row(ROWS[self.row].engine, stride=0.5))
        yield from islice(schedule.take_turns(table, piece), self.turns)
        if self.turns is not None:
            yield from super()._turns(piece)
