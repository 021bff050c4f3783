"""The solver behind `ddbench label`. Its count goes into the run's record, to be stored with it."""

from __future__ import annotations

from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.problems import problem_named
from ddbench.problems.vertex_sets import VertexSetProblem
from ddbench.solvers.counting.answers import Question
from ddbench.solvers.counting.optima import warm_up
from ddbench.solvers.tuned.solver import HybridTuned


class Labeller(Solver):
    """Solves as the default solver does, and counts the optimal solutions in the time left."""

    name, takes_weights = "label", True
    _inner: Solver
    _asked: VertexSetProblem
    _graph: Graph

    def _for(self, problem: str, data: Graph) -> Solver:
        """The graph that a solver gets lacks the vertices of weight 0, which do count."""
        own, inner = Labeller(), HybridTuned()._for(problem, data)
        asked, graph = problem_named(problem), data.uncached()
        graph.labels = range(graph.n)  # the user's need not be distinct
        vars(own).update(problem=inner.problem, _inner=inner, _asked=asked, _graph=graph)
        return own

    def warm_up(self, graph: Graph) -> None:
        self._inner.warm_up(graph)
        warm_up(graph.weighted)

    def solve(self, graph: Graph, run: Run) -> None:
        self._inner.solve(graph, run)
        if run.objective != run.bound:
            return
        run.stats["proven"] = "yes"  # whatever status the count then brings about
        found = Question(self._asked, self._graph).count(run.remaining)
        if found.count and found.holding is not None:
            shares = " ".join(f"{sets / found.count:.17g}" for sets in found.holding.values())
            run.stats.update(count=hex(found.count), shares=shares)  # JSON limits a number's digits
