"""Short searches that close an easy, small graph before anything else is set up for it."""

from __future__ import annotations

from collections import defaultdict
from itertools import count

import numpy as np

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.clique.cover import COLOURING
from ddbench.solvers.engines.clique.masks import cover_bound, mask_of, members, weight_list
from ddbench.solvers.engines.clique.search import WIDTHS, CliqueSearch
from ddbench.solvers.kernels.bitsets import Sets, adjacency

_MOST_VERTICES = 64 * WIDTHS[0]  # so that one kernel does
_LEAST_WORK, _WORK_FOR_AN_EDGE = 20_000, 100  # about what presolve would take

_MOST_INTERPRETED = 200  # vertices
_MOST_WORK = 500_000  # vertices looked at: about half a second
_INTERPRETED_CALLS, _calls = 10, count()  # more are a loop, which repays the compiler

# With weights and without. To allocate a search takes longer than to run it on a small graph.
_idle: defaultdict[bool, list[CliqueSearch]] = defaultdict(list)


def compiled_search(graph: Graph, run: Run, strength: int) -> None:
    if run.finished or graph.n > _MOST_VERTICES:
        return
    search = _idle_search(weighted=graph.weighted)
    # With weights, the stronger bounds cost more than they save in so short a search.
    search.load(adjacency(graph), COLOURING if graph.weighted else strength, graph.weights)
    search.raise_floor(run.objective)
    search.advance(min(_LEAST_WORK + _WORK_FOR_AN_EDGE * graph.m, search.slice))
    run.stats["nodes"] = search.nodes
    found, bound = search.found, search.size if search.done else run.bound
    _idle[graph.weighted].append(search)  # first, as a report may end the solve
    run.report_set(found)
    run.report_bound(bound)


def _idle_search(*, weighted: bool) -> CliqueSearch:
    try:
        return _idle[weighted].pop()  # in one step, so that no other thread gets it too
    except IndexError:
        weights = np.ones(_MOST_VERTICES, np.int64) if weighted else None
        return CliqueSearch(Sets(_MOST_VERTICES, WIDTHS[0]), weights=weights)


def may_interpret(graph: Graph) -> bool:
    """Whether to try plain Python, rather than wait for kernels that are not compiled yet."""
    return graph.n <= _MOST_INTERPRETED and next(_calls) < _INTERPRETED_CALLS


def interpreted_search(graph: Graph, run: Run) -> None:
    """Branch on the highest degree until the optimum is proven or the work is spent."""
    rows = [mask_of(graph.neighbours(v).tolist()) for v in range(graph.n)]
    weights, stack, work = weight_list(graph), [(0, 0, (1 << graph.n) - 1)], 0
    run.report_bound(cover_bound(rows, weights))
    while stack and work < _MOST_WORK and not run.finished:
        chosen, value, free = stack.pop()
        work += 3 * free.bit_count()
        if value + cover_bound(rows, weights, free) <= run.objective:
            continue
        degrees = {v: (rows[v] & free).bit_count() for v in members(free)}
        if not degrees:
            run.report_set(members(chosen))
            continue
        v = min(degrees, key=degrees.__getitem__)
        # Some best set holds a vertex that weighs as much as its neighbours.
        branches = weights[v] < sum(weights[u] for u in members(rows[v] & free))
        v = max(degrees, key=degrees.__getitem__) if branches else v
        stack.append((chosen | 1 << v, value + weights[v], free & ~rows[v] ^ 1 << v))
        if branches:
            stack.append((chosen, value, free ^ 1 << v))
    if not stack:
        run.report_bound(run.objective)
