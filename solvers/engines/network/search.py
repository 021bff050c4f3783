"""The largest clique of a graph, with no complement built but those of its hard parts."""

from __future__ import annotations

import functools
import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.clique.search import CliqueSearch, load_kernels, width_for
from ddbench.solvers.engines.network import neighbourhood, ordering
from ddbench.solvers.engines.network.arena import Arena
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.bitsets import Sets
from ddbench.solvers.kernels.calls import call
from ddbench.solvers.runs import add_stat, child_run

# `solve(graph, run)` of a solver of independent sets.
Solve: TypeAlias = Callable[[Graph, Run], None]

_SLICE = 4 * 10**6  # units of work: some 20 ms
_SEARCH_WORK = 4  # units in one of the full search
_HANDOVER_WORK = 10_000  # what Python spends on starting a full search
_LARGE_COMPLEMENT = 5 * 10**6  # edges; building more would hold up the first clique and bound
_PATIENCE = 5  # slices between two looks for a dense core


def largest_clique(graph: Graph, run: Run, solve: Solve) -> None:
    """Report cliques of `graph` and bounds to `run`, until it is finished.

    Dense cores that prove hard go to `solve`, complemented, with all of the run's threads.
    """
    load_own_kernels(graph.weighted)
    arena = np.zeros(ordering.arena_size(graph.n, graph.m), np.int64)
    status, is_ready = ordering.Status(arena), False
    status.n, status.best, status.bound = graph.n, run.objective, run.bound
    edges, weights = np.ascontiguousarray(graph.edges), graph.weights
    while not is_ready and not run.finished:
        work = _SLICE // 4  # as nearly every step misses the cache
        is_ready = call(ordering.advance, weights is None, arena, edges, weights, work)
        if status.best > run.objective:
            run.report_set(ordering.clique_in(arena, status))
        run.report_bound(status.bound)
    if not run.finished:
        _Search(graph, run, arena, status).finish(solve)


class _Search:
    """What the threads share. Each has every so-many-th root, from the last one back."""

    def __init__(self, graph: Graph, run: Run, arena: Arena, status: ordering.Status) -> None:
        self.graph, self.run, self.arena, self.status = graph, run, arena, status
        self.bounds = ordering.bounds_in(arena, status)
        self._cores: list[tuple[int, NDArray[np.intp]]] = []  # each with a bound on its roots
        self._lock, self._is_stopped = threading.Lock(), False

    def finish(self, solve: Solve) -> None:
        if self.run.threads == 1:
            self._work(0)
        else:
            self._work_in_threads()
        self._report_bound()
        self._cores.sort(key=lambda core: core[0])
        closed = 0  # a bound on the cores that have had their turn
        while self._cores and not self.run.finished:
            bound, vertices = self._cores.pop()
            others = max([closed, *(other for other, _ in self._cores)])
            closed = max(closed, self._solve_core(solve, vertices, bound, others))

    def _work_in_threads(self) -> None:
        # While a kernel is loaded the clocks stand still, so no thread may be at work by then.
        load_kernels(self.status.widest, self.graph.weighted)
        with ThreadPoolExecutor(self.run.threads, thread_name_prefix="ddbench-search") as pool:
            try:
                list(pool.map(self._work, range(self.run.threads)))
            finally:
                self._is_stopped = True

    def _work(self, number: int) -> None:
        worker, turns, earlier = _Worker(self, number), 0, -1
        patience = _PATIENCE + self.graph.m // _SLICE
        while not self._is_stopped:
            clique = worker.advance(self.run.objective)
            position, turns = worker.progress.position, turns + 1
            with self._lock:
                if clique:
                    self.run.report_set(clique)
                if position < self.status.first or self.run.finished:
                    return add_stat(self.run, "nodes", worker.nodes)
                if turns % patience == 0:
                    self._set_core_aside(position, is_stuck=position == earlier)
                    earlier = position
                self._report_bound()

    def _set_core_aside(self, position: int, is_stuck: bool) -> None:
        """One search of a whole dense core beats one for each of its many similar roots."""
        members, roots = Ints(self.graph.n), Ints(self.status.kept)
        arguments = self.arena, self.graph.m, position, self.run.objective, members, roots
        count = call(neighbourhood.gather, None, *arguments)
        if count > 1 or (count and is_stuck):
            bound = int(self.bounds[roots[:count]].max())
            self._cores.append((bound, np.flatnonzero(members.array)))
            self.bounds[roots[:count]] = 0

    def _report_bound(self) -> None:
        """A closed root's bound is the weight that it could not beat, so no race makes this low."""
        bound = self.bounds[self.status.first :].max(initial=self.run.objective)
        self.run.report_bound(max([bound, *(other for other, _ in self._cores)]))

    def _solve_core(self, solve: Solve, core: NDArray[np.intp], bound: int, others: int) -> int:
        """Returns a bound on the core's roots. `others` is one on all other cliques."""
        run = self.run

        def forward(child: Run) -> None:
            run.report_set(vertices[child.solution or []])
            run.report_bound(max(child.bound, others, run.objective))

        # The best clique goes along as a starting set, so that no smaller one is ever proven.
        vertices = np.union1d(core, np.array(run.solution or [], np.intp))
        graph = self.graph.subgraph(vertices).complement()
        child = child_run(run, graph, forward, has_own_stats=True)
        child.report_set(np.searchsorted(vertices, run.solution or []))
        if not child.finished:
            solve(graph, child)
        add_stat(run, "nodes", float(child.stats.get("nodes", 0)))
        add_stat(run, "cores", 1)
        forward(child)
        return min(child.bound, bound)


class _Worker:
    """One thread's way through its roots."""

    def __init__(self, shared: _Search, number: int) -> None:
        status, graph = shared.status, shared.graph
        self._widest, self._weights, self._bounds = status.widest, graph.weights, shared.bounds
        self._own = np.zeros(
            neighbourhood.workspace_size(status.kept, self._widest, graph.m), np.int64
        )
        self._memory = shared.arena, self._own, graph.m
        self._first = status.first
        self.progress = progress = neighbourhood.Progress(self._own)
        progress.position, progress.stride = status.kept - 1 - number, shared.run.threads
        self._searches: dict[int, _FullSearch] = {}
        self._search: _FullSearch | None = None
        self.nodes = 0

    def advance(self, best: int) -> list[int]:
        """Work for one slice. Returns a clique that beats `best`, or an empty one."""
        progress, weights = self.progress, self._weights
        clique: list[int] = []
        progress.best, until = max(progress.best, best), progress.work + _SLICE
        while progress.work < until and progress.position >= self._first:
            if self._search is not None:
                clique = self._search_on(self._search, until) or clique
                continue
            call(neighbourhood.sift, weights is None, *self._memory, weights, until)
            if progress.size:
                clique, progress.size = self._vertices(0, progress.size), 0
            if progress.left:
                self._hand_over()
        return clique

    def _vertices(self, part: int, length: int) -> list[int]:
        return neighbourhood.vertices_in(self._own, part, self._widest, length)

    def _hand_over(self) -> None:
        progress, words = self.progress, width_for(self.progress.left)
        if words not in self._searches:
            self._searches[words] = _FullSearch(words, weighted=self._weights is not None)
        search = self._search = self._searches[words]
        call(neighbourhood.hand_over, None, *self._memory, search.rows, words, search.weights)
        search.start(progress.best - progress.value, (1 << progress.left) - 1)
        progress.work += _HANDOVER_WORK

    def _search_on(self, search: _FullSearch, until: int) -> list[int]:
        progress, clique, nodes = self.progress, [], search.nodes
        search.raise_floor(progress.best - progress.value)
        work = search.advance((until - progress.work) // _SEARCH_WORK + 1)
        progress.work += _SEARCH_WORK * work
        self.nodes += search.nodes - nodes
        if progress.value + search.size > progress.best:
            progress.best, names = progress.value + search.size, self._vertices(2, progress.left)
            clique = self._vertices(1, progress.taken) + [names[v] for v in search.found]
        if search.done:
            self._bounds[progress.position] = progress.best
        if self._bounds[progress.position] <= progress.best:  # closed, or set aside
            self._search, progress.left = None, 0
            progress.position -= progress.stride
        return clique


class _FullSearch(CliqueSearch):
    """A clique search whose graph is written over for each neighbourhood."""

    def __init__(self, words: int, weighted: bool) -> None:
        n = 64 * words
        super().__init__(Sets(n, words), weights=np.ones(n, np.int64) if weighted else None)
        self.rows = self._wide.rows.as_ints()
        self.weights = self._trail.weights if weighted else Ints(n, np.int64)


def suits(graph: Graph) -> bool:
    """Whether this engine beats a search of the whole complement, or that is too large to build."""
    return graph.density < neighbourhood.DENSE or graph.non_edges > _LARGE_COMPLEMENT


def warm_up(graph: Graph) -> None:
    """Load all that a graph of this size could need, but for what `solve` does."""
    load_kernels(min(graph.n, math.isqrt(2 * graph.m)), graph.weighted)
    load_own_kernels(graph.weighted)


@functools.cache
def load_own_kernels(weighted: bool) -> None:
    graph = Graph(2, [(0, 1)], weights=[1, 1] if weighted else None)
    arena = np.zeros(ordering.arena_size(2, 1), np.int64)
    own, ints = np.zeros(neighbourhood.workspace_size(0, 0, 1), np.int64), Ints(1, np.int64)
    call(ordering.advance, not weighted, arena, graph.edges, graph.weights, 0)
    call(neighbourhood.sift, not weighted, arena, own, 1, graph.weights, 0)
    call(neighbourhood.hand_over, None, arena, own, 1, ints, 1, ints)
    call(neighbourhood.gather, None, arena, 1, -1, 0, Ints(1), Ints(1))
