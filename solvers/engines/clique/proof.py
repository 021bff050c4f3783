"""A whole proof by the clique search, in turns, with a valid bound whenever it is stopped."""

from __future__ import annotations

from itertools import count, islice
from typing import cast

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.clique.masks import cover_bound, row_masks
from ddbench.solvers.engines.clique.parallel import CliqueTree, PartitionTree, by_degree
from ddbench.solvers.engines.heuristics.walk import new_walk
from ddbench.solvers.engines.partition import Partition
from ddbench.solvers.engines.turns import Turns
from ddbench.solvers.parallel.coordinator import Frontiers
from ddbench.solvers.parallel.tree import Searcher, Subproblem, Tree
from ddbench.solvers.runs import add_stat

_FIRST_SIDE_TURN, _SIDE_TURN = 1 / 8, 1 / 40  # of the side search, as fractions of a turn
_EARLY_TURNS, _STEPS_A_VERTEX, _MOST_STEPS, _LATER_STEPS = 30, 4, 10_000, 400  # of the walk
_SHORT_TURNS = 5  # the first slices are short, each twice the one before


def improve(graph: Graph, run: Run) -> Turns:
    """Local search, with much of the first turns, when a better set saves the most."""
    search = new_walk(graph, run.seed, run.reported)
    early_steps = min(_STEPS_A_VERTEX * graph.n, _MOST_STEPS)
    for turn in count():
        search.run(early_steps if turn < _EARLY_TURNS else _LATER_STEPS, run.bound)
        if search.size > run.incumbent:
            run.report_set(search.best)
        yield


def prove(
    graph: Graph,
    run: Run,
    partition: Partition,
    frontiers: Frontiers | None,
    strength: int,
    *,
    reorder: bool,
) -> Turns:
    """Search in order of degree, or clique by clique once a hidden partition has been found."""
    tree = CliqueTree(graph, by_degree(graph), strength, reorder)
    for _ in _search(tree, run, frontiers):
        yield
        if partition.is_hidden:
            tree = PartitionTree(graph, partition.order(), strength, reorder=False)
            yield from _search(tree, run, frontiers)
            return


def _search(tree: CliqueTree, run: Run, frontiers: Frontiers | None) -> Turns:
    turns = search_below(tree, [tree.root(run.bound)], run, frontiers)
    yield from islice(turns, 1)
    rows, weights = tree.ordered()
    owed = [1] * tree.graph.n if weights is None else weights.tolist()
    run.report_bound(cover_bound(row_masks(rows), owed))
    yield from turns


def search_below(
    tree: Tree, roots: list[Subproblem], run: Run, frontiers: Frontiers | None
) -> Turns:
    """Search subproblems that hold a best set, unless the run has one."""

    def lower_bound() -> Turns:
        """Refute sizes from the top down: each step above the optimum makes that far cheaper."""
        probe, credit = tree.searcher(), _FIRST_SIDE_TURN
        while run.bound > run.objective + 1:
            probe.load(roots)
            floor = run.bound - 1 - (run.bound - run.objective) // 16
            while not probe.done:
                credit = advance(probe, run, floor, credit)
                while credit <= 0:
                    yield
                    credit += _SIDE_TURN
            run.report_bound(max(floor, run.objective))

    def alone() -> Turns:
        searcher = tree.searcher()
        searcher.load(roots)
        for turn in count():
            advance(searcher, run, run.objective, 0.5 ** max(_SHORT_TURNS - turn, 0))
            if searcher.done:
                run.report_bound(run.objective)
            yield

    probing = lower_bound()
    for _ in alone() if frontiers is None else frontiers.search(tree, roots):
        yield
        if run.bound <= run.objective:
            return
        next(probing, None)


def advance(searcher: Searcher, run: Run, floor: int, fraction: float) -> float:
    """Search for this fraction of a turn, and report to the run. Returns what is unused."""
    unused = searcher.advance(floor, fraction)
    while searcher.stats:
        key, amount = searcher.stats.popitem()
        add_stat(run, key, cast(int, amount))
    run.report_set(searcher.found)
    return unused
