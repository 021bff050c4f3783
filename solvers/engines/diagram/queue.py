"""The open nodes, as a binary heap.

An open node stores no path. Its one bitset is its state together with the vertices chosen on the
way to it, and these can be told apart later because no edge touches them.

The best bound leaves first, then the longest path, then the oldest node. Nodes that arrive once the
heap has reached its memory budget leave before all others, smallest state first. That makes the
search depth-first, because children are smaller than their parent.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.bitsets import Bits, Sets, count
from ddbench.solvers.kernels.jit import inline
from ddbench.solvers.kernels.weights import VertexWeights

# A key holds the bound and the path length, in 15 bits each, and then 32 bits for the age. Over the
# budget, all that moves down by 15 bits, to make room for a flag and the state's size on top.
# With weights it takes four words: the flag and the size, the bound, the path length, and the age
# above the number of vertices on the path. Without, the last three are zero and are not stored.
Key: TypeAlias = tuple[int, int, int, int]

_FIELD_BITS = 15
_FIELD = (1 << _FIELD_BITS) - 1
_AGE = (1 << 32) - 1
_DEPTH_FIRST = 1 << 62


class QueueStatus(Scalars):
    length: int
    room: int  # the number of nodes that the arrays can hold
    budget: int  # the number of nodes past which the search is depth-first
    opened: int  # the number of nodes that have ever been put in
    went_over_budget: int  # 1 once that has happened


class Queue(NamedTuple):
    keys: Ints
    sets: Sets
    weights: VertexWeights  # the graph's
    status: QueueStatus


def new_queue(words: int, weights: VertexWeights, budget_bytes: float) -> Queue:
    room, key_words = 1024, _key_words(weights)
    status = QueueStatus(room=room, budget=int(budget_bytes // (8 * (words + key_words))))
    return Queue(Ints(room * key_words, np.int64), Sets(room, words), weights, status)


def make_room(queue: Queue, arrivals: int) -> None:
    wanted = queue.status.length + arrivals
    if wanted > queue.status.room:
        queue.status.room = room = wanted + wanted // 8
        queue.keys.grow(room * _key_words(queue.weights))
        queue.sets.grow(room)


def highest_bound(queue: Queue) -> int:
    """It is at the top of the heap, or else among the depth-first nodes there or just below."""
    highest, places = 0, np.zeros(1, np.intp)
    while len(places := places[places < queue.status.length]):
        highest = max(highest, int(bounds_at(queue, places).max()))
        is_deep = queue.keys[places * _key_words(queue.weights)] >= _DEPTH_FIRST
        places = (2 * places[is_deep, None] + (1, 2)).ravel()
    return highest


def bounds_at(queue: Queue, places: Any) -> Any:
    if queue.weights is not None:
        return queue.keys[4 * places + 1]
    words = queue.keys[places]
    return words >> np.where(words >= _DEPTH_FIRST, 32, 32 + _FIELD_BITS) & _FIELD


def _key_words(weights: VertexWeights) -> int:
    return 1 if weights is None else 4


@inline
def put(queue: Queue, vertices: Bits, size: int, value: int, bound: int) -> None:
    place, weights = queue.status.length, queue.weights
    queue.status.length = place + 1
    queue.status.opened += 1
    urgency = 0
    if place >= queue.status.budget:
        queue.status.went_over_budget = 1
        urgency = _DEPTH_FIRST | (_FIELD - size) << 62 - _FIELD_BITS
    age = -queue.status.opened & _AGE
    key = _encode(weights, urgency, bound, value, age, count(vertices) - size)
    while place and _key_at(queue, weights, (place - 1) >> 1) < key:
        parent = (place - 1) >> 1
        _store(queue, weights, place, _key_at(queue, weights, parent), queue.sets[parent])
        place = parent
    _store(queue, weights, place, key, vertices)


@inline
def take(queue: Queue) -> tuple[Bits, int, int]:
    """The next node: its vertices, how many of them are on its path, and its bound."""
    weights, vertices = queue.weights, queue.sets[0]
    chosen, bound = _decode(weights, _key_at(queue, weights, 0))
    length = queue.status.length = queue.status.length - 1
    key, place, child = _key_at(queue, weights, length), 0, 1
    while child < length:
        child += _key_at(queue, weights, child + 1) > _key_at(queue, weights, child)
        if _key_at(queue, weights, child) <= key:
            break
        _store(queue, weights, place, _key_at(queue, weights, child), queue.sets[child])
        place, child = child, 2 * child + 1
    _store(queue, weights, place, key, queue.sets[length])
    return vertices, chosen, bound


@inline
def _encode(
    weights: VertexWeights, urgency: int, bound: int, value: int, age: int, chosen: int
) -> Key:
    if weights is None:
        word = (bound << _FIELD_BITS | value) << 32 | age
        return urgency | word >> _FIELD_BITS if urgency else word, 0, 0, 0
    return urgency, bound, value, age << _FIELD_BITS | chosen


@inline
def _decode(weights: VertexWeights, key: Key) -> tuple[int, int]:
    if weights is None:
        word = key[0] >> (32 - _FIELD_BITS if key[0] & _DEPTH_FIRST else 32)
        return word & _FIELD, word >> _FIELD_BITS & _FIELD
    return key[3] & _FIELD, key[1]


@inline
def _key_at(queue: Queue, weights: VertexWeights, place: int) -> Key:
    keys = queue.keys
    if weights is None:
        return keys[place], 0, 0, 0
    return keys[4 * place], keys[4 * place + 1], keys[4 * place + 2], keys[4 * place + 3]


@inline
def _store(queue: Queue, weights: VertexWeights, place: int, key: Key, vertices: Bits) -> None:
    queue.sets[place] = vertices
    if weights is None:
        queue.keys[place] = key[0]
    else:
        for word in range(4):
            queue.keys[4 * place + word] = key[word]
