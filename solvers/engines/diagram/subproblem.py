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
from ddbench.solvers.kernels.words import wide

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
    owed: VertexWeights  # by vertex: the part of its weight that no clique has paid yet


def new_subproblem(graph: Sets, weights: VertexWeights) -> Subproblem:
    n = len(graph)
    owed = None if weights is None else Ints(n, np.int64)
    return Subproblem(graph, Sets(3, graph.words), Ints(n), Ints(n), Ints(n), weights, owed)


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
    _owe_weights(sub.owed, sub.weights, left)
    while left and budget > 0:
        clique, joinable = empty(left), left
        while joinable:
            lowest = _NO_KEY
            for vertex in joinable:
                lowest = min(lowest, sub.degrees[vertex] << 16 | vertex)
            clique = with_vertex(clique, lowest & 0xFFFF)
            joinable &= sub.graph[lowest & 0xFFFF]
        share, paid = _pay(sub.owed, clique, budget)
        left, budget = left ^ paid, budget - share
    return not left and budget >= 0


@inline
def _owe_weights(owed: VertexWeights, weights: VertexWeights, vertices: Bits) -> None:
    if owed is not None:
        for vertex in vertices:
            owed[vertex] = weight(weights, vertex)


@inline
def _pay(owed: VertexWeights, clique: Bits, most: int) -> tuple[int, Bits]:
    """Give the clique a share of up to `most`. Returns it, and the vertices that it pays off."""
    if owed is None:
        return 1, clique
    share, paid = most, empty(clique)
    for vertex in clique:
        share = min(share, owed[vertex])
    for vertex in clique:
        owed[vertex] -= share
        if owed[vertex] == 0:
            paid = with_vertex(paid, vertex)
    return share, paid


@inline
def number_vertices(sub: Subproblem, by_degree: bool) -> None:
    """Isolated vertices come first, so it does not matter which of them `unpack` gave the path."""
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
def fill_adjacency(sub: Subproblem, size: int, rows: Sets) -> None:
    for number in range(size):
        neighbours = sub.graph[sub.vertices[number]] & sub.sets[STATE]
        _store_renamed(neighbours, sub.numbers, rows, number)


@inline
def fill_weights(sub: Subproblem, size: int, weights: VertexWeights) -> None:
    if weights is not None:
        for number in range(size):
            weights[number] = weight(sub.weights, sub.vertices[number])


@inline
def all_numbers(like: Bits, size: int) -> Bits:
    numbers = empty(like)
    for number in range(size):
        numbers = with_vertex(numbers, number)
    return numbers


@inline
def in_graph(sub: Subproblem, numbers: Bits) -> Bits:
    """The graph's vertices for these local numbers."""
    _store_renamed(numbers, sub.vertices, sub.sets, wide(_SCRATCH))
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
