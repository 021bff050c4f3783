"""The three engines behind one interface, for whole components and for parts of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from typing import TypeAlias

from ddbench.core.graph import Graph, as_array
from ddbench.core.interface import Run, Solver
from ddbench.solvers.engines.clique.masks import mask_of, members
from ddbench.solvers.engines.clique.search import CliqueSearch
from ddbench.solvers.paper.ilp import Ilp, counted_as_sub_ilp
from ddbench.solvers.parallel.sharing import Sharing
from ddbench.solvers.parallel.solver import SharingSolver
from ddbench.solvers.runs import set_run
from ddbench.solvers.stats import add_stat

# `oracle(vertices, floor, goal)` pauses as it works, and returns a largest independent set among
# the vertices, as a mask. It may stop at `goal`, and returns 0 if no set is larger than `floor`.
Oracle: TypeAlias = Callable[[int, int, int], Generator[None, None, int]]

_CALL_WORK = 1000  # what Python spends on one question, in the search's units


def clique_oracle(search: CliqueSearch, run: Run) -> Oracle:
    credit = search.slice

    def ask(vertices: int, floor: int, goal: int) -> Generator[None, None, int]:
        nonlocal credit
        search.start(floor, vertices, goal)
        credit -= _CALL_WORK
        while True:
            nodes = search.nodes
            credit -= search.advance(credit)
            add_stat(run, "nodes", search.nodes - nodes)
            if credit <= 0:
                yield
                credit = search.slice
            if search.done:
                return mask_of(search.found)

    return ask


def solver_oracle(solver: Solver, graph: Graph, run: Run) -> Oracle:
    def ask(vertices: int, floor: int, goal: int) -> Generator[None, None, int]:
        kept = list(members(vertices))
        part, child = graph.subgraph(kept), set_run(len(kept), run.remaining, run.seed)
        child.report_size(floor)
        child.report_bound(goal)
        child.stats = run.stats
        if not child.finished:
            run_engine(solver, part, child)
        yield  # a run that is out of time ends here
        while child.bound > child.objective:
            if run.remaining == math.inf:
                raise RuntimeError(f"{solver.name} stopped without an answer and with no limit")
            yield  # too little time was left for the engine to begin
        return mask_of(kept[v] for v in child.solution or [])

    return ask


def run_engine(
    solver: Solver,
    graph: Graph,
    run: Run,
    time_limit: float | None = None,
    sharing: Sharing | None = None,
) -> None:
    """Let the DD or the ILP try to beat the run's best size, and report what it learns.

    With `sharing`, it has all the run's threads or workers.
    """
    seconds = run.remaining if time_limit is None else min(time_limit, run.remaining)
    limit = None if seconds == math.inf else seconds
    child = set_run(graph.n, limit, run.seed, run.learn_from, weights=graph.weights)
    child.report_set(run.solution or [])
    if not isinstance(solver, Ilp):  # it checks its optimum against the run's best set
        child.report_size(run.objective)
    child.report_bound(run.bound)
    if isinstance(solver, Ilp):
        child.threads = run.threads if sharing else 1
        with counted_as_sub_ilp(run):
            solver.attempt(graph, child)
        return
    if isinstance(solver, SharingSolver):
        solver.search(graph, child, sharing)
    add_stat(run, "dd_nodes", int(child.stats.get("dd_nodes", 0)))
    if "memory_fallback" in child.stats:
        run.stats["memory_fallback"] = child.stats["memory_fallback"]


def counting_run(run: Run, weight: int) -> Run:
    """A run in sizes that stands for `run`, on a graph whose vertices all have this weight."""

    def forward(child: Run) -> None:
        if child.objective * weight > run.objective:
            run.report_set(as_array(child.reported))
        run.report_bound(child.bound * weight)

    limit = None if run.remaining == math.inf else run.remaining
    child = set_run(run.bound // weight, limit, run.seed, forward, threads=run.threads)
    child.report_set(run.solution or [])
    child.stats = run.stats
    return child
