"""A small exact search in plain Python, so that a first easy graph need not wait for a compiler."""

from __future__ import annotations

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.clique.masks import cover_bound, mask_of, members, weight_list

MOST_VERTICES = 200

_MOST_WORK = 500_000  # vertices looked at: about half a second


def search(graph: Graph, run: Run) -> None:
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
