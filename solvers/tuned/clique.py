"""The `clique` solver: the specialist's baseline."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Literal, get_args

from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.core.options import option
from ddbench.solvers import opening
from ddbench.solvers.engines import partition as partitions
from ddbench.solvers.engines.clique.proof import improve, prove
from ddbench.solvers.engines.clique.search import load_kernels
from ddbench.solvers.engines.heuristics import walk
from ddbench.solvers.engines.partition import Partition, partition_lane
from ddbench.solvers.engines.turns import Lane, Turns, after, interleave, paced
from ddbench.solvers.kernels.bitsets import check_size
from ddbench.solvers.kernels.mode import kernel_versions
from ddbench.solvers.opening import with_opening
from ddbench.solvers.parallel.sharing import Piece, Sharing
from ddbench.solvers.parallel.solver import SharingSolver

ROUNDS_BEFORE_PARTITION = 8

Bound = Literal["colouring", "recolouring", "propagation"]


@dataclass(frozen=True)
class Clique(SharingSolver):
    """Bitset branch and bound under clique-cover bounds, strengthened by unit propagation."""

    name: ClassVar[str] = "clique"
    takes_weights: ClassVar[bool] = True

    bound: Bound = option("propagation", "The strongest step of the bound; each includes the last.")
    reorder: bool = option(True, "Sort large subproblems by their own degrees.")
    partition: bool = option(True, "Look for a hidden partition into few cliques.")
    local_search: bool = option(True, "Improve the incumbent by local search.")

    @property
    def strength(self) -> int:
        return get_args(Bound).index(self.bound)

    def check_graph(self, graph: Graph) -> None:
        check_size(self.name, graph.n)

    def _for(self, problem: str, data: Graph) -> Solver:
        from ddbench.solvers.tuned.cliques import for_cliques

        return for_cliques(self, problem, data)

    def warm_up(self, graph: Graph) -> None:
        opening.warm_up()
        load_kernels(graph.n, graph.weighted)
        walk.warm_up(graph.weighted)
        if not graph.weighted:
            partitions.warm_up()

    def versions(self) -> dict[str, str]:
        return kernel_versions()

    @with_opening
    def search(self, graph: Graph, run: Run, sharing: Sharing | None) -> None:
        run.stats["nodes"] = 0
        partition = Partition(graph, run.seed)
        shared = sharing.piece(graph, run) if sharing else None
        proof = self.with_incumbent(graph, run, self.proof(graph, run, partition, shared))
        lanes: list[Lane] = [paced(proof, 1)]
        if self.partition and not graph.weighted:
            lanes.append(after(ROUNDS_BEFORE_PARTITION, partition_lane(partition, run)))
        turns = interleave(lanes)
        while not run.finished:
            next(turns)

    def proof(self, graph: Graph, run: Run, partition: Partition, shared: Piece | None) -> Turns:
        return prove(graph, run, self.strength, self.reorder, partition, shared)

    def with_incumbent(self, graph: Graph, run: Run, proof: Turns) -> Turns:
        """The turns of a proof, with one of the local search before each."""
        if not self.local_search:
            return proof
        return (None for _ in zip(improve(graph, run), proof, strict=False))
