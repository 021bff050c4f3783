"""Changes to a graph's edges. A manifest names them, so what each one does may never change."""

from __future__ import annotations

import random
import re
from typing import Any

import numpy as np
from numpy.random import RandomState

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.generators.models import random_state

_MOST_EDGES = 20_000  # in one move, some of which take them one by one


def mutated(graph: Graph, mutation: str) -> Graph:
    """`mutation` is a move, the number of edges or vertices that it takes, and a seed."""
    match = re.fullmatch(r"(\w+):([1-9]\d{0,7}):(\d{1,9})", mutation)
    if not match or match[1] not in MOVES:
        raise InputError(f"{mutation!r} is not a mutation of this release; upgrade ddbench")
    move, amount, rng = MOVES[match[1]], int(match[2]), random_state(int(match[3]))
    chosen = rng.permutation(graph.m if match[1] in _OF_EDGES else graph.n)[:amount]
    return Graph(graph.n, move(graph, chosen, rng)) if len(chosen) else graph


def draw_mutation(graph: Graph, rng: random.Random) -> str:
    """Large changes are the likelier, as the effect of a small one is often lost in noise."""
    move = rng.choice(list(MOVES))
    most = min(graph.m, _MOST_EDGES) if move in _OF_EDGES else graph.n / 2
    return f"{move}:{round(max(most, 1) ** rng.random() ** 0.6)}:{rng.randrange(10**6)}"


def _add(graph: Graph, rows: Any, rng: RandomState) -> Any:
    return np.vstack([graph.edges, rng.randint(graph.n, size=(len(rows), 2), dtype=np.int64)])


def _drop(graph: Graph, rows: Any, _: RandomState) -> Any:
    return np.delete(graph.edges, rows, axis=0)


def _close_triangles(graph: Graph, rows: Any, rng: RandomState) -> Any:
    (starts, targets), (u, v) = graph.csr, graph.edges[rows].T
    beyond = targets[starts[v] + rng.randint(graph.degrees[v], dtype=np.int64)]
    return np.vstack([graph.edges, np.column_stack([u, beyond])])


def _open_triangles(graph: Graph, rows: Any, rng: RandomState) -> Any:
    """The edges that lie in a triangle go elsewhere."""
    near = graph.neighbours
    rows = rows[[np.isin(near(u), near(v)).any() for u, v in graph.edges[rows]]]
    return np.delete(_add(graph, rows, rng), rows, axis=0)


def _even_out(graph: Graph, rows: Any, _: RandomState) -> Any:
    """Each edge leaves its busier end for a vertex of the lowest degree."""
    edges, degrees = graph.edges.copy(), graph.degrees.copy()
    for row in rows:
        end, lowest = degrees[edges[row]].argmax(), degrees.argmin()
        degrees[edges[row, end]] -= 1
        degrees[lowest] += 1
        edges[row, end] = lowest
    return edges


def _bipartite(graph: Graph, rows: Any, _: RandomState) -> Any:
    """The edges come to join an even vertex to an odd one."""
    edges = graph.edges.copy()
    edges[rows, 1] -= (edges[rows].sum(axis=1) + 1) % 2
    return edges


def _clique(graph: Graph, vertices: Any, _: RandomState) -> Any:
    return np.vstack([graph.edges, vertices[np.column_stack(np.triu_indices(len(vertices), 1))]])


def _independent_set(graph: Graph, vertices: Any, _: RandomState) -> Any:
    return graph.edges[~np.isin(graph.edges, vertices).all(axis=1)]


def _cut_off(graph: Graph, vertices: Any, _: RandomState) -> Any:
    return graph.edges[np.isin(graph.edges, vertices).sum(axis=1) != 1]


def _twins(graph: Graph, vertices: Any, _: RandomState) -> Any:
    """Half of the vertices trade their neighbours for those of the other half."""
    twins, models = vertices[::2], np.roll(vertices, -1)[::2]
    twin_of = np.arange(graph.n)
    twin_of[models] = twins
    kept = graph.edges[~np.isin(graph.edges, twins).any(axis=1)]
    u, v = kept.T
    return np.vstack([np.column_stack([a, b]) for a in (u, twin_of[u]) for b in (v, twin_of[v])])


def _rotations(graph: Graph, vertices: Any, rng: RandomState) -> Any:
    """A sample of the edges with all its rotations, which makes the graph symmetric."""
    copies = min(len(vertices) + 1, graph.n)
    step, sample = graph.n // copies, graph.edges[rng.permutation(graph.m)[::copies]]
    return np.vstack([(sample + turn * step) % (copies * step) for turn in range(copies)])


_OF_EDGES = {
    "add": _add,
    "drop": _drop,
    "close": _close_triangles,
    "open": _open_triangles,
    "even": _even_out,
    "bipartite": _bipartite,
}
MOVES = _OF_EDGES | {
    "clique": _clique,
    "independent": _independent_set,
    "cut": _cut_off,
    "twins": _twins,
    "rotate": _rotations,
}
