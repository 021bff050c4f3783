"""Is there an independent set with a vertex in every clique of a partition? As a formula.

Each vertex has a literal, which is true if the vertex may be taken. Each clique needs one true
literal, and an edge between two cliques forbids both of its own. Edges inside a clique need no
clause, since only one vertex is then taken.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph
from ddbench.core.interface import Solution
from ddbench.solvers.engines.sat.formula import formula_of


class Encoding:
    """With `selectors`, a clique need be met only if a further variable of its own is true."""

    def __init__(
        self, graph: Graph, clique_of: NDArray[np.int32], *, selectors: bool = False
    ) -> None:
        self._clique_of = clique_of
        between = graph.edges[np.not_equal(*clique_of[graph.edges].T)]
        self.literal_of = literal_of = _literals(clique_of, between, are_all_met=not selectors)
        forbidden = literal_of[between] ^ 1
        first_edge = int(clique_of.max(initial=-1)) + 1
        variables = int(literal_of.max(initial=0)) // 2 + 1
        optional = np.arange(first_edge if selectors else 0)
        self.selectors = 2 * (variables + optional)
        clauses: list[NDArray[np.integer]]
        clauses = [clique_of, optional, first_edge + np.arange(len(forbidden)).repeat(2)]
        members = [literal_of, self.selectors ^ 1, forbidden.ravel()]
        self.formula = formula_of(
            variables + len(optional), np.concatenate(clauses), np.concatenate(members)
        )

    def assignment(self, solution: Solution) -> NDArray[np.bool_]:
        """Values of the variables under which the vertices of this set may be taken."""
        values, literals = np.zeros(self.formula.variables, bool), self.literal_of[solution]
        values[literals >> 1] = literals & 1 == 0
        return values

    def solution(self, values: NDArray[np.bool_]) -> list[int]:
        """The independent set that a satisfying assignment stands for."""
        allowed = np.flatnonzero(values[self.literal_of >> 1] ^ (self.literal_of & 1))
        return list(allowed[np.unique(self._clique_of[allowed], return_index=True)[1]].tolist())


def _literals(
    clique_of: NDArray[np.int32], between: NDArray[np.int32], *, are_all_met: bool
) -> NDArray[np.int64]:
    """Two rules save variables. On a graph that was made from a formula they restore it."""
    n = len(clique_of)
    literals, size = 2 * np.arange(n), np.bincount(clique_of)[clique_of]
    # In a clique of two, one vertex is taken exactly when the other is not.
    paired = np.flatnonzero((size == 2) & are_all_met)
    paired = paired[np.argsort(clique_of[paired], kind="stable")]
    literals[paired[1::2]] = literals[paired[::2]] ^ 1
    # A vertex with one neighbour outside its clique may be taken whenever that one may not.
    follows = (np.bincount(between.ravel(), minlength=n) == 1) & (size > 2)
    tails, heads = np.concatenate([between, between[:, ::-1]]).T
    arcs = follows[tails] & (~follows[heads] | (heads < tails))
    literals[tails[arcs]] = literals[heads[arcs]] ^ 1
    return np.asarray(2 * np.unique(literals >> 1, return_inverse=True)[1] + (literals & 1))
