"""All kernels, in groups that can be compiled side by side. Run as a module, it compiles one."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial

from ddbench.core.graph import Graph
from ddbench.solvers import opening
from ddbench.solvers.counting import optima
from ddbench.solvers.engines.clique import search as clique
from ddbench.solvers.engines.diagram import search as dd
from ddbench.solvers.engines.mip.rows import model_rows
from ddbench.solvers.engines.network import search as network
from ddbench.solvers.engines.presolve import reduce
from ddbench.solvers.kernels.bitsets import MAX_VERTICES, WORD_COUNTS, words_for
from ddbench.solvers.tuned import bounds, heuristics, provers

WEIGHTED = "weighted "  # before the name of a group

Groups = dict[str, Callable[[], object]]


def kernel_groups(most_vertices: int | None = None, weighted: bool = False) -> Groups:
    """Each group's name and what loads it. The slowest come first."""
    n = min(most_vertices or MAX_VERTICES, MAX_VERTICES)
    further = _searches(n, weighted=True) if weighted else {}
    return {
        **_searches(n, weighted=False),
        **{WEIGHTED + name: load for name, load in further.items()},
        "opening": opening.warm_up,
        "ilp": partial(model_rows, Graph(2, [(0, 1)]), "clique"),
    }


def _searches(n: int, weighted: bool) -> Groups:
    diagrams = [words for words in WORD_COUNTS if 2 <= words <= max(words_for(n), 2)]
    cliques = [words for words in clique.WIDTHS if words <= clique.width_for(n)]
    return {
        **{f"dd-{64 * w}": partial(dd.warm_up, 64 * w, weighted) for w in diagrams},
        "provers": partial(provers.warm_up, weighted),
        **{f"clique-{64 * w}": partial(clique.load_kernel, w, weighted) for w in cliques},
        "network": partial(network.load_own_kernels, weighted),
        "presolve": partial(reduce.warm_up, weighted),
        "heuristics": partial(heuristics.warm_up, weighted),
        "counting": partial(optima.warm_up, weighted),
        "bounds": partial(bounds.warm_up, weighted),
    }


if __name__ == "__main__":
    kernel_groups(weighted=True)[sys.argv[1]]()
