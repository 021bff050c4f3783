"""Seeded sparse graphs of the kinds that the engines of `hybrid-tuned` are made for."""

import random
from itertools import count

import networkx as nx

from ddbench.core.graph import Graph


def regular(n: int, rng: random.Random) -> nx.Graph:
    """For branch and reduce. Large ones are chains of small ones, so that they can be closed."""
    degree, graph = rng.choice([3, 3, 4, 5]), nx.Graph()
    size = n if n <= 140 else 2 * rng.randint(8, 20)
    while len(graph) < n:
        last = len(graph)
        graph = nx.disjoint_union(graph, nx.random_regular_graph(degree, size + size % 2, rng))
        if last:
            graph.add_edge(last - 1, last)
    return graph


def strip(n: int, rng: random.Random) -> nx.Graph:
    """For the exact diagram: points of a long rectangle, adjacent if they are close."""
    width, crowding = rng.uniform(2, 6), rng.uniform(1.5, 4)
    places = {v: (rng.uniform(0, n / width / crowding), rng.uniform(0, width)) for v in range(n)}
    return nx.random_geometric_graph(n, 1, pos=places)


def board(n: int, rng: random.Random) -> nx.Graph:
    """For the sweep: a king's graph of up to 30 rows, with some of its sites left empty."""
    rows, filling = rng.randint(5, 30), rng.uniform(0.7, 0.95)
    full = nx.strong_product(nx.path_graph(rows), nx.path_graph(int(n / filling / rows) + 1))
    return full.subgraph(rng.sample(list(full), n))


def formula(n: int, rng: random.Random) -> nx.Graph:
    """For clause learning: a random 3-SAT formula, which may or may not be satisfiable."""
    variables = max(round(n / (2 + 3 * rng.uniform(3.8, 4.8))), 3)
    graph = nx.Graph((2 * x, 2 * x + 1) for x in range(variables))
    while len(graph) < n:
        corners = range(len(graph), len(graph) + 3)
        nx.add_cycle(graph, corners)
        literals = [2 * x + rng.randrange(2) for x in rng.sample(range(variables), 3)]
        graph.add_edges_from(zip(corners, literals, strict=True))
    return graph


def padded(n: int, rng: random.Random) -> nx.Graph:
    """For clause learning: short and long clauses, which new variables turn into threes."""
    variables, clauses = max(n // 40, 5), []
    fresh = count(2 * variables, 2)

    def add(clause: list[int]) -> None:
        x = None if len(clause) == 3 else next(fresh)
        if x is None:
            clauses.append(clause)
        else:
            add([*clause[:2], x])
            add([*clause[2:], x + 1] if len(clause) > 3 else [*clause, x + 1])

    while 4 * len(clauses) < n:
        chosen = rng.sample(range(variables), rng.choice([1, 2, 2, 2, 2, 3, 3, 4, 5]))
        add([2 * x + rng.randrange(2) for x in chosen])
    graph = nx.Graph((x, x + 1) for x in range(0, next(fresh), 2))
    for clause in clauses:
        corners = range(len(graph), len(graph) + 3)
        nx.add_cycle(graph, corners)
        graph.add_edges_from(zip(corners, clause, strict=True))
    return graph


def lines(n: int, rng: random.Random) -> nx.Graph:
    """For the relaxation and the ILP: a line graph."""
    return nx.line_graph(nx.gnm_random_graph(n // rng.randint(2, 6), n, rng))


def pieces(n: int, rng: random.Random) -> nx.Graph:
    """For the pass over small components, on both sides of its limit."""
    sizes = [rng.choice([3, 10, 30, 63, 64, 65]) for _ in range(max(n // 40, 2))]
    return nx.disjoint_union_all(nx.gnp_random_graph(k, rng.uniform(0.05, 0.5), rng) for k in sizes)


SHAPES = {s.__name__: s for s in (regular, strip, board, formula, padded, lines, pieces)}


def sparse_shape(name: str, n: int, rng: random.Random) -> Graph:
    graph = Graph.from_networkx(SHAPES[name](n, rng))
    return Graph(graph.n, graph.edges)
