"""A priority queue of the items 0 to n - 1, whose keys can change. The lowest key leaves first."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import inline, routine


class Heap(NamedTuple):
    items: Ints  # the number of items, and then a binary heap from place 1 on
    place: Ints  # by item: where it is in `items`, or 0
    keys: Ints  # by item


def new_heap(keys: ArrayLike) -> Heap:
    """A heap that holds every item."""
    order = np.argsort(keys, kind="stable")
    heap = Heap(Ints.of(np.append(len(order), order)), Ints(len(order)), Ints.of(keys, np.int64))
    heap.place[order] = np.arange(1, len(order) + 1)
    return heap


@inline
def heap_size(heap: Heap) -> int:
    return int(heap.items[0])


@inline
def push(heap: Heap, item: int, key: int) -> None:
    """Put the item in with this key or, if it is there, change its key."""
    heap.keys[item] = key
    if heap.place[item] == 0:
        heap.items[0] += 1
        heap.place[item] = heap.items[0]
    _settle(heap, item, heap.place[item])


@inline
def pop(heap: Heap) -> int:
    top, last = heap.items[1], heap.items[heap.items[0]]
    heap.items[0] -= 1
    heap.place[top] = 0
    if last != top:
        _settle(heap, last, 1)
    return int(np.int64(top))


@routine
def _settle(heap: Heap, item: int, place: int) -> None:
    """Move the item up or down from this place, to where its key belongs."""
    items, keys, key = heap.items, heap.keys, heap.keys[item]
    while place > 1 and keys[items[place >> 1]] > key:
        items[place] = items[place >> 1]
        heap.place[items[place]] = place
        place >>= 1
    while 2 * place <= items[0]:
        child = 2 * place
        if child < items[0] and keys[items[child + 1]] < keys[items[child]]:
            child += 1
        if keys[items[child]] >= key:
            break
        items[place] = items[child]
        heap.place[items[place]] = place
        place = child
    items[place], heap.place[item] = item, place
