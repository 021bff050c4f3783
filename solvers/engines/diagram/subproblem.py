"""The open node being explored, renumbered from 0 so that its sets take as few words as can be."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.bitsets import (
    Bits,
    Sets,
    as_words,
    count,
    empty,
    with_vertex,
    without,
    word_count,
)
from ddbench.solvers.kernels.jit import inline
from ddbench.solvers.kernels.weights import VertexWeights, weight

# Places in `Subproblem.sets`.
STATE, CHOSEN, _SCRATCH = range(3)

_MOST_WORDS_IN_REGISTERS = 16

_NO_KEY = 1 << 32  # above every sort key, which is a degree and a vertex of 16 bits each


class Subproblem(NamedTuple):
    graph: Sets  # the adjacency of the whole graph
    sets: Sets
    vertices: Ints  # by local number: the graph's vertex
    numbers: Ints  # by vertex: its local number
    degrees: Ints  # by vertex: its degree in the subproblem, until the vertices are numbered
    weights: VertexWeights
    owed: Ints  # by vertex: the part of its weight that no clique has paid yet


def new_subproblem(graph: Sets, weights: VertexWeights) -> Subproblem:
    n = len(graph)
    by_vertex = Ints(n), Ints(n), Ints(n)
    return Subproblem(graph, Sets(3, graph.words), *by_vertex, weights, Ints(n, np.int64))


@inline
def total(weights: VertexWeights, vertices: Bits) -> int:
    if weights is None:
        return int(count(vertices))
    result = 0
    for vertex in vertices:
        result += weights[vertex]
    return result


@inline
def unpack(sub: Subproblem, vertices: Bits, on_path: int) -> tuple[int, int]:
    """Split an open node into state and path. Returns the state's vertex and edge counts.

    The path is `on_path` isolated vertices. If there are more, any choice will do, since the best
    set through the node has them all.
    """
    chosen, ends = empty(vertices), 0
    for vertex in vertices:
        sub.degrees[vertex] = degree = count(sub.graph[vertex] & vertices)
        ends += degree
        if degree == 0 and on_path:
            chosen, on_path = with_vertex(chosen, vertex), on_path - 1
    sub.sets[STATE], sub.sets[CHOSEN] = vertices & ~chosen, chosen
    return count(vertices & ~chosen), ends // 2


@inline
def is_covered(sub: Subproblem, budget: int) -> bool:
    """Whether greedy cliques bound the state by `budget`. Vertices of low degree come first.

    Each clique has a share of the budget, and a vertex is covered once the shares of its cliques
    add up to its weight. Without weights every share is 1.
    """
    left = sub.sets[STATE]
    for vertex in left:
        sub.owed[vertex] = weight(sub.weights, vertex)
    while left and budget > 0:
        clique, joinable, share = empty(left), left, budget
        while joinable:
            lowest = _NO_KEY
            for vertex in joinable:
                lowest = min(lowest, sub.degrees[vertex] << 16 | vertex)
            vertex = lowest & 0xFFFF
            clique, share = with_vertex(clique, vertex), min(share, sub.owed[vertex])
            joinable &= sub.graph[vertex]
        budget -= share
        for vertex in clique:
            sub.owed[vertex] -= share
            left = left if sub.owed[vertex] else without(left, vertex)
    return not left and budget >= 0


@inline
def renumber(sub: Subproblem, rows: Sets, weights: VertexWeights, by_degree: bool) -> None:
    """Write the state's adjacency and weights by local numbers, for a diagram.

    Isolated vertices come first, so it does not matter which of them `unpack` gave the path.
    """
    size = 0
    for has_neighbours in range(2):
        for vertex in sub.sets[STATE]:
            if (sub.degrees[vertex] > 0) == has_neighbours:
                sub.vertices[size] = vertex
                size += 1
    if by_degree:
        _sort_by_remaining_degree(sub, size)
    for number in range(size):
        sub.numbers[sub.vertices[number]] = number
    for number in range(size):
        vertex = sub.vertices[number]
        _store_renamed(sub.graph[vertex] & sub.sets[STATE], sub.numbers, rows, number)
        if weights is not None:
            weights[number] = weight(sub.weights, vertex)


@inline
def _sort_by_remaining_degree(sub: Subproblem, size: int) -> None:
    """Highest last: layers start there, while covers start from the other end."""
    left = sub.sets[STATE]
    for end in range(size - 1, 0, -1):
        top = 0
        for i in range(end + 1):
            top = max(top, sub.degrees[sub.vertices[i]] << 16 | i)
        vertex = sub.vertices[top & 0xFFFF]
        sub.vertices[top & 0xFFFF], sub.vertices[end] = sub.vertices[end], vertex
        left = without(left, vertex)
        for neighbour in sub.graph[vertex] & left:
            sub.degrees[neighbour] -= 1


@inline
def in_graph(sub: Subproblem, numbers: Bits) -> Bits:
    """The graph's vertices for these local numbers."""
    _store_renamed(numbers, sub.vertices, sub.sets, _SCRATCH)
    return sub.sets[_SCRATCH]


@inline
def _store_renamed(members: Bits, names: Ints, sets: Sets, place: int) -> None:
    """A long set is built in memory, where adding a member touches one word and not all."""
    renamed, words = empty(sets[place]), word_count(sets[place])
    if words <= _MOST_WORDS_IN_REGISTERS:
        for member in members:
            renamed = with_vertex(renamed, names[member])
        sets[place] = renamed
        return
    sets[place], cells = renamed, as_words(sets)
    for member in members:
        cells[place * words + (names[member] >> 6)] |= 1 << (names[member] & 63)
