"""The largest clique of a graph, with no complement built but those of its hard parts."""

from __future__ import annotations

import functools
import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.clique.search import CliqueSearch, load_kernels, width_for
from ddbench.solvers.engines.network import neighbourhood, ordering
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
    status, ends, is_ready = ordering.Status(graph.n, graph.m), Ints.shared(graph.edges), False
    status.best, status.bound = run.objective, run.bound
    weights = None if graph.weights is None else Ints.shared(graph.weights, np.int64)
    while not is_ready and not run.finished:
        work = _SLICE // 4  # as nearly every step misses the cache
        is_ready = call(ordering.advance, weights is None, status, ends, weights, work)
        if status.best > run.objective:
            run.report_set(status.clique())
        run.report_bound(status.bound)
    if not run.finished:
        _Search(graph, run, status, weights).finish(solve)


class _Search:
    """What the threads share. Each has every so-many-th root, from the last one back."""

    def __init__(
        self, graph: Graph, run: Run, status: ordering.Status, weights: Ints | None
    ) -> None:
        self.graph, self.run, self.status, self.weights = graph, run, status, weights
        self.bounds = status.bounds()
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
        space = neighbourhood.new_workspace(self.status)
        progress, turns, earlier = space.progress, 0, -1
        progress.position, progress.stride = self.status.kept - 1 - number, self.run.threads
        progress.best, progress.until = self.run.objective, _SLICE
        for _ in self._steps(space):
            if progress.work < progress.until:
                continue
            with self._lock:
                if self._is_stopped or self.run.finished:
                    break
                if (turns := turns + 1) % (_PATIENCE + self.graph.m // _SLICE) == 0:
                    self._set_core_aside(progress.position, is_stuck=progress.position == earlier)
                    earlier = progress.position
                self._report_bound()
                progress.best, progress.until = self.run.objective, progress.work + _SLICE
        with self._lock:
            add_stat(self.run, "nodes", progress.nodes)

    def _steps(self, space: neighbourhood.Workspace) -> Iterator[None]:
        """Go through one thread's roots. It yields after each kernel, which stops on time."""
        progress, searches = space.progress, dict[int, _FullSearch]()
        while progress.position >= self.status.first:
            yield
            call(neighbourhood.sift, self.weights is None, self.status, space, self.weights)
            if progress.size:
                self._report(space.clique[: progress.size].tolist())
                progress.size = 0
            if progress.left:
                if (words := width_for(progress.left)) not in searches:
                    searches[words] = _FullSearch(words, weighted=self.graph.weighted)
                yield from self._search_fully(space, searches[words])
                progress.position, progress.left = progress.position - progress.stride, 0

    def _search_fully(self, space: neighbourhood.Workspace, search: _FullSearch) -> Iterator[None]:
        """Search what is left of a neighbourhood, until its root is closed or set aside."""
        progress = space.progress
        call(neighbourhood.hand_over, None, space, search.rows, search.words, search.weights)
        search.start(progress.best - progress.value, (1 << progress.left) - 1)
        progress.work += _HANDOVER_WORK
        while self.bounds[progress.position] > progress.best:
            yield
            search.raise_floor(progress.best - progress.value)
            nodes, work = search.nodes, (progress.until - progress.work) // _SEARCH_WORK + 1
            progress.work += _SEARCH_WORK * search.advance(work)
            progress.nodes += search.nodes - nodes
            if progress.value + search.size > progress.best:
                progress.best = progress.value + search.size
                self._report([*space.path[: progress.taken], *space.names[search.found]])
            if search.done:
                self.bounds[progress.position] = progress.best

    def _report(self, clique: list[int]) -> None:
        with self._lock:
            self.run.report_set(clique)

    def _set_core_aside(self, position: int, is_stuck: bool) -> None:
        """One search of a whole dense core beats one for each of its many similar roots."""
        members, roots = Ints(self.graph.n), Ints(self.status.kept)
        count = neighbourhood.gather(self.status, position, self.run.objective, members, roots)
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
        child.cutoff = run.cutoff
        child.report_set(np.searchsorted(vertices, run.solution or []))
        if not child.finished:
            solve(graph, child)
        add_stat(run, "nodes", float(child.stats.get("nodes", 0)))
        add_stat(run, "cores", 1)
        forward(child)
        return min(child.bound, bound)


class _FullSearch(CliqueSearch):
    """A clique search whose graph is written over for each neighbourhood."""

    def __init__(self, words: int, weighted: bool) -> None:
        n = 64 * words
        super().__init__(Sets(n, words), weights=np.ones(n, np.int64) if weighted else None)
        self.rows, self.words = self._wide.rows.as_ints(), words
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
    status, cells, words = ordering.Status(0, 0), Ints(1), Ints(1, np.int64)
    space, weights = neighbourhood.new_workspace(status), words if weighted else None
    call(ordering.advance, not weighted, status, cells, weights, 0)
    call(neighbourhood.sift, not weighted, status, space, weights)
    call(neighbourhood.hand_over, None, space, words, 1, words)
    neighbourhood.gather(status, -1, 0, cells, cells)
