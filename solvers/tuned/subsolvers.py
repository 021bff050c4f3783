"""`dd-tuned` and `ilp` as engines, for whole pieces and for their communities."""

from __future__ import annotations

import math
from collections.abc import Generator
from itertools import takewhile

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.clique.masks import mask_of, members
from ddbench.solvers.engines.mip.pausing import Pause
from ddbench.solvers.engines.turns import Turns
from ddbench.solvers.paper.ilp import Ilp, counted_as_sub_ilp
from ddbench.solvers.parallel.coordinator import Coordinator
from ddbench.solvers.runs import add_stat, child_run
from ddbench.solvers.tuned.dd import DdTuned
from ddbench.solvers.tuned.links import LinkSearch, Oracle, parts_of
from ddbench.solvers.tuned.piece import Piece

_RIVAL_GAP = 12  # typical of a plain search on a few hundred vertices


def only_with(solver: DdTuned | Ilp, piece: Piece) -> Turns:
    """Solve the piece by its communities while that is promising, and else as a whole."""
    graph, run = piece.graph, piece.run
    if len(parts := parts_of(piece, run.seed)) > 1:
        links = LinkSearch(graph, parts, solver_oracle(solver, graph, run), run)
        yield from takewhile(lambda _: links.is_promising, links.turns(_RIVAL_GAP))
    while True:
        run_subsolver(solver, graph, run, coordinator=piece.settings.coordinator)
        yield


def solver_oracle(solver: DdTuned | Ilp, graph: Graph, run: Run) -> Oracle:
    def ask(vertices: int, floor: int, goal: int) -> Generator[None, None, int]:
        kept = list(members(vertices))
        part = graph.subgraph(kept)
        child = child_run(run, part)
        child.report_size(floor)
        child.report_bound(goal)
        if not child.finished:
            run_subsolver(solver, part, child)
        yield  # a run that is out of time ends here
        while child.bound > child.objective:
            if run.remaining == math.inf:
                raise RuntimeError(f"{solver.name} stopped without an answer and with no limit")
            yield  # too little time was left for the solver to begin
        return mask_of(kept[v] for v in child.solution or [])

    return ask


def run_subsolver(
    solver: DdTuned | Ilp,
    graph: Graph,
    run: Run,
    seconds: float = math.inf,
    pause: Pause = lambda: None,
    *,
    coordinator: Coordinator | None = None,
) -> None:
    """Let the solver try to beat the run's best size. With a coordinator it has all the threads."""
    child = child_run(run, seconds=seconds, has_own_stats=True)
    if isinstance(solver, Ilp):
        if child.reported is None:  # it checks its optimum against the best size, so claim none
            child.reported, child.objective = [], 0
        child.threads = run.threads if coordinator else 1
        with counted_as_sub_ilp(run):
            solver.attempt(graph, child, pause=pause)
        return
    solver.search(graph, child, coordinator)
    add_stat(run, "dd_nodes", int(child.stats.get("dd_nodes", 0)))
    if "memory_fallback" in child.stats:
        run.stats["memory_fallback"] = child.stats["memory_fallback"]
