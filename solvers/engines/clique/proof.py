"""A whole proof by the clique search, in turns, with a valid bound whenever it is stopped."""

from __future__ import annotations

from itertools import count

import numpy as np

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.clique.masks import cover_bound, row_masks
from ddbench.solvers.engines.clique.parallel import CliqueTree, PartitionTree
from ddbench.solvers.engines.clique.search import CliqueSearch
from ddbench.solvers.engines.heuristics.walk import new_walk
from ddbench.solvers.engines.partition import Partition
from ddbench.solvers.engines.turns import Turns
from ddbench.solvers.parallel.coordinator import Frontiers
from ddbench.solvers.runs import add_stat

_SIDE_PARTS = 40  # the side search gets one part in this many of a long proof
_EARLY_TURNS, _STEPS_A_VERTEX, _MOST_STEPS, _LATER_STEPS = 30, 4, 10_000, 400  # of the walk
_SHORT_TURNS = 5  # the first slices are short, each twice the one before


def improve(graph: Graph, run: Run) -> Turns:
    """Local search, with much of the first turns, when a better set saves the most."""
    search = new_walk(graph, run.seed, run.reported)
    early_steps = min(_STEPS_A_VERTEX * graph.n, _MOST_STEPS)
    for turn in count():
        search.run(early_steps if turn < _EARLY_TURNS else _LATER_STEPS, run.bound)
        if search.size > run.objective:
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
    order = np.argsort(graph.degrees, kind="stable").tolist()
    for _ in _search(CliqueTree(graph, order, strength, reorder), run, frontiers):
        yield
        if partition.is_hidden:
            tree = PartitionTree(graph, partition.order(), strength, reorder=False)
            yield from _search(tree, run, frontiers)
            return


def _search(tree: CliqueTree, run: Run, frontiers: Frontiers | None) -> Turns:
    rows, weights = tree.ordered()

    def new_search() -> CliqueSearch:
        return CliqueSearch(rows, tree.strength, tree.reorder, weights)

    def advance(search: CliqueSearch, work: int) -> int:
        nodes, done = search.nodes, search.advance(work)
        add_stat(run, "nodes", search.nodes - nodes)
        run.report_set(tree.order[v] for v in search.found)
        if search.done:
            run.report_bound(search.size)
        return done

    def lower_bound() -> Turns:
        """Refute sizes from the top down: each step above the optimum makes that far cheaper."""
        owed = [1] * tree.graph.n if weights is None else weights.tolist()
        run.report_bound(cover_bound(row_masks(rows), owed))
        probe = new_search()
        credit = probe.slice // 8
        while run.bound > run.objective + 1:
            probe.start(run.bound - 1 - (run.bound - run.objective) // 16)
            while not probe.done:
                credit -= advance(probe, credit)
                if credit <= 0:
                    yield
                    credit += probe.slice // _SIDE_PARTS

    def alone() -> Turns:
        search = new_search()
        for turn in count():
            search.raise_floor(run.objective)
            advance(search, search.slice >> max(_SHORT_TURNS - turn, 0))
            yield

    probing = lower_bound()
    for _ in alone() if frontiers is None else frontiers.search(tree):
        yield
        if run.bound <= run.objective:
            return
        next(probing, None)
