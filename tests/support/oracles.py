"""Slow, obvious answers to test against, and seeded graphs to ask about."""

import functools

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from ddbench.core.graph import Graph


def optimum(graph, vertices=None):
    """The best size or weight in the graph, or in the subgraph on `vertices`, by exhaustion."""
    weights = graph.weights.tolist() if graph.weighted else [1] * graph.n
    closed = [1 << v for v in range(graph.n)]
    for u, v in graph.edges.tolist():
        closed[u] |= 1 << v
        closed[v] |= 1 << u

    @functools.cache
    def best(left):
        if not left:
            return 0
        v = left.bit_length() - 1
        return max(best(left & ~(1 << v)), weights[v] + best(left & ~closed[v]))

    return best(sum(1 << int(v) for v in (range(graph.n) if vertices is None else vertices)))


def maximum_set(graph, vertices):
    """A maximum independent set among these vertices, by networkx."""
    other = nx.complete_graph(vertices)
    other.remove_edges_from(graph.edges.tolist())
    if graph.weighted:
        nx.set_node_attributes(other, dict(enumerate(graph.weights.tolist())), "weight")
    return frozenset(nx.max_weight_clique(other, weight="weight" if graph.weighted else None)[0])


def neighbour_sets(graph):
    return {v: frozenset(graph.neighbours(v).tolist()) for v in range(graph.n)}


def random_graph(n, density, seed):
    rng = np.random.default_rng(seed)
    return Graph(n, np.argwhere(np.triu(rng.random((n, n)) < density, 1)))


def graphs(max_n=18):
    """A Hypothesis strategy for random graphs of every density."""
    return st.builds(
        random_graph,
        st.integers(0, max_n),
        st.sampled_from([0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9, 1]),
        st.integers(0, 10**6),
    )


def networkx_optimum(graph):
    """The largest clique of the complement: quick enough for dense graphs of 150 vertices."""
    other = nx.complete_graph(graph.n)
    other.remove_edges_from(graph.edges.tolist())
    if graph.weighted:
        nx.set_node_attributes(other, dict(enumerate(graph.weights.tolist())), "weight")
    return nx.max_weight_clique(other, weight="weight" if graph.weighted else None)[1]


WEIGHT_KINDS = ("unit", "ties", "spread", "skewed", "nearly-equal", "huge")


def weigh(graph, kind, seed=0):
    """The graph with positive weights of a kind that tends to trip solvers."""
    rng, n = np.random.default_rng(seed), graph.n
    weights = {
        "unit": lambda: np.ones(n, dtype=np.int64),
        "ties": lambda: rng.integers(1, 4, n),
        "spread": lambda: rng.integers(1, 201, n),
        "skewed": lambda: 2 ** rng.integers(0, 30, n),
        "nearly-equal": lambda: 2**36 * rng.integers(1, 3, n) + rng.integers(0, 3, n),
        "huge": lambda: 2**62 // max(n, 1) - rng.integers(0, 3, n),
    }
    return graph.with_weights(weights[kind]())


def weighted(strategy):
    """A Hypothesis strategy that gives another one's graphs weights of every kind."""
    return st.builds(weigh, strategy, st.sampled_from(WEIGHT_KINDS), st.integers(0, 10**6))


def planted(cliques, size, density, seed):
    """Random edges over a hidden partition into cliques, one vertex of each independent."""
    n, rng = cliques * size, np.random.default_rng(seed)
    group, is_hidden = np.arange(n) // size, np.arange(n) % size == 0
    joined = (rng.random((n, n)) < density) & ~np.outer(is_hidden, is_hidden)
    edges = np.argwhere(np.triu(joined | (group[:, None] == group), 1))
    return Graph(n, edges).subgraph(rng.permutation(n))


def sparse_graphs(max_n=30):
    """A Hypothesis strategy for graphs of mean degree 2 to 7, regular ones included."""

    def build(n, degree, regular, seed):
        if regular and n > degree:
            return Graph.from_networkx(nx.random_regular_graph(degree, n + n * degree % 2, seed))
        return random_graph(n, degree / max(n, 1), seed)

    return st.builds(
        build, st.integers(0, max_n), st.integers(2, 7), st.booleans(), st.integers(0, 10**6)
    )


def symmetric_graph(n, seed):
    """A random graph that one or two random permutations, with short cycles, leave unchanged."""
    rng, moves = np.random.default_rng(seed), []
    length = int(rng.choice([2, 2, 3, 4, 5, 8, max(n, 1)]))
    cycles = np.arange(n - n % length).reshape(-1, length)
    for images in [np.roll(cycles, 1, axis=1), cycles[:, ::-1]][: rng.integers(1, 3)]:
        moves.append(np.append(images, np.arange(cycles.size, n)))
    joined = rng.random((n, n)) < rng.uniform(0.03, 0.3) / length / len(moves)
    for move in moves:
        for _ in range(length):
            joined |= joined[np.ix_(move, move)]
    graph = Graph(n, np.argwhere(joined))
    weights = rng.integers(1, 9, n)[
        np.append(cycles[:, :1].repeat(length), moves[0][cycles.size :])
    ]
    return shuffled(graph.with_weights(weights if seed % 3 == 0 else None), seed)


def shuffled(graph, seed=0):
    graph = Graph.from_networkx(graph) if isinstance(graph, nx.Graph) else graph
    return graph.subgraph(np.random.default_rng(seed).permutation(graph.n))


def union(graphs, seed=0):
    """The graphs side by side, with their vertices shuffled."""
    starts = np.cumsum([0, *(graph.n for graph in graphs)])
    edges = np.concatenate([g.edges + start for g, start in zip(graphs, starts, strict=False)])
    return Graph(starts[-1], edges).subgraph(np.random.default_rng(seed).permutation(starts[-1]))
