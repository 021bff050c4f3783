"""Formulas in conjunctive normal form. A literal is twice its variable, plus one if negated."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph
from ddbench.solvers.engines.presolve.components import by_component

Numbers = NDArray[np.int64]


class Formula(NamedTuple):
    """Clause i is `literals[starts[i]:starts[i + 1]]`. Its literals rise."""

    variables: int
    literals: Numbers
    starts: Numbers

    @property
    def clause_of(self) -> Numbers:
        return np.arange(len(self.starts) - 1).repeat(np.diff(self.starts))


def formula_of(variables: int, clause_of: Numbers, literals: Numbers) -> Formula:
    """From the clause of each literal. A clause with a literal and its negation is left out."""
    pairs = np.sort(clause_of.astype(np.int64) << 32 | literals)
    pairs = pairs[np.diff(pairs, prepend=-1) != 0]
    always_true = pairs[:-1][pairs[:-1] ^ 1 == pairs[1:]] >> 32
    pairs = pairs[~np.isin(pairs >> 32, always_true)]
    starts = np.append(np.flatnonzero(np.diff(pairs >> 32, prepend=-1)), len(pairs))
    return Formula(variables, pairs & 0xFFFFFFFF, starts)


def without_padding(formula: Formula, size: int) -> Formula:
    """Two clauses of this size that differ only in one sign say the same without that variable.

    That is how a short clause is padded to three literals, and it hides what the clause forces.
    """
    firsts = formula.starts[:-1][np.diff(formula.starts) == size]
    clauses = formula.literals[firsts[:, None] + np.arange(size)]
    is_kept, is_whole = np.ones(len(formula.literals), bool), np.ones(len(firsts), bool)
    for place in range(size):
        order = np.lexsort((clauses[:, place], *np.delete(clauses, place, axis=1).T))
        differences = clauses[order[:-1]] ^ clauses[order[1:]]
        pairs = np.flatnonzero((differences == (np.arange(size) == place)).all(axis=1))
        twins = order[np.append(pairs, pairs + 1)]
        is_kept[firsts[twins[is_whole[twins]]] + place], is_whole[twins] = False, False
    return formula_of(formula.variables, formula.clause_of[is_kept], formula.literals[is_kept])


def without_links(formula: Formula) -> Formula:
    """Join the clauses that a link ties together. The result is satisfiable if the formula is.

    A link is a variable that occurs once with each sign, as when a long clause is cut into threes.
    It can make either of its clauses true. So clauses whose links form a tree need one true literal
    among all their others, and clauses whose links have a cycle need none.
    """
    literals, clause_of = formula.literals, formula.clause_of
    is_single = np.bincount(literals, minlength=2 * formula.variables) == 1
    is_link = is_single[literals] & is_single[literals ^ 1]
    links = clause_of[is_link][np.argsort(literals[is_link])].reshape(-1, 2)
    order, starts = by_component(Graph(len(formula.starts) - 1, links))
    sizes, group_of = np.diff(starts), np.empty(len(order), np.int64)
    group_of[order] = np.arange(len(sizes)).repeat(sizes)
    is_tree = np.bincount(group_of[links[:, 0]], minlength=len(sizes)) < sizes
    kept = ~is_link & is_tree[group_of[clause_of]]
    if len(np.unique(group_of[clause_of[kept]])) < is_tree.sum():
        return formula  # a tree of links alone is false, which the search will soon find
    return formula_of(formula.variables, group_of[clause_of[kept]], literals[kept])


def with_clauses(formula: Formula, *columns: Numbers) -> Formula:
    """The formula with further clauses, each of which takes one literal from every column."""
    clauses = np.sort(np.column_stack(columns))
    ends = formula.starts[-1] + len(columns) * (1 + np.arange(len(clauses)))
    variables = max(formula.variables, int(clauses.max(initial=0)) // 2 + 1)
    return Formula(variables, np.append(formula.literals, clauses), np.append(formula.starts, ends))
