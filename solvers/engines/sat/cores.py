"""The fewest cliques of a partition that a set must miss, by core-guided MaxSAT.

A core is a group of cliques that no set meets all of. Each core lowers the bound by one, and is
then replaced by conditions that allow one miss among them: the MaxSAT resolution of Narodytska and
Bacchus (2014). Once all conditions can hold together, their set meets the bound.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ddbench.core.graph import Graph, Vertices
from ddbench.core.interface import Run
from ddbench.solvers.engines.sat.encoding import Encoding
from ddbench.solvers.engines.sat.formula import Formula, Numbers, with_clauses
from ddbench.solvers.engines.sat.search import SatSearch, turns_of
from ddbench.solvers.runs import add_stat


class Cores:
    def __init__(self, graph: Graph, clique_of: Vertices, run: Run) -> None:
        self._graph, self._run = graph, run
        self._encoding = Encoding(graph, clique_of, selectors=True)
        self._formula, self._conditions = self._encoding.formula, self._encoding.selectors
        self._set_aside: list[Numbers] = []  # cores that have not been replaced yet
        self.bound = len(self._conditions)

    def search(self) -> Iterator[float]:
        """The turns of one search, which ends with a core or with a set."""
        run, conditions = self._run, self._conditions
        search = SatSearch(self._formula, np.zeros(self._formula.variables, bool), conditions)
        yield from turns_of(search, self._graph, run)
        if search.model is None:
            self._set_aside.append(conditions[search.core])
            self._conditions, self.bound = conditions[~search.core], self.bound - 1
            add_stat(run, "cores", 1)
        else:
            run.report_set(self._encoding.solution(search.model))
            # Only now, because cores that share no clique are far easier to find.
            while self._set_aside:
                self._formula, weaker = _with_one_miss(self._formula, self._set_aside.pop())
                self._conditions = np.append(self._conditions, weaker)
        run.report_bound(self.bound)


def _with_one_miss(formula: Formula, core: Numbers) -> tuple[Formula, Numbers]:
    """One condition fewer: each but the last holds, or else all that come after it do."""
    fresh = 2 * (formula.variables + np.arange(2 * len(core) - 2))
    all_later, weaker = np.split(fresh, 2)
    formula = with_clauses(formula, all_later ^ 1, core[1:])
    formula = with_clauses(formula, all_later[:-1] ^ 1, all_later[1:])
    return with_clauses(formula, weaker ^ 1, core[:-1], all_later), weaker
