"""How every built-in solver begins and ends: a greedy answer at once, and a stop at the limit."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

from ddbench.core.deadline import at_most
from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.runs import child_run

S = TypeVar("S")
P = ParamSpec("P")

Search = Callable[Concatenate[S, Graph, Run, P], None]


def with_opening(search: Search[S, P]) -> Search[S, P]:
    """Report a greedy set and bound, and then search until the time is up.

    The search has a run of its own that knows neither. So it visits the nodes that it would visit
    without them, which keeps the paper's algorithms as they are.
    """

    @functools.wraps(search)
    def opened(solver: S, graph: Graph, run: Run, /, *args: P.args, **keywords: P.kwargs) -> None:
        from ddbench.solvers.engines.greedy import first_answer  # late, as it imports Numba

        own = child_run(run)
        with at_most(run.remaining):
            answer = first_answer(graph)
            run.report_set(answer.solution)
            run.report_bound(int(answer.shares.sum()))
            if run.cutoff is None or not run.finished:
                search(solver, graph, own, *args, **keywords)

    return opened


def warm_up() -> None:
    from ddbench.solvers.engines.greedy import first_answer

    first_answer(Graph(1))
