"""Planted optima on both sides of every size at which a search takes another compiled kernel.

The large sizes each need a compilation, so only `make test-kernels` runs them.
"""

import functools
from itertools import combinations, product

import numpy as np
import pytest
from oracles import optimum, random_graph

import ddbench
from ddbench.core.graph import Graph
from ddbench.solvers.engines.clique import tree
from ddbench.solvers.kernels.bitsets import MAX_VERTICES, WORD_COUNTS

BOUNDARIES = [64 * words for words in sorted({*WORD_COUNTS, tree.MIDDLE_WORDS})]
SIZES = [n for boundary in BOUNDARIES for n in (boundary, boundary + 1) if n <= MAX_VERTICES]

# The options keep presolve, a wide diagram or the ILP from doing the search's work.
SOLVERS = [
    "dd:width=8",
    "hybrid:width=8:n_ilp=20:p_ilp=100:sub_solver=clique:classifier=off",
    "dd-tuned:width=4",
    "clique",
    "hybrid-tuned",
    "hybrid-tuned:presolve=off:components=off:small=off",
    "hybrid-tuned:presolve=off:components=off:communities=off:engine=clique",
]
_SLOWEST = [pytest.mark.large, pytest.mark.exhaustive]


def sizes(most):
    return [pytest.param(n, marks=[pytest.mark.large] * (n > 256)) for n in SIZES if n <= most]


@functools.lru_cache(1)
def dense(n, size=7):
    """Random edges over a partition into `size` cliques, with a vertex of each independent."""
    rng = np.random.default_rng(n)
    hidden = np.isin(np.arange(n), [0, n - 1, *rng.choice(np.arange(1, n - 1), size - 2, False)])
    clique = rng.integers(size, size=n)
    clique[hidden] = np.arange(size)
    joined = (rng.random((n, n), np.float32) < 1 - 25 / n - 0.03) & ~np.outer(hidden, hidden)
    return Graph(n, np.argwhere(np.triu(joined | (clique[:, None] == clique), 1))), size


@functools.lru_cache(1)
def sparse(n):
    """Separate cliques, and a core that needs branching and holds the first and last vertex.

    The core is joined to all but one vertex of two cliques. That leaves the optimum the same, and
    gives the core the highest degrees, so that the searches branch on it first.
    """
    core = random_graph(22, 0.4, seed=n)
    cliques = np.array_split(np.arange(core.n, n), max(n // 64, 3))
    edges = [pair for clique in cliques for pair in combinations(clique.tolist(), 2)]
    edges += product(range(core.n), [*cliques[0][1:], *cliques[1][1:]])
    place = np.array([0, n - 1, *np.random.default_rng(n).permutation(np.arange(1, n - 1))])
    return Graph(n, place[np.concatenate([core.edges, edges])]), optimum(core) + len(cliques)


def assert_proves(graph, size, spec):
    result = ddbench.solve(graph, spec, time_limit=120)
    assert (result.status, result.objective, result.bound) == ("optimal", size, size)
    assert graph.is_independent(result.solution)


@pytest.mark.parametrize("spec", [*SOLVERS, "clique:local_search=off"])
@pytest.mark.parametrize("n", sizes(1025))
def test_a_dense_graph(n, spec):
    assert_proves(*dense(n), spec)


@pytest.mark.large
@pytest.mark.parametrize("n", [4096, 4097])
def test_a_dense_graph_of_thousands_of_vertices(n):
    assert_proves(*dense(n), "clique:local_search=off")


@pytest.mark.parametrize("spec", SOLVERS)
@pytest.mark.parametrize("n", sizes(MAX_VERTICES))
def test_a_sparse_graph(n, spec):
    graph, size = sparse(n)
    if spec.startswith("dd-tuned") and n > 1025:  # a cover for each of its nodes would take hours
        stopped = ddbench.solve(graph, spec, time_limit=1)
        assert stopped.objective <= size <= stopped.bound
        spec += ":cover=off:order=min"
    assert_proves(graph, size, spec)


def weighted_cases(most, *specs):
    diagrams = [pytest.param(n, SOLVERS[0], marks=_SLOWEST * (n > 256)) for n in SIZES if n <= most]
    return diagrams + [
        pytest.param(*n.values, spec, marks=n.marks) for n in sizes(most) for spec in specs
    ]


@pytest.mark.parametrize(
    ("n", "spec"), weighted_cases(1025, "clique:local_search=off", "hybrid-tuned")
)
def test_a_dense_graph_under_weights(n, spec):
    """A largest set gets the highest weights, so it stays the best."""
    graph, size = dense(n)
    weights = np.random.default_rng(n).integers(1, 2**40, n)
    weights[list(ddbench.solve(graph, "clique").solution)] = 2**40
    assert_proves(graph.with_weights(weights), size * 2**40, spec)


@pytest.mark.parametrize(("n", "spec"), weighted_cases(MAX_VERTICES, "clique", "hybrid-tuned"))
def test_a_sparse_graph_under_weights(n, spec):
    graph, size = sparse(n)
    weights = np.full(n, 2**40)
    weights[0] += 1
    with_first = 1 + ddbench.solve(graph.subgraph(non_neighbours(graph, 0))).objective == size
    assert_proves(graph.with_weights(weights), size * 2**40 + with_first, spec)


def non_neighbours(graph, v):
    return np.setdiff1d(np.arange(graph.n), [v, *graph.neighbours(v)])


@pytest.mark.parametrize("spec", SOLVERS[:4])
def test_one_vertex_past_the_limit_is_refused(spec):
    with pytest.raises(ddbench.InputError, match="16,384"):
        ddbench.solve(Graph(MAX_VERTICES + 1), spec)
