"""Each kind of tree, split as often as can be, by workers that lose much of their work."""

import functools
import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import (
    graphs,
    networkx_optimum,
    optimum,
    random_graph,
    shuffled,
    sparse_graphs,
    union,
    weigh,
    weighted,
)

import ddbench
from ddbench.core.graph import Graph
from ddbench.solvers.engines.clique.cover import PROPAGATION
from ddbench.solvers.engines.clique.parallel import CliqueTree
from ddbench.solvers.engines.diagram.parallel import DiagramTree
from ddbench.solvers.engines.sparse.parallel import SparseTree
from ddbench.solvers.parallel import frontier as frontiers
from ddbench.solvers.parallel.frontier import Frontier, Outcome
from ddbench.solvers.parallel.tasks import Task
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned.dd import DdTuned

TREES = {
    "clique": lambda graph: CliqueTree(graph, list(range(graph.n))[::-1], PROPAGATION, True),
    "diagram": lambda graph: DiagramTree(graph, DdTuned(width=2)._strategy(set_run(0))),
    "restricted": lambda graph: DiagramTree(
        graph, DdTuned(width=3, restricted=True)._strategy(set_run(0))
    ),
    "sparse": SparseTree,
}


def search_unreliably(tree, best, seed, fraction=1e-6):
    """Returns the number of loans. The bound must enclose `best` at every moment."""
    graph, draw = tree.graph, random.Random(seed)
    run = set_run(graph.n, weights=graph.weights)
    frontier, searchers = (
        Frontier(tree, run, [tree.root(run.bound)]),
        [tree.searcher(), tree.searcher()],
    )
    away, loans = [], 0
    while not run.finished:
        if len(away) < 3 and (lent := frontier.lend(draw.randint(1, 4))):
            [loan] = lent
            searcher, rest, loans = draw.choice(searchers), None, loans + 1
            searcher.load(loan.subproblems)
            while rest is None:
                for _ in range(draw.randint(1, 6)):
                    searcher.advance(frontier.floor, fraction)
                rest = searcher.hand_back()
            is_lost = draw.random() < 0.3
            away.append(
                (loan, Outcome(loan.subproblems) if is_lost else Outcome(rest, searcher.found))
            )
        elif away:
            frontier.settle(*away.pop(draw.randrange(len(away))))
        frontier.report()
        assert run.objective <= best <= run.bound
    assert graph.is_independent(run.solution)
    return loans


NARROW = [(90, 0.3), (140, 0.5), (200, 0.7)]
small = graphs(18) | sparse_graphs(26)


@pytest.mark.parametrize("kind", TREES)
@settings(max_examples=150)
@given(small | weighted(small), st.integers(0, 10**6))
def test_split_and_lost_subproblems_give_the_optimum(kind, graph, seed):
    search_unreliably(TREES[kind](graph), optimum(graph), seed)


@pytest.mark.parametrize("weights", [None, "spread"])
@pytest.mark.parametrize("seed", range(4))
def test_the_sparse_search_splits_between_its_components(seed, weights):
    parts = [shuffled(nx.random_regular_graph(5, n, seed), seed) for n in (22, 24, 60)]
    graph = union(parts, seed) if weights is None else weigh(union(parts, seed), weights, seed)
    best = ddbench.solve(graph, "clique").objective
    assert search_unreliably(SparseTree(graph), best, seed) > 1


@functools.cache
def with_optimum(n, density, weights):
    graph = random_graph(n, density, n)
    graph = graph if weights is None else weigh(graph, weights)
    return graph, networkx_optimum(graph)


@pytest.mark.parametrize("weights", [None, "spread"])
@pytest.mark.parametrize(
    ("kind", "n", "density"),
    [
        *[(kind, *shape) for kind in ("clique", "diagram") for shape in NARROW],
        *[pytest.param(kind, 340, 0.85, marks=pytest.mark.large) for kind in ("clique", "diagram")],
    ],
)
def test_subproblems_come_out_of_every_width_of_bitset(kind, n, density, weights):
    graph, best = with_optimum(n, density, weights)
    assert search_unreliably(TREES[kind](graph), best, n, fraction=0.001) > 3


def test_a_large_frontier_goes_depth_first_and_keeps_its_bound(monkeypatch):
    monkeypatch.setattr(frontiers, "_MOST_RANKED", 3)
    graph = random_graph(50, 0.3, 1)
    assert search_unreliably(TREES["diagram"](graph), networkx_optimum(graph), 0) > 10


def test_a_loan_that_never_comes_back_keeps_the_bound_up():
    graph = random_graph(60, 0.3, 2)
    tree, run = TREES["clique"](graph), set_run(graph.n)
    frontier, searcher = Frontier(tree, run, [tree.root(graph.n)]), tree.searcher()
    [root] = frontier.lend(1)
    searcher.load(root.subproblems)
    searcher.advance(0, 5e-4)
    frontier.settle(root, Outcome(searcher.hand_back(), searcher.found))
    lost, *others = frontier.lend(1000, 5)
    for loan in others:
        frontier.settle(loan, Task(loan.subproblems, frontier.floor, 60).carry_out(searcher))
    frontier.report()
    assert run.bound == graph.n
    assert frontier.snapshot()[0] == lost.subproblems


def test_a_task_that_is_stopped_comes_back_as_it_was():
    tree = TREES["clique"](Graph(3))
    task = Task([tree.root(3)], 0, 60)
    assert task.carry_out(tree.searcher(), stop=lambda: True) == Outcome([tree.root(3)])


def test_a_path_into_another_tree_is_an_error_and_no_proof():
    one, other = (SparseTree(shuffled(nx.random_regular_graph(5, 60, seed))) for seed in (0, 1))
    searcher = one.searcher()
    searcher.load([one.root(60)])
    searcher.advance(0, 1e-6)
    foreign = other.searcher()
    foreign.load(searcher.hand_back())
    with pytest.raises(RuntimeError, match="another version"):
        foreign.advance(0, 1)
